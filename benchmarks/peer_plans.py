"""A shop as tasks for PyJobShop, and its answer as a plan."""

import json
import subprocess
from collections.abc import Callable, Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any

from lsdesk.model.features import JOB_SHOP, SIZE_RULES, Feature
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.routes import Mode
from lsdesk.model.shop import Shop
from lsdesk.solve.request import available_cores
from lsdesk.solve.schedule.retime import retime

SUPPORTED = JOB_SHOP | SIZE_RULES | {Feature.COMPLETION, Feature.TARDINESS, Feature.VARIABLE_SUBLOTS}
UNSPLIT_SUPPORTED = SUPPORTED | {
    *(Feature.CALENDARS, Feature.CHANGEOVERS, Feature.CREWS, Feature.DETACHED_SETUPS),
    *(Feature.NO_INTERMINGLING, Feature.NO_WAIT, Feature.SAME_SEQUENCE),
}

Sublot = tuple[str, str, int, float]  # order, step, number and size


def can_model(shop: Shop) -> bool:
    return shop.features <= (UNSPLIT_SUPPORTED if _is_unsplit(shop) else SUPPORTED)


def peer_plan(shop: Shop, python: str, seconds: float, is_split: bool) -> Plan | None:
    """Equal sublots, each with its share of one setup. The peer's sequences are then timed under the true rules."""
    scale = 1 if _is_unsplit(shop) and _has_whole_times(shop) else 10  # the peer counts in whole numbers
    request, sublots = _request(shop, is_split, lambda time: round(time * scale))
    answer = subprocess.run(
        [python, str(Path(__file__).with_name("peer.py"))],
        input=json.dumps({**request, "seconds": seconds, "threads": available_cores()}),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    if not (timed := json.loads(answer.stdout)):
        return None
    wanted = (
        Operation(order, step, sublot, machine, size, *[start / scale] * 3)
        for (order, step, sublot, size), (machine, start) in zip(sublots, timed, strict=True)
    )
    return retime(shop, Plan(tuple(sorted(wanted, key=attrgetter("start")))))


def _is_unsplit(shop: Shop) -> bool:
    return all(order.sizing.counts[-1] == 1 for order in shop.orders_to_make)


def _modes(shop: Shop) -> Iterator[tuple[Mode, float]]:
    for order in shop.orders_to_make:
        yield from ((mode, order.need) for step in order.steps.values() for mode in step.modes.values())


def _has_whole_times(shop: Shop) -> bool:
    times = [time for mode, need in _modes(shop) for time in (mode.run_time(need), mode.setup_time, mode.transfer_time)]
    times += [time for order in shop.orders_to_make for time in (order.release, order.due or 0)]
    return all(time == round(time) for time in [*times, *shop.changeovers.values()])


def _request(shop: Shop, is_split: bool, ticks: Callable[[float], int]) -> tuple[dict[str, Any], list[Sublot]]:
    jobs, tasks, sublots = [], [], []
    for order in shop.orders_to_make:
        weight = 0 if order.due is None and shop.settings.objective == "tardiness" else round(order.weight)
        jobs.append({"weight": weight, "release_date": ticks(order.release), "due_date": ticks(order.due or 0)})
        sizes = order.sizing.even_sizes(order.sizing.counts[-1 if is_split else 0])
        share = 0 if shop.changeovers else 1 / len(sizes)  # of a setup
        for sublot, size in enumerate(sizes, 1):
            index = {name: number for number, name in enumerate(order.steps, len(tasks))}
            for step in order.steps.values():
                modes = {
                    name: (
                        ticks(mode.setup_time * share + mode.run_time(size)),
                        {need.resource: round(need.run) for need in mode.needs},
                    )
                    for name, mode in step.modes.items()
                }
                after = [
                    (index[name], ticks(min(mode.transfer_time for mode in order.steps[name].modes.values())))
                    for name in step.after
                ]
                tasks.append({"job": len(jobs) - 1, "modes": modes, "after": after})
                sublots.append((order.name, step.name, sublot, size))
    # No plan worth having takes longer than all work would on a quarter of the machines.
    horizon = 4 * sum(mode.setup_time + mode.run_time(need) for mode, need in _modes(shop)) / len(shop.machines)
    request = {
        "machines": {
            name: [list(map(ticks, span)) for span in machine.calendar.breaks(0, horizon)]
            for name, machine in shop.machines.items()
        },
        "crews": {name: round(resource.availability.most) for name, resource in shop.resources.items()},
        "jobs": jobs,
        "tasks": tasks,
        "setups": [(*where, ticks(time)) for *where, time in _setups(shop, sublots) if time],
        "no_wait": shop.settings.no_wait,
        "same_sequence": shop.settings.same_sequence,
        "goal": shop.settings.objective,
    }
    return request, sublots


def _setups(shop: Shop, sublots: list[Sublot]) -> Iterator[tuple[str, int | None, int, float]]:
    """Where there are changeovers: the machine, the task before if any, the task, and the time."""
    for machine in shop.machines if shop.changeovers else ():
        work = {
            task: (shop.orders[order].product.name, step)
            for task, (order, step, _, _) in enumerate(sublots)
            if machine in shop.orders[order].steps[step].modes
        }
        for before in (None, *work):
            for task in work.keys() - {before}:
                yield machine, before, task, shop.setup_time(machine, work.get(before), work[task])
