"""Exact times for a rounded schedule whose timing sequence is lost.

Rounding keeps the order of moments, and spoils only the lengths. So each stretch of work begins when the last thing
that it could have waited for ends, among those that round to the same moment, and lasts what the routing says.
"""

import heapq
from collections import defaultdict
from collections.abc import Generator, Hashable, Iterator
from dataclasses import dataclass, field

from lsdesk.model.calendar import Span
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.routes import load_time
from lsdesk.model.shop import Shop

_RUNS, _BEGINS = 0, 1  # at one moment, a run goes first: its setup frees a setter

_Turn = tuple[float, int]
_Topics = set[Hashable]  # the machines, crews, tools, orders and parts by which work can hold up other work
_Parts = dict[tuple[str, str], list[Hashable]]  # for each order and step, the orders that make its parts


class _Ends:
    """The exact moments at which something became free, by how the file would have shown them."""

    def __init__(self, shop: Shop, is_to_the_minute: bool) -> None:
        self._second, self._grain = 1 / shop.clock.unit_seconds, 60 if is_to_the_minute else 1
        self.grain = self._second * self._grain
        self._offset = shop.clock.start.second if shop.clock.start else 0
        self._known: dict[int, list[tuple[float, _Topics]]] = defaultdict(list)

    def shown(self, moment: float) -> int:
        return (round(moment / self._second) + self._offset) // self._grain

    def add(self, moment: float, topics: _Topics) -> None:
        lean = self._second / 1000  # half a second may have been rounded either way
        for shown in {self.shown(moment - lean), self.shown(moment + lean)}:
            self._known[shown].append((moment, topics))

    def last(self, typed: float, topics: _Topics) -> float | None:
        """None where nothing ends then, as at the start of a shift."""
        return max((moment for moment, each in self._known[self.shown(typed)] if each & topics), default=None)


@dataclass
class _Load:
    """An operation, or those that share an oven."""

    members: list[Operation]
    pauses: tuple[Span, ...]
    setup: float = 0.0
    exact: tuple[float, float, float] = (0.0, 0.0, 0.0)
    exact_pauses: list[Span] = field(default_factory=list)


def snap(shop: Shop, plan: Plan) -> Plan | None:
    """None if a time is missing or a name is unknown."""
    if not all(_is_complete(shop, op) for op in plan.operations):
        return None
    is_to_the_minute = not any(shop.clock.when(moment).second for op in plan.operations for moment in op[5:])
    ends, loads = _Ends(shop, is_to_the_minute), _loads(shop, plan)
    parts: _Parts = defaultdict(list)
    for demand in shop.demands:
        parts[demand.order, demand.step] += ((peg.order,) for peg in demand.pegs)
    waiting = [
        (next(steps := _timed(shop, load, ends, parts)), load.members[0].end, n, steps) for n, load in enumerate(loads)
    ]
    heapq.heapify(waiting)
    while waiting:
        _, end, number, steps = heapq.heappop(waiting)
        if (following := next(steps, None)) is not None:
            heapq.heappush(waiting, (following, end, number, steps))
    timed = {op.key: load for load in loads for op in load.members}
    operations = tuple(Operation(*op[:5], *timed[op.key].exact) for op in plan.operations)
    return Plan(operations, {key: tuple(load.exact_pauses) for key, load in timed.items() if load.exact_pauses})


def _is_complete(shop: Shop, op: Operation) -> bool:
    step = shop.orders[op.order].steps.get(op.step) if op.order in shop.orders else None
    return bool(step and op.machine in step.modes) and all(map(shop.clock.has_date, op[5:]))


