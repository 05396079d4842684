"""Better sizes, or better times, for a solution's machines and sequence."""

import numpy as np

from lsdesk.model.plan import Plan
from lsdesk.solve.native.kernel import Floats
from lsdesk.solve.schedule.data import OrderRow
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.sizing.program import SizingProgram

_MOST_OPS = 1500  # a larger program takes longer than it is worth


def lp_timed(decoder: Decoder, solution: Solution, seconds: float) -> Plan | None:
    """The times that cost least in work in progress, which may mean completing an order later than need be."""
    if np.count_nonzero(solution.size) > _MOST_OPS or decoder.encoding.has_calendars:
        return None
    program = SizingProgram(decoder, solution, keeps_sizes=True)
    if (values := program.solve(seconds)) is None:
        return None
    moments = decoder.moments(solution)
    for op, column in program.start.items():
        moments[op] += values[column] - moments[op, 1]
    return decoder.plan(solution, moments=moments)


def lp_sized(decoder: Decoder, solution: Solution, seconds: float) -> Solution | None:
    """A proposal, to be timed like any other solution: rounding and calendars may spoil it."""
    if np.count_nonzero(solution.size) > _MOST_OPS:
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
            step_sizes[step_sizes > 0] = _in_grains(step_sizes[step_sizes > 0], row)
        steps = zip(order.steps, sizes[ops].reshape(row.tasks, row.slots).tolist(), strict=True)
        # Rounding may have broken a limit, or emptied a sublot that a pin counts on.
        if not all(encoding.even_sizes.fit(order, step, _in_use(each, row.is_pinned)) for step, each in steps):
            sizes[ops] = solution.size[ops]
    return solution._replace(size=sizes)


def _in_use(sizes: list[float], keeps_numbers: bool) -> list[float]:
    last = max(index for index, size in enumerate(sizes) if size)
    return [size for size in sizes[: last + 1] if size or keeps_numbers]


def _in_grains(sizes: Floats, order: OrderRow) -> Floats:
    """Rounds the running total, so that no error piles up. What is left of a broken pack goes last."""
    totals = np.floor(np.cumsum(sizes) / order.grain + 0.5) * order.grain
    totals[-1] = order.need
    return np.diff(totals, prepend=0.0)
