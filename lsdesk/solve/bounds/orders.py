"""How soon each job and each order could be done if the order had the shop to itself."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.jobs import Job


def earliest_ends(shop: Shop, jobs: Sequence[Job]) -> dict[Job, float]:
    ends = {job: _own_end(shop, job) for job in jobs}
    touched = {op.order for op in shop.begun.values()}
    has_breaks = not all(machine.calendar.always_works for machine in shop.machines.values())
    routes = {name: {job.step.name: job for job in own} for name, own in groupby(jobs, lambda job: job.order.name)}
    for pin in shop.pins:
        if pin.start is not None and (job := routes.get(pin.order, {}).get(pin.step)):
            run = min(option.run_time(pin.quantity or job.stage.smallest) for option in job.stage.options)
            ends[job] = max(ends[job], pin.start + run)
    for name, route in routes.items():
        if name not in touched:
            _stream(route, max(shop.now, shop.orders[name].release), ends)
            if has_breaks and shop.settings.sublots != "variable":
                _follow_largest_sublot(shop, route, ends)
    return ends


def earliest_completions(shop: Shop, ends: Mapping[Job, float]) -> dict[str, float]:
    done = dict.fromkeys(shop.orders, 0.0)
    for op in shop.begun.values():
        done[op.order] = max(done[op.order], op.end)
    for job, end in ends.items():
        done[job.order.name] = max(done[job.order.name], end + job.tail)
    return done


def _own_end(shop: Shop, job: Job) -> float:
    """The step's own work, on one machine or shared among as many as it has sublots."""
    is_split = len(job.step.options) > 1 and job.order.sizing.counts[-1] > 1
    ends = []
    for option in job.stage.options:
        calendar, setup = shop.machines[option.machine].calendar, job.setups[option.machine]
        run = option.sublot_time + job.stage.run.neck * job.units if is_split else job.work(option)
        if shop.settings.setups == "attached":
            ends.append(calendar.finish(job.head, setup + run))
        else:
            ends.append(calendar.finish(max(job.head, calendar.finish(shop.now, setup)), run))
    return min(ends)


def _stream(route: Mapping[str, Job], release: float, ends: dict[Job, float]) -> None:
    for job in route.values():
        inward = job.stage.inward
        end = max(ends[job], release + inward.fixed + inward.pace(job.order.sizing) * job.units)
        for name in job.step.after:
            end = max(end, _behind(route[name], ends[route[name]], job))
        ends[job] = end


def _behind(feeder: Job, feeder_ends: float, job: Job) -> float:
    """Two single machines in line do best with sizes in geometric progression (Potts and Baker, 1989)."""
    first, second = feeder.stage.run, job.stage.run
    fixed = feeder.stage.travel + second.fixed
    last_sublot = feeder_ends + fixed + second.unit_time * job.stage.smallest
    if len(feeder.step.options) > 1 or len(job.step.options) > 1 or not (first.unit_time and second.unit_time):
        return last_sublot
    faster, slower = sorted((first.unit_time, second.unit_time))
    ratio, most = faster / slower, job.order.sizing.counts[-1]
    smallest = job.units * ratio ** (most - 1) / sum(ratio**power for power in range(most))
    return max(last_sublot, feeder.head + first.fixed + fixed + slower * job.units + faster * smallest)


def _follow_largest_sublot(shop: Shop, route: Mapping[str, Job], ends: dict[Job, float]) -> None:
    """Paths count clock time only. This sublot also waits for the shifts."""
    arrivals = {name: job.head for name, job in route.items()}
    for name, job in route.items():
        size, arrives = job.units / job.order.sizing.counts[-1], arrivals[name]
        end = min([shop.machines[o.machine].calendar.finish(arrives, o.run_time(size)) for o in job.stage.options])
        ends[job] = max(ends[job], end)
        for fed in job.step.feeds:
            arrivals[fed] = max(arrivals[fed], end + job.stage.travel)
