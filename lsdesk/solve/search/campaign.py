"""The search of one problem on all cores: first without splitting, to know what splitting gains, then with it."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lsdesk.model.figures import Figures
from lsdesk.model.plan import Plan
from lsdesk.model.result import meets
from lsdesk.model.shop import Shop
from lsdesk.solve.race import Race
from lsdesk.solve.search import engine
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import encode
from lsdesk.solve.search.faults import explain_fault
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.searcher import search
from lsdesk.solve.search.starts import even_split, plan_draft, rule_drafts
from lsdesk.solve.search.timetable import Timetable

_UNSPLIT_SHARE = 0.1
_PUBLISHING_SHARE = 0.1  # of the time, at most, goes into writing out and verifying plans along the way


class Stage:
    """A search of one encoding, whose plans go to one race."""

    def __init__(self, race: Race, most_sublots: int | None = None) -> None:
        self.race = race
        self.encoding = encode(race.shop, most_sublots=most_sublots)
        self.timetable = Timetable(self.encoding)
        self.leader = Leader()
        self._published: Found | None = None

    @property
    def is_won(self) -> bool:
        score = self.leader.score
        return not score.fault and meets(self.race.bound, score.objective)

    def adopt(self, plan: Plan) -> None:
        draft = plan_draft(self.encoding, plan)
        self.leader.offer(self.timetable.score(draft), draft)

    def publish(self) -> None:
        found = self.leader.found
        if found and found is not self._published and not found[0].fault:
            self._published = found
            self.race.offer(self.timetable.plan(found[1]))


class Campaign:
    def __init__(self, race: Race, threads: int, seed: int, tries: float, start_from: Plan | None) -> None:
        self._race, self._threads, self._seed, self._tries = race, threads, seed, tries
        self._start_from = start_from
        self._stages: list[Stage] = []
        self._next_publishing = self._publishing_time = 0.0
        self._efforts: list[Effort] = []

    @property
    def unsplit(self) -> Figures | None:
        result = (self._stages[0].race if self._stages else self._race).result()
        return result.figures if result else None

    @property
    def used(self) -> float:
        return self._efforts[0].used if self._efforts else 0.0

    @property
    def is_out_of_tries(self) -> bool:
        return any(not effort.tries_left for effort in self._efforts)

    def open(self) -> None:
        """Makes a first plan at once."""
        race, shop = self._race, self._race.shop
        if not shop.orders_to_make:
            race.offer(Plan(()))
            return
        can_split = any(order.sizing.counts[-1] > 1 for order in shop.orders_to_make)
        first = Stage(Race(_unsplit(shop), math.inf) if can_split else race, most_sublots=1)
        self._stages = [first]
        draft = next(rule_drafts(first.encoding, even_split(first.encoding, 1)))
        first.leader.offer(first.timetable.score(draft), draft)
        if self._start_from:
            race.offer(self._start_from)
        self.publish(is_watched=True)

    def run(self) -> None:
        race = self._race
        if not self._stages:
            return
        if self._tries < math.inf:
            while engine.compiled_engine(0.05) is engine.INTERPRETED and engine.is_compiling() and not race.is_over:
                pass
        first = self._stages[0]
        seconds = race.seconds_left - 3 * self._publishing_time
        self._efforts = [
            Effort(seconds, self._tries, lambda: race.is_stopped or race.is_called_off) for _ in range(self._threads)
        ]
        if first.race is not race:
            self._search(first, _UNSPLIT_SHARE, 300 * len(first.encoding.plant.ops) ** 2)
            self._stages.append(Stage(race))
        last = self._stages[-1]
        if self._start_from:
            last.adopt(self._start_from)
        self._search(last, 1.0, math.inf)

    def _search(self, stage: Stage, share: float, most_tries: float) -> None:
        def is_over() -> bool:
            return stage.is_won or stage.race.is_over

        parts = [effort.part(share, most_tries, is_over) for effort in self._efforts]
        with ThreadPoolExecutor(self._threads, "lsdesk-search") as pool:
            seeds = range(self._seed * 1000, self._seed * 1000 + self._threads)
            list(pool.map(lambda part, seed: search(stage.encoding, stage.leader, part, seed), parts, seeds))

    def publish(self, *, is_watched: bool) -> None:
        began = time.monotonic()
        if is_watched and began >= self._next_publishing:
            self.close()
            spent = time.monotonic() - began
            self._publishing_time = max(self._publishing_time, spent)
            self._next_publishing = began + spent / _PUBLISHING_SHARE

    def close(self) -> None:
        for stage in list(self._stages):
            before = stage.race.plan
            stage.publish()
            if stage.race is not self._race and (plan := stage.race.plan) and plan is not before:
                self._race.offer(plan)

    def why_no_plan(self) -> str:
        stage = self._stages[-1]
        fault = explain_fault(stage.timetable, stage.leader.found[1]) if stage.leader.found else ""
        return f"In the nearest miss: {fault} Allow more time, or ease a rule."


def _unsplit(shop: Shop) -> Shop:
    """The shop without the limits that force an order to be split."""
    orders = {
        name: replace(order, sizing=replace(order.sizing, min_count=1, max_size=math.inf))
        for name, order in shop.orders.items()
    }
    return replace(shop, orders=orders)
