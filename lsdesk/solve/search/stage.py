"""A search of one shop on all cores, and the way from its drafts to verified plans."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from lsdesk.model.plan import Plan
from lsdesk.model.result import meets
from lsdesk.solve.race import Race
from lsdesk.solve.search.adoption import plan_draft
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.dispatcher import Priorities
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import encode
from lsdesk.solve.search.faults import explain_fault
from lsdesk.solve.search.kernels.annealing import BY_RIPPLE
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.lp_sizing import lp_timed
from lsdesk.solve.search.narrowing import AS_GIVEN, Narrowing
from lsdesk.solve.search.pins import meet_pins
from lsdesk.solve.search.relay import Relay
from lsdesk.solve.search.searcher import Searcher
from lsdesk.solve.search.starts import even_split, rule_drafts
from lsdesk.solve.search.team import Team
from lsdesk.solve.search.timetable import Timetable

_LONG = 3000  # ops; in a shorter draft too many moves would cross a border
_SHORTENING_SHARE = 0.3
_TIDYING_SHARE = 0.02


class Stage:
    def __init__(self, race: Race, *, most_sublots: int | None = None, narrowing: Narrowing = AS_GIVEN) -> None:
        self.race, self.narrowing = race, narrowing
        self.encoding = encode(race.shop, most_sublots=most_sublots, narrowing=narrowing)
        self.priorities = Priorities()
        self._timetable = Timetable(self.encoding)
        self._leader = Leader()
        self._published: Found | None = None
        self._adopted: Plan | None = None
        self._lock = threading.Lock()  # for the timetable

    @property
    def size(self) -> int:
        return len(self.encoding.plant.ops)

    def sketch(self) -> None:
        """Makes a first draft by one simple rule."""
        draft = next(rule_drafts(self.encoding, even_split(self.encoding, 1)))
        with self._lock:
            self._leader.offer(self._timetable.score(draft), draft)

    def adopt(self, plan: Plan) -> None:
        draft = plan_draft(self.encoding, plan)
        with self._lock:
            self._leader.offer(*meet_pins(self._timetable, draft))

    def mend(self, effort: Effort, seed: int) -> None:
        """Improves the best draft with as few changes as will do."""
        if found := self._leader.found:
            self._leader.offer(*Annealer(Timetable(self.encoding), seed).descended(found, effort))

    def publish(self) -> None:
        with self._lock:
            found = self._leader.found
            if found and found is not self._published and not found[0].fault:
                self._published = found
                self.race.offer(self._timetable.plan(found[1]))

    def catch_up(self) -> None:
        """Takes over the race's plan if another method has got ahead."""
        plan, score = self.race.plan, self._leader.score
        if plan and plan is not self._adopted and (score.fault or self.race.objective < score.objective * (1 - 1e-9)):
            self._adopted = plan
            self.adopt(plan)

    def nearest_miss(self) -> str:
        with self._lock:
            return explain_fault(self._timetable, self._leader.found[1]) if self._leader.found else ""

    def search(self, efforts: Sequence[Effort], seed: int, *, is_repeatable: bool, refines: bool = False) -> None:
        """One searcher to each effort. With `refines`, they go on from the best draft and make no new start."""
        self._leader.bound = self.race.bound
        teams = self._teams(len(efforts), seed, is_repeatable=is_repeatable)
        with ThreadPoolExecutor(len(efforts), "lsdesk-search") as pool:
            list(pool.map(partial(self._run, refines=refines), teams, efforts, range(seed, seed + len(efforts))))
        for own in filter(None, (team.leader.found for team in teams)):
            self._leader.offer(*own)
        self.priorities = teams[0].priorities
        if found := self._leader.found:
            tidying = efforts[0].part(1, 3000 * self.size)
            self._leader.replace(*Annealer(Timetable(self.encoding), seed).tidied(found, tidying))
        if self.encoding.plant.rules.wip_cost and (found := self._leader.found) and not found[0].fault:
            plan = lp_timed(Timetable(self.encoding), found[1], max(0.2, efforts[0].seconds_left))
            if plan:
                self.race.offer(plan)

    def _teams(self, cores: int, seed: int, *, is_repeatable: bool) -> list[Team]:
        """Each core's team. To be repeatable, they must not see each other's finds until the end."""
        if is_repeatable:
            return [Team(self._leader.fork(), self.priorities.fork()) for _ in range(cores)]
        can_relay = quickest_timing(self.encoding) == BY_RIPPLE and not self.encoding.plant.rules.budget
        relay = Relay(cores, seed) if can_relay and self.size > _LONG and cores > 1 else None
        return [Team(self._leader, self.priorities.fork(), relay)] * cores

    def _run(self, team: Team, effort: Effort, seed: int, *, refines: bool) -> None:
        def is_won() -> bool:
            score = team.leader.score
            return self.race.is_won or (not score.fault and meets(self.race.bound, score.objective))

        try:
            searcher, effort = Searcher(self.encoding, team, seed), effort.part(1 - _TIDYING_SHARE)
            search = searcher.refine if refines and not team.leader.score.fault else searcher.run
            search(effort.part(1, math.inf, is_won))
        finally:
            if team.relay:
                team.relay.end()
        if is_won() and self.race.shop.settings.objective == "tardiness":
            searcher.shorten(effort.part(_SHORTENING_SHARE, 1000 * (self.size + 10) ** 2))
