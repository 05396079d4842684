"""The search of one problem: first without splitting, to know what splitting gains, then with it."""

import math
import time
from dataclasses import replace

from lsdesk.model.figures import Figures
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native import engine
from lsdesk.solve.request import Request
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.phase import Phase
from lsdesk.solve.search.restriction import first_restriction, loosest_restriction
from lsdesk.solve.sizes import fixed_parts

_WORK_OF_AN_ITERATION = 1000


class Driver:
    def __init__(self, context: SolveContext, request: Request) -> None:
        self._context, self._request, self._parameters = context, request, request.parameters
        self._loosest = loosest_restriction(context.shop, request.parameters)
        self._unsplit: Phase | None = None
        self._main: Phase | None = None
        self._taken_over: Plan | None = None
        self._budgets: list[Budget] = []
        self._next_publishing = self._publishing_time = 0.0

    @property
    def unsplit(self) -> Figures | None:
        """The figures of the best plan found without splitting."""
        best = self._context.figures
        is_whole = best is not None and all(order.sublots <= 1 for order in best.orders.values())
        return self._unsplit.context.figures if self._unsplit and not is_whole else best

    @property
    def used(self) -> float:
        return self._budgets[0].used if self._budgets else 0.0

    def open(self) -> None:
        """Makes a first plan at once."""
        context, shop, start = self._context, self._context.shop, self._request.start_from
        if _is_done(shop):
            context.offer(Plan(tuple(shop.begun.values())))
            context.raise_bound(context.objective)
            return
        if start:
            context.offer(start, may_be_invalid=True)
        may_split = any(order.sizing.counts[-1] > 1 for order in shop.orders_to_make)
        if may_split and not (start and self._request.known_bound is not None):
            self._unsplit = Phase(SolveContext(_without_splitting(shop), math.inf), Restriction(1), self._parameters)
            self._unsplit.construct()
        if start:
            self._main = Phase(context, self._loosest, self._parameters)
            self._main.warm_start(start)
        self.publish_if_due()
        if not context.plan:
            self._main = self._main or Phase(context, self._loosest, self._parameters)
            self._main.construct()
            self.publish()

    def run(self, *, splits: bool, most_seconds: float = math.inf) -> None:
        context, request, parameters = self._context, self._request, self._parameters
        if not (first := self._unsplit or self._main):
            return
        self._await_kernels(first)
        seconds, work = context.seconds_left - 2 * self._publishing_time, request.iterations or math.inf
        self._budgets = [
            Budget(min(seconds, most_seconds), work * _WORK_OF_AN_ITERATION, lambda: context.is_ended)
            for _ in range(request.cores)
        ]
        is_running = request.start_from and (context.shop.now or context.shop.begun)
        if self._main and is_running and request.known_bound is None:
            work = parameters.repair_work * self._main.size
            self._main.repair(self._budgets[0].part(parameters.repair_share, work), request.seed)
            self._main.publish()
            context.require_gain(parameters.replacement_gain)
        # If the compiled kernels arrive on the way, all starts again: neither search may get more of them.
        kernels = None
        while kernels is not engine.best_engine() and not (kernels and context.is_ended):
            kernels = engine.best_engine()
            if self._unsplit:
                self._search_unsplit(self._unsplit, kernels)
            if splits and not context.is_ended:
                self._search_split(kernels)

    def _search_unsplit(self, phase: Phase, kernels: engine.Engine) -> None:
        parameters = self._parameters
        if phase.size <= parameters.medium and self._request.known_bound is None:
            phase.context.raise_bound(lower_bound(phase.context.shop, stop=lambda: self._context.is_ended))
        share = parameters.unsplit_share * (1 + min(1, phase.size / (parameters.large + parameters.medium)))
        self._search(phase, kernels, share, parameters.unsplit_work * (phase.size + 5) ** 2)
        self.publish()

    def _search_split(self, kernels: engine.Engine) -> None:
        context, main, parameters = self._context, self._main, self._parameters
        if (restriction := first_restriction(context.shop, parameters)) != self._loosest:
            restricted = self._enter(Phase(context, restriction, parameters))
            is_last = restricted.size > parameters.huge
            share = parameters.block_share if restriction.in_blocks else parameters.consistent_share
            self._search(restricted, kernels, 1.0 if is_last else share, math.inf)
            if is_last or context.is_ended:
                return
        if not main or main.encoding.restriction != self._loosest:
            main = Phase(context, self._loosest, parameters)
        self._search(self._enter(main), kernels, 1.0, math.inf, refines=restriction.in_blocks)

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
            if not is_counted and (engine.is_compiling() or (context.is_optimal and is_tiny)):
                return

    def _search(
        self, phase: Phase, kernels: engine.Engine, share: float, most_work: float, *, refines: bool = False
    ) -> None:
        budgets = self._budgets[: 1 if kernels is engine.INTERPRETED else None]
        parts = [budget.part(share, most_work, lambda: engine.best_engine() is not kernels) for budget in budgets]
        phase.search(parts, self._request.seed * 1000, is_repeatable=bool(self._request.iterations), refines=refines)

    def publish_if_due(self) -> None:
        """Passes the best solutions on as plans, unless that has been taking too much of the time."""
        began, worked = time.monotonic(), time.thread_time()
        if began >= self._next_publishing:
            self.publish()
            if self._main and not self._request.iterations:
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


def _is_done(shop: Shop) -> bool:
    """Whether all that there is to make has begun."""
    left = {(order.name, step): order.sizing_at(step).need for order in shop.orders_to_make for step in order.steps}
    for op in shop.begun.values():
        left[op.order, op.step] -= op.quantity
    return all(units < 1e-4 for units in left.values())


def _without_splitting(shop: Shop) -> Shop:
    """Each order in one sublot, whatever its limits; only pins and begun work keep an order split."""
    pinned = {order for order, _, _ in fixed_parts(shop)}
    orders = {
        name: replace(order, sizing=replace(order.sizing, min_count=1, max_count=1, max_size=math.inf))
        for name, order in shop.orders.items()
        if name not in pinned
    }
    return replace(shop, orders={**shop.orders, **orders})
