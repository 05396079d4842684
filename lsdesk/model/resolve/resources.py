"""Machines with their calendars, and crews and tools with their counts."""

import math
from collections import defaultdict
from functools import cache

from lsdesk.model.calendar import Calendar, Span, make_calendar
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped, with_defaults
from lsdesk.model.resources import Machine, Resource, make_availability
from lsdesk.model.settings import Settings


def make_machines(problem: Problem, settings: Settings, clock: Clock) -> dict[str, Machine]:
    shifts = grouped(problem.rows("shifts"), "calendar")
    downtime, overtime = (_spans_by_machine(problem.rows(table), clock) for table in ("downtime", "overtime"))

    @cache
    def calendar(name: str, stops: frozenset[Span], extra: frozenset[Span]) -> Calendar:
        return make_calendar(clock, shifts.get(name, ()), stops, overtime=extra, holidays=downtime[None])

    def machine(row: Row) -> Machine:
        names = [name for name in (row["machine"], row["group"]) if name is not None]
        stops = frozenset(span for name in names for span in downtime[name])
        extra = frozenset(span for name in (*names, None) for span in overtime[name])
        return Machine(
            name=row["machine"],
            group=row["group"],
            calendar=calendar(row["calendar"], stops, extra),
            capacity=math.inf if row["capacity"] is None else row["capacity"],
            no_idle=(row["no_idle"] or settings.no_idle) if row["kind"] == "single" else "off",
            setup_cost=row["setup_cost"],
            sublot_cost=row["sublot_cost"] * row["efficiency"],
            kind=row["kind"],
            efficiency=row["efficiency"],
        )

    return {row["machine"]: machine(row) for row in with_defaults("machines", problem.rows("machines"))}


def make_resources(problem: Problem, clock: Clock) -> dict[str, Resource]:
    shifts = grouped(problem.rows("shifts"), "calendar")
    downtime, overtime = (grouped(problem.rows(table), "resource") for table in ("downtime", "overtime"))

    def resource(name: str, rows: list[Row]) -> Resource:
        teams = [(shifts.get(row.get("calendar", ""), ()), row["count"]) for row in rows]
        added = [(_span(row, clock), row.get("count", 1)) for row in overtime.get(name, ())]
        everyone = sum(count for _, count in (*teams, *added))
        away = [(_span(row, clock), -row.get("count", everyone)) for row in downtime.get(name, ())]
        return Resource(name, rows[0].get("kind") == "tool", make_availability(clock, teams, added + away))

    return {name: resource(name, rows) for name, rows in grouped(problem.rows("resources"), "resource").items()}


def _spans_by_machine(rows: tuple[Row, ...], clock: Clock) -> dict[str | None, list[Span]]:
    """By the machine or work centre that they name. Those for all machines are under None."""
    spans: dict[str | None, list[Span]] = defaultdict(list)
    for row in rows:
        if "resource" not in row:
            spans[row.get("machine")].append(_span(row, clock))
    return spans


def _span(row: Row, clock: Clock) -> Span:
    return clock.moment(row["from"]), clock.moment(row["to"])
