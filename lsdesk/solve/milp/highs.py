"""Runs HiGHS on a PuLP program.

PuLP's own interface is of no use here: it says "Optimal" after a time-out, drops a starting solution and the
bound, and has no way to solve again with some variables fixed.

HiGHS's tolerances are absolute, and with large numbers it proves false optima. So it gets the program scaled.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import highspy
import numpy as np
import pulp

from lsdesk.solve.milp.program import Linear, Program, Values

_Status = highspy.HighsModelStatus
_ENDS_WITH_BOUND = _Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt
_LARGEST = 4096  # that a scaled variable, or term of a row, can become
_NODES_TO_COMPLETE = 200
_NODES_FOR_TIES = 2_000
_OPTIONS: dict[str, float] = {
    "output_flag": False,
    "threads": 1,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_rel_gap": 1e-7,
    "mip_abs_gap": 1e-9,
    # Small enough that a big M times it leaves times right. At 1e-9, HiGHS now and then cuts off the optimum.
    "mip_feasibility_tolerance": 1e-8,
    "primal_feasibility_tolerance": 1e-8,
}


@dataclass(frozen=True)
class Outcome:
    values: Values | None
    bound: float  # infinite if no solution exists
    is_final: bool  # the solution is optimal, or none exists


@dataclass(frozen=True)
class Listener:
    """Called by HiGHS while it searches."""

    should_stop: Callable[[], bool]
    on_bound: Callable[[float], None] = lambda _: None
    on_solution: Callable[[Values], None] = lambda _: None
    outside_solution: Callable[[], Values | None] = lambda: None


class Solver:
    def __init__(self, program: Program) -> None:
        self._program = program
        variables, rows = program.variables, program.lp.constraints()
        lower = np.array([-math.inf if each.lowBound is None else each.lowBound for each in variables])
        upper = np.array([math.inf if each.upBound is None else each.upBound for each in variables])
        reach = np.where(upper < math.inf, upper, 1)
        entries = [(n, program.columns[v.name], by) for n, row in enumerate(rows) for v, by in row.items() if by]
        places, columns, factors = (np.array(each) for each in zip(*entries, strict=True))
        row_reach = np.zeros(len(rows))
        np.maximum.at(row_reach, places, np.abs(factors) * reach[columns])
        self._is_integer = np.array([each.cat == pulp.LpInteger for each in variables])
        self._units, self._row_units = np.where(self._is_integer, 1, _unit(reach)), _unit(row_reach)
        self._lp = lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(variables), len(rows)
        lp.col_cost_, self._goal_unit = self._costs(program.lp.objective)
        lp.col_lower_, lp.col_upper_ = lower / self._units, upper / self._units
        lp.integrality_ = [highspy.HighsVarType(int(each)) for each in self._is_integer]
        lp.row_upper_ = limits = np.array([-row.constant for row in rows]) / self._row_units
        lp.row_lower_ = np.where([row.sense == pulp.LpConstraintEQ for row in rows], limits, -math.inf).tolist()
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_, lp.a_matrix_.index_ = np.searchsorted(places, range(len(rows) + 1)).tolist(), columns
        lp.a_matrix_.value_ = factors * self._units[columns] / self._row_units[places]

    def search(self, seconds: float, listener: Listener, start: Values | None = None) -> Outcome:
        highs = self._new(seconds)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start / self._units)
            # Whoever supplies a start searches better than these do.
            for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
                highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)

        def poll(event: highspy.HighsCallbackEvent) -> None:
            if math.isfinite(bound := event.data_out.mip_dual_bound):
                listener.on_bound(bound * self._goal_unit)
            event.interrupt(listener.should_stop())

        def take(event: highspy.HighsCallbackEvent) -> None:
            if event.data_in is not None and (values := listener.outside_solution()) is not None:
                event.data_in.setSolution(values / self._units)

        highs.cbMipInterrupt.subscribe(poll)
        highs.cbMipUserSolution.subscribe(take)
        highs.cbMipImprovingSolution.subscribe(lambda e: listener.on_solution(e.data_out.mip_solution * self._units))
        values, status, info = self._run(highs), highs.getModelStatus(), highs.getInfo()
        if status == _Status.kInfeasible:
            return Outcome(None, math.inf, is_final=True)
        # HiGHS has no bound to show where it settles the matter before its first linear program.
        bound = info.objective_function_value if status == _Status.kOptimal else 0.0
        if status in _ENDS_WITH_BOUND and self._is_integer.any() and math.isfinite(info.mip_dual_bound):
            bound = info.mip_dual_bound
        return Outcome(values, bound * self._goal_unit, status == _Status.kOptimal)

    def complete(self, fixed: Mapping[int, float], seconds: float) -> Values | None:
        """A good solution in which the integers with these numbers have these values."""
        return self._run(_fix(self._new(seconds, mip_max_nodes=_NODES_TO_COMPLETE), fixed))

    def polish(self, values: Values, second_goal: Linear, seconds: float) -> Values | None:
        """The best solution with the same integers, now exactly whole. Among those, the least in `second_goal`."""
        whole = {n: round(values[n]) for n in np.flatnonzero(self._is_integer).tolist()}
        highs = _fix(self._new(seconds, solve_relaxation=True), whole)
        if (best := self._run(highs)) is None:
            return None
        self._change_goal(highs, highs.getObjectiveValue(), second_goal)
        return best if (tidied := self._run(highs)) is None else tidied

    def among_equals(self, values: Values, second_goal: Linear, seconds: float, stop: Callable[[], bool]) -> Values:
        """A solution that is as good as this one, and as low in `second_goal` as the time allows."""
        highs, scaled = self._new(seconds, mip_max_nodes=_NODES_FOR_TIES), values / self._units
        self._change_goal(highs, float(np.dot(self._lp.col_cost_, scaled)), second_goal)
        highs.setSolution(len(scaled), np.arange(len(scaled), dtype=np.int32), scaled)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
        return values if (found := self._run(highs)) is None else found

    def prices(self, seconds: float) -> Values | None:
        """The dual value of each row, in the relaxation without integers."""
        (highs := self._new(seconds, solve_relaxation=True)).run()
        is_solved = highs.getModelStatus() == _Status.kOptimal
        return self._goal_unit / self._row_units * highs.getSolution().row_dual if is_solved else None

    def relaxation(self, seconds: float) -> Callable[[Mapping[int, float]], float]:
        """Gives the relaxation's optimum as the same integers are fixed to other values, each time from the last."""
        highs = self._new(seconds, solve_relaxation=True)

        def optimum(fixed: Mapping[int, float]) -> float:
            _fix(highs, fixed).run()
            is_solved = highs.getModelStatus() == _Status.kOptimal
            return highs.getObjectiveValue() * self._goal_unit if is_solved else math.inf

        return optimum

    def _new(self, seconds: float, **options: float) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (_OPTIONS | options | {"time_limit": float(seconds)}).items():
            highs.setOptionValue(name, value)
        highs.passModel(self._lp)
        return highs

    def _change_goal(self, highs: highspy.Highs, most: float, second_goal: Linear) -> None:
        """The first goal, scaled, stays at `most` or below."""
        columns = np.arange(len(self._units), dtype=np.int32)
        highs.addRow(-math.inf, most, len(columns), columns, self._lp.col_cost_)
        highs.changeColsCost(len(columns), columns, self._costs(second_goal)[0])

    def _run(self, highs: highspy.Highs) -> Values | None:
        highs.run()
        is_feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return self._units * highs.getSolution().col_value if is_feasible else None

    def _costs(self, goal: Linear) -> tuple[Values, float]:
        """The goal's coefficients, scaled to lie around 1, and the unit in which they count it."""
        costs = np.zeros(len(self._units))
        for variable, factor in pulp.lpSum([goal]).items():
            costs[self._program.columns[variable.name]] = factor
        costs *= self._units
        unit = 2.0 ** round(np.log2(np.abs(costs[costs != 0])).mean()) if costs.any() else 1.0
        return costs / unit, unit


def _unit(reach: Values) -> Values:
    """Powers of two, since scaling by them rounds nothing."""
    return np.exp2(np.ceil(np.log2(np.maximum(1.0, reach / _LARGEST))))


def _fix(highs: highspy.Highs, fixed: Mapping[int, float]) -> highspy.Highs:
    values = np.array(list(fixed.values()), dtype=float)
    highs.changeColsBounds(len(fixed), np.array(list(fixed), dtype=np.int32), values, values)
    return highs
