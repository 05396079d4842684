"""How soon each order could be complete if it had the shop to itself."""

import math
from collections.abc import Sequence

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.jobs import Job, smallest_sublot


def earliest_completions(shop: Shop, jobs: Sequence[Job]) -> dict[str, float]:
    done = dict.fromkeys(shop.orders, 0.0)
    for op in shop.begun.values():
        done[op.order] = max(done[op.order], op.end)
    by_step = {(job.order.name, job.step.name): job for job in jobs}
    untouched = set(shop.orders) - {op.order for op in shop.begun.values()}
    for job in jobs:
        feeders = [by_step[job.order.name, name] for name in job.step.after if job.order.name in untouched]
        end = max([_earliest_end(shop, job), *(_behind(feeder, job) for feeder in feeders)])
        done[job.order.name] = max(done[job.order.name], end + job.tail)
    for pin in shop.pins:
        if pin.start is not None and (pinned := by_step.get((pin.order, pin.step))):
            size = pin.quantity or smallest_sublot(pinned.order.sizing)
            run = min(option.run_time(size) for option in pinned.step.options.values())
            done[pin.order] = max(done[pin.order], pin.start + run + pinned.tail)
    return done


def _earliest_end(shop: Shop, job: Job) -> float:
    options = list(job.step.options.values())
    # Another order of the product may have left the machine set up.
    is_set_up_late = shop.settings.setups == "attached" and job.sharers == 1
    starts = {}
    for name, setup in job.setups.items():
        calendar = shop.machines[name].calendar
        starts[name] = calendar.finish(job.head, setup) if is_set_up_late else max(job.head, calendar.finish(0, setup))
    width = min(len(options), job.order.sizing.counts[-1])
    if width == 1:
        return min(shop.machines[o.machine].calendar.finish(starts[o.machine], job.work(o)) for o in options)
    first = min(starts[option.machine] + option.sublot_time for option in options)
    rates = sorted(1 / option.unit_time if option.unit_time else math.inf for option in options)
    shared = job.units / sum(rates[-width:])
    return max(first + shared, min(shop.machines[name].calendar.finish(starts[name], shared) for name in starts))


def _behind(feeder: Job, job: Job) -> float:
    """Two single machines in line do best with sizes in geometric progression (Potts and Baker, 1989)."""
    if len(feeder.step.options) > 1 or len(job.step.options) > 1:
        return 0.0
    (first,), (second,) = feeder.step.options.values(), job.step.options.values()
    if not (first.unit_time and second.unit_time):
        return 0.0
    slower, faster = max(first.unit_time, second.unit_time), min(first.unit_time, second.unit_time)
    smallest = job.units * (faster / slower) ** (job.order.sizing.counts[-1] - 1)
    smallest /= sum((faster / slower) ** power for power in range(job.order.sizing.counts[-1]))
    fixed = first.sublot_time + first.transfer_time + second.sublot_time
    return feeder.head + fixed + slower * job.units + faster * smallest
