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
from lsdesk.solve.schedule.violations import explain_violation
from lsdesk.solve.schedule.warm_start import solution_from_plan
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.annealing import INCREMENTALLY
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatcher import Priorities
from lsdesk.solve.search.construction.pins import meet_pins
from lsdesk.solve.search.construction.priority_rules import even_split, rule_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.partitioned import Partition
from lsdesk.solve.search.restriction import AS_GIVEN, Restriction
from lsdesk.solve.search.searcher import Searcher
from lsdesk.solve.search.shared import SharedState
from lsdesk.solve.search.sizing.lp import lp_timed

_LONG = 3000  # ops; in a shorter solution too many moves would cross a border
_SHORTENING_SHARE = 0.3
_TIDYING_SHARE = 0.02


class Phase:
    def __init__(
        self, context: SolveContext, *, most_sublots: int | None = None, restriction: Restriction = AS_GIVEN
    ) -> None:
        self.context, self.restriction = context, restriction
        self.encoding = encode(context.shop, most_sublots=most_sublots, restriction=restriction)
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
        solution = next(rule_solutions(self.encoding, even_split(self.encoding, 1)))
        with self._lock:
            self._incumbent.offer(self._decoder.score(solution), solution)

    def warm_start(self, plan: Plan) -> None:
        solution = solution_from_plan(self.encoding, plan)
        with self._lock:
            self._incumbent.offer(*meet_pins(self._decoder, solution))

    def repair(self, budget: Budget, seed: int) -> None:
        """Improves the best solution with as few changes as will do."""
        if found := self._incumbent.found:
            self._incumbent.offer(*Annealer(Decoder(self.encoding), seed).descended(found, budget))

    def publish(self) -> None:
        with self._lock:
            found = self._incumbent.found
            if found and found is not self._published and not found[0].violation:
                self._published = found
                self.context.offer(self._decoder.plan(found[1]))

    def catch_up(self) -> None:
        """Takes over the race's plan if another method has got ahead."""
        plan, score = self.context.plan, self._incumbent.score
        if (
            plan
            and plan is not self._warm_started
            and (score.violation or self.context.objective < score.objective * (1 - 1e-9))
        ):
            self._warm_started = plan
            self.warm_start(plan)

    def nearest_miss(self) -> str:
        with self._lock:
            return explain_violation(self._decoder, self._incumbent.found[1]) if self._incumbent.found else ""

    def search(self, budgets: Sequence[Budget], seed: int, *, is_repeatable: bool, refines: bool = False) -> None:
        """One searcher to each budget. With `refines`, they go on from the best solution and make no new start."""
        self._incumbent.bound = self.context.bound
        states = self._states(len(budgets), seed, is_repeatable=is_repeatable)
        with ThreadPoolExecutor(len(budgets), "lsdesk-search") as pool:
            list(pool.map(partial(self._run, refines=refines), states, budgets, range(seed, seed + len(budgets))))
        for own in filter(None, (shared.incumbent.found for shared in states)):
            self._incumbent.offer(*own)
        self.priorities = states[0].priorities
        if found := self._incumbent.found:
            tidying = budgets[0].part(1, 3000 * self.size)
            self._incumbent.replace(*Annealer(Decoder(self.encoding), seed).tidied(found, tidying))
        if self.encoding.data.rules.wip_cost and (found := self._incumbent.found) and not found[0].violation:
            plan = lp_timed(Decoder(self.encoding), found[1], max(0.2, budgets[0].seconds_left))
            if plan:
                self.context.offer(plan)

    def _states(self, cores: int, seed: int, *, is_repeatable: bool) -> list[SharedState]:
        """Each core's shared. To be repeatable, they must not see each other's finds until the end."""
        if is_repeatable:
            return [SharedState(self._incumbent.fork(), self.priorities.fork()) for _ in range(cores)]
        can_partition = quickest_timing(self.encoding) == INCREMENTALLY and not self.encoding.data.rules.total_sublots
        partition = Partition(cores, seed) if can_partition and self.size > _LONG and cores > 1 else None
        return [SharedState(self._incumbent, self.priorities.fork(), partition)] * cores

    def _run(self, shared: SharedState, budget: Budget, seed: int, *, refines: bool) -> None:
        def is_optimal() -> bool:
            score = shared.incumbent.score
            return self.context.is_optimal or (not score.violation and meets(self.context.bound, score.objective))

        try:
            searcher, budget = Searcher(self.encoding, shared, seed), budget.part(1 - _TIDYING_SHARE)
            search = searcher.refine if refines and not shared.incumbent.score.violation else searcher.run
            search(budget.part(1, math.inf, is_optimal))
        finally:
            if shared.partition:
                shared.partition.end()
        if is_optimal() and self.context.shop.settings.objective == "tardiness":
            searcher.shorten(budget.part(_SHORTENING_SHARE, 1000 * (self.size + 10) ** 2))
