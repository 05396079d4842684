"""Where all times and sizes are whole numbers, so is the best makespan."""

import math

from lsdesk.model.features import FORMAT_1, LIVE_PLAN, WORKS, Feature
from lsdesk.model.shop import Shop

SUPPORTED = (FORMAT_1 | WORKS) - LIVE_PLAN - {Feature.CALENDARS, Feature.RESOURCE_CALENDARS}


def rounded_up(shop: Shop, makespan: float) -> float:
    modes = [o for product in shop.products.values() for step in product.steps.values() for o in step.modes.values()]
    times = [time for o in modes for time in (o.unit_time, o.setup_time, o.sublot_time, o.transfer_time)]
    times += [*shop.changeovers.values(), *(order.release for order in shop.orders.values())]
    times += [moment for demand in shop.demands for moment in (demand.short_from, *(peg.at for peg in demand.pegs))]
    is_whole = shop.features <= SUPPORTED and shop.settings.whole_units and not any(time % 1 for time in times)
    return math.ceil(makespan * (1 - 1e-12) - 1e-6) if is_whole else makespan
