"""Leaving orders out of the plan, so that a fault in one does not stop the others. The mark is a cell of Orders."""

from collections.abc import Collection, Iterable

from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.validation import examine, validate
from lsdesk.model.validation.owners import Owners, left_out, order_names

__all__ = ["leave_out", "left_out", "orders_at_fault", "supplied_by", "take_back", "without_faulty_orders"]


def orders_at_fault(problem: Problem, findings: Iterable[Finding]) -> dict[str, Finding]:
    """Each with its first error. An error that goes away with no order, such as one in Shifts, blames none."""
    owners, faults, gone = Owners(problem), dict[str, Finding](), set(left_out(problem))
    for finding in findings:
        for order in owners.of(finding.table, finding.row) if finding.is_error else ():
            if order not in gone:
                faults.setdefault(order, finding)
    return faults


def leave_out(problem: Problem, orders: Collection[str]) -> Problem:
    return _marked(problem, set(orders), True)


def take_back(problem: Problem, orders: Collection[str]) -> Problem:
    return _marked(problem, set(orders), None)


def _marked(problem: Problem, orders: set[str], mark: bool | None) -> Problem:
    rows = zip(order_names(problem), problem.rows("orders"), strict=True)
    return problem.with_rows("orders", [{**row, "left_out": mark} if name in orders else row for name, row in rows])


def without_faulty_orders(problem: Problem) -> tuple[Problem, dict[str, Finding]]:
    """With those left out, and why. One error can hide another, so it looks again. It never leaves out all."""
    found: dict[str, Finding] = {}
    while faults := orders_at_fault(problem, validate(problem)):
        if {*faults, *left_out(problem)} >= set(order_names(problem)):
            break
        problem, found = leave_out(problem, faults), found | faults
    return problem, found


def supplied_by(problem: Problem, orders: Collection[str]) -> list[str]:
    """The other orders that are short of parts once these are left out, through all levels."""
    found, level = list[str](), list(orders)
    while level and problem.rows("components"):
        products = {row.get("product") for row in problem.rows("orders") if row.get("order") in level}
        shop, _ = examine(problem := leave_out(problem, level))
        short = (demand for demand in (shop.demands if shop else ()) if demand.short)
        found += (level := list(dict.fromkeys(demand.order for demand in short if demand.component in products)))
    return found
