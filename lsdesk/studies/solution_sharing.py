"""The best plan of each trial, and the sharing of plans between neighbouring trials."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from lsdesk.model.errors import DataError, NoPlanError
from lsdesk.model.figures import Figures, measure
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result, checked_bound, meets
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.studies.noise import Pair, noise_of
from lsdesk.studies.points import Lack, Point, Trial

REPEATS = 2  # independent searches of each trial


@dataclass(eq=False)
class Entry:
    label: str
    problem: Problem
    start: Plan | None
    shop: Shop | None = None  # None until the pool opens, and if the data is refused
    neighbours: list["Entry"] = field(default_factory=list)
    best: Result | None = None
    bound: float | None = None  # once it has been searched
    error: DataError | NoPlanError | None = None
    found: list[float] = field(default_factory=list)  # the objective of each full search; infinite without a plan
    before_round: float = math.inf
    last_gain: float = 0.0  # of the search that went on from the best plan around
    seen: dict[tuple[int, bool], Plan] = field(default_factory=dict)  # by identity; kept, so that it stays theirs

    @property
    def objective(self) -> float:
        return self.best.objective if self.best else math.inf

    @property
    def spread(self) -> float:
        """How far its independent searches ended apart."""
        repeats = self.found[:REPEATS]
        if len(repeats) < REPEATS:
            return math.inf
        return max(repeats) - min(repeats) if max(repeats) < math.inf else 0.0

    def consider(self, plan: Plan, *, retimed: bool = False) -> bool:
        """Takes `plan` if it carries over and is better."""
        if self.shop is None or (id(plan), retimed) in self.seen:
            return False
        self.seen[id(plan), retimed] = plan
        result = carried_over(self.shop, plan, retimed=retimed)
        return result is not None and self.take(result)

    def take(self, result: Result) -> bool:
        if is_better := not self.best or rank(result.figures) < rank(self.best.figures):
            # The unsplit plan of so short a search would flatter the gain from splitting.
            self.best = replace(result, unsplit=None)
        return is_better


class SolutionPool:
    """`check` is called before each piece of work, and may raise to break it off."""

    def __init__(self, trials: Sequence[Trial], start: Plan | None, check: Callable[[], None]) -> None:
        self._check = check
        self._entries = [Entry(trial.label, trial.problem, trial.start_from or start) for trial in trials]
        self._links = [
            (entry, self._entries[position])
            for entry, trial in zip(self._entries, trials, strict=True)
            for position in trial.neighbours
        ]
        for entry, other in self._links:
            entry.neighbours.append(other)
            other.neighbours.append(entry)

    def open(self) -> None:
        for entry in self._entries:
            self._check()
            try:
                entry.shop = checked_shop(entry.problem)
            except DataError as error:
                entry.error = error
            if entry.start:
                entry.consider(entry.start)

    def start_from(self, plan: Plan) -> None:
        for entry in self._entries:
            self._check()
            entry.start = plan
            entry.consider(plan)

    def open_entries(self) -> list[Entry]:
        """Those that a search could still improve."""
        return [
            entry
            for entry in self._entries
            if entry.shop
            and not (isinstance(entry.error, NoPlanError) and entry.error.proven)
            and not (entry.best and entry.bound is not None and meets(entry.bound, entry.objective))
        ]

    def start_for(self, entry: Entry) -> Plan | None:
        """The best plan around, valid or not: if a neighbour is ahead only by luck, this search catches up with it."""
        ahead = min([entry, *entry.neighbours], key=lambda each: each.objective)
        return ahead.best.plan if ahead.best else entry.start

    def begin_round(self) -> None:
        for entry in self._entries:
            entry.before_round = entry.objective

    def record(self, entry: Entry, outcome: Result | NoPlanError, *, is_cut_short: bool) -> None:
        if isinstance(outcome, Result):
            entry.bound = max(entry.bound or 0.0, outcome.bound)
            if entry.take(outcome):
                self._pass_on(entry)
        else:
            entry.error = outcome
        if not is_cut_short:
            entry.found.append(outcome.objective if isinstance(outcome, Result) else math.inf)
            if len(entry.found) > REPEATS and entry.found[-1] < entry.before_round:
                entry.last_gain = entry.before_round - entry.found[-1]

    def share_plans(self) -> None:
        """Tries each neighbour's sequence under a trial's own rules: outward, back, and out again."""
        back = [(giver, taker) for taker, giver in reversed(self._links)]
        for taker, giver in (*self._links, *back, *self._links):
            self._check()
            if giver.best and taker.consider(giver.best.plan, retimed=True):
                self._pass_on(taker)

    def require_a_plan(self) -> None:
        if not any(entry.best for entry in self._entries):
            errors = [entry.error for entry in self._entries if entry.error]
            raise next((error for error in errors if isinstance(error, NoPlanError)), errors[0])

    def points(self) -> list[Point]:
        pairs = [Pair(each.best, each.spread) for each in self.open_entries() if each.best and each.spread < math.inf]

        def point(entry: Entry) -> Point:
            if entry.best is None:
                return _without_plan(entry)
            noise = max(noise_of(Pair(entry.best, entry.spread), pairs), entry.last_gain)
            return Point(
                entry.label, replace(entry.best, bound=checked_bound(entry.bound or 0.0, entry.objective)), noise
            )

        return [point(entry) for entry in self._entries]

    def _pass_on(self, entry: Entry) -> None:
        """A new plan spreads from neighbour to neighbour, as far as it is valid and better."""
        assert entry.best
        for other in entry.neighbours:
            self._check()
            if entry.objective < other.objective and other.consider(entry.best.plan):
                self._pass_on(other)


def carried_over(shop: Shop, plan: Plan, *, retimed: bool = False) -> Result | None:
    """`plan`, or its sequence with new times, if that is valid in `shop`."""
    from lsdesk.solve.schedule.retime import retime  # with numpy, which the command line's parser should not wait for

    try:
        plan = retime(shop, plan) if retimed else plan
    except NoPlanError:
        return None
    return None if verify(shop, plan) else Result(shop, plan, measure(shop, plan), bound=0.0)


def _without_plan(entry: Entry) -> Point:
    match entry.error:
        case DataError(findings=[first, *_]):
            return Point(entry.label, lack=Lack.REFUSED, reason=first.message[:1].upper() + first.message[1:])
        case NoPlanError(proven=proven, reason=reason):
            return Point(entry.label, lack=Lack.IMPOSSIBLE if proven else Lack.NOT_FOUND, reason=reason)
    return Point(entry.label)


def rank(figures: Figures) -> tuple[float, ...]:
    return round(figures.objective, 6), figures.sublots, round(figures.setup_time, 6), round(figures.makespan, 6)
