"""Taking newer data into a problem, while keeping the pins and progress that still apply."""

from collections.abc import Mapping
from dataclasses import dataclass

from lsdesk.editing.names import names_in
from lsdesk.editing.units import clock_of, on_clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import validate
from lsdesk.model.wording import format_count

_DECISIONS = ("pins", "progress")
_PINNED = ("machine", "quantity", "start")
_NAMES_LISTED = 5


@dataclass(frozen=True)
class Update:
    problem: Problem
    summary: str
    removed: tuple[str, ...]  # the orders that the newer data does not list


def update_orders(current: Problem, newer: Problem, *, keep_unlisted: bool = False) -> Update:
    """The newer orders, with the routings of products that are new. All other tables and the settings stay."""
    newer = on_clock(newer, clock_of(current))
    known = _by_order(current)
    listed = {key for row in newer.rows("orders") for key in row}
    # A column that the newer list lacks, such as a weight typed here, keeps its values.
    orders: list[Row] = [
        {**{key: value for key, value in known.get(str(row.get("order")), {}).items() if key not in listed}, **row}
        for row in newer.rows("orders")
    ]
    if keep_unlisted:
        named = names_in(newer, ("orders", "order"))
        orders += [row for name, row in known.items() if name not in named]
    return _settle(current, _with_new_products(current, newer).with_rows("orders", orders), newer)


def update_all(current: Problem, newer: Problem) -> Update:
    """Every table that the newer data has, but for pins and progress. The settings stay."""
    newer = on_clock(newer, clock_of(current))
    problem = current
    for table in TABLES:
        if newer.rows(table) and not (table in _DECISIONS and current.rows(table)):
            problem = problem.with_rows(table, newer.rows(table))
    return _settle(current, problem, newer)


def _by_order(problem: Problem) -> Mapping[str, Row]:
    return {str(row["order"]): row for row in problem.rows("orders") if "order" in row}


def _with_new_products(problem: Problem, newer: Problem) -> Problem:
    def with_more(table: str, key: str, names: set[str]) -> Problem:
        names = names - names_in(problem, (table, key))
        return problem.with_rows(table, [*problem.rows(table), *(r for r in newer.rows(table) if r.get(key) in names)])

    fresh = names_in(newer, ("orders", "product")) - names_in(problem, ("routings", "product"))
    problem = with_more("products", "product", fresh)
    return with_more("routings", "product", fresh)


def _settle(current: Problem, problem: Problem, newer: Problem) -> Update:
    if "start" not in problem.settings:
        problem = problem.with_settings(start=newer.setting("start"))
    old, new = _by_order(current), _by_order(problem)

    def differs(row: Row, key: str) -> bool:
        name = str(row.get("order"))
        return name in old and old[name].get(key) != new.get(name, {}).get(key)

    for table in _DECISIONS:
        problem = problem.with_rows(table, [row for row in problem.rows(table) if not differs(row, "product")])
    # Pinned sizes need not add up to a new quantity. The machine and the start still hold.
    pins = [{**row, "quantity": None} if differs(row, "quantity") else row for row in problem.rows("pins")]
    problem = problem.with_rows("pins", [row for row in pins if any(row.get(key) is not None for key in _PINNED)])
    if pins := list(problem.rows("pins")):
        unfit = {each.row for each in validate(problem) if each.table == "pins" and each.is_error}
        problem = problem.with_rows("pins", [row for number, row in enumerate(pins) if number not in unfit])
    removed = tuple(name for name in old if name not in new)
    return Update(problem, _summary(current, problem, removed), removed)


def _summary(before: Problem, after: Problem, removed: tuple[str, ...]) -> str:
    old, new = _by_order(before), _by_order(after)
    changed = sum(name in old and old[name] != row for name, row in new.items())
    gone = ", ".join(removed[:_NAMES_LISTED]) + (", …" if len(removed) > _NAMES_LISTED else "")
    text = f"Orders: {len(new.keys() - old.keys())} new, {changed} changed, {len(removed)} removed"
    text += f" ({gone})." if removed else "."
    for table, noun in zip(_DECISIONS, ("pin", "progress record"), strict=True):
        if had := len(before.rows(table)):
            text += f" Kept {len(after.rows(table))} of {format_count(had, noun)}."
    return text
