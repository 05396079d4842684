"""The same problem with more or fewer machines or shifts in a work centre."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from lsdesk.model.columns import Row
from lsdesk.model.errors import LsdeskError, suggestion
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import grouped
from lsdesk.model.routes import feeders_by_step
from lsdesk.model.shop import Shop
from lsdesk.model.tables import DAYS
from lsdesk.model.validation import checked_shop
from lsdesk.solve.sizes import fixed_parts

_SHIFT, _DAY = 8 * 60, 24 * 60  # minutes


class Change(NamedTuple):
    centre: str
    machines: int = 0  # more, or fewer if negative
    shift: bool = False  # one more

    def __str__(self) -> str:
        machines = f"{self.machines:+d} machine{'s' * (abs(self.machines) > 1)}".replace("-", "−")
        return f"{self.centre} {' '.join([machines] * bool(self.machines) + ['+1 shift'] * self.shift)}"


class CannotChangeError(LsdeskError):
    """The text says why."""


def work_centres(shop: Shop) -> dict[str, list[str]]:
    """The machines of each centre that has work, the busiest centre first and in it the most useful machine.

    Machines without a work centre form one, named after the first, if they can do the same steps.
    """
    steps: dict[str, set[tuple[str, str]]] = defaultdict(set)
    load: dict[str, float] = defaultdict(float)
    for order in shop.orders_to_make:
        for step in order.steps.values():
            for machine, mode in step.modes.items():
                steps[machine].add((order.product.name, step.name))
                load[machine] += (mode.setup_time + mode.run_time(order.need)) / len(step.modes)
    members: dict[object, list[str]] = defaultdict(list)
    for name in filter(steps.get, shop.machines):
        members[shop.machines[name].group or frozenset(steps[name])].append(name)
    busiest = sorted(members.values(), key=lambda names: -sum(map(load.__getitem__, names)) / len(names))
    return {
        shop.machines[names[0]].group or names[0]: sorted(names, key=lambda name: (-len(steps[name]), load[name]))
        for names in busiest
    }


def changed(shop: Shop, changes: Iterable[Change]) -> Problem:
    """Raises CannotChangeError."""
    problem, centres = shop.problem, work_centres(shop)
    for change in changes:
        if change.centre not in centres:
            advice = suggestion(change.centre, centres) or f"They are: {', '.join(centres)}."
            raise CannotChangeError(f'No work centre "{change.centre}" has work. {advice}')
        machines = centres[change.centre]
        if change.shift:
            problem = with_one_more_shift(problem, machines)
        for _ in range(change.machines):
            problem = _with_twin(problem, machines[0])
        for _ in range(-change.machines):
            now = shop if problem is shop.problem else checked_shop(problem)
            machines.remove(spare := _spare_machine(now, change.centre, machines))
            problem = _without(problem, spare)
    return problem


def can_work_longer(shop: Shop, machines: Iterable[str]) -> bool:
    return bool(_longer_calendars(shop.problem, set(machines)))


def with_one_more_shift(problem: Problem, machines: Sequence[str]) -> Problem:
    """Eight hours after the last shift of each working day. The machines get calendars of their own for it."""
    if not (longer := _longer_calendars(problem, machines)):
        raise CannotChangeError(f"{machines[0]} works around the clock already, so there is no room for a shift.")
    shifts, names = list(problem.rows("shifts")), {}
    for calendar, rows in longer.items():
        names[calendar] = _fresh(f"{calendar} +1 shift", {row["calendar"] for row in shifts})
        shifts += [{**row, "calendar": names[calendar]} for row in rows]
    rows = [
        {**row, "calendar": names[row["calendar"]]}
        if row["machine"] in machines and row.get("calendar") in names
        else row
        for row in problem.rows("machines")
    ]
    return problem.with_rows("shifts", shifts).with_rows("machines", rows)


def _longer_calendars(problem: Problem, machines: Container[str]) -> dict[str, list[Row]]:
    used = {row.get("calendar") for row in problem.rows("machines") if row["machine"] in machines}
    calendars = {name: rows for name, rows in grouped(problem.rows("shifts"), "calendar").items() if name in used}
    return {name: [*rows, *more] for name, rows in calendars.items() if (more := list(_further_shifts(rows)))}


def _further_shifts(rows: Sequence[Row]) -> Iterator[Row]:
    days = list(DAYS)
    for day, shifts in grouped(rows, "day").items():
        spans = [(_minutes(row["from"]), _minutes(row["to"])) for row in shifts]
        opens = min(begin for begin, _ in spans)
        closes = max(end + _DAY * (end <= begin) for begin, end in spans)
        if (until := min(closes + _SHIFT, opens + _DAY)) > closes:
            begins_on = days[(days.index(day) + closes // _DAY) % len(days)]
            yield {"day": begins_on, "from": _time_of_day(closes), "to": _time_of_day(until)}


def _minutes(time_of_day: str) -> int:
    hours, minutes = time_of_day.split(":")
    return int(hours) * 60 + int(minutes)


def _time_of_day(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _with_twin(problem: Problem, machine: str) -> Problem:
    """A machine like this one in all but its downtime, listed right after it."""
    twin = _fresh(f"{machine} new", {row.get(key) for row in problem.rows("machines") for key in ("machine", "group")})
    for table in ("machines", "routings", "changeovers"):
        pairs = ([row, {**row, "machine": twin}][: 1 + (row.get("machine") == machine)] for row in problem.rows(table))
        problem = problem.with_rows(table, [row for pair in pairs for row in pair])
    return problem


def _spare_machine(shop: Shop, centre: str, machines: Sequence[str]) -> str:
    steps = (step for product in shop.products.values() for step in product.steps.values())
    needed = {next(iter(step.modes)) for step in steps if len(step.modes) == 1}
    held = {pin.machine for pin in fixed_parts(shop).values()}
    for machine in reversed(machines):
        if machine not in needed and machine not in held:
            return machine
    raise CannotChangeError(f"{centre} cannot spare a machine: each has pinned or begun work, or a step of its own.")


def _without(problem: Problem, machine: str) -> Problem:
    feeders = {name: feeders_by_step(rows) for name, rows in grouped(problem.rows("routings"), "product").items()}
    left = [row for row in problem.rows("machines") if row["machine"] != machine]
    names = {None, *(row.get(key) for row in left for key in ("machine", "group"))}
    for table in ("machines", "routings", "changeovers", "downtime"):
        problem = problem.with_rows(table, [row for row in problem.rows(table) if row.get("machine") in names])
    # A row that is gone may have been the one that gave its step's place in the route.
    routings = problem.rows("routings")
    upset = {name for name, rows in grouped(routings, "product").items() if feeders_by_step(rows) != feeders[name]}
    rows = [{**r, "after": feeders[r["product"]][r["step"]]} if r["product"] in upset else r for r in routings]
    return problem.with_rows("routings", rows)


def _fresh(name: str, taken: Container[object]) -> str:
    return next(each for number in count(1) if (each := f"{name} {number}" if number > 1 else name) not in taken)
