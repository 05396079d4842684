"""Finding all that is wrong with a problem in one go."""

from dataclasses import replace

from lsdesk.model.errors import DataError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import resolve
from lsdesk.model.shop import Shop
from lsdesk.model.tables import TABLES
from lsdesk.model.validation.bill import check_loops
from lsdesk.model.validation.cells import check_cells
from lsdesk.model.validation.links import check_links
from lsdesk.model.validation.owners import excused, left_out
from lsdesk.model.validation.resources import check_resource_rows
from lsdesk.model.validation.rules import check_rules
from lsdesk.model.validation.size import check_lengths, check_size
from lsdesk.model.validation.valid_part import valid_part


def validate(problem: Problem) -> list[Finding]:
    """Every error and warning, errors first, each kind in table and row order."""
    return examine(problem)[1]


def checked_shop(problem: Problem, *, with_limits: bool = True) -> Shop:
    """The shop that `problem` describes. Raises DataError if it has errors.

    The limits on size and time protect planning. A problem whose plan was saved can do without them.
    """
    shop, findings = examine(problem, with_limits=with_limits)
    if shop is None or any(finding.is_error for finding in findings):
        raise DataError(findings)
    return shop


def examine(problem: Problem, *, with_limits: bool = True) -> tuple[Shop | None, list[Finding]]:
    """The shop of the valid rows, if there is one, and every finding."""
    if with_limits and (findings := list(check_size(problem))):
        return None, findings
    findings, readable = check_cells(problem)
    if readable is None:
        return None, findings
    findings += check_lengths(readable) if with_limits else ()
    findings += [*check_links(problem, readable), *check_loops(readable)]
    findings += check_resource_rows(readable, {(each.table, each.row) for each in findings if each.is_error})
    valid = valid_part(readable, findings)
    shop = resolve(valid.problem)
    findings += map(valid.placed, check_rules(shop, valid.incomplete, with_limits=with_limits))
    if left_out(readable):
        findings, shop = list(excused(readable, shop, findings)), replace(shop, problem=problem)
    tables = {key: index for index, key in enumerate(TABLES)}
    findings.sort(key=lambda each: (not each.is_error, tables.get(each.table, -1), each.row or 0))
    return shop, findings
