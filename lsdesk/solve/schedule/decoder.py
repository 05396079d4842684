"""Times solutions, and writes them out as plans."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.native.engine import best_engine
from lsdesk.solve.native.kernel import NONE, Floats, Ints, allocate, floats, ints
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score, evaluate
from lsdesk.solve.schedule.slack import read_clock
from lsdesk.solve.schedule.solution import Solution, Times, copied

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class Decoder:
    """Holds the times of the solution that it scored last, so each thread needs its own."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.begun = np.array([encoding.op(key) for key in encoding.shop.begun], np.int64)
        self.times = self.new_times()

    def run(
        self,
        kernel: Callable[Concatenate[ProblemData, Arguments], Value],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Value:
        """Calls an entry, compiled if it is by now, with the problem data in the form that it reads."""
        twin: Callable[..., Value] | None = best_engine().get(kernel)
        return twin(self.encoding.packed, *arguments) if twin else kernel(self.encoding.data, *arguments, **_)

    def score(self, solution: Solution) -> Score:
        return self.run(evaluate, solution, self.times, 0)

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
        return Plan((*self.encoding.shop.begun.values(), *planned))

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

    def new_times(self) -> Times:
        """Times that hold the begun work and nothing else."""
        encoding, shop, begun = self.encoding, self.encoding.shop, list(self.encoding.shop.begun.values())
        entries, orders = len(encoding.packed.ops) + len(shop.machines), len(encoding.orders)
        lasts = [encoding.op(op.key) if (op := shop.last_begun.get(name)) else NONE for name in shop.machines]
        links = {name: ints(entries, NONE) for name in ("previous", "cause", "last")}
        times = allocate(Times, entries, **links, begun=np.array(lasts, np.int64), completion=floats(orders))
        tasks, machines = encoding.table("ops")["task"][self.begun], [op.machine for op in begun]
        times.mode[self.begun], times.stamp[self.begun] = encoding.modes(tasks, machines, np.arange(len(begun))), NONE
        times.end[self.begun] = [op.end for op in begun]
        times.arrival[self.begun] = [op.end + shop.mode(op).transfer_time for op in begun]
        times.worked_end[self.begun] = [shop.machines[op.machine].calendar.worked(op.end) for op in begun]
        return times

    def _numbers(self, solution: Solution, starts: Floats) -> Ints:
        ops, orders, tasks = map(self.encoding.table, ("ops", "orders", "tasks"))
        number, order = np.arange(len(ops)), orders[ops["order"]]
        # Unless sublots are variable, the first step speaks for all.
        leaders = np.where(order["sublots"] == VARIABLE, number, tasks["first_op"][order["first_task"]] + ops["slot"])
        is_fixed = (np.bincount(leaders, ops["is_required"], len(ops)) > 0)[leaders]
        ranked = np.lexsort((np.where(is_fixed, -1.0, starts[leaders]), solution.size == 0, ops["task"]))
        return np.asarray(ops["slot"][np.argsort(ranked)] + 1, np.int64)
