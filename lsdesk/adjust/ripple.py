"""Re-timing only what a move reaches. In a large plan that is most often a handful of operations."""

import math
from collections.abc import Iterable, Mapping
from typing import Self, cast

import numpy as np

from lsdesk.model.arrays import Flags, Floats, Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.flow import operations_of, sources
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Pin, Shop

_UNMOVED = 1e-8
_TIMES = ("setup_start", "start", "end")


class Ripple:
    """Gives what `retime` would, or None where it takes `retime`.

    Operations are numbered by their turn: begun work, and then the rest by its wanted start. After them comes an
    entry for each machine, which stands for what lies before its queue.
    """

    @classmethod
    def of(cls, shop: Shop, plan: Plan, moved: Mapping[Key, Operation]) -> Self | None:
        """For `plan` with operations of one order `moved`."""
        if _ties_work_together(shop):
            return None
        order = next(iter(moved))[0]
        own = {op.key: row for row, op in enumerate(plan.operations) if op.order == order}
        columns = {name: [getattr(op, name) for op in moved.values()] for name in ("machine", *_TIMES)}
        wanted = Ledger(shop, plan.revised([own[key] for key in moved], **columns))
        is_instant = wanted.is_free & (wanted.run_time <= shop.clock.tolerance)  # it shares its start with other work
        return None if is_instant.any() else cls(plan, wanted, own)

    def __init__(self, plan: Plan, wanted: Ledger, own: Mapping[Key, int]) -> None:
        shop, count = wanted.shop, len(plan.operations)
        self._wanted, self._own = wanted, own
        self._old_times = np.array([getattr(wanted.rows, name) for name in _TIMES])
        self._rows = rows = _in_turn(plan, wanted, own)
        self._turns, is_free, is_own = np.argsort(rows), wanted.is_free[rows], np.isin(rows, list(own.values()))
        self._ahead = ahead = _ahead(wanted.machine[rows], is_free)
        self._behind = np.full(count + len(shop.machines), count)
        self._behind[ahead[is_free]] = np.flatnonzero(is_free)
        feeders, takers = (self._turns[x] for x in wanted.side_by_side(wanted.tasks.feeders, wanted.tasks.takers))
        self._feeders, self._takers = _links(takers, feeders, count), _links(feeders, takers, count)

        self._is_own = is_own & is_free
        follows_own = np.isin(ahead, np.flatnonzero(is_own)) | np.isin(rows, _followers(plan, own.values()))
        self._has_news = (is_own | follows_own) & is_free
        at_setup, self._at_start, at_end = wanted.worked[:, rows]
        self._setup = self._at_start - at_setup
        self._setup[self._has_news] = [self._setup_time(turn) for turn in np.flatnonzero(self._has_news).tolist()]
        calendars = [machine.calendar for machine in shop.machines.values()]
        free = [max(shop.now, op.end) if (op := shop.last_begun.get(name)) else shop.now for name in shop.machines]
        self._end = np.append(wanted.rows.end[rows], free)
        self._at_end = np.append(at_end, [each.worked(moment) for each, moment in zip(calendars, free, strict=True)])

    def landing(self, keys: Iterable[Key]) -> dict[Key, Operation] | None:
        """Where these operations of the moved order come to lie. Nothing after them is timed."""
        rows = {key: self._own[key] for key in keys}
        if (times := self._swept(self._wanted.shop.pins, self._turns[list(rows.values())].max())) is None:
            return None
        return {
            key: Operation(*self._wanted.plan.by_key[key][:5], *times[:, row].tolist()) for key, row in rows.items()
        }

    def plan(self, pins: Iterable[Pin]) -> Plan | None:
        if (times := self._swept(pins, len(self._rows) - 1)) is None:
            return None
        rows = np.flatnonzero((abs(times - self._old_times) > _UNMOVED).any(axis=0))
        return self._wanted.plan.revised(rows.tolist(), **dict(zip(_TIMES, times[:, rows].tolist(), strict=True)))

    def _swept(self, pins: Iterable[Pin], last: int) -> Floats | None:
        """Each row's three times, with the turns up to `last` as early as they can run; None if one misses its pin.

        The loop may pass every operation of a large plan. So it reads memory views, which index much faster than
        arrays, and counts in working time.
        """
        wanted, rows, shop = self._wanted, self._rows, self._wanted.shop
        calendars, machine = [each.calendar for each in shop.machines.values()], wanted.machine[rows].data
        releases = np.array([order.release for order in shop.orders.values()])[wanted.tasks.order[wanted.task]]
        release, run, transfer = (x[rows].data for x in (releases, wanted.run_time, wanted.routing("transfer_time")))
        ahead, behind, setup, is_own = (x.data for x in (self._ahead, self._behind, self._setup, self._is_own))
        at_start, at_end, end = (
            cast("memoryview[float]", x.copy().data) for x in (self._at_start, self._at_end, self._end)
        )
        first_feeder, feeders, first_taker, takers = (x.data for x in (*self._feeders, *self._takers))
        pinned, is_attached = self._pinned(pins), shop.settings.setups == "attached"
        is_due, turn = bytearray(self._has_news.tobytes() + b"\0"), -1
        while (turn := is_due.find(1, turn + 1, last + 1)) >= 0:
            calendar = calendars[machine[turn]]
            ready: float = release[turn]
            for feeder in feeders[first_feeder[turn] : first_feeder[turn + 1]]:
                if (arrival := end[feeder] + transfer[feeder]) > ready:
                    ready = arrival
            worked = at_end[ahead[turn]] + setup[turn]
            if ready > end[ahead[turn]]:
                worked = max(worked, calendar.worked(ready) + is_attached * setup[turn])
            if turn in pinned:
                if calendar.resume(worked) > pinned[turn] + shop.clock.tolerance:
                    return None
                worked = calendar.worked(pinned[turn])
            if is_own[turn] or abs(worked - at_start[turn]) > _UNMOVED:
                at_start[turn], at_end[turn], end[turn] = worked, worked + run[turn], calendar.reach(worked + run[turn])
                is_due[behind[turn]] = 1
                for taker in takers[first_taker[turn] : first_taker[turn + 1]]:
                    is_due[taker] = 1
        starts, ends, was_due = (np.asarray(x)[self._turns] for x in (at_start, end, is_due))
        new = [*wanted.calendars.resume(np.array([starts - self._setup[self._turns], starts])), ends]
        return np.where(was_due, np.round(new, 9), self._old_times)

    def _pinned(self, pins: Iterable[Pin]) -> dict[int, float]:
        """The pinned starts, by turn."""
        wanted, starts = self._wanted, {pin.key: pin.start for pin in pins if pin.start is not None}
        tasks = np.array([wanted.tasks.task_numbers[key[:2]] for key in starts], dtype=np.intp)
        places = wanted.sublots[0][tasks] + np.array([key[2] - 1 for key in starts], dtype=np.intp)
        return dict(zip(self._turns[wanted.rows.by_task[places]].tolist(), starts.values(), strict=True))

    def _setup_time(self, turn: int) -> float:
        shop, ops, ahead = self._wanted.shop, self._wanted.plan.operations, self._ahead[turn]
        op = ops[self._rows[turn]]
        last = ops[self._rows[ahead]] if ahead < len(ops) else shop.last_begun.get(op.machine)
        before = (shop.orders[last.order].product.name, last.step) if last else None
        return shop.setup_time(op.machine, before, (shop.orders[op.order].product.name, op.step))


