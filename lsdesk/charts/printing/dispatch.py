"""Dispatch lists: for each machine, what it does in turn, day by day. Each begins on a page of its own."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.printing.job import PrintJob, format_day
from lsdesk.charts.printing.page import Page
from lsdesk.charts.printing.pen import Pen
from lsdesk.charts.printing.table import Column, Row, Table, in_parts, note_lines
from lsdesk.model.plan import Operation
from lsdesk.model.shop import Shop
from lsdesk.model.tickets import due_text
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_count, format_duration, format_moment, format_number

_ROW, _TEXT, _MOST_DETAIL_LINES, _MOST_NOTE_LINES = 25, 12, 2, 8
_LATE = " !"
_COLUMNS = (
    Column("No.", right=True),
    Column("Begin"),
    Column("Order", bold=True),
    Column("Product"),
    Column("Step"),
    Column("Sublot"),
    Column("Quantity", right=True, bold=True),
    Column("Put in", right=True, bold=True),
    Column("Setup", right=True),
    Column("End"),
    Column("Due"),
    Column("Comes from"),
    Column("Goes to"),
    Column("Done", least=48),
)

_Turn = tuple[int, Sequence[Operation]]  # its number in the machine's whole queue; an operation, or a load's members


def dispatch_pages(job: PrintJob, body: QSizeF) -> Iterator[Page]:
    shop = job.result.shop
    has_dues = any(order.due is not None for order in shop.orders_to_make)
    is_used = {"Put in": job.instructions.has_scrap, "Due": has_dues}
    columns = [column for column in _COLUMNS if is_used.get(column.title, True)]
    for machine, queue in job.instructions.dispatch_queues().items():
        turns = [(place, turn) for place, turn in enumerate(queue, 1) if not job.operations.isdisjoint(turn)]
        blocks = [_rows(job, columns, turn, body.width()) for turn in turns]
        table = Table(columns, [row for block in blocks for row in block], body.width(), _TEXT)
        parts, subtitle = list(in_parts(blocks, _ROW, body.height() - _ROW)), _subtitle(job, machine, turns)
        for number, rows in enumerate(parts, 1):
            part = f" ({number} of {len(parts)})" if len(parts) > 1 else ""
            yield Page(f"Dispatch list: {machine}{part}", subtitle, partial(_paint, table, rows))


def _paint(table: Table, rows: Sequence[Row], pen: Pen, body: QRectF) -> None:
    table.paint(pen, body.left(), body.top(), rows, _ROW)


def _subtitle(job: PrintJob, name: str, turns: Sequence[_Turn]) -> str:
    """It says what was left out, so that nobody takes a part for the whole."""
    machine, chosen = job.result.shop.machines[name], job.selection
    count = format_count(len(turns), "load" if machine.kind == "batch" else "operation")
    if chosen.days:
        count += f", {' to '.join(dict.fromkeys(map(format_day, chosen.days)))}"
    if chosen.orders is not None:
        count += ", of the chosen orders only"
    is_late = any(job.result.figures.orders[op.order].lateness for _, turn in turns for op in turn)
    words, others = job.describe(job.details.of_machine(name))
    about = [words, machine.group, count, "! marks an order that will be late" * is_late, *others]
    return "  ·  ".join(filter(None, about))


def _rows(job: PrintJob, columns: Sequence[Column], turn: _Turn, width: float) -> list[Row]:
    """The members of a load stand in one box, and what they share comes last."""
    (place, members), shop, instructions, details = turn, job.result.shop, job.instructions, job.details

    def row(op: Operation) -> Row:
        order = shop.orders[op.order]
        setup = instructions.setup_time(op) if op is members[0] else 0
        day, begin, end = _times(shop, op)
        cells = {
            "No.": str(place),
            "Begin": begin,
            "Order": op.order,
            "Product": order.product.name,
            "Step": op.step,
            "Sublot": f"{op.sublot} of {len(job.result.plan.by_step[op.order, op.step])}",
            "Quantity": format_number(op.quantity, 3),
            "Put in": format_number(started_quantity(shop, op), 3),
            "Setup": format_duration(shop.clock, setup) if setup > shop.clock.tolerance else "",
            "End": end,
            "Due": due_text(shop, order) + _LATE * bool(job.result.figures.orders[op.order].lateness),
            "Comes from": instructions.comes_from(op),
            "Goes to": instructions.goes_to(op),
            "Done": "",
        }
        words, others = job.describe(*details.of_work(op.order, order.product.name, op.step))
        notes = [*_renumbering(job, op), *instructions.notes(op, shared_too=op is members[-1])]
        about = note_lines([words, *others], width, _MOST_DETAIL_LINES)  # so that many crowd out no instruction
        lines = [*about[:-1], *note_lines([*about[-1:], *notes], width, _MOST_NOTE_LINES)]
        return Row([cells[column.title] for column in columns], lines, words, day, is_joined=op is not members[0])

    return [row(op) for op in members]


def _times(shop: Shop, op: Operation) -> tuple[str, str, str]:
    """The heading that it stands under, which is the day it begins, and its begin and end as they read there."""
    clock, is_running = shop.clock, op.key in shop.running
    if not (clock.has_date(op.setup_start) and clock.has_date(op.end)):
        return "", "Running" if is_running else format_moment(clock, op.setup_start), format_moment(clock, op.end)
    begin, end = clock.when(op.setup_start), clock.when(op.end)
    days = (end.date() - begin.date()).days
    ends = f"{end:%H:%M}" if not days else f"{end:%a %H:%M}" if days < 7 else format_moment(clock, op.end)
    return "Running since " * is_running + format_day(begin.date()), f"{begin:%H:%M}", ends


def _renumbering(job: PrintJob, op: Operation) -> Iterator[str]:
    """Reported work numbers the sublots that are left from 1 again."""
    if (ticket := job.review.valid.get(op.key)) and ticket.sublot != op.sublot:
        yield f"Its ticket says sublot {ticket.sublot}"
