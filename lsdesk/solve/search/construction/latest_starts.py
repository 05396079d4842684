"""Estimates by when each task has to start, which is what makes it pressing."""

import math

import numpy as np

from lsdesk.solve.native.kernel import NONE, Floats, floats
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.search.construction.backward import Backward, load_backward


class LatestStarts:
    """They count the working time of the pacemaker, the machine in most routings: a weekend gives no slack."""

    def __init__(self, decoder: Decoder, work: Floats) -> None:
        encoding, shop = decoder.encoding, decoder.encoding.shop
        self.pacemaker, self._decoder = int(np.bincount(encoding.table("modes")["machine"]).argmax()), decoder
        machines, modes = encoding.table("machines"), encoding.table("modes")[encoding.table("tasks")["first_mode"]]
        hours = np.where(machines["weekly_work"] > 0, machines["weekly_work"], encoding.packed.rules.week)
        is_undivided = (modes["recipe"] != NONE) | machines["is_unlimited"][modes["machine"]]
        self._undivided = work * is_undivided * hours[self.pacemaker] / hours[modes["machine"]]  # splitting saves none
        worked = list(shop.machines.values())[self.pacemaker].calendar.worked
        due = np.array([math.inf if order.due is None else worked(order.due) for order in encoding.orders])
        due = np.minimum(due, due[np.isfinite(due)].max(initial=0) + work.sum())  # undated orders come last
        due = floats(len(due)) if encoding.packed.rules.goal in (MAKESPAN, COMPLETION) else due
        pace = np.array([1 / (resource.availability.most or 1) for resource in shop.resources.values()], float)
        self._backward = Backward(
            np.arange(len(work))[::-1].copy(), due, work.copy(), work, pace, floats(len(pace)), floats(len(work))
        )
        self.write(floats(len(work)), 0.2, 0.4, 0.0)
        self._backward.ranking[:] = np.argsort(-self._backward.end)

    def write(self, starts: Floats, queue: float, lead: float, load: float) -> None:
        """Each step takes `queue` times a typical task's work, and `lead` times its own. Loads count `load` times."""
        work = self._backward.work
        self._backward.lead[:] = queue * work.mean() + lead * work + self._undivided
        self._decoder.run(load_backward, self._backward, starts, load)
