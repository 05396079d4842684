"""Details: columns that lsdesk carries and shows but does not plan with, such as a customer or a drawing number.

A detail is a text cell in a row of orders, products, routings or machines. Its key holds the user's own title, as in
`{"order": "A", "detail:Customer": "Acme"}`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from lsdesk.model.columns import Column, Kind, Row, Table
from lsdesk.model.values import json_value

if TYPE_CHECKING:
    from lsdesk.model.problem import Problem
    from lsdesk.model.result import Result

DETAILS_FORMAT = 2
# The tables that have details, with the columns that say what a row describes.
DESCRIBED = {"orders": ("order",), "products": ("product",), "routings": ("product", "step"), "machines": ("machine",)}

Texts = Mapping[str, str]  # by title

_PREFIX = "detail:"
_MARKED = re.compile(r"(\S.*?)\s*\(detail\)", re.IGNORECASE | re.DOTALL)


def detail_key(title: str) -> str:
    return _PREFIX + " ".join(title.split())


def is_detail(table: str, key: object) -> bool:
    return table in DESCRIBED and isinstance(key, str) and key.startswith(_PREFIX) and bool(key[len(_PREFIX) :].strip())


def detail_title(key: str) -> str:
    return key.removeprefix(_PREFIX)


def detail_text(cell: object) -> str:
    """Whatever a file holds in a detail's cell, as text."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return f"{cell:.15g}" if isinstance(cell, float) else str(json_value(cell))


def marked_title(key: str) -> str:
    """The title in a workbook that lsdesk writes. The mark keeps a detail called "Priority" from being planned with."""
    return f"{detail_title(key)} (detail)"


def key_of_marked(title: str) -> str | None:
    """The key of the detail that has this `marked_title`, if it is one."""
    match = _MARKED.fullmatch(title.strip())
    return detail_key(match[1]) if match else None


@cache
def detail_column(key: str) -> Column:
    help = "A detail: it is shown and printed, and never changes the plan."
    return Column(key, detail_title(key), Kind.TEXT, help, format=DETAILS_FORMAT)


def detail_columns(problem: "Problem", table: str) -> tuple[Column, ...]:
    """Those that any row fills, as they first appear."""
    if table not in DESCRIBED:
        return ()
    keys = dict.fromkeys(key for shape in dict.fromkeys(map(tuple, problem.rows(table))) for key in shape)
    return tuple(detail_column(key) for key in keys if is_detail(table, key))


def with_detail_columns(table: Table, problem: "Problem") -> Table:
    """The declaration, followed by the details that `problem` has in that table."""
    columns = detail_columns(problem, table.key)
    return replace(table, columns=(*table.columns, *columns)) if columns else table


class Details:
    """A problem's details, by what they describe. Of a step's alternative rows, the first that fills a cell counts."""

    def __init__(self, problem: "Problem") -> None:
        self._titles: dict[str, list[str]] = {}
        self._texts: dict[tuple[object, ...], dict[str, str]] = defaultdict(dict)
        for table, names in DESCRIBED.items():
            columns = detail_columns(problem, table)
            self._titles[table] = [column.title for column in columns]
            for row in problem.rows(table) if columns else ():
                texts = self._texts[table, *map(row.get, names)]
                for column in columns:
                    if column.key in row:
                        texts.setdefault(column.title, row[column.key])

    def titles(self, table: str) -> list[str]:
        return self._titles[table]

    def of_order(self, order: str) -> Texts:
        return self._texts.get(("orders", order), {})

    def of_product(self, product: str) -> Texts:
        return self._texts.get(("products", product), {})

    def of_step(self, product: str, step: str) -> Texts:
        return self._texts.get(("routings", product, step), {})

    def of_machine(self, machine: str) -> Texts:
        return self._texts.get(("machines", machine), {})

    def of_work(self, order: str, product: str, step: str) -> list[Texts]:
        """In the order in which the floor wants them: what is made, for whom, and what to do."""
        return [self.of_product(product), self.of_order(order), self.of_step(product, step)]


def without_details(problem: "Problem") -> "Problem":
    """What planning sees of it."""
    for table in DESCRIBED:
        if detail_columns(problem, table):
            problem = problem.with_rows(table, _planned_rows(table, problem.rows(table)))
    return problem


def differ_only_in_details(one: "Problem", other: "Problem") -> bool:
    """Whether every plan for one is as good a plan for the other. That holds for equal problems too."""
    if one.settings != other.settings:
        return False
    changed = [table for table in {*one.tables, *other.tables} if one.rows(table) != other.rows(table)]
    return DESCRIBED.keys() >= set(changed) and all(
        _planned_rows(table, one.rows(table)) == _planned_rows(table, other.rows(table)) for table in changed
    )


def with_details_of(result: "Result", problem: "Problem") -> "Result":
    """The same plan as one for `problem`, if only details were changed since it was made. Otherwise `result` itself."""
    shop = result.shop
    if shop.problem == problem or not differ_only_in_details(shop.problem, problem):
        return result
    return replace(result, shop=shop.with_pins(problem, shop.pins))


def _planned_rows(table: str, rows: Iterable[Row]) -> list[Row]:
    """A row of products that holds nothing but a name and details says nothing about the plan."""
    rows = list(rows)
    details = {key for key in set().union(*rows) if is_detail(table, key)}
    planned = ({key: cell for key, cell in row.items() if key not in details} for row in rows)
    return [row for row in planned if table != "products" or row.keys() != {"product"}]