def _ties_work_together(shop: Shop) -> bool:
    rules = shop.settings
    return (
        rules.no_wait
        or rules.same_sequence
        or (rules.objective == "cost" and rules.wip_cost > 0)  # work is then held back for what follows it
        or rules.sublots == "variable"
        or any(machine.no_idle != "off" for machine in shop.machines.values())
        or not all(product.rules.intermingling for product in shop.products.values())
    )


def _links(tails: Indices, heads: Indices, count: int) -> tuple[Indices, Indices]:
    """Where each tail's heads begin in the second array, which holds them tail by tail."""
    return np.append(0, np.cumsum(np.bincount(tails, minlength=count))), heads[np.argsort(tails)]


def _in_turn(plan: Plan, wanted: Ledger, own: Mapping[Key, int]) -> Indices:
    """The rows. Those of the moved order come no sooner than what feeds them, and last among equals."""
    shop, start = wanted.shop, np.where(wanted.is_free, wanted.rows.start, -math.inf)
    for op in operations_of(shop, plan, next(iter(own))[0]):
        start[own[op.key]] = max(start[own[each.key]] for each in (op, *sources(shop, plan, op)))
    is_own = np.isin(np.arange(len(start)), list(own.values()))
    return np.lexsort((wanted.rows.sublot, wanted.task, is_own, start))


def _followers(plan: Plan, rows: Iterable[int]) -> Indices:
    """The rows that run right behind these."""
    queues = plan.arrays.by_machine
    return queues[1:][np.isin(queues[:-1], list(rows))]


def _ahead(machine: Indices, is_free: Flags) -> Indices:
    """For each turn, the one before it on its machine, begun work aside, or else the machine's own entry."""
    queued = np.flatnonzero(is_free)[np.argsort(machine[is_free], kind="stable")]
    follows = machine[queued[1:]] == machine[queued[:-1]]
    ahead = len(machine) + machine
    ahead[queued[1:][follows]] = queued[:-1][follows]
    return ahead
