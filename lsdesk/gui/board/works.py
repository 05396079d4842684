"""Crews, tools, loads, parts and reported work in a few words. A shop without them has nothing to say here."""

from collections.abc import Iterator
from functools import partial

from lsdesk.model.instructions import Instructions
from lsdesk.model.plan import Operation
from lsdesk.model.shop import Demand, Shop
from lsdesk.model.usage import pauses_of, started_quantity
from lsdesk.model.wording import format_duration, format_moment, format_number, format_some

Fact = tuple[str, str]


def operation_extras(instructions: Instructions, op: Operation) -> Iterator[Fact]:
    shop, load = instructions.shop, instructions.loads.get(op.key)
    has_scrap, calendar = shop.orders[op.order].steps[op.step].started > 1, shop.machines[op.machine].calendar
    paused = sum(calendar.working_time(*span) for span in pauses_of(shop, instructions.plan, op))
    others = [
        f"{x.order} #{x.sublot} ×{format_number(x.quantity)}" for x in (load[1].members if load else ()) if x != op
    ]
    facts = {
        "Start with": f"{format_number(started_quantity(shop, op))} units, for scrap" if has_scrap else "",
        "Pauses": f"{format_duration(shop.clock, paused)}, waiting for its crew" if paused else "",
        "Needs": instructions.resources(op),
        "Load": instructions.load(op).removeprefix("Load "),
        "With": format_some(others, 4) if others else "",
        "Takes": instructions.parts(op),
    }
    return ((title, text) for title, text in facts.items() if text)


def order_extras(shop: Shop, name: str) -> Iterator[Fact]:
    order = shop.orders[name]
    if order.left:
        left = {step: order.left.get(step, 0) for step in order.product.steps}
        yield "Left at step", " · ".join(f"{step}: {format_number(units)}" for step, units in left.items())
    for demand in (each for each in shop.demands if each.order == name):
        yield "Parts", f"{format_number(demand.units)} × {demand.component}: {format_some(_supplies(shop, demand))}"
    parents = (demand.order for demand in shop.demands for peg in demand.pegs if peg.order == name)
    if names := list(dict.fromkeys(parents)):
        yield "Goes into", format_some(names)


def _supplies(shop: Shop, demand: Demand) -> list[str]:
    """What is short comes first, so that it is never left out."""
    when, supplies = partial(format_moment, shop.clock), [f"{format_number(demand.short)} short"] * bool(demand.short)
    for peg in demand.pegs:
        source = f"from {peg.order}" if peg.order else f"delivered {when(peg.at)}" if peg.at else "in stock"
        supplies.append(source if peg.units == demand.units else f"{format_number(peg.units)} {source}")
    return supplies
