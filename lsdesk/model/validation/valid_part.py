"""A problem without its faulty rows. Rules are checked on that, so that one mistake does not hide the next."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import NamedTuple

from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.validation.owners import OF_AN_ORDER, Owners

_OF_A_PRODUCT = ("routings", "orders")
_FACTS = ("progress", "reported", "bookings")


class ValidPart(NamedTuple):
    problem: Problem
    row_numbers: Mapping[str, list[int]]  # by table, those that its rows have in the whole problem
    incomplete: Set[str]  # the tables that lack something, the settings among them

    def placed(self, finding: Finding) -> Finding:
        """With the number that its row has in the whole problem."""
        return finding if finding.row is None else replace(finding, row=self.row_numbers[finding.table][finding.row])


def valid_part(problem: Problem, findings: Iterable[Finding]) -> ValidPart:
    """A product or an order goes altogether if any row that describes it is faulty, as does a left-out order."""
    faulty = {(finding.table, finding.row) for finding in findings if finding.is_error}

    def faulty_names(key: str, *tables: str) -> set[str | None]:
        rows = (problem.rows(table)[n] for table, n in faulty if table in tables and n is not None)
        return {row[key] for row in rows if key in row}

    machines = faulty_names("machine", "machines") | faulty_names("group", "machines")
    products = faulty_names("product", "routings", "products")
    products |= {row.get("product") for row in problem.rows("routings") if row.get("machine") in machines}
    if not problem.rows("routings"):  # reported once, not at each order
        products = {row.get("product") for row in problem.rows("orders")}
    orders = faulty_names("order", *_FACTS)

    kept, incomplete = {}, {table for table, number in faulty if number is None and table in (*TABLES, SETTINGS.key)}
    owners = Owners(problem)
    for table in TABLES:
        rows = problem.rows(table)
        kept[table] = [
            number
            for number, row in enumerate(rows)
            if (table, number) not in faulty
            and not (table in _OF_A_PRODUCT and row.get("product") in products)
            and not (table == "orders" and row.get("order") in orders)
            and not (table in OF_AN_ORDER and owners.is_left_out(table, number))
        ]
        if len(kept[table]) < len(rows):
            if not all(owners.is_left_out(table, number) for number in set(range(len(rows))) - set(kept[table])):
                incomplete.add(table)
            problem = problem.with_rows(table, [rows[number] for number in kept[table]])
    return ValidPart(problem, kept, incomplete)
