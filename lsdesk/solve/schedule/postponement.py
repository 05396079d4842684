"""Builds what the kernel `postpone` reads."""

import math
from collections.abc import Mapping

import numpy as np

from lsdesk.model.arrays import Flags
from lsdesk.model.plan import Key
from lsdesk.solve.native.kernel import NONE, Ints, floats, ints
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.postponing import Postponement
from lsdesk.solve.schedule.solution import BOOKINGS, Solution, Times

_STEPS_IN_A_RUN = 50


def postponement(
    encoding: Encoding,
    solution: Solution,
    times: Times,
    deadlines: Mapping[str, float],
    latest: Mapping[Key, float],
    *,
    passes: bool,
) -> Postponement:
    """`times` are those of `solution`."""
    count, ops = len(solution.size), solution.sequence[solution.size[solution.sequence] > 0]
    limits, following, may_pass = floats(count, math.inf), ints(count, NONE), ints(count)
    limits[list(map(encoding.op, latest))] = list(latest.values())
    queued = ops[times.previous[ops] != NONE]
    following[times.previous[queued]] = queued
    runs = times.worked_end[ops] - times.worked_start[ops]
    may_pass[ops] = passes & (runs > 0) & _is_free_to_pass(encoding, ops, times.mode[ops])
    places = times.profiles.place[: times.profiles.counters[BOOKINGS]]
    return Postponement(
        ops=ops[np.argsort(times.end[ops].round(7), kind="stable")],
        turn=ints(count, NONE),
        deadlines=np.array([deadlines[order.name] for order in encoding.orders], float),
        earliest=floats(count),
        latest=limits,
        worked_end=times.worked_end.copy(),
        following=following,
        may_pass=may_pass,
        first_booking=np.searchsorted(places, np.arange(len(solution.sequence) + 1)),
        step=floats(1, _step(encoding, float(runs.mean()))),
    )


def _is_free_to_pass(encoding: Encoding, ops: Ints, modes: Ints) -> Flags:
    """On a single machine, where no rule binds the sequence."""
    rules, rows = encoding.packed.rules, encoding.table("modes")[modes]
    is_single = (rows["recipe"] == NONE) & ~encoding.table("machines")["is_unlimited"][rows["machine"]]
    task, order = (encoding.table("ops")[column][ops] for column in ("task", "order"))
    is_in_block = encoding.table("orders")["is_block"][order] & (np.bincount(task)[task] > 1)
    return np.asarray(is_single & ~is_in_block & (not rules.holds_back and not rules.same_sequence))


def _step(encoding: Encoding, run: float) -> float:
    """Minutes, doubled or halved, so that the times that come of it are round."""
    minute = 60 / encoding.shop.clock.unit_seconds
    return float(minute * 2 ** math.floor(math.log2(max(run / _STEPS_IN_A_RUN / minute, 1e-6))))
