"""Fits a setup and a run into the time in which their crews and tools are free.

Work may pause only where its machine stops, where one of its crews gets smaller, or where its setup ends. So a stretch
that other work would cut short is worked only up to the last such moment in it.
"""

import math

from lsdesk.solve.native.kernel import NONE, TINY, Floats, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at, worked_at, working_span
from lsdesk.solve.schedule.data import MachineRow, ProblemData
from lsdesk.solve.schedule.resources import book, free_span, last_fall
from lsdesk.solve.schedule.solution import IS_FULL, NEEDS, SETUP_STRETCHES, SHORT_OF, STRETCHES, Profiles


@inline
def add_needs(data: ProblemData, profiles: Profiles, mode: int) -> None:
    """To those of the work being placed. A load takes the largest of its members'."""
    for index in range(data.modes[mode].first_need, data.modes[mode].first_need + data.modes[mode].needs):
        need, known = data.needs[index], 0
        while known < profiles.counters[NEEDS] and profiles.needed[known] != need.resource:
            known += 1
        if known == profiles.counters[NEEDS]:
            profiles.needed[known], profiles.for_setup[known], profiles.for_run[known] = need.resource, 0.0, 0.0
            profiles.counters[NEEDS] += 1
        profiles.for_setup[known] = max(profiles.for_setup[known], need.setup)
        profiles.for_run[known] = max(profiles.for_run[known], need.run)


@kernel
def fit_work(
    data: ProblemData, profiles: Profiles, index: int, setup: float, run: float, earliest: float, runs_from: float
) -> tuple[float, float, float]:
    """The setup start, start and end on the machine `index`, all infinite if there are none. Nothing is booked yet.

    The setup begins no sooner than `earliest`, and the run no sooner than `runs_from`.
    """
    machine = data.machines[index]
    timely = resume_at(data.spans, machine, max(0.0, worked_at(data.spans, machine, runs_from) - setup))
    begin, may_be_early = max(earliest, timely), setup > 0 and earliest < timely and needs_any(data, profiles, False)
    while begin < math.inf:
        profiles.counters[STRETCHES] = 0
        setup_start, setup_end = _attend(data, profiles, machine, profiles.for_setup, begin, setup)
        if may_be_early and setup_end > runs_from + TINY:  # its crew may be free sooner, and the machine can wait
            begin, may_be_early = earliest, False
            continue
        profiles.counters[SETUP_STRETCHES] = profiles.counters[STRETCHES] = profiles.counters[STRETCHES] * (setup > 0)
        start, end = _attend(data, profiles, machine, profiles.for_run, max(setup_end, runs_from), run)
        setup_start = setup_start if setup > 0 else start
        begin = tools_free_from(data, profiles, setup_start, end) if end < math.inf else end
        if begin == setup_start and end < math.inf:
            return setup_start, start, end
    return math.inf, math.inf, math.inf


@kernel
def tools_free_from(data: ProblemData, profiles: Profiles, begin: float, end: float) -> float:
    """`begin` if all tools are free from then until `end`, and else a later moment at which to try again."""
    retry = begin
    for known in range(profiles.counters[NEEDS] if end > begin + TINY else 0):
        resource = profiles.needed[known]
        if data.resources[resource].is_tool:
            opens, closes = free_span(data, profiles, resource, profiles.for_run[known], begin, end - begin)
            if opens > begin + TINY or closes < end - TINY:
                retry, profiles.counters[SHORT_OF] = max(retry, opens if opens > begin + TINY else closes), resource
    return retry


