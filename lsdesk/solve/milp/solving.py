"""Runs HiGHS and reports its incumbents and bound."""

from lsdesk.model.plan import Plan
from lsdesk.model.result import Method
from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.building import build
from lsdesk.solve.milp.highs import Listener, Solver
from lsdesk.solve.milp.infeasibility import why_no_plan
from lsdesk.solve.milp.model import Slot
from lsdesk.solve.milp.plans import decisions_of, plan_of
from lsdesk.solve.milp.program import Linear, Values, total

_SECONDS_TO_CONVERT = 1.0  # between a plan and a solution, either way
_SECONDS_FOR_TIES = 1.0
_SAME = 1e-7


class Exchange:
    """Passes incumbents both ways between HiGHS and the context, and bounds to the context."""

    def __init__(self, context: SolveContext, *, is_cold: bool) -> None:
        self._context, self._is_cold = context, is_cold
        self._model = build(context.shop, context.figures, stop=lambda: context.is_ended)
        self._shared: Plan | None = None  # the last plan that both sides know

    def run(self) -> None:
        if (context := self._context).is_ended:
            return
        self._solver, self._delays = Solver(self._model), total(map(_delay, self._model.slots))
        if not context.is_over:
            self._search()
        if context.is_optimal and not (self._is_cold or context.is_ended):
            self._break_ties()

    def _search(self) -> None:
        context = self._context
        listener = Listener(lambda: context.is_over, self._raise_bound, self._offer, self._new_solution)
        outcome = self._solver.search(context.seconds_left, listener, self._new_solution())
        if outcome.values is not None:
            self._offer(outcome.values)
        if outcome.values is not None or not outcome.is_final:
            self._raise_bound(outcome.bound)
        else:
            context.prove_impossible("The exact model has no solution." if context.plan else why_no_plan(context))

    def _break_ties(self) -> None:
        """Looks for an optimal plan with fewer sublots, and then with less setup time."""
        context, figures = self._context, self._context.figures
        if not (context.plan and figures and (figures.setup_time or max(context.plan.sublot_counts.values()) > 1)):
            return
        if (values := self._solver.complete(decisions_of(self._model, context.plan), _SECONDS_TO_CONVERT)) is not None:
            seconds, model = min(context.seconds_left, _SECONDS_FOR_TIES), self._model
            found = self._solver.among_equals(values, model.ties, seconds, lambda: context.is_ended)
            if model.value(model.ties, found) < model.value(model.ties, values) - _SAME:
                self._offer(found)

    def _raise_bound(self, bound: float) -> None:
        self._context.raise_bound(bound, Method.EXACT)

    def _offer(self, values: Values) -> None:
        if (polished := self._solver.polish(values, self._delays, _SECONDS_TO_CONVERT)) is not None:
            plan = plan_of(self._model, polished)
            if self._context.offer(plan, Method.EXACT):
                self._shared = plan

    def _new_solution(self) -> Values | None:
        plan = self._context.plan
        if self._is_cold or plan is None or plan is self._shared or self._context.is_over:
            return None
        self._shared = plan
        values = self._solver.complete(decisions_of(self._model, plan), _SECONDS_TO_CONVERT)
        if values is not None:
            self._offer(values)  # its times and fractional sizes may be better than the plan's
        return values


def _delay(slot: Slot) -> Linear:
    """What to keep low where the goal does not care: the end, and a pause."""
    return slot.end + (slot.start - slot.setup_end) / 2
