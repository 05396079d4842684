"""Who shares a load or a queue with an operation, and who takes an order's parts."""

from collections.abc import Iterable, Sequence

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop


def load_of(shop: Shop, plan: Plan, op: Operation) -> list[Operation]:
    """`op`, and then the other members of its load if it is on a batch machine."""
    if shop.machines[op.machine].kind != "batch":
        return [op]
    slack, queue = shop.clock.tolerance, plan.by_machine.get(op.machine, ())
    mates = (each for each in queue if abs(each.start - op.start) <= slack and abs(each.end - op.end) <= slack)
    return [op, *(each for each in mates if each.key != op.key)]


def queue_on(shop: Shop, plan: Plan, machine: str) -> Sequence[Operation]:
    """The work that takes turns there. An unlimited machine has none."""
    return () if shop.machines[machine].kind == "unlimited" else plan.by_machine.get(machine, ())


def with_consumers(shop: Shop, orders: Iterable[str]) -> set[str]:
    """These orders, and all that their parts go into, through any number of levels."""
    return _reached(orders, _supplies(shop))


def with_suppliers(shop: Shop, orders: Iterable[str]) -> set[str]:
    """These orders, and all that make their parts, through any number of levels."""
    return _reached(orders, {(consumer, supplier) for supplier, consumer in _supplies(shop)})


def _supplies(shop: Shop) -> set[tuple[str, str]]:
    return {(peg.order, demand.order) for demand in shop.demands for peg in demand.pegs if peg.order}


def _reached(orders: Iterable[str], links: set[tuple[str, str]]) -> set[str]:
    found = set(orders)
    while more := {target for source, target in links if source in found} - found:
        found |= more
    return found
