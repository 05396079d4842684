"""Orders that are closed or on hold."""

from collections import defaultdict
from functools import lru_cache

from lsdesk.files.importing.choices import DETAIL, OR, Choice, Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.report import Report, listed, quoted
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import said_in, word_list


@lru_cache(maxsize=256)
def is_closed(status: str) -> bool:
    return squeezed(status) in word_list("closed") or not word_list("closed_codes").isdisjoint(said_in(status))


def leave_out_closed(blocks: list[Block], choices: Choices, report: Report) -> None:
    """In a list of operations, an order is closed if all of its rows are."""
    for block in blocks:
        if block.table not in ("orders", "deliveries"):
            continue
        own = [each for each in blocks if each.region is block.region]
        if (place := next((each.columns["status"] for each in own if "status" in each.columns), None)) is None:
            continue
        statuses = {number: as_text(cells[place]) for number, cells in block.rows if place in cells}
        if closed := _closed_rows(block, statuses):
            block.rows = [row for row in block.rows if row[0] not in closed]
            rows = listed(list(map(str, sorted(closed))))
            text = f"left out as {quoted(sorted({statuses[row] for row in closed & statuses.keys()}))}: row {rows}."
            meanings = {"status": "Leave them out", DETAIL: "Plan them too"}
            if not choices.column_for(block.region.sheet.name, block.region.titles[place]):
                report.ask(block.region.question(place, text, meanings, is_open=False))
        if held := sorted(each for each in set(statuses.values()) if squeezed(each) in word_list("held")):
            _offer_to_omit(block, place, held, choices, report)


def _closed_rows(block: Block, statuses: dict[int, str]) -> set[int]:
    if not block.is_aside or "order" not in block.columns:
        arrived = word_list("arrived") if block.table == "deliveries" else frozenset()
        return {number for number, status in statuses.items() if is_closed(status) or squeezed(status) in arrived}
    place, order = block.columns["order"], None
    rows: dict[object, list[int]] = defaultdict(list)
    open_orders: set[object] = {None}
    for number, cells in block.rows:
        rows[order := cells.get(place, order)].append(number)
        if place in cells and not is_closed(statuses.get(number, "")):
            open_orders.add(order)
    return {number for order, numbers in rows.items() if order not in open_orders for number in numbers}


def _offer_to_omit(block: Block, place: int, held: list[str], choices: Choices, report: Report) -> None:
    sheet, title = block.region.sheet.name, block.region.titles[place]
    if not choices.column_for(sheet, title):
        options = (
            option("Plan them", Choice("column", "status", sheet, title)),
            option("Leave them out", Choice("omit", OR.join(held), sheet, title)),
        )
        text = f"rows with {quoted(held)} are planned like the others."
        report.ask(Question(block.region.heading(place), text, options, sheet, title, is_open=False))
