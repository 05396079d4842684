"""How soon each task and each order could be done if the order had the shop to itself."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from lsdesk.model.features import Feature
from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.tasks import Task


def earliest_ends(shop: Shop, tasks: Sequence[Task]) -> dict[Task, float]:
    ends = {task: _own_end(shop, task) for task in tasks}
    touched = {op.order for op in shop.begun.values()}
    routes = {
        name: {task.step.name: task for task in own} for name, own in groupby(tasks, lambda task: task.order.name)
    }
    for pin in shop.pins:
        if pin.start is not None and (task := routes.get(pin.order, {}).get(pin.step)):
            run = min(mode.run_time(pin.quantity or task.stage.smallest) for mode in task.stage.modes)
            ends[task] = max(ends[task], pin.start + run)
    for name, route in routes.items():
        if name not in touched:
            _stream(route, max(shop.now, shop.orders[name].release), ends)
            if Feature.CALENDARS in shop.features and shop.orders[name].sizing.kind != "variable":
                _follow_largest_sublot(shop, route, ends)
    return ends


def earliest_completions(shop: Shop, ends: Mapping[Task, float]) -> dict[str, float]:
    done = dict.fromkeys(shop.orders, 0.0)
    for op in shop.begun.values():
        done[op.order] = max(done[op.order], op.end)
    for task, end in ends.items():
        done[task.order.name] = max(done[task.order.name], end + task.tail)
    return done


def _own_end(shop: Shop, task: Task) -> float:
    """The step's own work, on one machine or shared among as many as it has sublots."""
    is_split = len(task.step.modes) > 1 and task.order.sizing.counts[-1] > 1
    ends = []
    for mode in task.stage.modes:
        calendar, setup = shop.machines[mode.machine].calendar, task.setups[mode.machine]
        run = mode.sublot_time + task.stage.run.neck * task.units if is_split else task.work(mode)
        if shop.settings.setups == "attached":
            ends.append(calendar.finish(task.head, setup + run))
        else:
            ends.append(calendar.finish(max(task.head, calendar.finish(shop.now, setup)), run))
    return min(ends)


def _stream(route: Mapping[str, Task], release: float, ends: dict[Task, float]) -> None:
    for task in route.values():
        inward = task.stage.inward
        end = max(ends[task], release + inward.fixed + inward.pace(task.order.sizing) * task.units)
        for name in task.step.after:
            end = max(end, _behind(route[name], ends[route[name]], task))
        ends[task] = end


def _behind(feeder: Task, feeder_ends: float, task: Task) -> float:
    """Two single machines in line do best with sizes in geometric progression (Potts and Baker, 1989)."""
    first, second = feeder.stage.run, task.stage.run
    fixed = feeder.stage.travel + second.fixed
    last_sublot = feeder_ends + fixed + second.unit_time * task.stage.smallest
    if len(feeder.step.modes) > 1 or len(task.step.modes) > 1 or not (first.unit_time and second.unit_time):
        return last_sublot
    faster, slower = sorted((first.unit_time, second.unit_time))
    ratio, most = faster / slower, task.order.sizing.counts[-1]
    smallest = task.units * ratio ** (most - 1) / sum(ratio**power for power in range(most))
    return max(last_sublot, feeder.head + first.fixed + fixed + slower * task.units + faster * smallest)


def _follow_largest_sublot(shop: Shop, route: Mapping[str, Task], ends: dict[Task, float]) -> None:
    """Paths count clock time only. This sublot also waits for the shifts."""
    arrivals = {name: task.head for name, task in route.items()}
    for name, task in route.items():
        size, arrives = task.units / task.order.sizing.counts[-1], arrivals[name]
        end = min([shop.machines[o.machine].calendar.finish(arrives, o.run_time(size)) for o in task.stage.modes])
        ends[task] = max(ends[task], end)
        for fed in task.step.feeds:
            arrivals[fed] = max(arrivals[fed], end + task.stage.travel)
