"""Finding all that is wrong with a problem in one go."""

from collections.abc import Iterable, Mapping

from lsdesk.model.errors import DataError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import resolve
from lsdesk.model.shop import Shop
from lsdesk.model.tables import TABLES
from lsdesk.model.validation.cells import check_cells
from lsdesk.model.validation.links import check_links
from lsdesk.model.validation.rules import check_rules


def validate(problem: Problem) -> list[Finding]:
    """Every error and warning, errors first, each kind in table and row order."""
    return _examine(problem)[1]


def checked_shop(problem: Problem) -> Shop:
    """The shop that `problem` describes. Raises DataError if it has errors."""
    shop, findings = _examine(problem)
    if any(finding.is_error for finding in findings):
        raise DataError(findings)
    return shop


def _examine(problem: Problem) -> tuple[Shop, list[Finding]]:
    findings, readable = check_cells(problem)
    findings += check_links(problem, readable)
    # The rules are checked on the sound part, so that one bad cell does not hide the next mistake.
    sound, row_numbers = _sound_part(readable, findings)
    shop = resolve(sound)
    findings += check_rules(shop, row_numbers)
    tables = {key: index for index, key in enumerate(TABLES)}
    findings.sort(key=lambda each: (not each.is_error, tables.get(each.table, -1), each.row or 0))
    return shop, findings


def _sound_part(problem: Problem, findings: Iterable[Finding]) -> tuple[Problem, Mapping[str, list[int]]]:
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
