"""The load of each crew and tool."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from lsdesk.model.calendar import ROUNDING
from lsdesk.model.features import FORMAT_1, WORKS
from lsdesk.model.shop import Resource, Shop
from lsdesk.solve.bounds.pools import Pool, Vector
from lsdesk.solve.bounds.tasks import Task

SUPPORTED = FORMAT_1 | WORKS

_Use = tuple[float, float, float, float]  # time × amount: of the run, the setup, both, and the repeats


class ResourcePool(Pool):
    """A crew or tool, and the tasks that need it on all their machines. Its highest count works at the rate of 1."""

    def __init__(self, shop: Shop, resource: Resource, uses: dict[Task, list[_Use]]) -> None:
        super().__init__(shop, list(uses))
        self._availability, self._most = resource.availability, resource.availability.most
        least = np.array([[*map(min, zip(*each, strict=True))] for each in uses.values()])
        self.runs, self.setups, self.loads, self.repeats = least.T / self._most
        for row, (task, each) in enumerate(uses.items()):
            if not any(run for run, *_ in each):  # once the setter has left, all of it has yet to run
                self.tails[row] += task.stage.run.fixed + task.stage.run.neck * task.units

    def worked_by(self, moments: Vector) -> Vector:
        now = self.shop.now
        begins, ends, counts = np.array(list(self._availability.spans(now, max(now, float(moments[-1]))))).T
        totals = np.cumsum((ends - begins) * counts / self._most)
        return np.asarray(np.interp(moments, np.append(now, ends), np.append(0, totals)))

    def finish(self, begin: float, work: float) -> float:
        left = work * self._most
        for since, until, count in self._availability.spans(begin, max(begin, self.shop.clock.horizon)):
            if left <= (until - since) * count + ROUNDING:
                return min(until, since + left / count) if count else since
            left -= (until - since) * count
        return begin  # no plan exists


def resource_pools(shop: Shop, tasks: Sequence[Task]) -> Iterator[ResourcePool]:
    uses: dict[str, dict[Task, list[_Use]]] = defaultdict(lambda: defaultdict(list))
    for task in tasks if shop.resources and shop.features <= SUPPORTED else ():
        for machine, mode in task.step.modes.items():
            for need in mode.needs:
                run, setup = need.run * task.work(mode), need.setup * task.setups[machine]
                if run + setup:
                    uses[need.resource][task].append((run, setup, run + setup, need.run * task.repeats_time))
    for name, by_task in uses.items():
        bound = {task: each for task, each in by_task.items() if len(each) == len(task.step.modes)}
        if bound and shop.resources[name].availability.most:
            yield ResourcePool(shop, shop.resources[name], bound)
