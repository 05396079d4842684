"""Columns that say something about another: the time of day of a date, an order's line or status, a version."""

import re
from collections import Counter
from collections.abc import Collection

from lsdesk.files.importing.choices import DETAIL, OR, Choice, Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import columns_of
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.sources.cells import Cell, Cells, Timed, as_text
from lsdesk.files.importing.vocabulary import is_among, read_title
from lsdesk.model.columns import Kind

_ENDS = {"release": "from", "due": "to"}
_CLOCK = re.compile(r"(\d\d?)[:h](\d\d)(?::\d\d)?(?: ?([ap])m| uhr)?", re.IGNORECASE)


def fold_qualifiers(block: Block, taken: Collection[int], choices: Choices, report: Report) -> None:
    """`taken` are the columns of its region that have a meaning already."""
    sheet, headed = block.region.sheet.name, block.region.titles.items()
    titles = {place: title for place, title in headed if place not in taken and not choices.column_for(sheet, title)}
    for key, place in block.columns.items():
        if columns_of(block.table)[key].kind is not Kind.MOMENT:
            continue
        if key != "date" and "date" in block.columns:
            _join_times(block, block.columns["date"], place, into=place)
        elif _is_clock_title(titles.get(place + 1, ""), key) and _join_times(block, place, place + 1, into=place):
            block.qualifiers[place + 1] = "Time of day"
    for place, title in titles.items() if block.table == "orders" else ():
        if is_among(title, "line_titles") and not block.is_aside:
            _name_lines(block, place, report)
    for place, title in titles.items() if block.table == "routings" else ():
        if is_among(title, "version_titles"):
            _ask_version(block, place, report)


def at_time_of_day(day: Cell | None, clock: Cell | None) -> Cell | None:
    """Both in one cell, or None unless the one is a day and the other a time of day."""
    if isinstance(clock, Timed) and not clock.shows_date and 0 <= clock.days <= 1:
        minutes = round(clock.days * 1440)
    elif isinstance(clock, str) and (match := _CLOCK.fullmatch(clock)):
        hours = int(match[1]) % 12 + 12 * (match[3] in "pP") if match[3] else int(match[1])
        minutes = hours * 60 + int(match[2])
    else:
        return None
    if isinstance(day, Timed) and day.shows_date:
        return day._replace(days=day.days // 1 + minutes / 1440, shows_time=True)
    return f"{day} {minutes // 60}:{minutes % 60:02}" if isinstance(day, str) and day[-1].isdigit() else None


def _is_clock_title(title: str, key: str) -> bool:
    """Such as "Time" beside any date, or "End time" beside a due date."""
    return is_among(title, "clock_titles") or not read_title(title).ranks.keys().isdisjoint((key, _ENDS.get(key)))


def _join_times(block: Block, day: int, clock: int, into: int) -> bool:
    rows, block.rows = block.rows, []
    for number, cells in rows:
        joined = at_time_of_day(cells.get(day), cells.get(clock))
        block.rows.append((number, {**cells, into: joined} if joined else cells))
    return rows != block.rows


def _name_lines(block: Block, line: int, report: Report) -> None:
    """An order that has several lines is an order for each. A number that merely counts the rows makes no lines."""
    order = block.columns.get("order", block.columns["product"])
    pairs = [(cells[order], cells[line]) for _, cells in block.rows if order in cells and line in cells]
    if order == block.columns["product"] or len({name for name, _ in pairs}) == len(pairs):
        return
    is_sales_order = read_title(block.title("order")).ranks.get("order", 0) >= 1
    if is_sales_order or len({number for _, number in pairs}) < len(pairs):

        def named(cells: Cells) -> Cells:
            return {**cells, order: f"{as_text(cells[order])}/{as_text(cells[line])}"}

        block.rows = [
            (number, named(cells) if {order, line} <= cells.keys() else cells) for number, cells in block.rows
        ]
        block.qualifiers[line] = "Line of the order"
        report.note(block.heading("order"), "each line is an order of its own, named such as 4711/10.")


def _ask_version(block: Block, place: int, report: Report) -> None:
    product, sheet, title = block.columns["product"], block.region.sheet.name, block.region.titles[place]
    versions = dict.fromkeys((row[product], row[place]) for _, row in block.rows if product in row and place in row)
    names = [as_text(name) for name, count in Counter(name for name, _ in versions).items() if count > 1]
    if names and block.order_place is None:
        options = [
            option(f'Only "{as_text(version)}"', Choice("only", as_text(version), sheet, title))
            for version, count in Counter(version for _, version in versions).most_common(3)
            if count == len({name for name, _ in versions})  # or some product would lose its routing
        ]
        firsts = set(dict(reversed(versions.keys())).values())
        if not options and len({version for _, version in versions}) == len(versions):  # each is one product's
            later = OR.join(as_text(version) for _, version in versions if version not in firsts)
            options.append(option("The first of each product", Choice("omit", later, sheet, title)))
        options.append(option("They make one routing", Choice("column", DETAIL, sheet, title)))
        text = f'"{title}" gives several versions of {quoted(names)}. Which is in use?'
        report.ask(Question(block.region.heading(place), text, tuple(options), sheet, title))
