"""Travel tickets: one goes with each sublot, and shows its route and a QR code. Void ones are listed first."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPen

from lsdesk.charts.printing.job import PrintJob, format_printed
from lsdesk.charts.printing.page import Page
from lsdesk.charts.printing.pen import Pen
from lsdesk.charts.printing.qr import paint_code
from lsdesk.charts.printing.table import NOTE_LINE, NOTE_SIZE, Column, Row, Table, in_parts, note_lines
from lsdesk.model.instructions import FINISHED
from lsdesk.model.plan import Key, Operation
from lsdesk.model.sublots import Sublot, done_keys
from lsdesk.model.ticket_codes import code_of, write_code
from lsdesk.model.tickets import due_text
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_moment, format_number

_LEAST_WIDTH, _PADDING, _TOP, _STAMP = 470, 12, 94, 9
_ROW, _TALLEST_ROW, _TEXT = 18, 28, 11
_CODE, _QUIET = 84, 14  # the side of the code, and the white that a scanner needs around it
_MOST_DETAIL_LINES, _MOST_NOTE_LINES = 3, 6
_LONGEST_IN_A_CELL, _LONGEST_BESIDE_THE_PRODUCT = 24, 32  # characters; a longer description gets a line of its own
_PUT_IN = Column("Put in", right=True, bold=True)  # only in a shop with scrap
_OPERATION = Column("Operation")  # only where steps have descriptions
_COLUMNS = (
    *(Column("Step"), _OPERATION, Column("Machine", bold=True), _PUT_IN, Column("Planned")),
    *(Column("Good"), Column("Scrap"), Column("Done")),
)
_VOID_COLUMNS = (
    *(Column("Order", bold=True), Column("Product"), Column("Sublot"), Column("Quantity", right=True)),
    *(Column("From step"), Column("Printed"), Column("Why"), Column("Collected")),
)


class _Ticket(NamedTuple):
    sublot: Sublot
    product: str
    details: Sequence[str]
    route: Sequence[Row]  # a very long route goes on over further tickets
    is_continued: bool
    is_replacement: bool

    @property
    def top(self) -> float:
        """Of its route."""
        return _TOP + NOTE_LINE * len(self.details) + 4 * bool(self.details)

    def height(self, row_height: float) -> float:
        return self.top + row_height + sum(row.height(row_height) for row in self.route) + _STAMP


def ticket_pages(job: PrintJob, body: QSizeF) -> Iterator[Page]:
    """All tickets have one size, which fits the longest route, so that a stack of pages is cut in one go."""
    yield from _void_pages(job, body)
    across = max(1, int(body.width() // _LEAST_WIDTH))
    card = QSizeF(body.width() / across - 2 * _PADDING, body.height() - 2 * _PADDING)
    is_used = {_PUT_IN: job.instructions.has_scrap, _OPERATION: _has_operation_texts(job)}
    columns = [column for column in _COLUMNS if is_used.get(column, True)]
    tickets = list(_tickets(job, columns, card))
    table = Table(columns, [row for ticket in tickets for row in ticket.route], card.width(), _TEXT)
    tallest = max((ticket.height(_ROW) for ticket in tickets), default=0) + 2 * _PADDING
    down = max(1, int(body.height() // tallest))
    for first in range(0, len(tickets), across * down):
        paint = partial(_paint_page, job, table, tickets[first : first + across * down], across, down)
        yield Page("Travel tickets", "Cut along the dashes. Each ticket stays with its sublot.", paint)


def _void_pages(job: PrintJob, body: QSizeF) -> Iterator[Page]:
    rows = [
        Row(
            [
                *(ticket.order, ticket.product, str(ticket.sublot), format_number(ticket.quantity, 3)),
                *(ticket.route[0][0], format_printed(ticket.printed_at), reason, ""),
            ]
        )
        for ticket, reason in sorted(job.void_tickets, key=lambda void: (void.ticket.order, void.ticket.sublot))
    ]
    table = Table(_VOID_COLUMNS, rows, body.width(), _TEXT + 1)

    def paint(rows: Sequence[Row], pen: Pen, body: QRectF) -> None:
        table.paint(pen, body.left(), body.top(), rows, _TALLEST_ROW)

    for part in in_parts(([row] for row in rows), _TALLEST_ROW, body.height() - _TALLEST_ROW):
        yield Page("Void tickets", "The plan has changed. Take these tickets off the floor.", partial(paint, part))


def _has_operation_texts(job: PrintJob) -> bool:
    steps = {(each.order.product.name, op.step) for each in job.tickets for op in each.operations}
    return any(0 < len(job.describe(job.details.of_step(*step)).words) <= _LONGEST_IN_A_CELL for step in steps)


def _tickets(job: PrintJob, columns: Sequence[Column], card: QSizeF) -> Iterator[_Ticket]:
    done, void_steps = done_keys(job.result.shop), defaultdict[str, set[str]](set)
    for ticket, _ in job.void_tickets:
        void_steps[ticket.order].update(step for step, _ in ticket.route)
    for sublot in job.tickets:
        order, ops = sublot.order, sublot.operations
        words, others = job.describe(job.details.of_product(order.product.name), job.details.of_order(order.name))
        if words and len(words) <= _LONGEST_BESIDE_THE_PRODUCT:
            product, about = f"{order.product.name}  ·  {words}", others
        else:
            product, about = f"Product {order.product.name}", [words, *others]
        replaces = any(op.step in void_steps[order.name] for op in ops)
        empty = _Ticket(sublot, product, note_lines(about, card.width(), _MOST_DETAIL_LINES), (), False, replaces)
        places = [*(op.machine for op in ops[1:]), FINISHED]
        rows = ([_row(job, columns, *stop, done, card.width())] for stop in zip(ops, places, strict=True))
        for number, route in enumerate(in_parts(rows, _ROW, card.height() - empty.height(_ROW))):
            yield empty._replace(route=route, is_continued=number > 0)


def _row(
    job: PrintJob, columns: Sequence[Column], op: Operation, next_place: str, done: Container[Key], width: float
) -> Row:
    """`next_place` goes without saying. Loads, crews and pauses change with every replan, and are left out."""
    shop, instructions = job.result.shop, job.instructions
    words, others = job.describe(job.details.of_step(shop.orders[op.order].product.name, op.step))
    is_short, place = len(words) <= _LONGEST_IN_A_CELL, instructions.goes_to(op)
    cells = {
        "Step": op.step,
        "Operation": words * is_short,
        "Machine": op.machine,
        "Put in": format_number(started_quantity(shop, op), 3),
        "Planned": format_moment(shop.clock, op.setup_start),
        "Done": "Done" * (op.key in done),
    }
    notes = [words * (not is_short), *others, *instructions.notes(op, shared_too=False)]
    notes.append(f"Goes to {place}" * (place != next_place))
    lines = () if op.key in done else note_lines(notes, width, _MOST_NOTE_LINES)
    return Row([cells.get(column.title, "") for column in columns], lines)


def _paint_page(
    job: PrintJob, table: Table, tickets: Sequence[_Ticket], across: int, down: int, pen: Pen, body: QRectF
) -> None:
    width, height = body.width() / across, body.height() / down
    pen.painter.setPen(QPen(pen.style.tint(0.5), 0.7, Qt.PenStyle.DashLine))
    for y in (body.top() + row * height for row in range(down + 1)):
        pen.painter.drawLine(QLineF(body.left(), y, body.right(), y))
    for x in (body.left() + column * width for column in range(across + 1)):
        pen.painter.drawLine(QLineF(x, body.top(), x, body.bottom()))
    for number, ticket in enumerate(tickets):
        row, column = divmod(number, across)
        card = QRectF(body.left() + column * width, body.top() + row * height, width, height)
        _paint_ticket(job, table, ticket, pen, card.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING))


def _paint_ticket(job: PrintJob, table: Table, ticket: _Ticket, pen: Pen, card: QRectF) -> None:
    sublot, order = ticket.sublot, ticket.sublot.order
    due = due_text(job.result.shop, order)
    lines = (
        (f"Order {order.name}{' (continued)' if ticket.is_continued else ''}", 22, True),
        (ticket.product, 14, False),
        (f"Sublot {sublot.number} of {sublot.out_of}   ·   Quantity {format_number(sublot.quantity, 3)}", 16, True),
        (due and f"Due {due}", 12, False),
    )
    top = card.top()
    for text, size, bold in lines:
        pen.text(QRectF(card.left(), top, card.width() - _CODE - _QUIET, size + 7), text, size, bold=bold)
        top += size + 7
    for number, line in enumerate(ticket.details):
        pen.text(QRectF(card.left(), card.top() + _TOP + number * NOTE_LINE, card.width(), NOTE_LINE), line, NOTE_SIZE)
    code = write_code(code_of(sublot, job.result.plan))
    paint_code(pen.painter, code, QRectF(card.right() - _CODE, card.top(), _CODE, _CODE))
    row_height = min(_TALLEST_ROW, (card.height() - ticket.height(0)) / (len(ticket.route) + 1))
    table.paint(pen, card.left(), card.top() + ticket.top, ticket.route, row_height)
    stamp = f"Printed {format_printed(job.printed_at)}" + ", in place of an earlier ticket" * ticket.is_replacement
    pen.text(QRectF(card.left(), card.bottom() - _STAMP / 2, card.width(), _STAMP), stamp, 9, colour=pen.muted)
