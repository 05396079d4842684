"""The same problem on another clock."""

from datetime import datetime

from lsdesk.model.clock import SECONDS, Clock
from lsdesk.model.columns import Kind, Row, Table
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES

_COSTS_PER_TIME = {"makespan_cost", "late_cost", "transfer_cost", "wip_cost", "setup_cost", "sublot_cost"}


def clock_of(problem: Problem) -> Clock:
    """The problem's clock, with the default in place of a setting that is wrong."""
    unit, start = problem.setting("time_unit"), problem.setting("start")
    return Clock(unit if str(unit) in SECONDS else Clock.unit, start if isinstance(start, datetime) else None)


def on_clock(problem: Problem, clock: Clock) -> Problem:
    """`problem` with the unit and start of `clock`, and every number converted so that it means what it did."""
    own = clock_of(problem)
    scale = own.unit_seconds / clock.unit_seconds
    shift = clock.moment(own.start) if own.start and clock.start else 0
    is_goal_a_time = problem.setting("objective") != "cost"

    def converted(table: Table, row: Row) -> Row:
        changes = {}
        for key, value in row.items():
            if key not in table.by_key or isinstance(value, bool) or not isinstance(value, int | float):
                continue
            if table.by_key[key].kind is Kind.DURATION or (key == "split_penalty" and is_goal_a_time):
                changes[key] = value * scale
            elif table.by_key[key].kind is Kind.MOMENT:
                changes[key] = value * scale + shift
            elif key in _COSTS_PER_TIME:
                changes[key] = value / scale
        return {**row, **{key: float(f"{value:.15g}") for key, value in changes.items()}} if changes else row

    if (scale, shift) != (1, 0):
        problem = problem.with_settings(**converted(SETTINGS, problem.settings))
        for table in TABLES.values():
            problem = problem.with_rows(table.key, [converted(table, row) for row in problem.rows(table.key)])
    return problem.with_settings(time_unit=clock.unit, start=clock.start or own.start)