@kernel
def book_work(data: ProblemData, profiles: Profiles, index: int, place: int, held_from: float, end: float) -> float:
    """Books what `fit_work` has found last, and notes its pauses. Returns a checksum of the bookings."""
    machine, checksum = data.machines[index], 0.0
    for stretch in range(profiles.counters[STRETCHES]):
        opens, closes = profiles.opens[stretch], profiles.closes[stretch]
        if stretch and opens > profiles.closes[stretch - 1] + TINY:
            paused = profiles.closes[stretch - 1]
            if worked_at(data.spans, machine, opens) > worked_at(data.spans, machine, paused) + TINY:
                book(profiles, NONE, 0.0, paused, opens, place)
        amounts = profiles.for_setup if stretch < profiles.counters[SETUP_STRETCHES] else profiles.for_run
        for known in range(profiles.counters[NEEDS]):
            if amounts[known] and closes > opens and not data.resources[profiles.needed[known]].is_tool:
                book(profiles, profiles.needed[known], amounts[known], opens, closes, place)
                checksum += amounts[known] * (profiles.needed[known] + 1) * (opens + math.pi * closes)
    for known in range(profiles.counters[NEEDS]):
        if data.resources[profiles.needed[known]].is_tool and end > held_from + TINY:
            book(profiles, profiles.needed[known], profiles.for_run[known], held_from, end, place)
            checksum += profiles.for_run[known] * (profiles.needed[known] + 1) * (held_from + math.pi * end)
    return checksum


@inline
def needs_any(data: ProblemData, profiles: Profiles, is_tool: bool) -> bool:
    """Whether the work being placed needs a tool, or else a crew."""
    is_needed = False
    for known in range(profiles.counters[NEEDS]):
        is_needed |= data.resources[profiles.needed[known]].is_tool == is_tool
    return is_needed


@kernel
def _attend(
    data: ProblemData, profiles: Profiles, machine: MachineRow, amounts: Floats, moment: float, work: float
) -> tuple[float, float]:
    """When `work` begins and ends, from `moment` on. It adds the stretches in which it goes on."""
    first, last_hope = profiles.counters[STRETCHES], moment
    for known in range(profiles.counters[NEEDS]):
        last_hope = max(last_hope, profiles.moment[profiles.last[profiles.needed[known]] - 1])
    last_hope = max(last_hope, data.rules.steady) + 2 * data.rules.week
    while moment < last_hope and not 0 < profiles.give_up[0] < moment:
        opens, stops = working_span(data.spans, machine, moment)
        moment, closes = _crews_free(data, profiles, amounts, opens, work) if work > 0 else (opens, stops)
        if moment > opens + TINY:
            continue
        closes = min(closes, stops)
        is_done = closes >= opens + work - TINY
        until = opens + work if is_done else closes if closes == stops else _last_pause(data, profiles, opens, closes)
        if is_done or until > opens + TINY:
            stretch = profiles.counters[STRETCHES]
            if stretch == len(profiles.opens):
                profiles.counters[IS_FULL] = True
                break
            profiles.opens[stretch], profiles.closes[stretch], profiles.counters[STRETCHES] = opens, until, stretch + 1
            work, last_hope = work - (until - opens), max(last_hope, until + 2 * data.rules.week)
        if is_done:
            return profiles.opens[first], until
        moment = closes
    return math.inf, math.inf


@inline
def _crews_free(
    data: ProblemData, profiles: Profiles, amounts: Floats, moment: float, work: float
) -> tuple[float, float]:
    """`moment` and until when they all stay free; or a later moment, at which one that is not free now is."""
    until = math.inf
    for known in range(profiles.counters[NEEDS]):
        resource = profiles.needed[known]
        if amounts[known] and not data.resources[resource].is_tool:
            opens, closes = free_span(data, profiles, resource, amounts[known], moment, work)
            if opens > moment + TINY:
                profiles.counters[SHORT_OF] = resource
                return opens, opens
            until = min(until, closes)
    return moment, until


@inline
def _last_pause(data: ProblemData, profiles: Profiles, begin: float, end: float) -> float:
    pause = begin
    for known in range(profiles.counters[NEEDS]):
        if not data.resources[profiles.needed[known]].is_tool:
            pause = max(pause, last_fall(data, profiles.needed[known], begin, end))
    return pause
