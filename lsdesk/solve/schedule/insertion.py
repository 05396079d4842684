"""Fits new orders into a plan. The other work keeps its machines, sizes and sequence, and slides where it has to."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import USUAL_MAX_SUBLOTS
from lsdesk.solve.schedule.timing import Timing
from lsdesk.solve.schedule.warm_start import ops_of

_EFFORT = 50_000  # operations that may be timed in all: a count and no clock, so that the outcome can be repeated
_FEWEST_TRIALS = 2
_TOO_MANY = 2  # families for each trial
_SHARES = (0.0, 0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875)  # of the time until an order is due, coarse ones first

Family = tuple[str, ...]  # new orders that supply each other, and so move together


class Place(NamedTuple):
    turn: float  # the moment from which its sublots queue, each as it arrives
    sublots: int


def new_operations(order: Order, sublots: int, turn: float) -> list[Operation]:
    """In even sublots, as near to that number as the rules allow, and on no machine yet."""
    return [
        Operation(order.name, step, number, "", size, turn, turn, turn)
        for step in order.steps
        for sizing in [order.sizing_at(step)]
        for number, size in enumerate(sizing.even_sizes(min(sizing.counts, key=lambda each: abs(each - sublots))), 1)
    ]


def fitted_in(shop: Shop, plan: Plan, orders: Collection[str], since: float, *, is_urgent: bool = False) -> Plan | None:
    """`plan` has `orders` somewhere. They get the best turns from `since` on, and a split only where the goal gains.

    Urgent ones take the first turn, and their own lateness comes before the goal. None if no trial keeps the rules.
    """
    trials, end = _Trials(shop, plan, orders, is_urgent), max(since, float(plan.arrays.end.max())) + 1
    dues = {family: _due(shop, family, end) for family in _families(shop, orders)}

    def turn(family: Family, share: float) -> float:
        return since + share * max(0.0, dues[family] - since)

    if not is_urgent:
        trials.consider({family: Place(end, 1) for family in dues})
    for share in _SHARES[:1] if is_urgent else (0.5, 0.0):
        trials.consider({family: Place(turn(family, share), 1) for family in dues})
    if len(dues) > _TOO_MANY * trials.left:
        dues.clear()  # the trials that are left would reach too few of them to matter
    for family in sorted(dues, key=dues.__getitem__):
        turns = [] if is_urgent else [turn(family, share) for share in _SHARES[: trials.left // len(dues)]] + [end]
        for moment in turns:
            trials.vary(family, turn=moment)
        for sublots in (2, USUAL_MAX_SUBLOTS):
            trials.vary(family, sublots=sublots)
        del dues[family]
    return trials.best.plan() if trials.best else None


class _Trials:
    """Keeps the best: by the goal, then with the fewest sublots, then with the least delay to the other work."""

    def __init__(self, shop: Shop, plan: Plan, orders: Collection[str], is_urgent: bool) -> None:
        self._shop, self._urgent = shop, orders if is_urgent else ()
        self._others = Plan(tuple(op for op in plan.operations if op.order not in orders), plan.pauses)
        self._spare = (shop.settings.total_sublots or math.inf) - sum(self._others.sublot_counts.values())
        self._tried: set[tuple[Operation, ...]] = set()
        self._places: Mapping[Family, Place] = {}
        self._rank: tuple[float, ...] = (math.inf,)
        self.left = max(_FEWEST_TRIALS + 2 * is_urgent, _EFFORT // len(plan.operations))
        self.best: Timing | None = None

    def vary(self, family: Family, **change: Any) -> None:
        self.consider({**self._places, family: self._places[family]._replace(**change)})

    def consider(self, places: Mapping[Family, Place]) -> None:
        self._places = self._places or places
        if self.left <= 0:
            return
        orders = [(self._shop.orders[name], place) for family, place in places.items() for name in family]
        new = tuple(op for order, (turn, sublots) in orders for op in new_operations(order, sublots, turn))
        sublots = sum(Plan(new).sublot_counts.values())
        if new in self._tried or sublots > self._spare:
            return
        self._tried.add(new)
        self.left -= 1
        keys = [op.key for op in new]
        timing = Timing(self._shop, Plan((*self._others.operations, *new), self._others.pauses), keys, keys)
        if timing.score.violation:
            return
        placed = timing.operations(keys).values()
        late = [op.end - due for op in placed if op.order in self._urgent and (due := self._shop.orders[op.order].due)]
        delay = timing.moments[ops_of(timing.encoding, self._others)[1], 2].sum() if self._others.operations else 0
        figures = max([0, *late]), timing.score.objective, sublots, delay, sum(op.end for op in placed)
        if (rank := tuple(round(float(each), 6) for each in figures)) < self._rank:
            self._rank, self._places, self.best = rank, places, timing


def _families(shop: Shop, orders: Collection[str]) -> Sequence[Family]:
    families: dict[str, Family] = {name: (name,) for name in orders}
    for taker, maker in _links(shop, families):
        joint = tuple(dict.fromkeys((*families[maker], *families[taker])))
        families |= dict.fromkeys(joint, joint)
    return list(dict.fromkeys(families.values()))


def _links(shop: Shop, orders: Collection[str]) -> Iterator[tuple[str, str]]:
    for demand in shop.demands:
        if demand.order in orders:
            yield from ((demand.order, peg.order) for peg in demand.pegs if peg.order and peg.order in orders)


def _due(shop: Shop, family: Family, end: float) -> float:
    return min([end, *(due for name in family if (due := shop.orders[name].due) is not None)])
