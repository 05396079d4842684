"""Times for a plan whose sizes, machines and sequence are given, or the reason why it has none."""

import math
from collections.abc import Collection

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Key, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_duration, format_moment
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.schedule.timing import Timing


def retime(shop: Shop, wanted: Plan, floating: Collection[Key] = (), moved: Collection[Key] = ()) -> Plan:
    """Runs each operation of `wanted` as early as the rules allow, in the order of its starts.

    Where the starts contradict the flow, the flow wins. Raises NoPlanError if that sequence breaks a rule or pin.
    """
    if not shop.orders_to_make:
        return Plan(())
    timing = Timing(shop, wanted, floating, moved)
    if timing.score.violation:
        raise NoPlanError(explain_violation(timing.decoder, timing.solution), proven=False)
    return timing.plan()


def explain_violation(decoder: Decoder, solution: Solution) -> str:
    shop = decoder.encoding.shop
    if decoder.score(solution).violation == math.inf:
        return "A sublot would start before its units are made."
    plan = decoder.plan(solution, renumbers=False)
    for pin in shop.pins:
        op = plan.by_key.get(pin.key)
        if op and pin.start is not None and op.start > pin.start + shop.clock.tolerance:
            pinned, delay = format_moment(shop.clock, pin.start), format_duration(shop.clock, op.start - pin.start)
            return f"{op.label} is pinned to {pinned}, and could start only {delay} later. Unpin or move it."
    return next(iter(verify(shop, plan)), "The rules leave no room for this sequence.")
