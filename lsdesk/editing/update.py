"""Taking newer data into a problem, while keeping the pins, progress and orders for parts that still apply."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from lsdesk.editing.bill import is_part_order
from lsdesk.editing.names import names_in
from lsdesk.editing.units import clock_of, on_clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import validate
from lsdesk.model.wording import format_count

_DECISIONS = ("pins", "progress")
_OF_ORDERS = {"pins": "pin", "progress": "progress record", "reported": "reported count"}
_OF_PRODUCTS = ("products", "routings", "components", "needs")
_PINNED = ("machine", "quantity", "start")
_NAMES_LISTED = 5


@dataclass(frozen=True)
class Update:
    problem: Problem
    summary: str
    removed: tuple[str, ...]  # the orders that the newer data does not list


def update_orders(current: Problem, newer: Problem, *, keep_unlisted: bool = False) -> Update:
    """The newer orders, with their reported work and the data of new products. All else stays."""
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
    counted = names_in(newer, ("reported", "order"))
    reported = [*(row for row in current.rows("reported") if row.get("order") not in counted), *newer.rows("reported")]
    problem = _with_new_products(current, newer).with_rows("orders", orders).with_rows("reported", reported)
    return _reconciled(current, problem, newer)


def update_all(current: Problem, newer: Problem) -> Update:
    """Every table that the newer data has, but for pins and progress. The settings stay."""
    newer = on_clock(newer, clock_of(current))
    problem = current
    for table in TABLES:
        if newer.rows(table) and not (table in _DECISIONS and current.rows(table)):
            problem = problem.with_rows(table, newer.rows(table))
    return _reconciled(current, problem, newer)


def _by_order(problem: Problem) -> Mapping[str, Row]:
    return {str(row["order"]): row for row in problem.rows("orders") if "order" in row}


def _with_new_products(problem: Problem, newer: Problem) -> Problem:
    """Those that are ordered and have no routing yet, and their parts through all levels."""
    known, fresh = names_in(problem, ("routings", "product")), set[str]()
    level = names_in(newer, ("orders", "product")) - known
    while level:
        fresh |= level
        level = {str(row.get("component")) for row in newer.rows("components") if row.get("product") in level}
        level -= known | fresh
    for table in _OF_PRODUCTS:
        names = fresh - names_in(problem, (table, "product"))
        added = (row for row in newer.rows(table) if row.get("product") in names)
        problem = problem.with_rows(table, [*problem.rows(table), *added])
    return problem


def _with_part_orders_kept(current: Problem, problem: Problem, newer: Problem) -> Problem:
    """A list that does not say what feeds what cannot know the orders for parts that were added here."""
    if names_in(newer, ("orders", "feeds")):
        return problem
    old, rows, parts = _by_order(current), list(problem.rows("orders")), defaultdict(list)
    listed = names_in(problem, ("orders", "order"))
    for row in old.values():
        if is_part_order(row) and row["order"] not in listed:
            parts[row["feeds"]].append(row)
    for row in rows:  # which grows, level by level
        if (name := str(row.get("order"))) in old and old[name].get("product") == row.get("product"):
            rows += parts.pop(name, ())
    gone = old.keys() - {str(row.get("order")) for row in rows}
    return problem.with_rows(
        "orders", [{**row, "feeds": None} if str(row.get("feeds")) in gone else row for row in rows]
    )


def _reconciled(current: Problem, problem: Problem, newer: Problem) -> Update:
    if "start" not in problem.settings:
        problem = problem.with_settings(start=newer.setting("start"))
    problem = _with_part_orders_kept(current, problem, newer)
    old, new = _by_order(current), _by_order(problem)

    def differs(row: Row, key: str) -> bool:
        name = str(row.get("order"))
        return name in old and old[name].get(key) != new.get(name, {}).get(key)

    for table in _OF_ORDERS:
        fresh = names_in(newer, (table, "order")) if table not in _DECISIONS else set()
        kept = [row for row in problem.rows(table) if str(row.get("order")) in fresh or not differs(row, "product")]
        problem = problem.with_rows(table, kept)
    # Pinned sizes need not add up to a new quantity. The machine and the start still hold.
    pins = [{**row, "quantity": None} if differs(row, "quantity") else row for row in problem.rows("pins")]
    problem = problem.with_rows("pins", [row for row in pins if any(row.get(key) is not None for key in _PINNED)])
    if pins := list(problem.rows("pins")):
        unfit = {each.row for each in validate(problem) if each.table == "pins" and each.is_error}
        problem = problem.with_rows("pins", [row for number, row in enumerate(pins) if number not in unfit])
    removed = tuple(name for name in old if name not in new)
    return Update(problem, _summary(current, problem, newer, removed), removed)


def _summary(before: Problem, after: Problem, newer: Problem, removed: tuple[str, ...]) -> str:
    old, new = _by_order(before), _by_order(after)
    changed = sum(name in old and old[name] != row for name, row in new.items())
    gone = ", ".join(removed[:_NAMES_LISTED]) + (", …" if len(removed) > _NAMES_LISTED else "")
    text = f"Orders: {len(new.keys() - old.keys())} new, {changed} changed, {len(removed)} removed"
    text += f" ({gone})." if removed else "."
    for table, noun in _OF_ORDERS.items():
        if table not in _DECISIONS and newer.rows(table):
            text += f" Took {format_count(len(newer.rows(table)), noun)}."
        elif had := len(before.rows(table)):
            text += f" Kept {len(after.rows(table))} of {format_count(had, noun)}."
    return text
