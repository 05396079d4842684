"""Dispatch lists: for each machine, what it does in turn. Each begins on a page of its own."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.printing.page import Column, Page, Pen
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.sublots import dispatch_queues, next_machines
from lsdesk.model.wording import format_count, format_duration, format_moment, format_number, format_share

_ROW = 25
_WIDTH_PER_TEXT_PIXEL = 80  # on narrow paper all text is smaller, not just that of the long cells
_COLUMNS = (
    Column("No.", 4, right=True),
    Column("Begin", 13.5),
    Column("Order", 10, bold=True),
    Column("Product", 15),
    Column("Step", 5),
    Column("Sublot", 6.5),
    Column("Quantity", 7.5, right=True, bold=True),
    Column("Setup", 9, right=True),
    Column("End", 13.5),
    Column("Goes to", 11),
    Column("Done", 8),
)


def dispatch_pages(result: Result, body: QSizeF) -> Iterator[Page]:
    per_page = int(body.height() // _ROW) - 1
    for name, queue in dispatch_queues(result.shop, result.plan).items():
        machine = result.shop.machines[name]
        load = f"{format_count(len(queue), 'operation')}, load {format_share(result.figures.machines[name].load)}"
        subtitle = f"{machine.group}: {load}" if machine.group else load
        for first in range(0, len(queue), per_page):
            title = f"Dispatch list: {name}{' (continued)' if first else ''}"
            yield Page(title, subtitle, partial(_paint, result, queue[first : first + per_page], first + 1))


def _paint(result: Result, queue: Sequence[Operation], first_place: int, pen: Pen, body: QRectF) -> None:
    rows = [_row(result, place, op) for place, op in enumerate(queue, first_place)]
    pen.table(body, _COLUMNS, rows, _ROW, min(12, int(body.width() // _WIDTH_PER_TEXT_PIXEL)))


def _row(result: Result, place: int, op: Operation) -> list[str]:
    shop, plan = result.shop, result.plan
    setup = shop.machines[op.machine].calendar.working_time(op.setup_start, op.start)
    return [
        *(str(place), format_moment(shop.clock, op.setup_start), op.order, shop.orders[op.order].product.name),
        *(op.step, f"{op.sublot} of {len(plan.by_step[op.order, op.step])}", format_number(op.quantity, 3)),
        format_duration(shop.clock, setup) if setup > shop.clock.tolerance else "",
        format_moment(shop.clock, op.end),
        ", ".join(next_machines(shop, plan, op)) or "Finished",
        "",
    ]
