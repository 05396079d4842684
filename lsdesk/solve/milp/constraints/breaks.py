"""From an end in working time back to the clock: a binary for each break says whether the end lies beyond it."""

from collections.abc import Container
from itertools import pairwise

from lsdesk.solve.milp.model import Model
from lsdesk.solve.milp.program import Linear, total


def on_clock(model: Model, tag: str, worked: Linear, orders: Container[str], minded_from: float = 0.0) -> Linear:
    """At least the moment at which `worked` is done, and the end of these orders' begun work, which may be off hours.

    It is exact where the goal presses it down, and where it is after `minded_from`.
    """
    if model.time.calendar.always_works:
        return worked
    breaks, passed = list(model.time.breaks(model.horizon)), 0.0
    while breaks and sum(breaks[0]) + passed <= minded_from:
        passed += breaks.pop(0)[1]
    beyond = [model.binary(f"beyond_{tag}_{number}") for number in range(1, len(breaks) + 1)]
    limits = [*(begin for begin, _ in breaks), model.horizon]
    shifts = (later - earlier for earlier, later in pairwise(limits))
    model.at_most(worked, limits[0] + total(length * flag for length, flag in zip(shifts, beyond, strict=True)))
    for earlier, later in pairwise(beyond):
        model.at_most(later, earlier)
    ends = [op.end for op in model.given.begun.values() if op.order in orders]
    moment = model.real(f"clock_{tag}", last_moment(model), low=max(ends, default=0))
    model.at_most(worked + passed + total(each[1] * flag for each, flag in zip(breaks, beyond, strict=True)), moment)
    return moment


def last_moment(model: Model) -> float:
    """The horizon on the clock."""
    horizon = model.horizon + sum(length for _, length in model.time.breaks(model.horizon))
    return max([horizon, *(op.end for op in model.given.begun.values())])
