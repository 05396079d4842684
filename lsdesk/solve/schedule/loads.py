"""Loads of batch machines. A load is a run of ops in the sequence: its leader, and those right behind that join it."""

from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.solve.native.kernel import NONE, inline, kernel
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.needs import add_needs
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.setups import loading_time
from lsdesk.solve.schedule.solution import NEEDS, Solution, Times


@kernel
def gather_load(
    data: ProblemData, solution: Solution, times: Times, leader: int, ready: float, cause: int
) -> tuple[float, int, float, float]:
    """Notes the work of `leader`, with all that join it, in `times.shared` and as the needs of the profiles.

    Returns when all are ready and why, the longest of their setups, and the latest of their pinned starts.
    """
    shared, first, op, mode = times.shared, solution.place[leader], leader, int(times.mode[leader])
    shared.loading[leader] = shared.run[leader] = shared.fill[leader] = setup = pinned = 0.0
    times.profiles.counters[NEEDS] = 0
    while op != NONE:
        row, size = data.modes[mode], solution.size[op]
        add_needs(data, times.profiles, mode)
        shared.loading[leader] = max(shared.loading[leader], loading_time(data, mode, size))
        shared.run[leader] += row.unit_time * size
        shared.fill[leader] += row.load_share * size
        shared.load_stop[leader] = solution.place[op] + 1
        setup, pinned = max(setup, row.setup_time), max(pinned, data.ops[op].pinned_start)
        op = _joiner(data, solution, first, op, mode, 1 - shared.fill[leader]) if row.recipe != NONE else NONE
        if op != NONE:
            arrives, supplier = ready_time(data, solution, times, op)
            ready, cause, mode = max(ready, arrives), supplier if arrives > ready else cause, int(solution.choice[op])
    shared.run[leader] += shared.loading[leader]
    return ready, cause, setup, pinned


@inline
def _joiner(data: ProblemData, solution: Solution, first: int, member: int, mode: int, room: float) -> int:
    """The op that comes next, if it joins the load that begins at the place `first`; else NONE."""
    place = solution.place[member] + 1
    while place < len(solution.sequence) and not solution.size[solution.sequence[place]]:
        place += 1
    op: int = solution.sequence[min(place, len(solution.sequence) - 1)]
    if solution.place[op] != place or not solution.joins[op] or solution.choice[op] == NONE:
        return NONE  # in a sequence that is being built, it may not be there yet
    row, load = data.modes[solution.choice[op]], data.modes[mode]
    fits = row.machine == load.machine and row.recipe == load.recipe
    fits &= row.load_share * solution.size[op] <= room + LOAD_TOLERANCE / 2
    for index in range(data.ops[op].first_input, data.ops[op].first_input + data.ops[op].inputs):
        low, stop = linked(data.arcs[index], op)
        for source in range(low, stop):
            fits &= not (solution.size[source] and first <= solution.place[source] < place)
    return op if fits else NONE


@inline
def load_begins(data: ProblemData, solution: Solution, times: Times, first: int) -> int:
    """A place up to `first` that lies in no load, whatever has changed from `first` on."""
    while first and data.rules.has_loads:
        op = solution.sequence[first - 1]
        if solution.size[op] and data.modes[times.mode[op]].recipe == NONE:
            break
        first -= 1
    return first
