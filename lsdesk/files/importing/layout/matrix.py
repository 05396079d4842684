"""Tables with names along the top: products by machines, demand by date, and changeovers from and to."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block, is_dash
from lsdesk.files.importing.layout.helper_columns import has_date
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.layout.stated_units import caption_units
from lsdesk.files.importing.parsing.dates import parse_date
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.parsing.words import name_key, squeezed, words
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, ErrorValue, Timed, as_text
from lsdesk.files.importing.vocabulary import is_unused, read_title, said_in, table_named, word_list
from lsdesk.model.errors import FileError
from lsdesk.model.limits import MOST_ROWS

_FOR_ALL_STEPS = ("setup_time", "sublot_time", "transfer_time")


def routing_blocks(region: Region, machines: Collection[str], choices: Choices, report: Report) -> list[Block]:
    """One block for each machine, whose step is its place from the left. `machines` are the keys of those listed."""
    sheet = region.sheet.name
    product = map_columns("orders", sheet, region.titles, choices).get("product")
    if product is None:
        product = min(place for _, cells in region.rows[:1] or [(0, {0: ""})] for place in cells)
    candidates = {place: title for place, title in region.titles.items() if place != product}
    setups = {place: machine for place, title in candidates.items() if (machine := _beside(title, "setup_time"))}
    runs = {
        place: _machine_in(title)
        for place, title in candidates.items()
        if place not in setups and _is_machine(region, place, machines, choices)
    }
    if not runs:
        return []
    rows = _matrix_rows(region, product, runs, report)
    setup_of = {name_key(machine): place for place, machine in setups.items()}
    general = map_columns("routings", sheet, candidates, choices)
    shared = {key: general[key] for key in _FOR_ALL_STEPS if key in general and general[key] not in runs}
    for place in shared.values():
        report.note(sheet, f'"{region.titles[place]}" was applied to each step of its product.')
    blocks = []
    for step, (place, machine) in enumerate(runs.items(), 1):
        columns = {"product": product, "unit_time": place, **shared}
        if name_key(machine) in setup_of:
            columns["setup_time"] = setup_of[name_key(machine)]
        visits = [(number, cells) for number, cells in rows if _is_visit(cells.get(place))]
        fixed = {"machine": (machine, place), "step": (str(10 * step), place)}
        blocks.append(Block(region, "routings", columns, visits, fixed))
    report.note(sheet, "read as a matrix: each product visits, from left to right, the machines with a time above 0.")
    return blocks


def is_surely_times(blocks: list[Block], machines: Collection[str]) -> bool:
    """Any table of numbers can be read as a matrix. Its machines, or a unit of time, must show that it is one."""
    region = blocks[0].region
    if table_named(region.sheet.name)[0] == "routings" or not all("machine" in block.fixed for block in blocks):
        return True
    if any(caption_units(block, []) for block in blocks):
        return True
    cells = [as_text(cell) for block in blocks for cell in block.cells(block.columns["unit_time"])]
    if len(cells) > 3 and set(cells) == {"1"}:
        return False  # ticks, which say what can run where
    names = [block.fixed["machine"][0] for block in blocks]
    known = sum(name_key(name) in machines or _is_process(name) for name in names)
    timed = sum(bool(name_and_unit(block.title("unit_time"))[1]) for block in blocks)
    return 2 * known >= len(blocks) or timed == len(blocks) > 1


def _is_process(name: str) -> bool:
    said, known = said_in(re.sub(r"\d+", " ", name)), word_list("processes")
    return any(word in known or word.startswith(tuple(each for each in known if len(each) > 4)) for word in said)


def has_products_on_top(region: Region, products: Collection[str]) -> bool:
    on_top = sum(name_key(title) in products for title in region.titles.values())
    return bool(region.rows) and on_top >= len(region.titles) / 2 > 0 and not is_square(region)


def turned_routing_blocks(region: Region, products: Collection[str], report: Report) -> Iterator[Block]:
    """A machine a row, and a product a column."""
    first = min(place for _, cells in region.rows for place in cells)
    columns = {place: title for place, title in region.titles.items() if name_key(title) in products}
    rows = _matrix_rows(region, first, columns, report)
    for place, title in columns.items():
        visits = [(number, cells) for number, cells in rows if _is_visit(cells.get(place))]
        yield Block(region, "routings", {"machine": first, "unit_time": place}, visits, {"product": (title, place)})
    report.note(
        region.sheet.name, "read as a matrix: each product visits, downwards, the machines with a time above 0."
    )


def changeover_blocks(region: Region, report: Report) -> Iterator[Block]:
    """From the product or family on the left to the one along the top."""
    first = min(place for _, cells in region.rows for place in cells)
    targets = {place: title for place, title in region.titles.items() if place > first}
    rows = _matrix_rows(region, first, targets, report)
    for place, title in targets.items():
        filled = [(number, cells) for number, cells in rows if place in cells and not is_dash(cells[place])]
        yield Block(region, "changeovers", {"from": first, "time": place}, filled, {"to": (title, place)})
    report.note(region.sheet.name, "read as a matrix: from the name on the left to the name along the top.")


def due_dates_on_top(region: Region) -> dict[int, date]:
    """Where most titles are dates, as in a master schedule."""
    cells = region.sheet.rows.get(region.title_row, {})
    days = {place: cell.when().date() for place, cell in cells.items() if isinstance(cell, Timed) and has_date(cell)}
    for place, cell in cells.items():
        with suppress(ValueError):
            days |= {place: parse_date(cell)} if isinstance(cell, str) else {}
    return days if len(days) > max(2, len(cells) / 2) else {}


def demand_blocks(region: Region, product: int, days: Mapping[int, date], report: Report) -> Iterator[Block]:
    rows = _matrix_rows(region, product, days.keys(), report)
    for place, day in days.items():
        if filled := [(number, cells) for number, cells in rows if _is_visit(cells.get(place))]:
            fixed: dict[str, Any] = {"due": (day, place)}
            yield Block(region, "orders", {"product": product, "quantity": place}, filled, fixed)
    report.note(region.sheet.name, "each quantity was read as an order that is due on the date above it.")


def is_square(region: Region) -> bool:
    """Whether the names down the side are mostly those along the top."""
    top = set(map(name_key, region.titles.values()))
    side = [name_key(as_text(next(iter(cells.values())))) for _, cells in region.rows[:50]]
    return len(top) > 1 and sum(name in top for name in side) > max(1, len(side) / 2)


def _matrix_rows(region: Region, names: int, times: Collection[int], report: Report) -> Rows:
    """The rows as a list of products would have them, so that totals and notes go the same way."""
    timed = [(number, cells) for number, cells in region.rows if names in cells or not cells.keys().isdisjoint(times)]
    listing = Region(region.sheet, "products", region.title_row, {}, region.above, timed)
    kept = data_rows(listing, "products", {"product": names, "on_hand": min(times, default=names)}, report)
    if sum(cells[place] not in ("-", "0", 0) for _, cells in kept for place in cells.keys() & times) > MOST_ROWS:
        raise FileError(f'The matrix "{region.sheet.name}" has more than the limit of {MOST_ROWS:,} times. Shorten it.')
    return [(number, cells) for number, cells in kept if not cells.keys().isdisjoint(times)]


@lru_cache(maxsize=1024)
def _is_visit(cell: Cell | None) -> bool:
    if cell is None or is_dash(cell):
        return False
    return as_text(cell).lower() != "x" and bool(as_text(cell).strip("0.,:"))


def _is_machine(region: Region, place: int, machines: Collection[str], choices: Choices) -> bool:
    title = region.titles[place]
    if chosen := choices.column_for(region.sheet.name, title):
        return chosen == "unit_time"
    if name_key(_machine_in(title)) in machines:
        return True
    concepts = read_title(title).ranks.keys() - {"machine", "group", "to", "from", "parent", "outside", "wait_time"}
    concepts |= read_title(title, forgiving=True).ranks.keys() & {"quantity", "due", "release"}
    is_total = not word_list("totals").isdisjoint(map(squeezed, words(title)))
    if concepts or is_total or is_unused(title) or _is_foreign(title):
        return False
    cells = [cells[place] for _, cells in region.rows[:500] if place in cells]
    return bool(cells) and sum(map(_may_be_time, cells)) >= len(cells) / 2


def _is_foreign(title: str) -> bool:
    """Such as "Weight (kg)" or "Value [EUR]"."""
    return bool(set(title) & set("€$£%")) or squeezed(read_title(title).unit) in ("eur", "usd", "gbp", "chf", "g", "t")


def _may_be_time(cell: Cell) -> bool:
    if isinstance(cell, Timed):
        return cell.days < 400
    return isinstance(cell, ErrorValue) or not _is_visit(cell) or as_text(cell).lstrip("-.,")[:1].isdigit()


def name_and_unit(title: str) -> tuple[str, str]:
    """The two parts of "Saw (s)" or "Mill min/pc". The end of "Line D" or "Saw (old)" belongs to the name."""
    unit = read_title(title).unit
    if not parse_unit(unit):
        unit = title.rpartition(" ")[2] if title.endswith((" s", " h")) else ""
    if len(unit) == 1 and unit.isupper() and title.endswith(unit):
        return title, ""
    for written in (f"({unit})", f"[{unit}]", f" {unit}") if unit else ():
        before, found, after = title.rpartition(written)
        if found:
            return " ".join(f"{before} {after}".split()).strip(" ,-:"), unit
    return title, unit


def _machine_in(title: str) -> str:
    return _beside(title, "unit_time", "time") or name_and_unit(title)[0]


def _beside(title: str, *concepts: str) -> str | None:
    """The machine in "Mill setup" or "Run time Mill", if the rest of the title is one of `concepts`."""
    said = name_and_unit(title)[0].split()
    if read_title(title).ranks:
        return None
    for length in (3, 2, 1):
        for rest, machine in ((said[:length], said[length:]), (said[-length:], said[:-length])):
            if machine and min(map(len, rest)) > 1 and not read_title(" ".join(rest)).ranks.keys().isdisjoint(concepts):
                return " ".join(machine).strip(" -:,")
    return None
