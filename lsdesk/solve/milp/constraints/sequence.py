"""A machine does one thing at a time. Binaries say which of two pieces comes first (Manne's formulation)."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations, pairwise, permutations

from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, is_settled
from lsdesk.solve.milp.scope import may_be_instant

Arc = tuple[Hashable, Hashable, Linear]  # the first comes before the second, unless the third is above 0


def keep_machines_exclusive(model: Model) -> None:
    _keep_turns(model)
    decisions: dict[Hashable, Linear] = {}
    for machine, pieces in model.pieces.items():
        for one, other in combinations(pieces, 2):
            a, b = one.first, other.first
            first = _precedence(model, decisions, a, b, machine)
            model.precedence[a, b, machine], model.precedence[b, a, machine] = first, 1 - first
            apart = model.elsewhere(a, machine) + model.elsewhere(b, machine)
            if not is_settled(first + apart):
                model.not_after(one.last.end, b.setup_start, unless=1 - first + apart)
            if not is_settled(first):
                model.not_after(other.last.end, a.setup_start, unless=first + apart)
        _keep_blocks(model, machine)
        _link_turns(model, machine)
    for number, machine in enumerate(model.pieces, 1):
        slots = [piece.first for piece in model.pieces[machine]]
        instants = [slot for slot in slots if may_be_instant(slot.sizing, slot.step.modes[machine])]
        if len(instants) > 2 and not model.shop.settings.same_sequence:
            _forbid_cycles(model, f"m{number}", _arcs(model, machine, instants))


def keep_common_sequence(model: Model) -> None:
    """The binaries are shared by all machines already. What is left is that they form no cycle."""
    if not model.shop.settings.same_sequence:
        return
    arcs = {}
    for (a, b, _), first in model.precedence.items():
        earlier, later = _places(a, b)
        arcs[earlier, later] = earlier, later, 1 - first
    _forbid_cycles(model, "all", arcs.values())


def _keep_turns(model: Model) -> None:
    symmetry = model.symmetry
    for slots in model.tasks.values():
        order, step = slots[0].order, slots[0].step.name
        for earlier, later in pairwise(slots):
            if symmetry.in_turn(order, step) and symmetry.is_anchored(order, step):
                model.not_after(earlier.end, later.setup_start)
            elif step in symmetry.numbered_steps(order):
                model.not_after(model.begin(earlier), model.begin(later))


def _precedence(model: Model, decisions: dict[Hashable, Linear], a: Slot, b: Slot, machine: str) -> Linear:
    """1 if `a` comes before `b`, which is queued after it. Pairs that must agree share one binary."""
    if a.task == b.task and model.symmetry.in_turn(a.order, a.step.name):
        return 1
    decision: Hashable = a, b
    if model.shop.settings.same_sequence:
        decision = _places(a, b)
    elif a.task != b.task and any(blocks := [model.symmetry.is_block(slot.order, machine) for slot in (a, b)]):
        decision = a.task if blocks[0] else a, b.task if blocks[1] else b, machine
    if decision not in decisions:
        decisions[decision] = model.binary(f"before_{a.tag}_{b.tag}_{len(decisions)}")
    return decisions[decision]


def _places(a: Slot, b: Slot) -> tuple[Hashable, Hashable]:
    """What stands for the two in the common sequence, or within their order's place in it."""

    def place(slot: Slot) -> Hashable:
        if slot.order.rules.intermingling:
            return slot.order.name, slot.number
        if a.order is not b.order:
            return slot.order.name
        return slot.key if slot.order.sizing.kind == "variable" else (slot.order.name, slot.number)

    return place(a), place(b)


def _keep_blocks(model: Model, machine: str) -> None:
    """Under same_sequence, no_idle can hold sublots together that each have a place of their own."""
    if not model.shop.settings.same_sequence or model.shop.machines[machine].no_idle != "order":
        return
    before = model.precedence
    for a, b in combinations(model.queues[machine], 2):
        if a.task != b.task or not a.order.rules.intermingling:
            continue
        for other in (slot for slot in model.queues[machine] if slot.task != a.task):
            if (a, other, machine) in before and (b, other, machine) in before:
                apart = sum(model.elsewhere(slot, machine) for slot in (a, b, other))
                model.at_most(before[a, other, machine], before[b, other, machine] + apart)
                model.at_most(before[b, other, machine], before[a, other, machine] + apart)


def _link_turns(model: Model, machine: str) -> None:
    """Implied, but it prunes well (Buscher and Shen): what follows a sublot also follows the one before it."""
    symmetry, slots = model.symmetry, [piece.first for piece in model.pieces[machine]]
    for a, b in pairwise(slots):
        if a.task != b.task or not symmetry.is_anchored(a.order, a.step.name):
            continue
        if not symmetry.in_turn(a.order, a.step.name):
            continue
        for other in (slot for slot in slots if slot.task != a.task):
            first, second = model.precedence[a, other, machine], model.precedence[b, other, machine]
            model.at_most(second, first + model.elsewhere(other, machine))
            model.at_most(first, second + b.sublot.used + model.elsewhere(other, machine))


def _arcs(model: Model, machine: str, slots: list[Slot]) -> Iterator[Arc]:
    for a, b in permutations(slots, 2):
        yield a, b, 1 - model.precedence[a, b, machine] + model.elsewhere(a, machine) + model.elsewhere(b, machine)


def _forbid_cycles(model: Model, tag: str, arcs: Iterable[Arc]) -> None:
    """By ranks that rise along every arc (Miller, Tucker and Zemlin)."""
    leaving = defaultdict(list)
    for earlier, later, unless in arcs:
        leaving[earlier].append((later, unless))
    ranks = {node: model.real(f"rank_{tag}_{n}", len(leaving) - 1) for n, node in enumerate(leaving, 1)}
    for earlier, successors in leaving.items():
        for later, unless in successors:
            model.at_most(ranks[earlier] + 1, ranks[later] + len(ranks) * unless)
