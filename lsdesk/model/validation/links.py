"""Checks across rows and tables: references, work centres, the order of steps, and spans of time."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Column, Row
from lsdesk.model.errors import Finding, suggestion
from lsdesk.model.problem import Problem
from lsdesk.model.routes import feeders_by_step
from lsdesk.model.tables import (
    A_MACHINE,
    A_MACHINE_OR_GROUP,
    A_PRODUCT,
    A_PRODUCT_OR_COMPONENT,
    A_PRODUCT_OR_FAMILY,
    TABLES,
)

_MISSING = {
    A_MACHINE: "no machine",
    A_MACHINE_OR_GROUP: "no machine",
    A_PRODUCT: "no routing for product",
    A_PRODUCT_OR_COMPONENT: "no routing for product",
    A_PRODUCT_OR_FAMILY: "no product or family",
}
_HARMLESS = {
    *((table, "product") for table in ("products", "needs", "components", "deliveries")),
    *(("changeovers", "from"), ("changeovers", "to"), ("reported", "order"), ("bookings", "order")),
}
_MOST_SUGGESTIONS = 50  # each searches all names, which is slow in a large file that is wrong throughout


def known_names(problem: Problem, column: Column) -> list[str]:
    """The names that a cell of `column` may refer to, in row order."""
    cells = (row.get(key) for table, key in column.refers_to for row in problem.rows(table))
    return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))


def check_links(typed: Problem, readable: Problem) -> Iterator[Finding]:
    for table in TABLES.values():
        for column in table.columns:
            if column.refers_to and not column.is_open and readable.rows(table.key):
                yield from _dangling(readable, table.key, column)
    yield from _groups_named_like_machines(readable)
    yield from _routes(readable)
    yield from _backward_spans(readable)
    if readable.rows("shifts") and "start" not in typed.settings:
        yield Finding("settings", None, "start", "shifts need the date and time at which the plan begins. Set it.")


def _dangling(problem: Problem, table: str, column: Column) -> Iterator[Finding]:
    names = set(known_names(problem, column))
    source = TABLES[column.refers_to[0][0]]
    if source.required and not problem.rows(source.key):
        return  # that is reported once, not for every reference
    missing = _MISSING.get(column.refers_to, f"no {column.refers_to[0][1]}")
    is_error = (table, column.key) not in _HARMLESS
    advice = f"Add it to {source.title}." if is_error else "This row has no effect."
    near = _suggester(names)
    for number, row in enumerate(problem.rows(table)):
        name = row.get(column.key)
        if name is not None and name not in names:
            yield Finding(table, number, column.key, f'{missing} "{name}". {near(name) or advice}', is_error)


def _suggester(names: set[str]) -> Callable[[str], str]:
    @cache
    def near(name: str) -> str:
        return suggestion(name, sorted(names)) if near.cache_info().currsize < _MOST_SUGGESTIONS else ""

    return near


def _groups_named_like_machines(problem: Problem) -> Iterator[Finding]:
    machines = {row.get("machine") for row in problem.rows("machines")}
    for number, row in enumerate(problem.rows("machines")):
        if "group" in row and row["group"] in machines:
            message = f'"{row["group"]}" names both a work centre and a machine. Rename one of them.'
            yield Finding("machines", number, "group", message)


def _routes(problem: Problem) -> Iterator[Finding]:
    routes: dict[str, dict[int, Row]] = defaultdict(dict)
    for number, row in enumerate(problem.rows("routings")):
        if "product" in row and "step" in row:
            routes[row["product"]][number] = row
    for product, rows in routes.items():
        if any("after" in row for row in rows.values()):
            yield from _feeding(product, rows)


def _feeding(product: str, rows: dict[int, Row]) -> Iterator[Finding]:
    feeders = feeders_by_step(list(rows.values()))
    stating = {number: row for number, row in rows.items() if "after" in row}
    for number, row in stating.items():
        for step in row["after"]:
            if step not in feeders:
                message = f'{product} has no step "{step}". Its steps are: {", ".join(feeders)}.'
                yield Finding("routings", number, "after", message)
        if set(row["after"]) != set(feeders[row["step"]]):
            message = f"another row for step {row['step']} of {product} says otherwise. Make them agree."
            yield Finding("routings", number, "after", message)
    try:
        TopologicalSorter(feeders).prepare()
    except CycleError as error:
        loop = error.args[1]
        number = next(number for number, row in stating.items() if row["step"] in loop)
        message = f"the steps of {product} feed each other in a loop: {' -> '.join(loop)}. Break it here."
        yield Finding("routings", number, "after", message)


def _backward_spans(problem: Problem) -> Iterator[Finding]:
    clock = Clock(problem.setting("time_unit"), problem.setting("start"))
    for table, ending in (("downtime", "work resumes"), ("overtime", "the overtime ends")):
        for number, row in enumerate(problem.rows(table)):
            if "from" in row and "to" in row and clock.moment(row["to"]) <= clock.moment(row["from"]):
                yield Finding(table, number, "to", f"it is not after From. Give the moment at which {ending}.")
    for number, row in enumerate(problem.rows("shifts")):
        if "first_day" in row and "last_day" in row and row["last_day"] < row["first_day"]:
            yield Finding("shifts", number, "last_day", "it is before First day. Correct one of the two.")
