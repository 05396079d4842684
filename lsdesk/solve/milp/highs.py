"""Runs HiGHS on a PuLP program.

PuLP's own interface is of no use here: it says "Optimal" after a time-out, drops a starting solution and the
bound, and has no way to solve again with some variables fixed.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
import pulp

from lsdesk.solve.milp.program import Linear, Program

Values = Sequence[float]  # one for each of the program's variables

# Well below the smallest sublot, and small enough that a big M times it leaves times right.
_TOLERANCE = 1e-9
_GAP = 1e-7
_NODES_TO_COMPLETE = 200

_Status = highspy.HighsModelStatus
_FEASIBLE = 2  # of primal_solution_status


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
        self._lp = _matrix(program)
        self._integers = [n for n, each in enumerate(program.variables) if each.cat == pulp.LpInteger]

    def search(self, seconds: float, listener: Listener, start: Values | None = None) -> Outcome:
        highs = self._new(seconds)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), np.array(start))
            # Whoever supplies a start searches better than these do.
            for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
                highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)

        def poll(event: highspy.HighsCallbackEvent) -> None:
            if math.isfinite(bound := event.data_out.mip_dual_bound):
                listener.on_bound(bound)
            event.interrupt(listener.should_stop())

        def take(event: highspy.HighsCallbackEvent) -> None:
            if event.data_in is not None and (values := listener.outside_solution()) is not None:
                event.data_in.setSolution(np.array(values))

        highs.cbMipInterrupt.subscribe(poll)
        highs.cbMipUserSolution.subscribe(take)
        highs.cbMipImprovingSolution.subscribe(lambda event: listener.on_solution(list(event.data_out.mip_solution)))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _Status.kInfeasible:
            return Outcome(None, math.inf, is_final=True)
        bound = info.mip_dual_bound if status in (_Status.kTimeLimit, _Status.kInterrupt) and self._integers else 0.0
        if status == _Status.kOptimal:
            # HiGHS has no bound to show where it settles the matter before its first linear program.
            has_bound = self._integers and math.isfinite(info.mip_dual_bound)
            bound = info.mip_dual_bound if has_bound else info.objective_function_value
        return Outcome(_values(highs), bound if math.isfinite(bound) else 0.0, status == _Status.kOptimal)

    def complete(self, fixed: Mapping[int, float], seconds: float) -> Values | None:
        """A good solution in which the variables with these numbers have these values."""
        highs = _fix(self._new(seconds), fixed)
        highs.setOptionValue("mip_max_nodes", _NODES_TO_COMPLETE)
        highs.run()
        return _values(highs)

    def polish(self, values: Values, second_goal: Linear, seconds: float) -> Values | None:
        """The best solution with the same integers, now exactly whole. Among those, the least in `second_goal`."""
        highs = _fix(self._new(seconds), {n: round(values[n]) for n in self._integers})
        highs.setOptionValue("solve_relaxation", True)
        highs.run()
        if (best := _values(highs)) is None:
            return None
        costs, columns = np.array(self._lp.col_cost_), np.arange(len(best), dtype=np.int32)
        highs.addRow(-math.inf, float(costs @ best), len(columns), columns, costs)
        highs.changeColsCost(len(columns), columns, _coefficients(self._program, second_goal))
        highs.run()
        return _values(highs) or best

    def prices(self, seconds: float) -> Values | None:
        """The dual value of each row, in the relaxation without integers."""
        highs = self._new(seconds)
        highs.setOptionValue("solve_relaxation", True)
        highs.run()
        return list(highs.getSolution().row_dual) if highs.getModelStatus() == _Status.kOptimal else None

    def relaxation(self, seconds: float) -> Callable[[Mapping[int, float]], float]:
        """Gives the relaxation's optimum as the same variables are fixed to other values, each time from the last."""
        highs = self._new(seconds)
        highs.setOptionValue("solve_relaxation", True)

        def optimum(fixed: Mapping[int, float]) -> float:
            _fix(highs, fixed).run()
            return highs.getObjectiveValue() if highs.getModelStatus() == _Status.kOptimal else math.inf

        return optimum

    def _new(self, seconds: float) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        options: dict[str, float] = {
            "output_flag": False,
            "threads": 1,
            "time_limit": float(seconds),
            "mip_allow_cut_separation_at_nodes": False,
            "mip_rel_gap": _GAP,
            "mip_abs_gap": _TOLERANCE,
            "mip_feasibility_tolerance": _TOLERANCE,
            "primal_feasibility_tolerance": _TOLERANCE,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.passModel(self._lp)
        return highs


def _fix(highs: highspy.Highs, fixed: Mapping[int, float]) -> highspy.Highs:
    values = np.array(list(fixed.values()), dtype=float)
    highs.changeColsBounds(len(fixed), np.array(list(fixed), dtype=np.int32), values, values)
    return highs


def _values(highs: highspy.Highs) -> Values | None:
    return list(highs.getSolution().col_value) if highs.getInfo().primal_solution_status == _FEASIBLE else None


def _coefficients(program: Program, term: Linear) -> "np.typing.NDArray[np.float64]":
    coefficients = np.zeros(len(program.variables))
    for variable, factor in pulp.lpSum([term]).items():
        coefficients[program.columns[variable.name]] = factor
    return coefficients


def _matrix(program: Program) -> highspy.HighsLp:
    variables, rows = program.variables, program.lp.constraints()
    kinds = {pulp.LpInteger: highspy.HighsVarType.kInteger, pulp.LpContinuous: highspy.HighsVarType.kContinuous}
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(variables), len(rows)
    lp.col_cost_ = _coefficients(program, program.lp.objective)
    lp.col_lower_ = [-math.inf if each.lowBound is None else each.lowBound for each in variables]
    lp.col_upper_ = [math.inf if each.upBound is None else each.upBound for each in variables]
    lp.integrality_ = [kinds[each.cat] for each in variables]
    lp.row_lower_ = [-row.constant if row.sense == pulp.LpConstraintEQ else -math.inf for row in rows]
    lp.row_upper_ = [-row.constant for row in rows]
    entries = [[(program.columns[each.name], factor) for each, factor in row.items() if factor] for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *map(len, entries)]).tolist()
    lp.a_matrix_.index_ = [column for row in entries for column, _ in row]
    lp.a_matrix_.value_ = [factor for row in entries for _, factor in row]
    return lp
