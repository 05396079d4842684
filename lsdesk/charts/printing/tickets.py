"""Travel tickets: one goes with each sublot, and shows its route and a QR code."""

import json
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import NamedTuple

import segno
from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen

from lsdesk.charts.printing.page import Column, Page, Pen, Row, in_parts, note_lines
from lsdesk.model.instructions import Instructions
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.sublots import Sublot, done_keys, sublots_of
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_due, format_moment, format_number

_LEAST_WIDTH, _PADDING, _TOP, _ROW = 470, 12, 100, 20
_TALLEST_ROW, _CODE, _MOST_NOTE_LINES = 28, 96, 6
_PUT_IN = Column("Put in", 10, right=True, bold=True)  # only in a shop with scrap
_COLUMNS = (
    Column("Step", 8),
    Column("Machine", 20, bold=True),
    _PUT_IN,
    Column("Begin", 22),
    Column("End", 22),
    Column("Goes to", 18),
    Column("Done", 10),
)


class _Ticket(NamedTuple):
    sublot: Sublot
    columns: Sequence[Column]
    route: Sequence[Row]  # a very long route goes on over further tickets
    is_continued: bool


def ticket_pages(result: Result, body: QSizeF) -> Iterator[Page]:
    """All tickets have one size, which fits the longest route, so that a stack of pages is cut in one go."""
    instructions, done = Instructions(result.shop, result.plan), done_keys(result.shop)
    columns = [column for column in _COLUMNS if column is not _PUT_IN or instructions.has_scrap]
    frame, across = _TOP + 2 * _PADDING + _ROW, max(1, int(body.width() // _LEAST_WIDTH))

    def route(sublot: Sublot) -> Iterator[list[Row]]:
        rows = ([_row(instructions, op, done, body.width() / across - 2 * _PADDING)] for op in sublot.operations)
        return in_parts(rows, _ROW, body.height() - frame)

    tickets = [
        _Ticket(sublot, columns, rows, number > 0)
        for sublot in sublots_of(result.shop, result.plan)
        if any(op.key not in done for op in sublot.operations)
        for number, rows in enumerate(route(sublot))
    ]
    longest = max((sum(row.height(_ROW) for row in ticket.route) for ticket in tickets), default=0)
    down = max(1, int(body.height() // (frame + longest)))
    for first in range(0, len(tickets), across * down):
        paint = partial(_paint_page, result, tickets[first : first + across * down], across, down)
        yield Page("Travel tickets", "Cut along the dashes. Each ticket stays with its sublot.", paint)


def _row(instructions: Instructions, op: Operation, done: Container[Key], width: float) -> Row:
    shop = instructions.shop
    cells = [
        *(op.step, op.machine),
        *([format_number(started_quantity(shop, op), 3)] if instructions.has_scrap else []),
        *(format_moment(shop.clock, op.setup_start), format_moment(shop.clock, op.end)),
        *(instructions.goes_to(op), "Done" * (op.key in done)),
    ]
    return Row(cells, note_lines(() if op.key in done else instructions.notes(op), width, _MOST_NOTE_LINES))


def code_text(sublot: Sublot) -> str:
    """What the QR code holds: plain ASCII, so that every scanner reads it alike."""
    quantity = round(sublot.quantity, 6)
    fields = {
        "order": sublot.order.name,
        "step": sublot.operations[0].step,
        "sublot": sublot.number,
        "quantity": int(quantity) if quantity == int(quantity) else quantity,
    }
    return json.dumps(fields, separators=(",", ":"))


def _paint_page(result: Result, tickets: Sequence[_Ticket], across: int, down: int, pen: Pen, body: QRectF) -> None:
    width, height = body.width() / across, body.height() / down
    pen.painter.setPen(QPen(pen.style.tint(0.5), 0.7, Qt.PenStyle.DashLine))
    for y in (body.top() + row * height for row in range(down + 1)):
        pen.painter.drawLine(QLineF(body.left(), y, body.right(), y))
    for x in (body.left() + column * width for column in range(across + 1)):
        pen.painter.drawLine(QLineF(x, body.top(), x, body.bottom()))
    for number, ticket in enumerate(tickets):
        row, column = divmod(number, across)
        card = QRectF(body.left() + column * width, body.top() + row * height, width, height)
        _paint_ticket(result, ticket, pen, card.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING))


def _paint_ticket(result: Result, ticket: _Ticket, pen: Pen, card: QRectF) -> None:
    shop, sublot, order = result.shop, ticket.sublot, ticket.sublot.order
    due = "" if order.due is None else f"Due {format_due(shop.clock, order.due)}"
    lines = (
        (f"Order {order.name}{' (continued)' if ticket.is_continued else ''}", 22, True),
        (f"Product {order.product.name}", 14, False),
        (f"Sublot {sublot.number} of {sublot.out_of}   ·   Quantity {format_number(sublot.quantity, 3)}", 16, True),
        (due, 11, False),
    )
    top = card.top()
    for text, size, bold in lines:
        pen.text(QRectF(card.left(), top, card.width() - _CODE - 16, size + 8), text, size, bold=bold)
        top += size + 8
    with suppress(segno.DataOverflowError):  # a name of thousands of characters leaves the ticket without a code
        paint_code(pen, code_text(sublot), QRectF(card.right() - _CODE, card.top() - 2, _CODE, _CODE))
    room = card.height() - _TOP - sum(row.height(0) for row in ticket.route)
    row_height = min(_TALLEST_ROW, room / (len(ticket.route) + 1))
    pen.table(card.adjusted(0, _TOP, 0, 0), ticket.columns, ticket.route, row_height, 11)


def paint_code(pen: Pen, text: str, square: QRectF) -> None:
    """As one shape, which leaves no hairlines between the modules. The white around it is the quiet zone."""
    matrix = segno.make_qr(text, error="m").matrix
    module, shape = square.width() / (len(matrix) + 4), QPainterPath()
    for y, row in enumerate(matrix):
        x = 0
        for is_dark, run in groupby(row):
            length = len(list(run))
            if is_dark:
                shape.addRect(square.left() + (x + 4) * module, square.top() + y * module, length * module, module)
            x += length
    pen.painter.fillPath(shape, QColor("black"))
