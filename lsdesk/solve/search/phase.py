"""A search of one shop on all cores, and the way from its solutions to verified plans."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from lsdesk.model.plan import Plan
from lsdesk.model.result import meets
from lsdesk.solve.context import SolveContext
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding, encode
from lsdesk.solve.schedule.retime import explain_violation
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.schedule.warm_start import solution_from_plan
from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatcher import Dispatcher, Priorities, can_dispatch
from lsdesk.solve.search.construction.pins import meet_pins
from lsdesk.solve.search.construction.priority_rules import rule_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.merging import merged
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.searcher import Searcher, SharedState
from lsdesk.solve.search.sizing.lp import lp_timed
from lsdesk.solve.search.steadiness import with_change_prices

Search = Callable[[Searcher, Budget], None]

_LAST = 1e18  # a moment after all others


class Phase:
    def __init__(self, context: SolveContext, restriction: Restriction, parameters: Parameters) -> None:
        self.context, self.encoding, self._parameters = context, encode(context.shop, restriction), parameters
        self.priorities = Priorities()
        self._decoder = Decoder(self.encoding)
        self._incumbent = Incumbent()
        self._published: Found | None = None
        self._own: Plan | None = None  # the context's plan, if the incumbent has seen it
        self._lock = threading.Lock()  # for the decoder

    @property
    def size(self) -> int:
        return len(self.encoding.data.ops)

    @property
    def is_behind(self) -> bool:
        score = self._incumbent.score
        return bool(score.violation) or self.context.objective < score.objective * (1 - 1e-9)

    def construct(self, *, dispatches: bool) -> None:
        """Makes a first solution by one simple rule, and perhaps a second by dispatching."""
        with self._lock:
            solution = next(rule_solutions(self._decoder, even_split(self.encoding, 1)))
            self._incumbent.offer(self._decoder.score(solution), solution)
            if dispatches and can_dispatch(self.encoding, self._parameters.quick_dispatch):
                dispatcher = Dispatcher(self._decoder, Priorities(), self._parameters, 0)
                self._incumbent.offer(*dispatcher.dispatched(solution, Budget(0, 1, lambda: True)))

    def warm_start(self, plan: Plan) -> None:
        with self._lock:
            solution = solution_from_plan(self._decoder, plan)
            score, solution = meet_pins(self._decoder, solution, self._parameters.pin_rounds)
            self._incumbent.offer(score, solution)
            self.context.set_price(plan, score.price)

    def hold_steady(self, plan: Plan) -> None:
        """Begins with a running plan, and puts a price on each change from it."""
        new_from = _LAST if self.encoding.shop.settings.frozen else 0.0  # or they might pass frozen work
        solution = solution_from_plan(self._decoder, plan, new_from=new_from)
        solution = self._decoder.frozen(meet_pins(self._decoder, solution, self._parameters.pin_rounds)[1])
        self._take_prices(with_change_prices(self._decoder, plan, solution, self._parameters))
        self._incumbent.offer(self._decoder.score(solution), solution)

    def in_blocks(self) -> "Phase":
        """With the same prices, and the sublots of each step together."""
        phase = Phase(self.context, self.encoding.restriction._replace(in_blocks=True), self._parameters)
        phase._take_prices(self.encoding)
        return phase

    def _take_prices(self, priced: Encoding) -> None:
        packed = self.encoding.packed._replace(rules=priced.packed.rules, planned=priced.packed.planned)
        self.encoding = replace(self.encoding, packed=packed)
        self._decoder = Decoder(self.encoding)

    def publish(self) -> None:
        with self._lock:
            found = self._incumbent.found
            if found and found is not self._published and not found[0].violation:
                self._published = found
                # The tickets of a running plan bear its sublots' numbers.
                plan = self._decoder.plan(found[1], renumbers=not len(self.encoding.packed.planned))
                self._own = plan if self.context.offer(plan, price=found[0].price) else self._own

    def catch_up(self) -> None:
        """Takes over the context's plan if another method has found it."""
        if (plan := self.context.plan) and plan is not self._own:
            self._own = plan
            self.warm_start(plan)

    def break_ties(self, budget: Budget, seed: int, *, is_solved: bool) -> None:
        """Merges and rounds sublots, saves setups and finishes sooner, wherever that costs nothing."""
        parameters, decoder, incumbent = self._parameters, Decoder(self.encoding), self._incumbent
        if not incumbent.found or incumbent.score.violation:
            return
        walking = budget.part(1 - parameters.merging_share * (self.size <= parameters.huge))
        annealer, odds = Annealer(decoder, parameters, seed), parameters.merging_odds[is_solved]
        for found in annealer.break_ties(incumbent.found[1], walking, odds):
            incumbent.offer(*found)
        incumbent.offer(*merged(decoder, incumbent.found[1], budget))
        if self.encoding.data.rules.wip_cost:
            plan = lp_timed(decoder, incumbent.found[1], parameters, max(0.2, budget.seconds_left))
            if plan:
                self.context.offer(plan, price=incumbent.score.price)

    def least_violation(self) -> str:
        with self._lock:
            return explain_violation(self._decoder, self._incumbent.found[1]) if self._incumbent.found else ""

    def search(self, budgets: Sequence[Budget], seed: int, search: Search, *, is_repeatable: bool) -> None:
        """One searcher to each budget."""
        self._incumbent.bound = self.context.bound
        states = [SharedState(self._incumbent, self.priorities.fork())] * len(budgets)
        if is_repeatable:  # then the searchers must not see each other's finds until the end
            states = [SharedState(self._incumbent.fork(), self.priorities.fork()) for _ in budgets]
        with ThreadPoolExecutor(len(budgets), "lsdesk-search") as pool:
            list(pool.map(partial(self._run, search), states, budgets, range(seed, seed + len(budgets))))
        for own in filter(None, (shared.incumbent.found for shared in states)):
            self._incumbent.offer(*own)
        self.priorities = states[0].priorities

    def _run(self, search: Search, shared: SharedState, budget: Budget, seed: int) -> None:
        def is_solved() -> bool:
            score = shared.incumbent.score
            return self.context.is_solved or (not score.violation and meets(self.context.bound, score.objective))

        search(Searcher(self.encoding, shared, self._parameters, seed), budget.part(1, math.inf, is_solved))
