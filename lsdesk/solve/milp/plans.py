"""From a solution of the model to a plan, and from a plan to the model's decisions."""

from collections.abc import Container, Iterator
from graphlib import TopologicalSorter
from itertools import pairwise
from operator import attrgetter

from lsdesk.model.calendar import Span
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.routes import load_time
from lsdesk.model.shop import Order
from lsdesk.model.sizing import SMALLEST
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, Values, is_variable

_DECIMALS = 9
_SHORTEST_PAUSE = 1e-7


def plan_of(model: Model, values: Values) -> Plan:
    def time(term: Linear) -> float:
        return round(model.value(term, values), _DECIMALS)

    def size(slot: Slot) -> float:
        units = model.value(slot.sublot.size, values)
        return round(units) if slot.sizing.whole else max(SMALLEST, round(units, _DECIMALS + 3))

    operations, pauses = [], dict[Key, tuple[Span, ...]]()
    for machine in model.queues:
        free = 0.0
        for slot in _sequence(model, machine, values):
            load = [slot, *(member for member, joins in slot.members[machine].items() if time(joins) > 0.5)]
            # The solver's noise must not turn two operations round.
            setup_start = max(free if machine in model.pieces else 0.0, time(slot.setup_start))
            start = setup_end = setup_start + time(slot.setups.get(machine, 0))
            if time(slot.start - slot.setup_end) > _SHORTEST_PAUSE:
                start = time(slot.start)
                pauses |= {each.key: ((setup_end, start),) for each in load}
            run = load_time([(each.step.modes[machine], size(each)) for each in load])
            free = max(start, round(start + run, _DECIMALS))
            operations += [Operation(*each.key, machine, size(each), setup_start, start, free) for each in load]
    planned = map(model.time.on_clock, sorted(operations, key=attrgetter("setup_start")))
    return Plan((*model.given.begun.values(), *planned), pauses)


def decisions_of(model: Model, plan: Plan) -> dict[int, float]:
    """The counts, machines, whole sizes, loads and sequence of a valid plan, by the number of their variable."""
    return {
        model.columns[term.name]: value
        for term, value in _decisions(model, model.time.plan(plan))
        if is_variable(term) and term.isInteger()
    }


def _sequence(model: Model, machine: str, values: Values) -> list[Slot]:
    def runs_here(slot: Slot) -> bool:
        return model.value(slot.leads[machine], values) > 0.5

    if machine not in model.pieces:
        return list(filter(runs_here, model.queues[machine]))
    pieces = [piece for piece in model.pieces[machine] if runs_here(piece.first)]
    firsts = [piece.first for piece in pieces]
    ahead = {b: sum(model.value(model.precedence[a, b, machine], values) for a in firsts if a is not b) for b in firsts}
    return [
        slot
        for first, last in sorted(pieces, key=lambda piece: ahead[piece.first])
        for slot in model.tasks[first.task][first.number - 1 : last.number]
        if runs_here(slot)
    ]


def _decisions(model: Model, plan: Plan) -> Iterator[tuple[Linear, float]]:
    place = {op.key: n for ops in plan.by_machine.values() for n, op in enumerate(ops)}
    filling: dict[Slot, Operation] = {}
    for order in model.shop.orders_to_make:
        for step in order.steps:
            ops = [plan.by_key[order.name, step, sublot] for sublot in _numbering(model, plan, place, order, step)]
            filling.update(zip(model.tasks[order.name, step], ops, strict=False))
    for slot in model.slots:
        op = filling.get(slot)
        yield slot.sublot.used, op is not None
        yield slot.sublot.size, round(op.quantity) if op else 0
        yield from ((on, op is not None and op.machine == machine) for machine, on in slot.on.items())
    for (a, b, machine), first in model.precedence.items():
        if a in filling and b in filling and filling[a].machine == machine == filling[b].machine:
            yield first, place[filling[a].key] < place[filling[b].key]
    yield from _loads(model, filling)
    yield from _orderings(model, filling)


def _loads(model: Model, filling: dict[Slot, Operation]) -> Iterator[tuple[Linear, float]]:
    for machine, slots in model.queues.items():
        here = {slot: op for slot in slots if (op := filling.get(slot)) and op.machine == machine}
        leaders = {round(op.start, 6): slot for slot, op in reversed(here.items())}
        for slot in slots:
            for member, joins in slot.members[machine].items():
                yield joins, member in here and leaders[round(here[member].start, 6)] is slot


def _orderings(model: Model, filling: dict[Slot, Operation]) -> Iterator[tuple[Linear, float]]:
    """Those that the plan rules out. The solver has little trouble with the rest."""
    moments = {
        term.name: at
        for slot, op in filling.items()
        if not slot.fact
        for term, at in zip(slot.times, op[-3:], strict=True)
    }
    for holds, *pair in model.orderings:
        earlier, later = (moments.get(term.name) if is_variable(term) else term for term in pair)
        if earlier is not None and later is not None and earlier > later + model.shop.clock.tolerance:
            yield holds, 0


def _numbering(model: Model, plan: Plan, place: dict[Key, int], order: Order, step: str) -> list[int]:
    """The plan's sublots of one step in the order in which `Symmetry` numbers them."""
    sublots = [op.sublot for op in plan.by_step[order.name, step]]
    if model.symmetry.follows_sequence(order):
        return _in_common_sequence(plan, order, model.shop.begun)
    if not (numbered := model.symmetry.numbered_steps(order)):
        return sublots
    attached = model.shop.settings.setups == "attached"
    ops = plan.by_step[order.name, step if step in numbered else numbered[0]]
    ops = sorted(ops, key=lambda op: (round(op.setup_start if attached else op.start, 7), place[op.key]))
    return [op.sublot for op in ops]


def _in_common_sequence(plan: Plan, order: Order, begun: Container[Key]) -> list[int]:
    graph: TopologicalSorter[tuple[str, int]] = TopologicalSorter()
    for op in plan.operations:
        graph.add((op.order, op.sublot))
    for ops in plan.by_machine.values():
        for earlier, later in pairwise(op for op in ops if op.key not in begun):
            graph.add((later.order, later.sublot), (earlier.order, earlier.sublot))
    return [sublot for name, sublot in graph.static_order() if name == order.name]
