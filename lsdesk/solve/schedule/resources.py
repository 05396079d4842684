"""The resource profiles: how much of each crew and tool is taken when. Bookings are undone in reverse order."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.data import ProblemData, ResourceRow
from lsdesk.solve.schedule.solution import BOOKINGS, IS_FULL, Profiles

_ROUNDING = 1e-6  # of amounts
_RECENT = 100  # bookings


@kernel
def free_span(
    data: ProblemData, profiles: Profiles, index: int, amount: float, moment: float, length: float
) -> tuple[float, float]:
    """The first span from `moment` on in which `amount` is free, followed for at least `length`; infinite if none."""
    resource, point = data.resources[index], _point_at(profiles, index, moment)
    step, skipped = _step_at(data, resource, moment)
    opens, last_hope = math.inf, max(moment, resource.steady, profiles.moment[profiles.last[index] - 1]) + resource.week
    while True:
        if data.steps[step].there - profiles.taken[point] >= amount - _ROUNDING:
            opens = min(opens, moment)
        elif opens < math.inf:
            return opens, moment
        elif moment > last_hope:
            return math.inf, math.inf
        next_point, next_step = profiles.moment[point + 1], data.steps[step].until + skipped
        moment = min(next_point, next_step)
        if moment >= opens + length:
            return opens, moment
        point += next_point <= moment + TINY
        if next_step <= moment + TINY:
            step, skipped = _next_step(resource, step, skipped)


@kernel
def last_fall(data: ProblemData, index: int, begin: float, end: float) -> float:
    """The last moment after `begin`, up to `end`, at which the resource's count falls; else `begin`."""
    resource, fall = data.resources[index], begin
    step, skipped = _step_at(data, resource, begin)
    while data.steps[step].until + skipped <= end + TINY:
        fall = data.steps[step].until + skipped if data.steps[step].falls else fall
        step, skipped = _next_step(resource, step, skipped)
    return fall


@kernel
def book(profiles: Profiles, index: int, amount: float, begin: float, end: float, place: int) -> None:
    """With NONE for a resource, it only notes a pause."""
    count = profiles.counters[BOOKINGS]
    if count == len(profiles.place) or (index != NONE and profiles.last[index] + 2 >= profiles.first[index + 1]):
        profiles.counters[IS_FULL] = True
        return
    profiles.counters[BOOKINGS], profiles.place[count], profiles.resource[count] = count + 1, place, index
    profiles.begin[count], profiles.end[count], profiles.amount[count] = begin, end, amount
    if index != NONE:
        low, high = _cut(profiles, index, begin), _cut(profiles, index, end)
        profiles.low[count], profiles.high[count] = low, high
        for point in range(abs(low), abs(high)):
            profiles.taken[point] += amount


@kernel
def unbook(profiles: Profiles, first: int) -> None:
    """Undoes the bookings of the ops from the place `first` on."""
    count = profiles.counters[BOOKINGS]
    while count and profiles.place[count - 1] >= first:
        count -= 1
        index, low, high = profiles.resource[count], profiles.low[count], profiles.high[count]
        if index != NONE:
            for point in range(abs(low), abs(high)):
                profiles.taken[point] -= profiles.amount[count]
            _uncut(profiles, index, high)
            _uncut(profiles, index, low)
    profiles.counters[BOOKINGS] = count


@inline
def releaser(profiles: Profiles, index: int, moment: float) -> int:
    """The place of a recent op that gives up the resource at `moment`; NONE if there is none."""
    for booking in range(profiles.counters[BOOKINGS] - 1, max(-1, profiles.counters[BOOKINGS] - _RECENT), -1):
        if profiles.resource[booking] == index and abs(profiles.end[booking] - moment) <= TINY:
            return int(profiles.place[booking])
    return NONE


@inline
def _cut(profiles: Profiles, index: int, moment: float) -> int:
    """The point at `moment`; negative if it had to be inserted."""
    point = _point_at(profiles, index, moment)
    if profiles.moment[point] >= moment - TINY:
        return point
    for later in range(profiles.last[index], point - 1, -1):
        profiles.moment[later + 1], profiles.taken[later + 1] = profiles.moment[later], profiles.taken[later]
    profiles.moment[point + 1] = moment
    profiles.last[index] += 1
    return -point - 1


@inline
def _uncut(profiles: Profiles, index: int, cut: int) -> None:
    if cut < 0:
        for point in range(-cut, profiles.last[index]):
            profiles.moment[point], profiles.taken[point] = profiles.moment[point + 1], profiles.taken[point + 1]
        profiles.last[index] -= 1


@inline
def _point_at(profiles: Profiles, index: int, moment: float) -> int:
    """Most moments are near the end of the profile, so the search gallops from there."""
    high, reach = int(profiles.last[index]), 4
    while high - reach > profiles.first[index] and profiles.moment[high - reach] > moment + TINY:
        high, reach = high - reach, 4 * reach
    point = max(int(profiles.first[index]), high - reach)
    count = high - point
    while count > 1:
        half = count // 2
        point += half * (profiles.moment[point + half] <= moment + TINY)
        count -= half
    return point


@inline
def _step_at(data: ProblemData, resource: ResourceRow, moment: float) -> tuple[int, float]:
    """The step that holds `moment`, and the time of the whole weeks by which it has to be shifted."""
    weeks = math.floor((moment + TINY - resource.steady) / resource.week) if moment > resource.steady else 0
    step, count, skipped = int(resource.first_step), int(resource.steps), weeks * resource.week if weeks else 0.0
    while count > 1:
        half = count // 2
        step += half * (data.steps[step + half - 1].until + skipped <= moment + TINY)
        count -= half
    return step, skipped


@inline
def _next_step(resource: ResourceRow, step: int, skipped: float) -> tuple[int, float]:
    if step + 1 < resource.first_step + resource.steps:
        return step + 1, skipped
    return int(resource.first_weekly_step), skipped + resource.week
