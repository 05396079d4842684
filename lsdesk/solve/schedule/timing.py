"""What the rest of lsdesk asks the core about a plan: its times, their causes, and the room that it leaves."""

import math
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.native.kernel import NONE, TINY, allocate
from lsdesk.solve.schedule.calendars import finish_at
from lsdesk.solve.schedule.decode import Trace, replay
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding, encode
from lsdesk.solve.schedule.placement import earliest_start
from lsdesk.solve.schedule.postponement import postponement
from lsdesk.solve.schedule.postponing import postpone
from lsdesk.solve.schedule.setups import run_time, setup_between
from lsdesk.solve.schedule.slack import find_slack
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.schedule.warm_start import ops_of, solution_from_plan

_FAR = 1000  # times the plan's length: as good as no deadline

_recent: deque[Encoding] = deque(maxlen=1)  # one change by hand follows another in the same shop


class Gap(NamedTuple):
    """A place in a machine's queue."""

    machine: str
    before: Key | None
    after: Key | None
    end: float  # of the operation that would go there


class Timing:
    """The sizes, machines and sequence of a plan, with each operation as early as the rules allow."""

    def __init__(self, shop: Shop, plan: Plan, floating: Collection[Key] = (), moved: Collection[Key] = ()) -> None:
        """`floating` and `moved` are as for `solution_from_plan`. The shop must have something to make."""
        self.encoding = _encoding(shop, plan)
        self.decoder = Decoder(self.encoding)
        self.solution = solution_from_plan(self.decoder, plan, floating, moved)
        self.score = self.decoder.score(self.solution)
        self.moments = self.decoder.moments(self.solution, is_timed=True)

    def plan(self) -> Plan:
        return self.decoder.plan(self.solution, renumbers=False, moments=self.moments)

    def operations(self, keys: Iterable[Key]) -> dict[Key, Operation]:
        """Quicker than `plan`, for a few that have not begun."""
        ops, numbers = np.array(list(map(self.encoding.op, keys)), np.int64), self.encoding.table("ops")["slot"] + 1
        return {op.key: op for op in self.decoder.operations(self.solution, ops, self.moments, numbers)}

    def postponed(self, deadlines: Mapping[str, float], latest: Mapping[Key, float], *, passes: bool) -> Plan | None:
        """Each operation as late as it can run, with no order past its deadline and none begun after its `latest`.

        With `passes`, machines may take their work in another order. None if no_wait or no_idle do not settle.
        """
        if not (decoder := self.postponing(deadlines, latest, passes=passes)):
            return None
        return decoder.plan(self.solution, renumbers=False, moments=decoder.moments(self.solution, is_timed=True))

    def postponing(
        self, deadlines: Mapping[str, float], latest: Mapping[Key, float], *, passes: bool
    ) -> Decoder | None:
        """A decoder that holds the times of `postponed`, and can score nothing more."""
        decoder, solution = Decoder(self.encoding), self.solution
        while True:  # until the profiles have room for all the bookings
            decoder.score(solution)
            times = decoder.times
            work = postponement(self.encoding, solution, times, deadlines, latest, passes=passes)
            is_settled = decoder.run(postpone, solution, times, work)
            if decoder.times is times:
                return decoder if is_settled else None


class Replay(Timing):
    """Each run starts as in the plan, unless it could start at most `early` before that or `late` after it."""

    def __init__(self, shop: Shop, plan: Plan, early: float = 0.0, late: float = 0.0) -> None:
        super().__init__(shop, plan)
        self._trace, (rows, ops) = allocate(Trace, len(self.moments)), ops_of(self.encoding, plan)
        self._trace.start[:], self.decoder.times.delay[:] = self.moments[:, 1], 0.0
        self._trace.start[ops] = plan.arrays.start[rows]
        self.decoder.run(replay, self.solution, self.decoder.times, self._trace, early, late)
        self.moments = self.decoder.moments(self.solution, is_timed=True)

    def ready(self, key: Key) -> tuple[float, Key | None]:
        """When the units of an operation that has not begun are there, and the one that brings the last of them."""
        op = self.encoding.op(key)
        return float(self._trace.ready[op]), self._key(self._trace.supplier[op])

    def short_of(self, key: Key) -> str | None:
        """The crew or tool that an operation, or its load, waited for last."""
        times, op = self.decoder.times, self.encoding.op(key)
        if not self.encoding.table("modes")["is_shared"][times.mode[op]] or self.solution.place[op] == NONE:
            return None
        while times.previous[op] != NONE and times.shared.load_stop[times.previous[op]] > self.solution.place[op]:
            op = times.previous[op]
        return None if (index := times.shared.short_of[op]) == NONE else list(self.encoding.shop.resources)[index]

    def gaps(self, key: Key, deadlines: Mapping[str, float], ignored: Collection[Key]) -> Iterator[Gap]:
        """Where an operation fits, by the latest starts at which no order misses its deadline."""
        data, times, op = self.encoding.data, self.decoder.times, self.encoding.op(key)
        limits = [deadlines.get(order.name, _FAR * (1 + self.moments.max())) for order in self.encoding.orders]
        self.decoder.run(find_slack, self.solution, times, np.array(limits, float), True)
        task, skipped, ready = data.tasks[data.ops[op].task], set(map(self.encoding.op, ignored)), self.ready(key)[0]
        for mode in range(task.first_mode, task.first_mode + task.modes):
            index, run, after = data.modes[mode].machine, run_time(data, mode, self.solution.size[op]), NONE
            while True:  # from the end of the queue back
                if (before := times.last[index]) not in skipped:
                    end, room = earliest_start(data, times, mode, ready)[0] + run, math.inf
                    if after != NONE and not data.machines[index].is_unlimited:
                        room = (
                            times.worked_start[after]
                            + times.delay[after]
                            - setup_between(data, mode, times.mode[after])
                        )
                    if end <= room + TINY:
                        name, end = (
                            list(self.encoding.shop.machines)[index],
                            finish_at(data.spans, data.machines[index], end),
                        )
                        yield Gap(name, self._key(before), self._key(after), end)
                    after = before
                if before == NONE or self.solution.place[before] == NONE:
                    break
                times.last[index] = times.previous[before]

    def _key(self, op: int) -> Key | None:
        return None if op == NONE else self.encoding.key(op)


def by_beginnings(plan: Plan) -> Iterator[Plan]:
    """For a plan whose operations have changed places: rows from which `Timing` is likely to find it again."""
    for moment in ("setup_start", "start"):
        yield Plan(tuple(sorted(plan.operations, key=attrgetter(moment))))


def _encoding(shop: Shop, plan: Plan) -> Encoding:
    most = max([1, *plan.sublot_counts.values(), *(pin.sublot + 1 for pin in shop.pins)])
    for known in tuple(_recent):
        if known.shop.orders is shop.orders and known.restriction.most_sublots >= most:
            return known if known.shop is shop else known.with_pins(shop)
    encoding = encode(shop, Restriction(most))
    if len(shop.orders) > 1:  # a preview of one order is quick anyway, and must not displace its shop
        _recent.append(encoding)
    return encoding
