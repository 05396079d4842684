"""The same problem with more people or tools, and the people that further working hours need."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from lsdesk.model.calendar import Span
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.resources import make_resources
from lsdesk.model.resources import AMOUNT_TOLERANCE
from lsdesk.model.shop import Shop


class Team(NamedTuple):
    """The people of one crew who work one calendar, or all copies of a tool."""

    resource: str
    calendar: str | None
    is_tool: bool

    def __str__(self) -> str:
        return f"{self.resource} on {self.calendar}" if self.calendar else self.resource


class TeamChange(NamedTuple):
    team: Team
    more: int  # or fewer, if negative

    def __str__(self) -> str:
        one, several = ("tool", "tools") if self.team.is_tool else ("person", "people")
        return f"{self.team} {f'{self.more:+d}'.replace('-', '−')} {one if abs(self.more) == 1 else several}"


def teams(shop: Shop) -> dict[Team, float]:
    """The size of each team that open work needs. Those of the busiest crew or tool come first."""
    work: dict[str, float] = defaultdict(float)
    for order in shop.orders_to_make:
        for step in order.steps.values():
            for mode in step.modes.values():
                run = mode.run_time(order.sizing_at(step.name).need)
                for need in mode.needs:
                    work[need.resource] += (need.setup * mode.setup_time + need.run * run) / len(step.modes)
    sizes: dict[Team, float] = defaultdict(float)
    for row in (row for row in shop.problem.rows("resources") if row["resource"] in work):
        sizes[Team(row["resource"], row.get("calendar"), shop.resources[row["resource"]].is_tool)] += row["count"]
    four_weeks = shop.now + 28 * shop.clock.day
    load = {name: time / (shop.resources[name].availability.total(four_weeks) or 1) for name, time in work.items()}
    return dict(sorted(sizes.items(), key=lambda each: -load[each[0].resource]))


def with_team_change(problem: Problem, change: TeamChange) -> Problem:
    rows, left = [], float(change.more)
    for row in problem.rows("resources"):
        is_ours = (row["resource"], row.get("calendar")) == change.team[:2]
        more = max(left, -row["count"]) if is_ours else 0
        rows.append({**row, "count": row["count"] + more} if more else row)
        left -= more
    return problem.with_rows("resources", rows)


def missing_people(shop: Shop, problem: Problem, machines: Collection[str], hours: Collection[Span]) -> dict[str, int]:
    """How many of each crew `problem` lacks in these hours, to staff the machines.

    That takes what they need at once, but no more than the crew's smallest team.
    """
    most: dict[tuple[str, str], float] = defaultdict(float)
    for steps in {id(order.steps): order.steps for order in shop.orders_to_make}.values():
        for mode in (mode for step in steps.values() for mode in step.modes.values() if mode.machine in machines):
            for need in mode.needs:
                most[need.resource, mode.machine] = max(most[need.resource, mode.machine], need.setup, need.run)
    sizes, resources, missing = teams(shop), make_resources(problem, shop.clock), Counter[str]()
    for name in dict.fromkeys(name for name, _ in most if not shop.resources[name].is_tool):
        amounts = [amount for (crew, _), amount in most.items() if crew == name]
        smallest = min((size for team, size in sizes.items() if team.resource == name and size), default=0)
        wanted = max(*amounts, min(sum(amounts), smallest))
        there = (count for span in hours for *_, count in resources[name].availability.spans(*span))
        missing[name] = math.ceil(wanted - min(there, default=wanted) - AMOUNT_TOLERANCE)
    return dict(+missing)
