"""Finding all that is wrong with a problem in one go."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain

from lsdesk.model.errors import DataError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import resolve
from lsdesk.model.shop import Shop
from lsdesk.model.tables import TABLES
from lsdesk.model.validation.bill import check_loops
from lsdesk.model.validation.cells import check_cells
from lsdesk.model.validation.links import check_links
from lsdesk.model.validation.resources import check_resource_rows
from lsdesk.model.validation.rules import check_rules
from lsdesk.model.validation.size import check_lengths, check_size
from lsdesk.model.validation.workload import check_workload


def validate(problem: Problem) -> list[Finding]:
    """Every error and warning, errors first, each kind in table and row order."""
    return _examine(problem, with_limits=True)[1]


def checked_shop(problem: Problem, *, with_limits: bool = True) -> Shop:
    """The shop that `problem` describes. Raises DataError if it has errors.

    The limits on size and time protect planning. A problem whose plan was saved can do without them.
    """
    shop, findings = _examine(problem, with_limits)
    if shop is None or any(finding.is_error for finding in findings):
        raise DataError(findings)
    return shop


def _examine(problem: Problem, with_limits: bool) -> tuple[Shop | None, list[Finding]]:
    if with_limits and (findings := list(check_size(problem))):
        return None, findings
    findings, readable = check_cells(problem)
    if readable is None:
        return None, findings
    findings += check_lengths(readable) if with_limits else ()
    findings += [*check_links(problem, readable), *check_resource_rows(readable), *check_loops(readable)]
    # The rules are checked on the valid part, so that one bad cell does not hide the next mistake.
    valid, row_numbers = _valid_part(readable, findings)
    shop = resolve(valid)
    for finding in chain(check_rules(shop), check_workload(shop) if with_limits else ()):
        findings.append(
            finding if finding.row is None else replace(finding, row=row_numbers[finding.table][finding.row])
        )
    tables = {key: index for index, key in enumerate(TABLES)}
    findings.sort(key=lambda each: (not each.is_error, tables.get(each.table, -1), each.row or 0))
    return shop, findings


def _valid_part(problem: Problem, findings: Iterable[Finding]) -> tuple[Problem, Mapping[str, list[int]]]:
    """The problem without faulty rows and what depends on them, and the numbers of the rows that are left."""
    faulty = {(finding.table, finding.row) for finding in findings if finding.is_error}
    broken = {row.get("product") for n, row in enumerate(problem.rows("routings")) if ("routings", n) in faulty}
    if not problem.rows("routings"):  # reported once, not at each order
        broken = {row.get("product") for row in problem.rows("orders")}
    kept = {}
    for table in TABLES:
        rows = problem.rows(table)
        depends = broken if table in ("routings", "orders") else ()
        kept[table] = [
            n for n, row in enumerate(rows) if (table, n) not in faulty and row.get("product") not in depends
        ]
        problem = problem.with_rows(table, [rows[n] for n in kept[table]])
    return problem, kept
