"""Times drafts, and writes them out as plans."""

from functools import cached_property

import numpy as np

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.search.arrays import new_times
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.engine import INTERPRETED, Engine, best_engine
from lsdesk.solve.search.kernels import Floats, Ints
from lsdesk.solve.search.kernels.plant import VARIABLE, Plant
from lsdesk.solve.search.kernels.scoring import Score
from lsdesk.solve.search.kernels.state import Draft


class Timetable:
    """Holds the times of the draft that it scored last, so each thread needs its own."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.times = new_times(encoding)

    def kit(self) -> tuple[Engine, Plant]:
        """The quickest kernels at hand, and the plant in the form that they read."""
        engine = best_engine()
        return engine, self.encoding.plant if engine is INTERPRETED else self.encoding.packed

    def score(self, draft: Draft) -> Score:
        engine, plant = self.kit()
        return engine.evaluate(plant, draft, self.times, 0)

    def frozen(self, draft: Draft) -> Draft:
        """A copy of the draft in which each op has the machine that it gets now."""
        self.score(draft)
        choice = np.where(draft.size > 0, self.times.option, draft.choice)
        return Draft(draft.sequence.copy(), draft.place.copy(), draft.size.copy(), choice)

    def moments(self, draft: Draft) -> Floats:
        """The setup start, start and end of each op."""
        engine, plant = self.kit()
        moments = np.zeros((len(plant.ops), 3))
        engine.evaluate(plant, draft, self.times, 0)
        engine.read_clock(plant, draft, self.times, moments.ravel())
        return moments

    def plan(self, draft: Draft, *, renumbers: bool = True, moments: Floats | None = None) -> Plan:
        """With `renumbers`, sublots that no pin names are counted in the order in which they start."""
        encoding, moments = self.encoding, (self.moments(draft) if moments is None else moments).round(9) + 0.0
        ops = draft.sequence[draft.size[draft.sequence] > 0]
        tasks, options = encoding.packed_ops["task"][ops], self.times.option[ops]
        sizes = draft.size[ops].round(9)
        columns = (
            self._task_names[0][tasks],
            self._task_names[1][tasks],
            self._numbers(draft, moments[:, 1] * renumbers)[ops],
            self._option_machines[options],
            sizes.astype(np.int64) if encoding.plant.rules.whole else sizes,
            *moments[ops].T,
        )
        planned = map(Operation._make, zip(*(column.tolist() for column in columns), strict=True))
        return Plan((*encoding.shop.begun.values(), *planned))

    def _numbers(self, draft: Draft, starts: Floats) -> Ints:
        rows, plant = self.encoding.packed_ops, self.encoding.plant
        first_ops = np.arange(len(rows)) - rows["slot"]
        is_fixed = rows["is_required"]
        if plant.rules.sublots != VARIABLE:  # the first step speaks for all
            leaders = np.array([plant.tasks[order.first_task].first_op for order in plant.orders])
            leaders = leaders[rows["order"]] + rows["slot"]
            starts, is_fixed = starts[leaders], (np.bincount(leaders, is_fixed, len(rows)) > 0)[leaders]
        ranked = np.lexsort((np.where(is_fixed, -1.0, starts), draft.size == 0, first_ops))
        numbers = np.empty(len(rows), np.int64)
        numbers[ranked] = rows["slot"] + 1
        return numbers

    @cached_property
    def _task_names(self) -> np.ndarray:
        return np.array(list(self.encoding.tasks), dtype=object).T

    @cached_property
    def _option_machines(self) -> np.ndarray:
        return np.array(self.encoding.machine_names, dtype=object)[[row.machine for row in self.encoding.plant.options]]
