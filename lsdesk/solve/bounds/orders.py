"""How soon each task and each order could be done if the order had the shop to itself."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from lsdesk.model.features import Feature
from lsdesk.model.shop import Pin, Shop
from lsdesk.solve.bounds.material import Material
from lsdesk.solve.bounds.tasks import Task


class Ends:
    def __init__(self, shop: Shop, material: Material) -> None:
        self._shop, self._material = shop, material
        self._touched = {op.order for op in shop.begun.values()}
        self._pins: dict[tuple[str, str], list[Pin]] = defaultdict(list)
        for pin in shop.pins:
            self._pins[pin.order, pin.step].append(pin)

    def settle(self, tasks: Sequence[Task]) -> None:
        """Sets the `end` and `origin` of one order's tasks."""
        shop, order, route = self._shop, tasks[0].order, {task.step.name: task for task in tasks}
        for task in tasks:
            task.end = _finish(shop, task, task.head, task.units)
            for moment, units in self._material.gates(task):
                task.end = max(task.end, _finish(shop, task, moment, max(units, min(task.units, task.stage.smallest))))
            for pin in self._pins.get(task.key, ()):
                if pin.start is not None:
                    run = min(mode.run_time(pin.quantity or task.stage.smallest) for mode in task.stage.modes)
                    task.end = max(task.end, pin.start + run)
        if order.name not in self._touched and not order.left:
            _stream(route)
            if Feature.CALENDARS in shop.features and order.sizing.kind != "variable":
                _follow_largest_sublot(shop, route)


def earliest_completions(shop: Shop, tasks: Sequence[Task]) -> dict[str, float]:
    done = dict.fromkeys(shop.orders, 0.0)
    for op in shop.begun.values():
        done[op.order] = max(done[op.order], op.end)
    for task in tasks:
        done[task.order.name] = max(done[task.order.name], task.end + task.tail)
    return done


def _finish(shop: Shop, task: Task, begin: float, units: float) -> float:
    """The step's own work on `units`, on one machine or shared among as many as it has sublots."""
    is_all, ends = (begin, units) == (task.head, task.units), []
    for mode in task.stage.modes:
        calendar, setup = shop.machines[mode.machine].calendar, task.setups[mode.machine] * is_all
        if task.stage.lanes > 1:
            run = mode.sublot_time + task.stage.run.neck * units
        else:
            run = mode.run_time(units) + task.repeats_time * is_all
        if shop.settings.setups == "attached":
            ends.append(calendar.finish(begin, setup + run))
        else:
            ends.append(calendar.finish(max(begin, calendar.finish(shop.now, setup)), run))
    return min(ends)


def _stream(route: Mapping[str, Task]) -> None:
    for task in route.values():
        feeders = [route[name] for name in task.step.after]
        task.origin = min([feeder.origin for feeder in feeders], default=task.head)
        task.end = max(task.end, task.streamed_in(task.units), *(_behind(feeder, task) for feeder in feeders))


def _behind(feeder: Task, task: Task) -> float:
    """Two single machines in line do best with sizes in geometric progression (Potts and Baker, 1989)."""
    first, second = feeder.stage.run, task.stage.run
    fixed = feeder.stage.travel + second.fixed
    last_sublot = feeder.end + fixed + second.unit_time * task.stage.smallest
    if feeder.stage.lanes > 1 or task.stage.lanes > 1 or not (first.unit_time and second.unit_time):
        return last_sublot
    faster, slower = sorted((first.unit_time, second.unit_time))
    ratio, most = faster / slower, task.order.sizing.counts[-1]
    smallest = task.units * ratio ** (most - 1) / sum(ratio**power for power in range(most))
    return max(last_sublot, feeder.head + first.fixed + fixed + slower * task.units + faster * smallest)


def _follow_largest_sublot(shop: Shop, route: Mapping[str, Task]) -> None:
    """Paths count clock time only. This sublot also waits for the shifts."""
    arrivals = {name: task.head for name, task in route.items()}
    for name, task in route.items():
        size, arrives = task.units / task.order.sizing.counts[-1], arrivals[name]
        end = min([shop.machines[o.machine].calendar.finish(arrives, o.run_time(size)) for o in task.stage.modes])
        task.end = max(task.end, end)
        for fed in task.step.feeds:
            arrivals[fed] = max(arrivals[fed], end + task.stage.travel)
