"""Better sizes, or better times, for a solution's machines and sequence."""

import numpy as np

from lsdesk.model.features import FORMAT_1, Feature
from lsdesk.model.plan import Plan
from lsdesk.solve.native.kernel import Floats
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.sizing.program import SizingProgram

_LINEAR = FORMAT_1 | {Feature.REPORTED_WORK, Feature.SPLIT_PENALTY, Feature.ONE_MACHINE}
SIZES_SUPPORT = _LINEAR - {Feature.EQUAL_SUBLOTS, Feature.IDENTICAL_SUBLOTS}
TIMES_SUPPORT = _LINEAR - {Feature.CALENDARS}


def lp_timed(decoder: Decoder, solution: Solution, parameters: Parameters, seconds: float) -> Plan | None:
    """The times that cost least in work in progress, which may mean completing an order later than need be."""
    if np.count_nonzero(solution.size) > parameters.most_lp_ops or not decoder.encoding.features <= TIMES_SUPPORT:
        return None
    program = SizingProgram(decoder, solution, keeps_sizes=True)
    if (values := program.solve(seconds)) is None:
        return None
    moments = decoder.moments(solution)
    for op, column in program.start.items():
        moments[op] += values[column] - moments[op, 1]
    return decoder.plan(solution, moments=moments)


def lp_sized(decoder: Decoder, solution: Solution, parameters: Parameters, seconds: float) -> Solution | None:
    """A proposal, to be timed like any other solution: rounding and calendars may spoil it."""
    if np.count_nonzero(solution.size) > parameters.most_lp_ops or not decoder.encoding.features <= SIZES_SUPPORT:
        return None
    encoding, solution = decoder.encoding, decoder.frozen(solution)
    program = SizingProgram(decoder, solution)
    if (values := program.solve(seconds)) is None:
        return None
    sizes = np.zeros_like(solution.size)
    sizes[list(program.size)] = values[list(program.size.values())]
    for order, row in zip(encoding.orders, encoding.data.orders, strict=True):
        first = encoding.data.tasks[row.first_task].first_op
        ops = slice(first, first + row.tasks * row.slots)
        for step_sizes in sizes[ops].reshape(row.tasks, row.slots) if row.grain else ():
            step_sizes[step_sizes > 0] = _in_grains(step_sizes[step_sizes > 0], row.grain)
        steps = zip(order.steps, sizes[ops].reshape(row.tasks, row.slots).tolist(), strict=True)
        # Rounding may have broken a limit, or emptied a sublot that a pin counts on.
        if not all(encoding.even_sizes.fit(order, step, each) for step, each in steps):
            sizes[ops] = solution.size[ops]
    return solution._replace(size=sizes)


def _in_grains(sizes: Floats, grain: float) -> Floats:
    """Rounds the running total, so that no error piles up. What is left of a broken pack goes last."""
    totals = np.floor(np.cumsum(sizes) / grain + 0.5) * grain
    totals[-1] = round(sizes.sum(), 6)
    return np.diff(totals, prepend=0.0)
