"""Re-timing only what a move reaches. In a large plan that is most often a handful of operations."""

import math
from collections.abc import Mapping

import numpy as np

from lsdesk.adjust.flow import operations_of, sources
from lsdesk.model.arrays import Flags, Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Shop

_NONE = -1
_UNMOVED = 1e-8


def rippled(shop: Shop, plan: Plan, moved: Mapping[Key, Operation]) -> Plan | None:
    """What `retime` gives for `plan` with operations of one order `moved`, or None where it takes `retime`."""
    rules = shop.settings
    ties_work_together = (
        rules.no_wait
        or rules.same_sequence
        or (rules.objective == "cost" and rules.wip_cost > 0)  # work is then held back for what follows it
        or rules.sublots == "variable"
        or any(machine.no_idle != "off" for machine in shop.machines.values())
        or not all(product.rules.intermingling for product in shop.products.values())
    )
    if ties_work_together:
        return None
    wanted = Ledger(shop, plan.revised(moved.values()))
    has_ties = (wanted.is_free & (wanted.run_time <= shop.clock.tolerance)).any()  # work of no length shares its start
    return None if has_ties else _Ripple(plan, wanted, next(iter(moved))[0]).run()


class _Ripple:
    """Operations are numbered by their turn: begun work, and then the rest by its wanted start."""

    def __init__(self, plan: Plan, ledger: Ledger, order: str) -> None:
        self._shop, self._plan = (shop := ledger.shop), plan
        is_own = ledger.tasks.order[ledger.task] == list(shop.orders).index(order)
        rows = _in_turn(ledger, order, is_own)
        turn, is_free = np.argsort(rows), ledger.is_free[rows]
        ahead = _ahead(ledger.rows.machine[rows], is_free)
        behind = np.full(len(rows), _NONE)
        behind[ahead[ahead != _NONE]] = np.flatnonzero(ahead != _NONE)
        feeders, takers = (turn[each] for each in ledger.side_by_side(ledger.tasks.feeders, ledger.tasks.takers))

        self._ops = list(ledger.operations(rows))
        self._ahead, self._behind = ahead.tolist(), behind.tolist()
        self._feeders, self._takers = _Links(takers, feeders, len(rows)), _Links(feeders, takers, len(rows))
        self._run_time, self._transfer = ledger.run_time[rows].tolist(), ledger.routing("transfer_time")[rows].tolist()
        self._pinned = {pin.key: pin.start for pin in shop.pins if pin.start is not None}
        self._is_own = is_own[rows].tolist()
        has_news = (is_own | _followed_before(plan, is_own))[rows]
        self._is_due = bytearray((has_news & is_free).tobytes())

    def run(self) -> Plan | None:
        changed, turn = [], _NONE
        while (turn := self._is_due.find(1, turn + 1)) != _NONE:
            old, new = self._ops[turn], self._timed(turn)
            if new is None:
                return None
            if self._is_own[turn] or math.dist(old[5:], new[5:]) > _UNMOVED:
                self._ops[turn] = new
                changed.append(new)
                for follower in (self._behind[turn], *self._takers.of(turn)):
                    if follower != _NONE:
                        self._is_due[follower] = 1
        return self._plan.revised(changed)

    def _timed(self, turn: int) -> Operation | None:
        """As early as it can run; None if that is after its pinned start."""
        shop, ops, op = self._shop, self._ops, self._ops[turn]
        order, calendar = shop.orders[op.order], shop.machines[op.machine].calendar
        ahead = shop.last_begun.get(op.machine) if self._ahead[turn] == _NONE else ops[self._ahead[turn]]
        before = (shop.orders[ahead.order].product.name, ahead.step) if ahead else None
        setup = shop.setup_time(op.machine, before, (order.product.name, op.step))
        free, ready = max(shop.now, ahead.end) if ahead else shop.now, order.release
        for feeder in self._feeders.of(turn):
            ready = max(ready, ops[feeder].end + self._transfer[feeder])
        if shop.settings.setups == "attached":
            worked = calendar.worked(max(free, ready)) + setup
        else:
            worked = max(calendar.worked(free) + setup, calendar.worked(ready))
        if (pinned := self._pinned.get(op[:3])) is not None:
            if calendar.resume(worked) > pinned + shop.clock.tolerance:
                return None
            worked = calendar.worked(pinned)
        start = round(calendar.resume(worked), 9)
        setup_start = round(calendar.resume(worked - setup), 9) if setup else start
        return Operation(*op[:5], setup_start, start, round(calendar.finish(start, self._run_time[turn]), 9))


class _Links:
    def __init__(self, tails: Indices, heads: Indices, count: int) -> None:
        self._heads: list[int] = heads[np.argsort(tails)].tolist()
        self._first: list[int] = [0, *np.cumsum(np.bincount(tails, minlength=count)).tolist()]

    def of(self, tail: int) -> list[int]:
        return self._heads[self._first[tail] : self._first[tail + 1]]


def _in_turn(ledger: Ledger, order: str, is_own: Flags) -> Indices:
    """The rows. Those of the moved order come no sooner than what feeds them, and last among equals."""
    shop, plan, own = ledger.shop, ledger.plan, np.flatnonzero(is_own & ledger.is_free)
    start = np.where(ledger.is_free, ledger.rows.start, -math.inf)
    row_of = {op.key: row for op, row in zip(ledger.operations(own), own.tolist(), strict=True)}
    for op in operations_of(shop, plan, order):
        if (row := row_of.get(op.key)) is not None:
            fed = (start[row_of[source.key]] for source in sources(shop, plan, op) if source.key in row_of)
            start[row] = max([start[row], *fed])
    return np.lexsort((ledger.rows.sublot, ledger.task, is_own, start))


def _followed_before(plan: Plan, is_own: Flags) -> Flags:
    """The rows that ran right behind the moved order."""
    rows, followed = plan.arrays.by_machine, np.zeros(len(is_own), dtype=bool)
    followed[rows[1:]] = is_own[rows[:-1]]
    return followed


def _ahead(machine: Indices, is_free: Flags) -> Indices:
    """For operations in running order, the place of the one before each on its machine, begun work aside."""
    queued = np.flatnonzero(is_free)[np.argsort(machine[is_free], kind="stable")]
    follows = machine[queued[1:]] == machine[queued[:-1]]
    ahead = np.full(len(machine), _NONE)
    ahead[queued[1:][follows]] = queued[:-1][follows]
    return ahead
