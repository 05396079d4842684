"""Times solutions, and writes them out as plans."""

from collections import defaultdict
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from lsdesk.model.calendar import Span
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.solve.native.engine import best_engine
from lsdesk.solve.native.kernel import NONE, Floats, Ints
from lsdesk.solve.schedule.begun import new_times
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score
from lsdesk.solve.schedule.preferences import full_score
from lsdesk.solve.schedule.slack import read_clock
from lsdesk.solve.schedule.solution import BOOKINGS, IS_FULL, Solution, copied

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_FIRST_ROOM = 3


class Decoder:
    """Holds the times of the solution that it scored last, so each thread needs its own."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self._room = encoding, _FIRST_ROOM
        self.times = new_times(encoding, self._room)

    def run(
        self,
        kernel: Callable[Concatenate[ProblemData, Arguments], Value],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Value:
        """Calls an entry, compiled if it is by now, with the problem data in the form that it reads."""
        twin: Callable[..., Value] | None = best_engine().get(kernel)
        value = twin(self.encoding.packed, *arguments) if twin else kernel(self.encoding.data, *arguments, **_)
        if self.times.profiles.counters[IS_FULL]:  # kernels allocate nothing, and count that as a violation
            self._room *= 4
            self.times = new_times(self.encoding, self._room)
        return value

    def score(self, solution: Solution) -> Score:
        times, score = self.times, self.run(full_score, solution, self.times)
        return score if self.times is times else self.score(solution)

    def frozen(self, solution: Solution) -> Solution:
        """A copy of the solution in which each op has the machine that it gets now."""
        self.score(solution)
        return copied(solution)._replace(choice=np.where(solution.size > 0, self.modes, solution.choice))

    @property
    def modes(self) -> Ints:
        return self.times.mode[: len(self.encoding.packed.ops)]

    def moments(self, solution: Solution, *, is_timed: bool = False) -> Floats:
        """The setup start, start and end of each op."""
        moments = np.zeros((len(solution.size), 3))
        if not is_timed:
            self.score(solution)
        self.run(read_clock, solution, self.times, moments.ravel())
        return moments

    def plan(self, solution: Solution, *, renumbers: bool = True, moments: Floats | None = None) -> Plan:
        """With `renumbers`, sublots that no pin names are counted in the order in which they start."""
        moments = self.moments(solution) if moments is None else moments
        numbers = self._numbers(solution, moments[:, 1].round(9) * renumbers)
        planned = self.operations(solution, solution.sequence[solution.size[solution.sequence] > 0], moments, numbers)
        return Plan((*self.encoding.shop.begun.values(), *planned), self.pauses(solution, numbers))

    def operations(self, solution: Solution, ops: Ints, moments: Floats, numbers: Ints) -> list[Operation]:
        sizes, machines = solution.size[ops].round(9), np.array(list(self.encoding.shop.machines), object)
        columns = (
            *self.encoding.task_names[:, self.encoding.table("ops")["task"][ops]],
            numbers[ops],
            machines[self.encoding.table("modes")["machine"][self.modes[ops]]],
            sizes.astype(np.int64) if self.encoding.packed.rules.whole else sizes,
            *(moments[ops].round(9) + 0.0).T,
        )
        return list(map(Operation._make, zip(*(column.tolist() for column in columns), strict=True)))

    def pauses(self, solution: Solution, numbers: Ints) -> dict[Key, tuple[Span, ...]]:
        """Of the solution that was timed last. Each member of a load has those of its leader."""
        profiles, pauses = self.times.profiles, defaultdict[Key, tuple[Span, ...]](tuple)
        for booking in np.flatnonzero(profiles.resource[: profiles.counters[BOOKINGS]] == NONE).tolist():
            place, span = profiles.place[booking], (round(profiles.begin[booking], 9), round(profiles.end[booking], 9))
            members = solution.sequence[place : self.times.shared.load_stop[solution.sequence[place]]]
            for op in members[solution.size[members] > 0].tolist():
                pauses[*self.encoding.key(op)[:2], int(numbers[op])] += ((float(span[0]), float(span[1])),)
        return dict(pauses)

    def _numbers(self, solution: Solution, starts: Floats) -> Ints:
        ops, orders, tasks = map(self.encoding.table, ("ops", "orders", "tasks"))
        number, order = np.arange(len(ops)), orders[ops["order"]]
        # Unless sublots are variable, the first step speaks for all.
        leaders = np.where(order["sublots"] == VARIABLE, number, tasks["first_op"][order["first_task"]] + ops["slot"])
        is_fixed = (np.bincount(leaders, ops["is_required"], len(ops)) > 0)[leaders]
        ranked = np.lexsort((np.where(is_fixed, -1.0, starts[leaders]), solution.size == 0, ops["task"]))
        return np.asarray(ops["slot"][np.argsort(ranked)] + 1, np.int64)
