"""Checks that need one cell or one row: missing, unreadable, unknown and repeated entries."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from lsdesk.model.clock import MOST_YEARS, Clock
from lsdesk.model.columns import Column, Kind, Row, Table
from lsdesk.model.details import is_detail
from lsdesk.model.errors import Finding, suggestion
from lsdesk.model.limits import MOST_FAULTS
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import BOOKINGS, TABLES
from lsdesk.model.values import read_value

_TIMES = (Kind.MOMENT, Kind.DURATION)


def check_cells(problem: Problem) -> tuple[list[Finding], Problem | None]:
    """The findings, and the problem with only its readable cells. There is none if too many cannot be read."""
    findings = [*_unknown_names(problem), *_unreadable(SETTINGS, None, problem.settings, None)]
    readable = problem.with_settings(
        **{finding.column: None for finding in findings if _is_setting(finding) and finding.column}
    )
    clock = Clock(readable.setting("time_unit"), readable.setting("start"))
    if untimely := list(_unreadable(SETTINGS, None, readable.settings, clock)):
        findings += untimely
        readable = readable.with_settings(**{str(finding.column): None for finding in untimely})
    for table in TABLES.values():
        rows = []
        for number, row in enumerate(problem.rows(table.key)):
            wrong = list(_unreadable(table, number, row, None if table is BOOKINGS else clock))  # times are hints
            rows.append({**row, **dict.fromkeys(str(each.column) for each in wrong)} if wrong else row)
            findings += wrong
            if len(findings) > MOST_FAULTS:
                message = f"more than {MOST_FAULTS:,} cells cannot be read, and the rest was not checked. Fix those."
                return [Finding(table.key, None, None, message), *findings], None
        readable = readable.with_rows(table.key, rows)
        findings += _repeated(
            table, readable.rows(table.key), {each.row for each in findings if each.table == table.key}
        )
        if table.required and not rows:
            findings.append(Finding(table.key, None, None, f"there are no {table.key}. Add at least one row."))
    return findings, readable


def are_readable(problem: Problem, tables: Iterable[str]) -> bool:
    """Whether the settings and these tables have all their required cells, and none that cannot be read."""
    findings, _ = check_cells(replace(problem, tables={table: problem.rows(table) for table in tables}))
    return not any(each.is_error and (each.row is not None or _is_setting(each)) for each in findings)


def _is_setting(finding: Finding) -> bool:
    return finding.table == SETTINGS.key


def _unknown_names(problem: Problem) -> Iterator[Finding]:
    """A near miss is surely a slip that would lose data, so it is an error. A later format's names are none."""

    def is_slip(name: str, known: Mapping[str, Table | Column]) -> bool:
        return bool(suggestion(name, (key for key, each in known.items() if each.format <= problem.format)))

    for key in problem.settings.keys() - SETTINGS.by_key.keys():
        advice = suggestion(key, SETTINGS.by_key) or f"The settings are: {', '.join(SETTINGS.by_key)}."
        yield Finding(SETTINGS.key, None, key, f"there is no such setting. {advice}")
    for name, rows in problem.tables.items():
        if name not in TABLES:
            near = suggestion(name, TABLES)
            yield Finding(
                name, None, None, f"there is no such table. {near or 'It is not used.'}", is_slip(name, TABLES)
            )
            continue
        known = TABLES[name].by_key
        for key in sorted({key for row in rows for key in row} - known.keys()):
            if is_detail(name, key):
                continue
            near = suggestion(key, known)
            yield Finding(name, None, key, f"there is no such column. {near or 'It is not used.'}", is_slip(key, known))


def _unreadable(table: Table, number: int | None, row: Row, clock: Clock | None) -> Iterator[Finding]:
    for column in table.columns:
        if column.key not in row:
            if column.required:
                yield Finding(table.key, number, column.key, "it is empty. Fill it in, or delete the row.")
            continue
        try:
            value = read_value(column, row[column.key])
            if clock and column.kind in _TIMES:
                _check_time(column, value, clock)
        except ValueError as error:
            yield Finding(table.key, number, column.key, str(error))


def _check_time(column: Column, value: object, clock: Clock) -> None:
    if (type(value) is int or type(value) is float) and abs(value) <= MOST_YEARS * 365:
        return  # within the limit in any unit
    if isinstance(value, date) and clock.start is None:
        raise ValueError("a date needs the plan's start. Set Start in the settings.")
    if isinstance(value, int | float | date) and column.key != "capacity" and abs(clock.moment(value)) > clock.horizon:
        raise ValueError(f"{value} reaches more than {MOST_YEARS} years from the start. Check it and its unit.")


def _repeated(table: Table, rows: tuple[Row, ...], faulty: set[int | None]) -> Iterator[Finding]:
    if not table.unique:
        return
    seen = set()
    required = [key for key in table.unique if table.by_key[key].required]
    for number, row in enumerate(rows):
        if number in faulty and not all(key in row for key in required):
            continue
        if table.key == "progress" and "sublot" not in row:
            continue
        identity = tuple(row.get(key) for key in table.unique)
        if identity in seen:
            what = ", ".join(f'{key} "{row[key]}"' for key in table.unique if key in row)
            yield Finding(table.key, number, table.unique[0], f"{what} is listed twice. Change or delete one row.")
        seen.add(identity)
