"""How soon the components of a task can be there: from stock, deliveries and the orders that make them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from lsdesk.model.material import Demand
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.solve.bounds.tasks import Task


class Material:
    """The orders that supply a task have to be added before it is asked about."""

    def __init__(self, shop: Shop) -> None:
        self._demands: dict[tuple[str, str], list[Demand]] = defaultdict(list)
        for demand in shop.demands:
            self._demands[demand.order, demand.step].append(demand)
        self._routes: dict[str, Sequence[Task]] = {}

    def add(self, route: Sequence[Task]) -> None:
        self._routes[route[0].order.name] = route

    def ready(self, key: tuple[str, str], units: float) -> float:
        """No sooner are the components there for the first `units` of an order's step."""
        demands = self._demands.get(key, ())
        return max([0.0, *(self._arrival(each, min(each.units, units * each.per_unit)) for each in demands)])

    def gates(self, task: Task) -> Iterator[tuple[float, float]]:
        """Moments, each with a number of the task's units that cannot begin before it."""
        for demand in self._demands.get(task.key, ()):
            yield self._arrival(demand, demand.units), 0.0
            for moment, earlier in self._supplies(demand):
                if moment > task.head and demand.units - earlier > _slack(demand):
                    yield moment, min(task.units, (demand.units - earlier) / demand.per_unit)

    def extend_tails(self) -> None:
        """The step that takes an order's last unit has a sublot to run after it, and the rest of its own way to go."""
        for task in (task for route in reversed(self._routes.values()) for task in route):
            for last in self._awaited(task):
                run = min(mode.run_time(task.stage.smallest) for mode in task.stage.modes)
                for each in self._routes[last.order.name]:
                    each.beyond = max(each.beyond, _travel(last) + run + task.tail + task.beyond)

    def _awaited(self, task: Task) -> Iterator[Task]:
        """The last tasks of the orders that have to be complete before the last sublot of `task` begins."""
        for demand in self._demands.get(task.key, ()):
            for peg in (peg for peg in demand.pegs if peg.order in self._routes and peg.units > _slack(demand)):
                last = self._routes[peg.order or ""][-1]
                is_only_end = sum(not step.feeds for step in last.order.steps.values()) == 1 and not last.step.feeds
                if is_only_end and _takes_last_sublot(last, last.order.need - peg.before - peg.units, _slack(demand)):
                    yield last

    def _arrival(self, demand: Demand, wanted: float) -> float:
        """Each peg has to supply at least what all others leave of the `wanted` components."""
        pegged, slack = demand.units - demand.short, _slack(demand)
        moments = [moment for moment, earlier in self._supplies(demand) if earlier < wanted - slack]
        for peg in demand.pegs:
            if peg.order and (own := min(wanted, pegged) - (pegged - peg.units)) > slack:
                moments.append(self._made(peg.order, peg.before + own, slack))
        return max(moments, default=0.0)

    def _supplies(self, demand: Demand) -> list[tuple[float, float]]:
        """The earliest moment of each supply's first unit, with all that can have come before. A shortage is last."""
        lots = [(self._made(p.order, p.before + SIZE_TOLERANCE, 0) if p.order else p.at, p.units) for p in demand.pegs]
        lots = sorted(lots) + [(demand.short_from, demand.short)] * bool(demand.short)
        earlier = accumulate((units for _, units in lots), initial=0.0)
        return [(moment, units) for (moment, _), units in zip(lots, earlier, strict=False)]

    def _made(self, order: str, units: float, slack: float) -> float:
        """No sooner have that many finished units of an order arrived."""
        lasts = (task for task in self._routes.get(order, ()) if not task.step.feeds)
        return max([0.0, *(_delivers(task, units - (task.order.need - task.units), slack) for task in lasts)])


def _delivers(task: Task, units: float, slack: float) -> float:
    if units <= slack:
        return 0.0
    stage = task.stage
    units = max(stage.smallest, math.ceil(units - slack) if task.sizing.whole else units)
    own = task.head + stage.run.fixed + max(stage.run.neck * units, stage.run.unit_time * stage.smallest)
    last = task.end if _takes_last_sublot(task, task.units - units, slack) else 0.0
    return max(own, task.streamed_in(units), last) + _travel(task)


def _takes_last_sublot(task: Task, spare: float, slack: float) -> bool:
    """Whether all but `spare` of its units cannot be there without it. Identical sublots may make a surplus."""
    most = task.sizing.counts[-1] if task.sizing.kind == "identical" and task.sizing.whole else 1
    return spare + most - 1 + slack < task.stage.smallest


def _travel(task: Task) -> float:
    return min(mode.transfer_time for mode in task.stage.modes)


def _slack(demand: Demand) -> float:
    """The components that the verifier lets a step do without."""
    return SIZE_TOLERANCE * max(1.0, demand.per_unit)
