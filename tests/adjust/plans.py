"""Small plans whose times can be worked out in the head."""

from lsdesk.adjust.retime import timed
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from tests.model.shops import result_of


def workshop(settings=None, **tables):
    """A, B and C of 60 units each are sawn (1 min a unit) and milled (2 min), in that sequence and unsplit.

    Saw:     A 0-60, B 60-120, C 120-180
    Mill 1:  A 60-180, B 180-300, C 300-420;  Mill 2 is idle.
    """
    problem = Problem.from_dict(
        {
            "settings": settings or {},
            "machines": [{"machine": "Saw"}, *({"machine": f"Mill {n}", "group": "Milling"} for n in (1, 2))],
            "routings": [
                {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1},
                {"product": "P", "step": "20", "machine": "Milling", "unit_time": 2},
            ],
            "orders": [{"order": name, "product": "P", "quantity": 60, "due": 360} for name in "ABC"],
            **tables,
        }
    )
    shop = checked_shop(problem)
    wanted = [
        Operation(order.name, step, 1, machine, order.need, turn, turn, turn)
        for turn, order in enumerate(shop.orders_to_make)
        for step, machine in (("10", "Saw"), ("20", "Mill 1"))
        if step in order.steps
    ]
    return result_of(shop, timed(shop, Plan(tuple(wanted))))


def queue(result, machine):
    """Such as "A 0-60, B 60-120"."""
    return ", ".join(f"{op.order} {op.start:g}-{op.end:g}" for op in result.plan.by_machine.get(machine, ()))


def sizes(result, order, step="10"):
    return [op.quantity for op in result.plan.by_step[order, step]]


def pinned(result):
    return {pin.key: pin.start for pin in result.shop.pins}
