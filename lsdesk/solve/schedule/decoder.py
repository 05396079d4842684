"""Times solutions, and writes them out as plans."""

from functools import cached_property

import numpy as np

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.native.engine import INTERPRETED, Engine, best_engine
from lsdesk.solve.native.kernel import Floats, Ints
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import new_times


class Decoder:
    """Holds the times of the solution that it scored last, so each thread needs its own."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.times = new_times(encoding)

    def kit(self) -> tuple[Engine, ProblemData]:
        """The quickest kernels at hand, and the plant in the form that they read."""
        engine = best_engine()
        return engine, self.encoding.data if engine is INTERPRETED else self.encoding.packed

    def score(self, solution: Solution) -> Score:
        engine, data = self.kit()
        return engine.evaluate(data, solution, self.times, 0)

    def frozen(self, solution: Solution) -> Solution:
        """A copy of the solution in which each op has the machine that it gets now."""
        self.score(solution)
        choice = np.where(solution.size > 0, self.times.mode, solution.choice)
        return Solution(solution.sequence.copy(), solution.place.copy(), solution.size.copy(), choice)

    def moments(self, solution: Solution) -> Floats:
        """The setup start, start and end of each op."""
        engine, data = self.kit()
        moments = np.zeros((len(data.ops), 3))
        engine.evaluate(data, solution, self.times, 0)
        engine.read_clock(data, solution, self.times, moments.ravel())
        return moments

    def plan(self, solution: Solution, *, renumbers: bool = True, moments: Floats | None = None) -> Plan:
        """With `renumbers`, sublots that no pin names are counted in the order in which they start."""
        encoding, moments = self.encoding, (self.moments(solution) if moments is None else moments).round(9) + 0.0
        ops = solution.sequence[solution.size[solution.sequence] > 0]
        tasks, modes = encoding.packed_ops["task"][ops], self.times.mode[ops]
        sizes = solution.size[ops].round(9)
        columns = (
            self._task_names[0][tasks],
            self._task_names[1][tasks],
            self._numbers(solution, moments[:, 1] * renumbers)[ops],
            self._mode_machines[modes],
            sizes.astype(np.int64) if encoding.data.rules.whole else sizes,
            *moments[ops].T,
        )
        planned = map(Operation._make, zip(*(column.tolist() for column in columns), strict=True))
        return Plan((*encoding.shop.begun.values(), *planned))

    def _numbers(self, solution: Solution, starts: Floats) -> Ints:
        rows, data = self.encoding.packed_ops, self.encoding.data
        first_ops = np.arange(len(rows)) - rows["slot"]
        is_fixed = rows["is_required"]
        if data.rules.sublots != VARIABLE:  # the first step speaks for all
            leaders = np.array([data.tasks[order.first_task].first_op for order in data.orders])
            leaders = leaders[rows["order"]] + rows["slot"]
            starts, is_fixed = starts[leaders], (np.bincount(leaders, is_fixed, len(rows)) > 0)[leaders]
        ranked = np.lexsort((np.where(is_fixed, -1.0, starts), solution.size == 0, first_ops))
        numbers = np.empty(len(rows), np.int64)
        numbers[ranked] = rows["slot"] + 1
        return numbers

    @cached_property
    def _task_names(self) -> np.ndarray:
        return np.array(list(self.encoding.tasks), dtype=object).T

    @cached_property
    def _mode_machines(self) -> np.ndarray:
        return np.array(self.encoding.machine_names, dtype=object)[[row.machine for row in self.encoding.data.modes]]
