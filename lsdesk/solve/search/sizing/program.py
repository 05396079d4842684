"""With its machines and sequence fixed, a solution's sizes and times are a linear program.

Calendars are taken as the delays that they cause now, and work in progress is weighed by the sizes it has now.
"""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.native.kernel import NONE, Floats
from lsdesk.solve.schedule.data import (
    COMPLETION,
    COST,
    MAKESPAN,
    NEVER_IDLE,
    NO_IDLE_IN_ORDER,
    TARDINESS,
    VARIABLE,
    OrderRow,
    linked,
)
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.solution import Solution

Terms = list[tuple[int, float]]

_SMALLEST = 1e-5


class SizingProgram:
    def __init__(self, decoder: Decoder, solution: Solution, *, keeps_sizes: bool = False) -> None:
        self.keeps_sizes = keeps_sizes
        self.data, self.solution, self.times = decoder.encoding.data, solution, decoder.times
        self.moments = decoder.moments(solution).tolist()
        self.columns: list[list[float]] = []  # the lower limit, upper limit and cost of each
        self.rows: list[tuple[float, Terms, float]] = []
        self.size: dict[int, int] = {}
        self.ops = [op for op in solution.sequence.tolist() if solution.size[op]]
        self.start = {op: self._start_column(op) for op in self.ops}
        rules = self.data.rules
        self.makespan = self._column(
            0, math.inf, rules.makespan_cost if rules.goal == COST else 1e-4 + (rules.goal == MAKESPAN)
        )
        for order in self.data.orders:
            self._add_sizes(order)
        for op in self.ops:
            self._add_arcs(op)
        for order in self.data.orders:
            self._add_completion(order)
        self._add_capacities()

    def _column(self, lower: float, upper: float, cost: float = 0.0) -> int:
        self.columns.append([lower, upper, cost])
        return len(self.columns) - 1

    def _used(self, task: int) -> list[int]:
        first = self.data.tasks[task].first_op
        slots = self.data.orders[self.data.tasks[task].order].slots
        return [op for op in range(first, first + slots) if self.solution.size[op]]

    def _lead(self, op: int) -> float:
        """The time from the start of its setup to that of its run."""
        return float(self.moments[op][1] - self.moments[op][0])

    def _start_column(self, op: int) -> int:
        row = self.data.ops[op]
        if row.pinned_start >= 0:
            return self._column(row.pinned_start, row.pinned_start)
        machine = self.data.machines[self.data.modes[self.times.mode[op]].machine]
        lower = row.release + self._lead(op) * (not self.data.rules.detached)
        return self._column(max(lower, machine.worked_by_now + self._lead(op)), math.inf)

    def _end(self, op: int, sign: float) -> tuple[Terms, float]:
        """The op's end as terms and a constant, times `sign`."""
        if op not in self.start:
            return [], sign * float(self.times.end[op])
        unit_time = self.data.modes[self.times.mode[op]].unit_time
        fixed = self.moments[op][2] - self.moments[op][1] - unit_time * self.solution.size[op]
        return [(self.start[op], sign), (self.size[op], sign * unit_time)], sign * fixed

    def _after(self, column: int, op: int, lag: float, *, is_tight: bool = False) -> None:
        terms, constant = self._end(op, -1)
        least = lag - constant
        self.rows.append((least, [(column, 1.0), *terms], least if is_tight and terms else math.inf))

    def _add_sizes(self, order: OrderRow) -> None:
        is_variable = order.sublots == VARIABLE
        for task in range(order.first_task, order.first_task + order.tasks):
            ops, is_own = self._used(task), is_variable or task == order.first_task
            for op in ops:
                if is_own:
                    self.size[op] = self._column(
                        max(order.min_size, order.grain and min(order.grain, self.solution.size[op]), _SMALLEST),
                        order.max_size,
                    )
                else:
                    self.size[op] = self.size[op - order.slots]
                column = self.columns[self.size[op]]
                if self.keeps_sizes or self.data.ops[op].pinned_size >= 0:
                    column[0] = column[1] = self.solution.size[op]
                column[2] += self.data.modes[self.times.mode[op]].unit_cost * (self.data.rules.goal == COST)
            if is_own and not self.keeps_sizes:
                need = self.data.tasks[task].need
                self.rows.append((need, [(self.size[op], 1.0) for op in ops], need))

    def _add_arcs(self, op: int) -> None:
        data, row, previous = self.data, self.data.ops[op], int(self.times.previous[op])
        if previous != NONE:
            rule = data.machines[data.modes[self.times.mode[op]].machine].no_idle
            is_tight = rule == NEVER_IDLE or (rule == NO_IDLE_IN_ORDER and data.ops[previous].task == row.task)
            self._after(self.start[op], previous, self._lead(op), is_tight=is_tight)
        for source in self._sources(op):
            lag = data.modes[self.times.mode[source]].transfer_time + self._lead(op) * (not data.rules.detached)
            self._after(self.start[op], source, lag, is_tight=data.rules.no_wait)

    def _sources(self, op: int) -> Iterator[int]:
        """The ops that it waits for. Variable sublots keep drawing on the deliveries that they need now."""
        data, row, solution = self.data, self.data.ops[op], self.solution
        ready = ready_time(data, solution, self.times, op)[0]
        drawing = [sibling for sibling in self._used(row.task) if solution.place[sibling] <= solution.place[op]]
        for arc in data.arcs[row.first_input : row.first_input + row.inputs]:
            earlier = (each for each in range(*linked(arc, op)) if solution.place[each] < solution.place[op])
            sources = [each for each in earlier if solution.size[each] and self.times.arrival[each] <= ready]
            yield from sources
            if not arc.is_direct:
                drawn = [(self.size[each], -arc.rate) for each in drawing]
                self.rows.append((arc.before, [*drawn, *((self.size[each], 1.0) for each in sources)], math.inf))

    def _add_completion(self, order: OrderRow) -> None:
        rules = self.data.rules
        done = self._column(0, math.inf, order.weight / rules.total_weight * (rules.goal == COMPLETION))
        self.rows.append((0.0, [(self.makespan, 1.0), (done, -1.0)], math.inf))
        if order.due < math.inf and rules.goal in (TARDINESS, COST):
            late = self._column(0, math.inf, order.weight * (rules.late_cost if rules.goal == COST else 1))
            self.rows.append((-order.due, [(late, 1.0), (done, -1.0)], math.inf))
        for task in range(order.first_task, order.first_task + order.tasks):
            for op in self._used(task):
                if self.data.tasks[task].is_last:
                    self._after(done, op, 0.0)
                elif rules.wip_cost:
                    for column, factor in [(done, 1.0), *self._end(op, -1)[0]]:
                        self.columns[column][2] += rules.wip_cost * self.solution.size[op] * factor

    def _add_capacities(self) -> None:
        for index, machine in enumerate(self.data.machines):
            if machine.capacity < math.inf:
                modes = {op: self.data.modes[self.times.mode[op]] for op in self.ops}
                own = {op: mode for op, mode in modes.items() if mode.machine == index}
                fixed = sum(mode.sublot_time + self.times.setup[op] for op, mode in own.items())
                terms = [(self.size[op], mode.unit_time) for op, mode in own.items()]
                self.rows.append((-math.inf, terms, machine.capacity - fixed))

    def solve(self, seconds: float) -> Floats | None:
        """The value of each column, which `size` and `start` name by op; None if there is no answer in time."""
        import highspy  # it takes a while to load, and many searches never get here

        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for mode, value in {"output_flag": False, "time_limit": seconds, "threads": 1}.items():
            highs.setOptionValue(mode, value)
        lower, upper, cost = np.array(self.columns, dtype=float).T.copy()
        highs.addVars(len(cost), lower, upper)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        least, rows, most = zip(*self.rows, strict=True)
        merged = [_merged(terms) for terms in rows]
        starts = np.cumsum([0, *map(len, merged)], dtype=np.int32)
        indices = np.array([column for terms in merged for column in terms], dtype=np.int32)
        factors = np.array([factor for terms in merged for factor in terms.values()], dtype=float)
        highs.addRows(len(rows), np.array(least), np.array(most), len(indices), starts[:-1], indices, factors)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(highs.getSolution().col_value)


def _merged(terms: Terms) -> dict[int, float]:
    merged: dict[int, float] = {}
    for column, factor in terms:
        merged[column] = merged.get(column, 0.0) + factor
    return merged
