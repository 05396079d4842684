"""The search of a running plan: first with a price on each change, then afresh, to know what steadiness costs."""

import math
from dataclasses import replace

from lsdesk.model.plan import Plan
from lsdesk.model.result import Ending, Method, Result
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native import engine
from lsdesk.solve.request import Request
from lsdesk.solve.search.driver import Driver
from lsdesk.solve.search.phase import Phase
from lsdesk.solve.search.restriction import first_restriction
from lsdesk.solve.search.searcher import Searcher


class SteadyDriver(Driver):
    """The other methods know no prices, so they share a context with the search afresh."""

    def __init__(self, context: SolveContext, request: Request, running: Plan) -> None:
        super().__init__(context, request)
        self.shared = SolveContext(context.shop, context.seconds_left, lambda: context.is_ended)
        parameters = replace(self._parameters, late_unsplit_share=self._parameters.unsplit_share)  # time is short
        self._running, self._afresh = running, Driver(self.shared, replace(request, parameters=parameters))

    def result(self, ending: Ending | None = None) -> Result | None:
        result, afresh = self._context.result(ending), self._afresh.result()
        if not (result and afresh):
            return result
        lowest = min(result.objective, afresh.objective)
        return replace(result, unsplit=afresh.unsplit, noise=afresh.noise, afresh=lowest, is_improving=False)

    def open(self) -> None:
        self._context.offer(self._running, Method.GIVEN, may_be_invalid=True)
        self._main = Phase(self._context, self._loosest, self._parameters)
        self._main.hold_steady(self._running)
        self.publish()

    def run(self, *, splits: bool, most_seconds: float = math.inf) -> None:
        assert self._main
        self._begin(self._main, most_seconds)
        self.publish()
        self._repair(self._main)
        self._break_ties(self._main, self._parameters.tie_share)
        if not self._context.is_over:
            self._afresh.open()
            self._afresh.run(splits=splits, most_seconds=self._budgets[0].seconds_left)
            self.finish()

    def _repair(self, main: Phase) -> None:
        shop, parameters, kernels = self._context.shop, self._parameters, engine.best_engine()
        share, work = parameters.steady_share, parameters.steady_work * (main.size + 10) ** 2
        if (
            shop.settings.frozen
            or shop.settings.steadiness == "keep"
            or not first_restriction(shop, parameters).in_blocks
        ):
            self._search(main, kernels, share, work, Searcher.repair)
            return
        self._main, first_share = main.in_blocks(), share * parameters.steady_block_share
        self._main.warm_start(self._running)
        self._search(self._main, kernels, first_share, work, Searcher.repair)
        self.publish()
        self._main = main
        main.catch_up()
        self._search(main, kernels, (share - first_share) / (1 - first_share), work, Searcher.refine)

    def finish(self) -> None:
        """A plan that was made afresh takes over if it pays for all its changes, or if there is no other."""
        self._afresh.publish()
        if self._main and (plan := self.shared.plan) and plan is not self._finished:
            self._finished = plan
            if self._context.shop.settings.steadiness != "keep" or not self._context.plan:
                self._main.warm_start(plan)
        self.publish()

    def publish(self) -> None:
        super().publish()
        self._context.raise_bound(self.shared.bound, self.shared.bound_method)
        if self.shared.impossible:
            self._context.prove_impossible(self.shared.impossible)

    def publish_if_due(self) -> None:
        super().publish_if_due()
        self._afresh.publish_if_due()
