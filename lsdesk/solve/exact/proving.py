"""Lets HiGHS take part in a race."""

from lsdesk.model.figures import measure
from lsdesk.model.plan import Plan
from lsdesk.solve.exact.building import build_in_steps
from lsdesk.solve.exact.highs import Listener, Solver, Values
from lsdesk.solve.exact.model import Model
from lsdesk.solve.exact.obstacles import why_no_plan
from lsdesk.solve.exact.plans import decisions_of, plan_of
from lsdesk.solve.exact.program import total
from lsdesk.solve.race import Race

_SECONDS_TO_CONVERT = 1.0  # between a plan and a solution, either way


def prove(race: Race, *, is_cold: bool) -> None:
    known = measure(race.shop, plan) if (plan := race.plan) else None
    for model in build_in_steps(race.shop, known):  # noqa: B007  (the last one is complete)
        if race.is_over:
            return
    _Exchange(race, model, is_cold=is_cold).run()


class _Exchange:
    """Passes better plans both ways, and bounds to the race."""

    def __init__(self, race: Race, model: Model, *, is_cold: bool) -> None:
        self._race, self._model, self._solver, self._is_cold = race, model, Solver(model), is_cold
        self._all_ends = total(slot.end for slot in model.slots)
        self._shared: Plan | None = None  # the last plan that both sides know

    def run(self) -> None:
        race = self._race
        listener = Listener(lambda: race.is_over, race.raise_bound, self._offer, self._new_solution)
        start = self._new_solution()
        outcome = self._solver.search(race.seconds_left, listener, start)
        if outcome.values is not None:
            self._offer(outcome.values)
        if outcome.values is not None or not outcome.is_final:
            race.raise_bound(outcome.bound)
        elif race.plan is None:
            race.impossible = why_no_plan(race)

    def _offer(self, values: Values) -> None:
        if (polished := self._solver.polish(values, self._all_ends, _SECONDS_TO_CONVERT)) is not None:
            plan = plan_of(self._model, polished)
            if self._race.offer(plan):
                self._shared = plan

    def _new_solution(self) -> Values | None:
        plan = self._race.plan
        if self._is_cold or plan is None or plan is self._shared or self._race.is_over:
            return None
        self._shared = plan
        values = self._solver.complete(decisions_of(self._model, plan), _SECONDS_TO_CONVERT)
        if values is not None:
            self._offer(values)  # its times and fractional sizes may be better than the plan's
        return values
