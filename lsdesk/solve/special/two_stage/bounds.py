"""Two bounds from the single machine's work: its sum for the makespan, and shortest first for completion."""

import math
from itertools import accumulate

from lsdesk.model.features import Feature
from lsdesk.model.shop import Shop
from lsdesk.solve.special.two_stage.line import Line
from lsdesk.solve.special.two_stage.one_lot import least_makespan, least_tail


def lower_bound(shop: Shop, line: Line) -> float:
    """Cheng's bounds, plus the time that lots need beyond the single machine's work."""
    work = {lot: lot.single_work(lot.order.sizing.counts[0]) for lot in line.lots}
    is_variable = Feature.VARIABLE_SUBLOTS in shop.features  # which can beat the closed form: one removal feeds several
    alone = {lot: work[lot] + least_tail(lot) if is_variable else least_makespan(lot) for lot in line.lots}
    # Where lots intermingle, other work can fill the time that one lot alone would leave idle.
    in_blocks = len(line.lots) == 1 or not any(lot.order.rules.intermingling for lot in line.lots)
    beyond = {lot: alone[lot] - work[lot] if in_blocks else least_tail(lot) for lot in line.lots}
    least_beyond = min(beyond.values())
    if shop.settings.objective == "makespan":
        return max(sum(work.values()) + least_beyond, *alone.values())

    lots = sorted(line.lots, key=lambda lot: work[lot] / lot.order.weight if lot.order.weight else math.inf)
    queued = sum(
        lot.order.weight * (done + (least_beyond if line.mirrored else beyond[lot]))
        for lot, done in zip(lots, accumulate(work[lot] for lot in lots), strict=True)
    )
    apart = sum(lot.order.weight * alone[lot] for lot in lots)
    return max(queued, apart) / (sum(order.weight for order in shop.orders.values()) or 1)
