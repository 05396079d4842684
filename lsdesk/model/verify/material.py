"""Whether each step has its components when it begins."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

import numpy as np

from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.material import Demand, Peg
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.wording import format_moment


def components(ledger: Ledger) -> Iterator[str]:
    if not ledger.shop.demands:
        return
    supplies, slack = _Supplies(ledger), ledger.shop.clock.tolerance
    begin = np.where(ledger.is_free, ledger.begin, -math.inf).tolist()  # begun work has taken its parts first
    for demand in ledger.shop.demands:
        taken = 0.0
        for row in sorted(ledger.rows_of(demand.order, demand.step), key=begin.__getitem__):
            op = ledger.plan.operations[row]
            taken += op.quantity * demand.per_unit
            if begin[row] > -math.inf and (lack := supplies.lack(demand, taken, begin[row] + slack)):
                yield f"{op.label}: it begins before it has its {demand.component}, {lack}."


class _Supplies:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._arrival = (ledger.rows.end + ledger.routing("transfer_time")).tolist()
        self._outputs = cache(self._last_steps)

    def lack(self, demand: Demand, taken: float, moment: float) -> str | None:
        """What the demand waits for, if it cannot have had `taken` units by `moment`."""
        clock, margin = self._ledger.shop.clock, SIZE_TOLERANCE * max(1, demand.per_unit)
        arrived = [self._arrived(peg, moment) for peg in demand.pegs]
        taken, pegged = min(taken, demand.units), demand.units - demand.short  # a surplus takes no components
        if min(taken, pegged) > sum(arrived) + margin:
            peg = next(peg for peg, units in zip(demand.pegs, arrived, strict=True) if units < peg.units)
            if peg.order is None:
                return f"which is delivered at {format_moment(clock, peg.at)}"
            return f"which order {peg.order} has yet to deliver"
        if moment < demand.short_from and taken > sum(arrived) + margin:
            return f"which is short, and cannot be there before {format_moment(clock, demand.short_from)}"
        return None

    def _arrived(self, peg: Peg, moment: float) -> float:
        if peg.order is None:
            return peg.units if peg.at <= moment else 0.0
        steps = self._outputs(peg.order)
        to_come = max(units[-1] - units[bisect_right(moments, moment)] for moments, units in steps)
        if not to_come:
            return peg.units
        in_all = max(self._ledger.shop.orders[peg.order].need, *(units[-1] for _, units in steps))
        return min(peg.units, max(0.0, in_all - to_come - peg.before))

    def _last_steps(self, order: str) -> list[tuple[list[float], list[float]]]:
        """For each, when its sublots arrive, and the units before the first and after each."""
        ledger, outputs = self._ledger, []
        for step in ledger.shop.orders[order].steps.values():
            if not step.feeds:
                rows = sorted(ledger.rows_of(order, step.name), key=self._arrival.__getitem__)
                units = accumulate((ledger.plan.operations[row].quantity for row in rows), initial=0.0)
                outputs.append(([self._arrival[row] for row in rows], list(units)))
        return outputs
