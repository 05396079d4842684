"""Says why a solution is not a plan."""

import math

from lsdesk.model.verify import verify
from lsdesk.model.wording import format_duration, format_moment
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution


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
