"""The rules on a plan as a whole: one common sequence, the budget of sublots, pins and recorded progress."""

import math
from collections.abc import Callable, Hashable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.plan import Operation
from lsdesk.model.sizing import SIZE_TOLERANCE


def sequence(ledger: Ledger) -> Iterator[str]:
    shop = ledger.shop

    def place(op: Operation) -> Hashable:
        return (op.order, op.sublot) if shop.orders[op.order].rules.intermingling else op.order

    if not shop.settings.same_sequence:
        return
    queues = [[op for op in ops if op.key not in shop.begun] for ops in ledger.plan.by_machine.values()]
    by_sublot = shop.settings.sublots == "variable" or _agree(queues, lambda op: (op.order, op.sublot))
    if not (by_sublot and _agree(queues, place)):
        yield "The machines do not follow one common sequence, as same_sequence demands."


def _agree(queues: list[list[Operation]], place: Callable[[Operation], Hashable]) -> bool:
    """Whether one order of the places agrees with every machine."""
    graph: TopologicalSorter[Hashable] = TopologicalSorter()
    for ops in queues:
        for earlier, later in pairwise(map(place, ops)):
            if earlier != later:
                graph.add(later, earlier)
    try:
        graph.prepare()
    except CycleError:
        return False
    return True


def budget(ledger: Ledger) -> Iterator[str]:
    allowed = ledger.shop.settings.total_sublots
    if allowed is not None and (used := sum(ledger.plan.sublot_counts.values())) > allowed:
        yield f"The plan has {used} sublots, and total_sublots allows {allowed}."


def pins(ledger: Ledger) -> Iterator[str]:
    shop = ledger.shop
    for pin in shop.pins:
        op = ledger.plan.by_key.get(pin.key)
        if (
            op is None
            or pin.machine not in (None, op.machine)
            or (pin.quantity is not None and abs(pin.quantity - op.quantity) > SIZE_TOLERANCE)
            or (pin.start is not None and abs(pin.start - op.start) > shop.clock.tolerance)
        ):
            yield f"Order {pin.order}, step {pin.step}, sublot {pin.sublot}: its pin is not kept."


def progress(ledger: Ledger) -> Iterator[str]:
    shop = ledger.shop
    for key, fact in shop.begun.items():
        op = ledger.plan.by_key.get(key)
        if (
            op is None
            or op.machine != fact.machine
            or abs(op.quantity - fact.quantity) > SIZE_TOLERANCE
            or math.dist((op.setup_start, op.start, op.end), (fact.setup_start, fact.start, fact.end))
            > 2 * shop.clock.tolerance
        ):
            yield f"{fact.label}: it has begun, and differs from its recorded progress."
