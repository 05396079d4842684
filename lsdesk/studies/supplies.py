"""Which part or delivery a quoted order waits for."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lsdesk.model.flow import arrival, part_sources
from lsdesk.model.material import Demand
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SMALLEST
from lsdesk.model.wording import format_moment, format_number
from lsdesk.studies.formatting import some_of
from lsdesk.studies.new_order import NewOrder


class _Supply(NamedTuple):
    at: float  # when the last of its units that the demand takes are there
    demand: Demand
    order: str | None = None  # that makes them
    is_short: bool = False


def what_sets_the_date(result: Result, name: str, *, is_soonest: bool) -> str:
    """Follows the last supply to arrive down the bill. Empty if all that the order takes is there now.

    `is_soonest` says that going ahead of all other orders gains it nothing.
    """
    chain = list(_last_supplies(result, name))
    if not chain:
        return ""
    first, *deeper = (_describe(result.shop, supply) for supply in chain)
    why = "".join(f", which waits for {each}" for each in deeper)
    if not _holds_up(result, chain[0]):
        return f"Its last supply is {first}{why}; after that, capacity sets the date."
    return f"The date is set by {first}{why}{'' if is_soonest else ', and by the work of other orders'}."


def material_notes(new: NewOrder) -> Iterator[str]:
    shop = new.shop
    if parts := [shop.orders[name] for name in reversed(new.parts)]:
        made = some_of([f"{format_number(order.quantity)} × {order.product.name}" for order in parts])
        yield f"It comes with orders for its missing parts: {made}."
    short: dict[str, float] = defaultdict(float)
    for demand in (each for each in shop.demands if each.order in new.orders and each.short):
        short[demand.component] += demand.short
    if shop.settings.whole_units:
        short = {part: math.ceil(units - SMALLEST) for part, units in short.items()}
    if short:
        yield f"To be bought: {some_of([f'{format_number(units)} × {part}' for part, units in short.items()])}."


def unknown_lead_times(new: NewOrder) -> str:
    """A warning where the date counts on getting at once what nothing supplies."""
    short = (each.component for each in new.shop.demands if each.order in new.orders and each.short)
    names = [name for name in dict.fromkeys(short) if not new.shop.products[name].lead_time]
    return f"Do not promise it yet: there is too little {some_of(names)}, and no lead time is set." * bool(names)


def _last_supplies(result: Result, name: str) -> Iterator[_Supply]:
    """Below the first level, only as long as each holds its order up."""
    order: str | None = name
    while order:
        supplies = (
            each for demand in result.shop.demands if demand.order == order for each in _supplies(result, demand)
        )
        awaited = [each for each in supplies if each.at > result.shop.now]
        holding = [each for each in awaited if _holds_up(result, each)]
        if not (candidates := holding or (awaited if order == name else [])):
            return
        yield (last := max(candidates, key=lambda each: each.at))
        order = last.order


def _supplies(result: Result, demand: Demand) -> list[_Supply]:
    shop, plan = result.shop, result.plan
    makers = (each for op in plan.by_step[demand.order, demand.step] for each in part_sources(shop, plan, op))
    made = {op.order: arrival(shop, op) for op in sorted(makers, key=lambda op: arrival(shop, op))}
    supplies = [_Supply(made.get(peg.order or "", peg.at), demand, peg.order) for peg in demand.pegs]
    return [*supplies, _Supply(demand.short_from, demand, is_short=True)] if demand.short else supplies


def _holds_up(result: Result, supply: _Supply) -> bool:
    """Whether a sublot of its step begins at the first working moment after it."""
    shop, slack = result.shop, result.shop.clock.tolerance
    for op in result.plan.by_step[supply.demand.order, supply.demand.step]:
        begin = op.setup_start if shop.settings.setups == "attached" else op.start
        if begin > supply.at - slack and shop.machines[op.machine].calendar.working_time(supply.at, begin) <= slack:
            return True
    return False


def _describe(shop: Shop, supply: _Supply) -> str:
    part, when = supply.demand.component, format_moment(shop.clock, supply.at)
    when = when if shop.clock.start else f"after {when}"
    if supply.order:
        return f"{part} from order {supply.order} (there {when})"
    return (
        f"{part} that is still to be bought (there {when})" if supply.is_short else f"the delivery of {part} ({when})"
    )
