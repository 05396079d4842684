"""A search of one shop on all cores, and the way from its solutions to verified plans."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from lsdesk.model.plan import Plan
from lsdesk.model.result import meets
from lsdesk.solve.context import SolveContext
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import encode
from lsdesk.solve.schedule.retime import explain_violation
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.schedule.warm_start import solution_from_plan
from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatcher import Priorities
from lsdesk.solve.search.construction.pins import meet_pins
from lsdesk.solve.search.construction.priority_rules import rule_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.searcher import Searcher, SharedState
from lsdesk.solve.search.sizing.lp import lp_timed


class Phase:
    def __init__(self, context: SolveContext, restriction: Restriction, parameters: Parameters) -> None:
        self.context, self.encoding, self._parameters = context, encode(context.shop, restriction), parameters
        self.priorities = Priorities()
        self._decoder = Decoder(self.encoding)
        self._incumbent = Incumbent()
        self._published: Found | None = None
        self._warm_started: Plan | None = None
        self._lock = threading.Lock()  # for the decoder

    @property
    def size(self) -> int:
        return len(self.encoding.data.ops)

    def construct(self) -> None:
        """Makes a first solution by one simple rule."""
        with self._lock:
            solution = next(rule_solutions(self._decoder, even_split(self.encoding, 1)))
            self._incumbent.offer(self._decoder.score(solution), solution)

    def warm_start(self, plan: Plan) -> None:
        with self._lock:
            solution = solution_from_plan(self._decoder, plan)
            self._incumbent.offer(*meet_pins(self._decoder, solution, self._parameters.pin_rounds))

    def repair(self, budget: Budget, seed: int) -> None:
        """Improves the best solution with as few changes as will do."""
        if found := self._incumbent.found:
            self._incumbent.offer(*Annealer(Decoder(self.encoding), self._parameters, seed).descended(found, budget))

    def publish(self) -> None:
        with self._lock:
            found = self._incumbent.found
            if found and found is not self._published and not found[0].violation:
                self._published = found
                self.context.offer(self._decoder.plan(found[1]))

    def catch_up(self) -> None:
        """Takes over the context's plan if another method has got ahead."""
        plan, score = self.context.plan, self._incumbent.score
        is_behind = score.violation or self.context.objective < score.objective * (1 - 1e-9)
        if plan and plan is not self._warm_started and is_behind:
            self._warm_started = plan
            self.warm_start(plan)

    def least_violation(self) -> str:
        with self._lock:
            return explain_violation(self._decoder, self._incumbent.found[1]) if self._incumbent.found else ""

    def search(self, budgets: Sequence[Budget], seed: int, *, is_repeatable: bool, refines: bool = False) -> None:
        """One searcher to each budget. With `refines`, they go on from the best solution and make no new start."""
        self._incumbent.bound, parameters = self.context.bound, self._parameters
        states = [SharedState(self._incumbent, self.priorities.fork())] * len(budgets)
        if is_repeatable:  # then the searchers must not see each other's finds until the end
            states = [SharedState(self._incumbent.fork(), self.priorities.fork()) for _ in budgets]
        with ThreadPoolExecutor(len(budgets), "lsdesk-search") as pool:
            list(pool.map(partial(self._run, refines=refines), states, budgets, range(seed, seed + len(budgets))))
        for own in filter(None, (shared.incumbent.found for shared in states)):
            self._incumbent.offer(*own)
        self.priorities, decoder = states[0].priorities, Decoder(self.encoding)
        if found := self._incumbent.found:
            merging = budgets[0].part(1, parameters.merging_work * self.size)
            self._incumbent.replace(*Annealer(decoder, parameters, seed).merged(found, merging))
        if self.encoding.data.rules.wip_cost and (found := self._incumbent.found) and not found[0].violation:
            plan = lp_timed(decoder, found[1], parameters, max(0.2, budgets[0].seconds_left))
            if plan:
                self.context.offer(plan)

    def _run(self, shared: SharedState, budget: Budget, seed: int, *, refines: bool) -> None:
        def is_optimal() -> bool:
            score = shared.incumbent.score
            return self.context.is_optimal or (not score.violation and meets(self.context.bound, score.objective))

        parameters = self._parameters
        searcher, budget = Searcher(self.encoding, shared, parameters, seed), budget.part(1 - parameters.merging_share)
        search = searcher.refine if refines and not shared.incumbent.score.violation else searcher.run
        search(budget.part(1, math.inf, is_optimal))
        if is_optimal() and self.context.shop.settings.objective == "tardiness":
            work = parameters.shortening_work * (self.size + 10) ** 2
            searcher.shorten(budget.part(parameters.shortening_share, work))
