"""Which orders a row belongs to, and what becomes of the findings on orders that are left out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_some

OF_AN_ORDER = ("orders", "pins", "progress", "reported", "bookings")
_OF_A_PRODUCT = ("routings", "products", "components", "needs")


def order_names(problem: Problem) -> list[str]:
    """One for each row, even where the cell is empty."""
    return [str(row.get("order", f"in row {number}")) for number, row in enumerate(problem.rows("orders"), 1)]


def left_out(problem: Problem) -> list[str]:
    rows = zip(order_names(problem), problem.rows("orders"), strict=True)
    return list(dict.fromkeys(name for name, row in rows if row.get("left_out") is True))


class Owners:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._names, self._left_out = problem, order_names(problem), set(left_out(problem))
        self._known, self._makers = set(self._names), defaultdict[str, list[str]](list)
        for name, row in zip(self._names, problem.rows("orders"), strict=True):
            self._makers[str(row.get("product"))].append(name)

    def of(self, table: str, number: int | None) -> Sequence[str]:
        """The orders without which the row would have no effect. A row on the whole shop has none."""
        if number is None or table not in (*OF_AN_ORDER, *_OF_A_PRODUCT):
            return ()
        row = self._problem.rows(table)[number]
        if table in _OF_A_PRODUCT:
            return self._makers.get(str(row["product"]), ()) if "product" in row else ()
        name = self._names[number] if table == "orders" else str(row.get("order"))
        return [name] if name in self._known else ()

    def is_left_out(self, table: str, number: int | None) -> bool:
        """Whether the row belongs only to orders that are left out."""
        return bool(self._left_out and (owners := self.of(table, number)) and self._left_out.issuperset(owners))


def excused(problem: Problem, shop: Shop, findings: Iterable[Finding]) -> Iterator[Finding]:
    """The findings with errors of left-out orders as warnings, and one warning for each such order."""
    owners, names = Owners(problem), order_names(problem)
    for finding in findings:
        is_excused = finding.is_error and owners.is_left_out(finding.table, finding.row)
        yield replace(finding, is_error=False) if is_excused else finding
    short = defaultdict[str, list[str]](list)
    for demand in shop.demands:
        if demand.short:
            short[demand.component].append(demand.order)
    for number, row in enumerate(problem.rows("orders")):
        if row.get("left_out") is True:
            message = f"order {names[number]} is left out of the plan. Clear this cell to plan it."
            if takers := list(dict.fromkeys(short.get(str(row.get("product")), ()))):
                message += f" Without it, {format_some(takers)} will be short of {row['product']}."
            elif (parent := row.get("feeds")) in shop.orders and any(each.order == parent for each in shop.demands):
                message += f" Without it, {parent} takes its parts from stock or from other orders."
            yield Finding("orders", number, "left_out", message, is_error=False)
    if set(left_out(problem)) == set(names):
        yield Finding("orders", None, "left_out", "all orders are left out. Clear this cell for at least one.")
