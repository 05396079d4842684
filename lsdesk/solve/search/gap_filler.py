"""Searches, under no wait, for the order in which the sublots take their gaps and for how many there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lsdesk.solve.search.arrays import new_bookings
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import Floats, Ints
from lsdesk.solve.search.kernels.scoring import Score, is_better
from lsdesk.solve.search.leader import UNSCORED, Found
from lsdesk.solve.search.sequencing import make_draft
from lsdesk.solve.search.starts import even_split, pinned_choices, rankings, rule_drafts
from lsdesk.solve.search.timetable import Timetable

_HEAT = 0.05  # at first, as a share of what the average order adds to the objective


class _Genes(NamedTuple):
    counts: Ints  # per order: its even sublots
    turns: Floats  # per sublot: the lowest goes first


def can_fill_gaps(encoding: Encoding) -> bool:
    rules = encoding.plant.rules
    return rules.no_wait and not (rules.same_sequence or rules.never_idle)


class GapFiller:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable, self._random = timetable, np.random.default_rng(abs(seed))
        encoding, plant = timetable.encoding, timetable.encoding.plant
        self._bookings = new_bookings(plant)
        self._sublots, self._orders = self._bookings.ranking.copy(), encoding.packed_ops["order"]
        self._owners = self._orders[self._sublots]
        self._most = np.array([1 if order.is_block or plant.rules.budget else order.slots for order in plant.orders])
        self._splits = np.array([even_split(encoding, count) for count in range(1, self._most.max() + 1)])
        self._draft = next(rule_drafts(encoding, self._splits[0]))
        pinned = encoding.packed_ops["pinned_start"] >= 0
        self._is_free = ~np.isin(self._orders, self._orders[pinned])[self._sublots]

    def evolve(self, effort: Effort) -> Iterator[Found]:
        """Yields the best draft by the priority rules, and the best after annealing their ranking."""
        score, genes = self._best_by_rule(effort)
        yield self._found(genes, effort)
        lowest, best = score, genes
        while not effort.is_spent:
            trial = self._mutated(genes)
            found = self._score(trial, effort)
            leeway = self._random.exponential(_HEAT * (1 - effort.used) * score.objective / len(genes.counts))
            if (found.fault, found.objective - leeway) <= (score.fault, score.objective):
                score, genes = found, trial
            if is_better(found, lowest):
                lowest, best = found, trial
        yield self._found(best, effort)

    def _best_by_rule(self, effort: Effort) -> tuple[Score, _Genes]:
        plant, most = self._timetable.encoding.plant, int(self._most.max())
        starts = [
            _Genes(np.minimum(self._most, count), np.argsort(ranking)[self._owners].astype(np.float64))
            for ranking in rankings(plant)
            for count in sorted({1, min(2, most), min(4, most), most}, reverse=True)
        ]
        best = UNSCORED, starts[0]
        for genes in starts:
            if effort.is_spent:
                break
            if is_better(score := self._score(genes, effort), best[0]):
                best = score, genes
        return best

    def _mutated(self, genes: _Genes) -> _Genes:
        random, (counts, turns) = self._random, (genes.counts.copy(), genes.turns.copy())
        order, kind = random.integers(len(counts)), random.random()
        own = np.flatnonzero(self._owners == order)
        if kind < 0.25 and self._most[order] > 1:
            counts[order] = random.integers(1, self._most[order] + 1)
        else:
            moved = own[random.integers(counts[order]) :] if kind < 0.5 else own
            turns[moved] += random.normal() * len(counts) ** random.uniform(0, 0.85)
        return _Genes(counts, np.clip(turns, -1, len(counts)))

    def _score(self, genes: _Genes, effort: Effort) -> Score:
        (engine, plant), times = self._timetable.kit(), self._timetable.times
        self._draft.size[:] = self._splits[genes.counts[self._orders] - 1, np.arange(len(self._orders))]
        self._bookings.ranking[:] = self._sublots[np.lexsort((genes.turns, self._is_free))]
        times.work[0] = 1000
        score = engine.fill_gaps(plant, self._draft, times, self._bookings)
        effort.spend(int(times.work[0]))
        return score

    def _found(self, genes: _Genes, effort: Effort) -> Found:
        encoding, times = self._timetable.encoding, self._timetable.times
        self._score(genes, effort)
        size = self._draft.size.copy()
        choice = np.where(size > 0, times.option, pinned_choices(encoding.plant))
        draft = make_draft(encoding, size, choice, times.end.copy())
        return self._timetable.score(draft), draft
