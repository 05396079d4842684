"""Checks that facts can be placed, and a warning for each that departs from its order's rules."""

from collections.abc import Iterator

from lsdesk.model.columns import Row
from lsdesk.model.errors import Finding
from lsdesk.model.pauses import read_pauses
from lsdesk.model.resolve.progress import as_recorded
from lsdesk.model.shop import Shop


def check_progress(shop: Shop) -> Iterator[Finding]:
    for number, name in enumerate(shop.orders):
        for remark in shop.orders[name].remarks:
            yield Finding("orders", number, "order", f"order {name}: {remark}", is_error=False)
    for table in ("reported", "bookings", "progress"):
        for number, row in enumerate(shop.problem.rows(table)):
            order = shop.orders.get(row["order"])  # an order with a faulty row is not in the shop
            if order and row["step"] not in order.product.steps:
                yield Finding(table, number, "step", order.product.lacks(row["step"]), is_error=table != "bookings")
            elif order and table == "progress" and (fault := _fault(shop, row)):
                yield Finding(table, number, *fault)


def _fault(shop: Shop, row: Row) -> tuple[str, str] | None:
    """A column, and what is wrong in it."""
    op = as_recorded(row, shop.clock, shop.now)
    if read_pauses(shop.clock, op.start, row.get("pauses", "")) is None:
        return "pauses", 'these are no pauses. Give minutes after Start, such as "30..45, 120..180", or clear the cell.'
    if op.start < 0 or op.setup_start < 0:
        return "start" if op.start < 0 else "setup_start", "it lies before the plan's start. Move Start back."
    if op.setup_start > op.start:
        return "setup_start", "it is after Start. Correct it, or leave it empty."
    if op.end < op.start:
        return "end", "it is before Start. Correct it, or leave it empty while the work runs."
    if row.get("finished", 0) > op.quantity:
        return "finished", f"{row['finished']} is more than the sublot holds. Lower it, or raise Quantity."
    return None