def _loads(shop: Shop, plan: Plan) -> list[_Load]:
    """Each with the setup that its times come nearest to: one that could be saved may be paid all the same."""
    loads: dict[Key | tuple[str, float, float], _Load] = {}
    for op in sorted(plan.operations, key=lambda op: op[5:]):
        key = (op.machine, op.start, op.end) if shop.machines[op.machine].kind == "batch" else op.key
        loads.setdefault(key, _Load([], plan.pauses.get(op.key, ()))).members.append(op)
    before: dict[str, tuple[str, str]] = {}
    for load in loads.values():
        first, work = load.members[0], [(shop.orders[op.order].product.name, op.step) for op in load.members]
        calendar = shop.machines[first.machine].calendar
        typed = calendar.working_time(first.setup_start, first.start)
        typed -= sum(calendar.working_time(*pause) for pause in load.pauses if pause[0] < first.start)
        setups = [
            max(shop.setup_time(first.machine, last, each) for each in work)
            for last in (before.get(first.machine), None)
        ]
        load.setup, before[first.machine] = min(setups, key=lambda each: abs(each - typed)), work[0]
    return list(loads.values())


def _timed(shop: Shop, load: _Load, ends: _Ends, parts: _Parts) -> Iterator[_Turn]:
    """Sets the load's exact times. It yields each typed moment at which it begins or resumes, to wait for its turn."""
    first, modes = load.members[0], list(map(shop.mode, load.members))
    machine, pauses = shop.machines[first.machine], list(load.pauses)
    calendar, needs = machine.calendar, [need for mode in modes for need in mode.needs]
    held: _Topics = set() if machine.kind == "unlimited" else {(machine.name, None)}
    setters: _Topics = {need.resource for need in needs if need.setup}
    runners: _Topics = {need.resource for need in needs if need.run}
    supplies: _Topics = {(op.order, step) for op in load.members for step in shop.orders[op.order].steps[op.step].after}
    supplies.update(part for op in load.members for part in parts[op.order, op.step])

    def resumed(moment: float) -> float:
        return calendar.resume(calendar.worked(moment))

    def work(moment: float, length: float, crews: _Topics, least: float) -> Generator[_Turn, None, float]:
        """To its end, through the pauses after which at least so much is left."""
        while pauses and (left := length - calendar.working_time(moment, pauses[0][0])) > least:
            paused, typed = pauses.pop(0)
            yield typed, _BEGINS
            moment, length = ends.last(typed, crews) or typed, left
            load.exact_pauses.append((paused, moment))
        return calendar.finish(moment, length)

    yield first.setup_start, _BEGINS
    freed = ends.last(first.setup_start, held | supplies | (setters if load.setup else runners))
    begin = start = resumed(first.setup_start if freed is None else freed)
    if first.key in shop.begun:
        begin, start, end = shop.begun[first.key][5:]
        load.exact_pauses = pauses
        ends.add(start, setters)
    else:
        if load.setup:
            ready = yield from work(begin, load.setup, setters, ends.grain)
            waits = bool(pauses) and pauses[0][0] < first.start
            if waits or resumed(ready) > ready:
                ends.add(ready, setters)
            yield first.start, _RUNS
            there = ends.last(first.start, supplies | runners)
            start = resumed(first.start if waits and there is None else max(ready, there or 0.0))
            if waits:
                load.exact_pauses.append((ready, start))
                del pauses[0]
            elif there is not None and not load.exact_pauses:  # the setup may have run ahead, to end just in time
                is_free = freed is None and calendar.working_time(begin - ends.grain, begin) > 0
                start = resumed(there) if is_free else start
                begin = calendar.resume(calendar.worked(start) - load.setup)
            ends.add(start, set() if waits else setters)
        length = load_time([(mode, op.quantity) for mode, op in zip(modes, load.members, strict=True)])
        end = yield from work(start, length, runners, 0.0)
    load.exact = begin, start, end
    ends.add(end, held | runners | {need.resource for need in needs if shop.resources[need.resource].is_tool})
    for op, mode in zip(load.members, modes, strict=True):
        ends.add(end + mode.transfer_time, {(op.order, op.step), (op.order,)})
