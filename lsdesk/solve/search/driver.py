"""The search of one problem: first without splitting, to know what splitting gains, then with it."""

import math
import time
from dataclasses import replace

from lsdesk.model.plan import Plan
from lsdesk.model.result import Ending, Method, Result
from lsdesk.model.shop import Shop
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native import engine
from lsdesk.solve.request import Request
from lsdesk.solve.schedule.data import TARDINESS
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.search.annealer import heat_unit
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.phase import Phase, Search
from lsdesk.solve.search.restriction import first_restriction, loosest_restriction, ops_under
from lsdesk.solve.search.searcher import Searcher
from lsdesk.solve.sizes import fixed_parts

_WORK_OF_AN_ITERATION = 1000


class Driver:
    def __init__(self, context: SolveContext, request: Request) -> None:
        self.shared = context  # with the other methods
        self._context, self._request, self._parameters = context, request, request.parameters
        self._loosest = loosest_restriction(context.shop, request.parameters)
        self._unsplit: Phase | None = None
        self._main: Phase | None = None
        self._taken_over: Plan | None = None
        self._finished: Plan | None = None
        self._budgets: list[Budget] = []
        self._next_publishing = self._publishing_time = 0.0
        self._opening_time, self._opened_ops = 0.0, 1  # of a large shop's first plan

    @property
    def used(self) -> float:
        return self._budgets[0].used if self._budgets else 0.0

    def result(self, ending: Ending | None = None) -> Result | None:
        if not (result := self._context.result(ending)):
            return None
        parameters, unsplit = self._parameters, self._unsplit.context if self._unsplit else None
        is_whole = all(order.sublots <= 1 for order in result.figures.orders.values())
        figures = unsplit.figures if unsplit and not is_whole else result.figures
        share = parameters.lateness_noise if result.shop.settings.objective == "tardiness" else parameters.noise
        room = [each.objective - each.bound for each in (self._context, unsplit) if each]
        noise, is_improving = (
            min(share * result.objective, max(room)),
            ending == Ending.TIME_LIMIT and self._has_fallen(),
        )
        return replace(result, unsplit=figures, noise=noise, is_improving=is_improving)

    def _has_fallen(self) -> bool:
        """Whether the objective has lately fallen by a clear share, and by more than a typical task is worth."""
        context, (lately, share) = self._context, self._parameters.improving
        fall = context.objective_at((1 - lately) * context.elapsed) - context.objective
        phase = self._main or self._unsplit
        return bool(phase and fall > share * context.objective and fall > heat_unit(phase.encoding.data))

    def open(self) -> None:
        """Makes a first plan at once."""
        context, shop, start = self._context, self._context.shop, self._request.start_from
        if is_done(shop):
            context.offer(Plan(tuple(shop.begun.values())))
            context.raise_bound(context.objective)
            return
        began = context.elapsed
        if start:
            context.offer(start, Method.GIVEN, may_be_invalid=True)
        may_split = any(order.sizing.counts[-1] > 1 for order in shop.orders_to_make)
        if may_split and not (start and self._request.is_study):
            self._unsplit = Phase(SolveContext(without_splitting(shop), math.inf), Restriction(1), self._parameters)
            self._construct(self._unsplit, is_needed=not context.plan)
        if start:
            self._main = Phase(context, self._loosest, self._parameters)
            self._main.warm_start(start)
        self.publish_if_due()
        if not context.plan:
            self._main = self._main or Phase(context, self._loosest, self._parameters)
            self._construct(self._main, is_needed=True)
            self.publish()
        self._opened_ops = max((phase.size for phase in (self._unsplit, self._main) if phase), default=1)
        self._opening_time = context.elapsed - began if self._opened_ops > self._parameters.huge else 0.0

    def _construct(self, phase: Phase, *, is_needed: bool) -> None:
        """A simple rule is far off in a large shop, which takes longer to encode than the kernels take to load."""
        is_large = is_needed and phase.size > self._parameters.medium
        if is_large:
            self._await_kernels(phase)
        phase.construct(dispatches=is_large and engine.best_engine() is not engine.INTERPRETED)

    def run(self, *, splits: bool, most_seconds: float = math.inf) -> None:
        context = self._context
        if not (first := self._unsplit or self._main):
            return
        self._begin(first, most_seconds, 1 - self._parameters.tie_share)
        # If the compiled kernels arrive on the way, all starts again: neither search may get more of them.
        kernels = None
        while kernels is not engine.best_engine() and not (kernels and context.is_ended):
            kernels = engine.best_engine()
            restriction = first_restriction(context.shop, self._parameters)
            kept = self._phase_time(ops_under(context.shop, restriction)) if self._unsplit else 0.0
            is_last = kept > context.seconds_left and bool(context.plan)
            if self._unsplit:
                self._search_unsplit(self._unsplit, kernels, kept, is_last=is_last)
            if splits and not (is_last or context.is_ended):
                self._search_split(restriction, kernels)
        if splits:
            self.finish()

    def finish(self) -> None:
        """Breaks the ties of the best plan, whichever method has found it."""
        self.publish()
        has_time = not self._context.is_ended and self._context.seconds_left > self._opening_time
        if self._main and self._context.plan is not self._finished and has_time:
            self._main.catch_up()
            self._break_ties(self._main, 1.0)
            self._finished = self._context.plan

    def _begin(self, first: Phase, most_seconds: float, share: float = 1.0) -> None:
        self._await_kernels(first)
        self._budgets = [self._budget(most_seconds).part(share) for _ in range(self._request.cores)]

    def _phase_time(self, ops: int) -> float:
        """About what it takes to set up a phase of so many ops and to verify its plan; 0 unless the shop is large."""
        fixed, growing = self._parameters.phase_time
        return self._opening_time * (fixed + growing * ops / self._opened_ops)

    def _share_before(self, seconds: float) -> float:
        """Of the time that is left, all but the last `seconds`."""
        return 1.0 if self._request.iterations else max(0.0, 1 - seconds / (self._context.seconds_left or 1))

    def _budget(self, most_seconds: float) -> Budget:
        context, work = self._context, (self._request.iterations or math.inf) * _WORK_OF_AN_ITERATION
        seconds = min(context.seconds_left - 2 * self._publishing_time, most_seconds)
        return Budget(seconds, work, lambda: context.is_ended)

    def _break_ties(self, phase: Phase, share: float) -> None:
        self.publish()
        parameters, is_solved, budget = self._parameters, self._context.is_solved, self._budget(math.inf)
        work = min(parameters.tie_work * phase.size, parameters.tie_share * budget.allowance)
        if is_solved:
            share, work = parameters.solved_tie_share, parameters.solved_tie_work * (phase.size + 10) ** 2
        phase.break_ties(budget.part(share, work), self._request.seed, is_solved=is_solved)
        self.publish()

    def _search_unsplit(self, phase: Phase, kernels: engine.Engine, kept: float, *, is_last: bool) -> None:
        """So many seconds are `kept` for setting up the split search, unless there is no time for that."""
        parameters = self._parameters
        if phase.size <= parameters.medium and not self._request.is_study:
            phase.context.raise_bound(lower_bound(phase.context.shop, stop=lambda: self._context.is_ended))
        share = parameters.unsplit_share * (1 + min(1, phase.size / (parameters.large + parameters.medium)))
        share = parameters.late_unsplit_share if self._is_late_plant(phase) else share
        share = 1.0 if is_last else share * self._share_before(kept)
        self._search(phase, kernels, share, parameters.unsplit_work * (phase.size + 5) ** 2, Searcher.run)
        self.publish()

    def _search_split(self, restriction: Restriction, kernels: engine.Engine) -> None:
        """A first search, under stricter rules in a large shop; then, in what is left, one under the true rules."""
        context, parameters, main = self._context, self._parameters, self._main
        first = main if main and main.encoding.restriction == restriction else Phase(context, restriction, parameters)
        is_fed, is_restricted = (
            self._is_late_plant(first) and parameters.feeding_share * context.seconds_left > 2 * self._opening_time,
            restriction != self._loosest and first.size <= parameters.huge,
        )
        share = parameters.block_share if restriction.in_blocks else parameters.consistent_share
        share = share if is_restricted else 1 - parameters.feeding_share * is_fed
        self._enter(first)
        verifying = self._phase_time(first.size) * parameters.verifying_share
        self._search(first, kernels, share * self._share_before(verifying), math.inf, Searcher.run)
        if is_fed and self._unsplit and not context.is_over:
            self._feed(self._unsplit, kernels)
        if share < 1 and not context.is_ended:
            last = main if main and main.encoding.restriction == self._loosest else None
            last = (last or Phase(context, self._loosest, parameters)) if is_restricted else first
            is_warm = restriction.in_blocks or not is_restricted
            self._search(self._enter(last), kernels, 1.0, math.inf, Searcher.refine if is_warm else Searcher.run)

    def _feed(self, unsplit: Phase, kernels: engine.Engine) -> None:
        """The unsplit search goes on from the split plan, so that splitting gets no credit for a better sequence."""
        self.publish()
        context, parameters = self._context, self._parameters
        if context.plan and context.objective > (1 - parameters.feeding_gain) * unsplit.context.objective:
            fed = Phase(unsplit.context, Restriction(1), parameters)
            fed.warm_start(context.plan)
            self._search(fed, kernels, 0.5, math.inf, Searcher.refine)
            fed.publish()

    def _is_late_plant(self, phase: Phase) -> bool:
        """Lateness falls for as long as annealing goes on. With crews, dispatching gains more."""
        data = phase.encoding.packed
        return data.rules.goal == TARDINESS and not len(data.needs) and phase.size > self._parameters.small

    def _enter(self, phase: Phase) -> Phase:
        """Makes `phase` the main one, with all that has been found and learnt."""
        self.publish()
        self._main, best, unsplit = phase, self._context.plan, self._unsplit.context.plan if self._unsplit else None
        for plan in filter(None, [best, None if unsplit is best else unsplit]):
            phase.warm_start(plan)
        phase.priorities = (self._unsplit or phase).priorities
        return phase

    def _await_kernels(self, phase: Phase) -> None:
        """Loading takes under a second, but many times that beside a search in Python, which would gain little."""
        context, is_counted, is_tiny = self._context, self._request.iterations, phase.size <= self._parameters.tiny
        reserve = 0.0 if is_counted else min(0.2 * context.seconds_left, 1.0)
        while context.seconds_left > reserve and not context.is_ended and not engine.is_loaded(0.02):
            if not is_counted and (engine.is_compiling() or (context.is_solved and is_tiny)):
                return

    def _search(self, phase: Phase, kernels: engine.Engine, share: float, most_work: float, search: Search) -> None:
        budgets = self._budgets[: 1 if kernels is engine.INTERPRETED else None]
        parts = [budget.part(share, most_work, lambda: engine.best_engine() is not kernels) for budget in budgets]
        phase.search(parts, self._request.seed * 1000, search, is_repeatable=bool(self._request.iterations))

    def publish_if_due(self) -> None:
        """Passes the best solutions on as plans, unless that has been taking too much of the time."""
        began, worked = time.monotonic(), time.thread_time()
        if began >= self._next_publishing:
            self.publish()
            if self._main and self._main.is_behind and not self._request.iterations:
                self._main.catch_up()
            spent = time.thread_time() - worked
            self._publishing_time = max(self._publishing_time, spent)
            self._next_publishing = began + spent / self._parameters.publishing_share

    def publish(self) -> None:
        if self._main:
            self._main.publish()
        if self._unsplit:
            self._unsplit.publish()
            if self._unsplit.context.plan is not self._taken_over:
                self._taken_over = self._unsplit.context.plan
                self._context.take_over(self._unsplit.context)

    def least_violation(self) -> str:
        phase = self._main or self._unsplit
        return phase.least_violation() if phase else ""


def is_done(shop: Shop) -> bool:
    """Whether all that there is to make has begun."""
    left = {(order.name, step): order.sizing_at(step).need for order in shop.orders_to_make for step in order.steps}
    for op in shop.begun.values():
        left[op.order, op.step] -= op.quantity
    has_gap = any(number > 1 and (order, step, number - 1) not in shop.begun for order, step, number in shop.begun)
    return not has_gap and all(units < 1e-4 for units in left.values())


def without_splitting(shop: Shop) -> Shop:
    """Each order in one sublot, whatever its limits; only pins and begun work keep an order split."""
    pinned = {order for order, _, _ in fixed_parts(shop)}
    orders = {
        name: replace(order, sizing=replace(order.sizing, min_count=1, max_count=1, max_size=math.inf))
        for name, order in shop.orders.items()
        if name not in pinned
    }
    return replace(shop, orders={**shop.orders, **orders})
