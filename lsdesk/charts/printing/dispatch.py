"""Dispatch lists: for each machine, what it does in turn. Each begins on a page of its own."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.printing.page import Column, Page, Pen, Row, in_parts, note_lines
from lsdesk.model.instructions import Instructions
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_count, format_duration, format_moment, format_number, format_share

_ROW, _MOST_NOTE_LINES = 25, 8
_WIDTH_PER_TEXT_PIXEL = 80  # on narrow paper all text is smaller, not just that of the long cells
_PUT_IN = Column("Put in", 6, right=True, bold=True)  # only in a shop with scrap
_COLUMNS = (
    Column("No.", 4, right=True),
    Column("Begin", 13.5),
    Column("Order", 10, bold=True),
    Column("Product", 15),
    Column("Step", 5),
    Column("Sublot", 6.5),
    Column("Quantity", 7.5, right=True, bold=True),
    _PUT_IN,
    Column("Setup", 9, right=True),
    Column("End", 13.5),
    Column("Goes to", 11),
    Column("Done", 8),
)


def dispatch_pages(result: Result, body: QSizeF) -> Iterator[Page]:
    instructions = Instructions(result.shop, result.plan)
    columns = [column for column in _COLUMNS if column is not _PUT_IN or instructions.has_scrap]
    for name, queue in instructions.dispatch_queues().items():
        machine = result.shop.machines[name]
        noun, busy = ("load", "busy") if machine.kind == "batch" else ("operation", "load")
        load = f"{format_count(len(queue), noun)}, {busy} {format_share(result.figures.machines[name].load)}"
        subtitle = f"{machine.group}: {load}" if machine.group else load
        turns = (_rows(instructions, place, turn, body.width()) for place, turn in enumerate(queue, 1))
        for number, rows in enumerate(in_parts(turns, _ROW, body.height() - _ROW)):
            title = f"Dispatch list: {name}{' (continued)' if number else ''}"
            yield Page(title, subtitle, partial(_paint, columns, rows))


def _paint(columns: Sequence[Column], rows: Sequence[Row], pen: Pen, body: QRectF) -> None:
    pen.table(body, columns, rows, _ROW, min(12, int(body.width() // _WIDTH_PER_TEXT_PIXEL)))


def _rows(instructions: Instructions, place: int, turn: Sequence[Operation], width: float) -> list[Row]:
    """The members of a load stand in one box, and what they share comes last."""
    shop, plan = instructions.shop, instructions.plan

    def row(op: Operation) -> Row:
        setup = instructions.setup_time(op) if op is turn[0] else 0
        cells = [
            *(str(place), format_moment(shop.clock, op.setup_start), op.order, shop.orders[op.order].product.name),
            *(op.step, f"{op.sublot} of {len(plan.by_step[op.order, op.step])}", format_number(op.quantity, 3)),
            *([format_number(started_quantity(shop, op), 3)] if instructions.has_scrap else []),
            format_duration(shop.clock, setup) if setup > shop.clock.tolerance else "",
            *(format_moment(shop.clock, op.end), instructions.goes_to(op), ""),
        ]
        notes = instructions.notes(op, shared_too=op is turn[-1])
        return Row(cells, note_lines(notes, width, _MOST_NOTE_LINES), is_joined=op is not turn[0])

    return [row(op) for op in turn]
