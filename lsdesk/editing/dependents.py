"""Keeping pins, recorded work and orders for parts in step with orders that have changed or gone."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from lsdesk.editing.bill import is_part_order
from lsdesk.editing.merge import Keyed
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.wording import format_count, format_some

OF_ORDERS = {"pins": "pin", "progress": "progress record", "reported": "reported count", "bookings": "booking"}
FACTS = ("progress", "reported", "bookings")  # what has happened stays true when a file no longer lists it


def with_dependents_in_step(before: Problem, after: Problem, newer: Mapping[str, Keyed]) -> tuple[Problem, list[str]]:
    """`after`, into which the `newer` tables were merged, without what no longer applies; and sentences on that."""
    old, new = _by_order(before), _by_order(after)
    listed = {str(row.get("order")) for row in newer.get("orders", {}).values()}
    gone = (old.keys() | listed) - new.keys()
    remade = {name for name, row in new.items() if old.get(name, row).get("product") != row.get("product")}
    parts = _part_orders([row for name, row in new.items() if name not in listed], gone | remade)
    gone.update(parts)
    orders = (row for row in after.rows("orders") if str(row.get("order")) not in gone)
    problem = after.with_rows("orders", [{**r, "feeds": None} if str(r.get("feeds")) in gone else r for r in orders])
    dropped = []
    for table, noun in OF_ORDERS.items():
        fresh = [row for row in newer.get(table, {}).values() if str(row.get("order")) in remade]
        rows = [row for row in after.rows(table) if str(row.get("order")) not in remade or row in fresh]
        problem = problem.with_rows(table, [row for row in rows if str(row.get("order")) not in gone])
        if count := len(after.rows(table)) - len(problem.rows(table)):
            dropped.append(format_count(count, noun))
    notes = [f"Removed with their orders: {format_some(dropped, len(dropped))}."] if dropped else []
    if parts:
        notes.append(f"Orders for parts that are no longer needed were removed: {format_some(parts)}.")
    if unfit := _ruled_out(before, problem):
        problem = problem.with_rows("pins", [row for row in problem.rows("pins") if id(row) not in unfit])
        notes.append(f"The new routings rule out {format_count(len(unfit), 'pin')}, which had to go.")
    return problem, notes


def only_orders(problem: Problem, names: Collection[str]) -> Problem:
    """A problem that is quick to check, for questions about what is done of these orders."""
    for table in ("orders", *OF_ORDERS):
        problem = problem.with_rows(table, [row for row in problem.rows(table) if str(row.get("order")) in names])
    products = {str(row.get("product")) for row in problem.rows("orders")}
    for table in ("routings", "products", "components"):
        problem = problem.with_rows(table, [row for row in problem.rows(table) if str(row.get("product")) in products])
    return problem.with_rows("orders", [{**row, "feeds": None} for row in problem.rows("orders")])


def _by_order(problem: Problem) -> dict[str, Row]:
    return {str(row["order"]): row for row in problem.rows("orders") if "order" in row}


def _ruled_out(before: Problem, after: Problem) -> set[int]:
    """The ids of the pins whose step or machine their product has lost. Replanning lets go of sizes and starts."""
    if not after.rows("pins") or all(before.rows(key) == after.rows(key) for key in ("routings", "machines")):
        return set()
    lost, orders = _pinnable(before) - _pinnable(after), _by_order(after)

    def place(pin: Row) -> tuple[str, ...]:
        product = orders.get(str(pin.get("order")), {}).get("product")
        return str(product), str(pin.get("step")), str(pin.get("machine", ""))

    return {id(pin) for pin in after.rows("pins") if place(pin) in lost}


def _pinnable(problem: Problem) -> set[tuple[str, ...]]:
    """Each product's steps, with each machine that can do them and with none."""
    members = defaultdict[str, list[str]](list)
    for row in problem.rows("machines"):
        for key in ("machine", "group"):
            members[str(row.get(key))].append(str(row.get("machine")))
    return {
        (str(row.get("product")), str(row.get("step")), machine)
        for row in problem.rows("routings")
        for machine in ("", *members[str(row.get("machine"))])
    }


def _part_orders(orders: Collection[Row], parents: Collection[str]) -> list[str]:
    """Those that were added here to feed `parents`, through all levels."""
    parts = defaultdict(list)
    for row in filter(is_part_order, orders):
        parts[row["feeds"]].append(row["order"])
    found = sorted(parents)
    for name in found:  # which grows, level by level
        found += parts.pop(name, ())
    return found[len(parents) :]
