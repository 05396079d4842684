"""The same problem with another capacity: machines and hours by work centre, people and tools by team."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.model.errors import LsdeskError, suggestion
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import grouped
from lsdesk.model.routes import feeders_by_step
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.studies.crews import TeamChange, teams, with_team_change
from lsdesk.studies.hours import can_work_longer, fresh_name, off_on_saturday, with_one_more_shift, with_saturday

_NAMING_MACHINES = ("machines", "routings", "changeovers", "needs", "overtime")  # the tables, but for downtime


class Change(NamedTuple):
    centre: str
    machines: int = 0  # more, or fewer if negative
    shift: bool = False  # one more
    saturday: bool = False  # overtime on the next one

    def __str__(self) -> str:
        machines = f"{self.machines:+d} machine{'s' * (abs(self.machines) > 1)}".replace("-", "−")
        parts = {machines: self.machines, "+1 shift": self.shift, "+Saturday": self.saturday}
        return " ".join([self.centre, *(text for text, applies in parts.items() if applies)])


Combination = Sequence[Change | TeamChange]


class CannotChangeError(LsdeskError):
    """The text says why."""


def work_centres(shop: Shop) -> dict[str, list[str]]:
    """The machines of each centre that has work, the busiest centre first and in it the most useful machine.

    Machines without a work centre form one, named after the first, if they can do the same steps.
    Unlimited machines are left out: there is nothing to add to them.
    """
    steps: dict[str, set[tuple[str, str]]] = defaultdict(set)
    load: dict[str, float] = defaultdict(float)
    for order in shop.orders_to_make:
        for step in order.steps.values():
            units = order.sizing_at(step.name).need
            for machine, mode in step.modes.items():
                steps[machine].add((order.product.name, step.name))
                load[machine] += (mode.setup_time + mode.run_time(units)) / len(step.modes)
    members: dict[object, list[str]] = defaultdict(list)
    for name in (name for name, machine in shop.machines.items() if steps[name] and machine.kind != "unlimited"):
        members[shop.machines[name].group or frozenset(steps[name])].append(name)
    busiest = sorted(members.values(), key=lambda names: -sum(map(load.__getitem__, names)) / len(names))
    return {
        shop.machines[names[0]].group or names[0]: sorted(names, key=lambda name: (-len(steps[name]), load[name]))
        for names in busiest
    }


def changed(shop: Shop, changes: Combination) -> Problem:
    """Raises CannotChangeError."""
    problem, centres = shop.problem, work_centres(shop)
    for change in resolved(shop, changes):
        if isinstance(change, TeamChange):
            problem = with_team_change(problem, change)
            continue
        machines = centres[change.centre]
        if change.shift:
            if not can_work_longer(shop, machines):
                raise CannotChangeError(f"{machines[0]} works around the clock already, so no shift fits in.")
            problem = with_one_more_shift(shop, problem, machines)
        if change.saturday:
            if not off_on_saturday(shop, machines):
                raise CannotChangeError(f"{machines[0]} works on Saturday already.")
            problem = with_saturday(shop, problem, machines)
        for _ in range(change.machines):
            problem = _with_twin(problem, machines[0])
        for _ in range(-change.machines):
            now = shop if problem is shop.problem else checked_shop(problem)
            machines.remove(spare := _spare_machine(now, change.centre, machines))
            problem = _without(problem, spare)
    return problem


def resolved(shop: Shop, changes: Combination) -> Combination:
    """A typed change may name a team in place of a work centre. Raises CannotChangeError if it names neither."""
    centres, sizes = work_centres(shop), teams(shop)
    named = {str(team): team for team in sizes}

    def meant(change: Change | TeamChange) -> Change | TeamChange:
        if isinstance(change, TeamChange) or change.centre in centres:
            return change
        if (team := named.get(change.centre)) is None:
            known = [*centres, *named]
            advice = suggestion(change.centre, known) or f"They are: {', '.join(known)}."
            what = "work centre, crew or tool" if named else "work centre"
            raise CannotChangeError(f'No {what} "{change.centre}" has work and a limit. {advice}')
        if not change.machines or sizes[team] + change.machines < 0:
            raise CannotChangeError(f"Give {team} a number to add, or up to {sizes[team]:g} to take away.")
        return TeamChange(team, change.machines)

    return [meant(change) for change in changes]


def _with_twin(problem: Problem, machine: str) -> Problem:
    """A machine like this one in all but its downtime, listed right after it."""
    twin = fresh_name(
        f"{machine} new", {row.get(key) for row in problem.rows("machines") for key in ("machine", "group")}
    )
    for table in _NAMING_MACHINES:
        pairs = ([row, {**row, "machine": twin}][: 1 + (row.get("machine") == machine)] for row in problem.rows(table))
        problem = problem.with_rows(table, [row for pair in pairs for row in pair])
    return problem


def _spare_machine(shop: Shop, centre: str, machines: Sequence[str]) -> str:
    steps = (step for product in shop.products.values() for step in product.steps.values())
    needed = {next(iter(step.modes)) for step in steps if len(step.modes) == 1}
    held = {row.get("machine") for table in ("pins", "progress") for row in shop.problem.rows(table)}
    for machine in reversed(machines):
        if machine not in needed and machine not in held:
            return machine
    raise CannotChangeError(f"{centre} cannot spare a machine: each has pinned or begun work, or a step of its own.")


def _without(problem: Problem, machine: str) -> Problem:
    feeders = {name: feeders_by_step(rows) for name, rows in grouped(problem.rows("routings"), "product").items()}
    left = [row for row in problem.rows("machines") if row["machine"] != machine]
    names = {None, *(row.get(key) for row in left for key in ("machine", "group"))}
    for table in (*_NAMING_MACHINES, "downtime"):
        problem = problem.with_rows(table, [row for row in problem.rows(table) if row.get("machine") in names])
    # A row that is gone may have been the one that gave its step's place in the route.
    routings = problem.rows("routings")
    upset = {name for name, rows in grouped(routings, "product").items() if feeders_by_step(rows) != feeders[name]}
    rows = [{**r, "after": feeders[r["product"]][r["step"]]} if r["product"] in upset else r for r in routings]
    return problem.with_rows("routings", rows)
