"""Searches, under no wait, for the order in which the sublots take their gaps and for how many there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lsdesk.model.features import FORMAT_1, Feature
from lsdesk.solve.native.kernel import Floats, Ints, ints
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.sequencing import even_split, make_solution
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.priority_rules import queue_starts, rankings, rule_solutions
from lsdesk.solve.search.incumbent import UNSCORED, Found
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.special.gap_filling import Bookings, fill_gaps

SUPPORTED = (FORMAT_1 | {Feature.SPLIT_PENALTY}) - {Feature.SAME_SEQUENCE, Feature.NEVER_IDLE}


class _Genes(NamedTuple):
    counts: Ints  # per order: its even sublots
    turns: Floats  # per sublot: the lowest goes first


def can_fill_gaps(encoding: Encoding) -> bool:
    return Feature.NO_WAIT in encoding.features and encoding.features <= SUPPORTED


class GapFiller:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._random = decoder, np.random.default_rng(seed)
        encoding, data = decoder.encoding, decoder.encoding.data
        self._heat, firsts = parameters.gap_filling_heat, queue_starts(encoding)
        sublots = [data.tasks[order.first_task].first_op + slot for order in data.orders for slot in range(order.slots)]
        steady, week = max(each.steady for each in data.machines), min(each.week for each in data.machines)
        self._bookings = Bookings(
            np.array(sublots, np.int64), firsts, ints(len(firsts)), ints(firsts[-1]), steady, week
        )
        self._sublots, self._orders = self._bookings.ranking.copy(), encoding.table("ops")["order"]
        self._owners = self._orders[self._sublots]
        self._most = np.array(
            [1 if order.is_block or data.rules.total_sublots else order.slots for order in data.orders]
        )
        self._splits = np.array([even_split(encoding, count) for count in range(1, self._most.max() + 1)])
        self._solution = next(rule_solutions(decoder, self._splits[0]))
        pinned = encoding.table("ops")["pinned_start"] >= 0
        self._is_free = ~np.isin(self._orders, self._orders[pinned])[self._sublots]

    def evolve(self, budget: Budget) -> Iterator[Found]:
        """Yields the best solution by the priority rules, and the best after annealing their ranking."""
        score, genes = self._best_by_rule(budget)
        yield self._found(genes, budget)
        lowest, best = score, genes
        while not budget.is_spent:
            trial = self._mutated(genes)
            found = self._score(trial, budget)
            leeway = self._random.exponential(self._heat * (1 - budget.used) * score.objective / len(genes.counts))
            if (found.violation, found.objective - leeway) <= (score.violation, score.objective):
                score, genes = found, trial
            if is_better(found, lowest):
                lowest, best = found, trial
        yield self._found(best, budget)

    def _best_by_rule(self, budget: Budget) -> tuple[Score, _Genes]:
        data, most = self._decoder.encoding.data, int(self._most.max())
        starts = [
            _Genes(np.minimum(self._most, count), np.argsort(ranking)[self._owners].astype(np.float64))
            for ranking in rankings(data)
            for count in sorted({1, min(2, most), min(4, most), most}, reverse=True)
        ]
        best = UNSCORED, starts[0]
        for genes in starts:
            if budget.is_spent:
                break
            if is_better(score := self._score(genes, budget), best[0]):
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

    def _score(self, genes: _Genes, budget: Budget) -> Score:
        times = self._decoder.times
        self._solution.size[:] = self._splits[genes.counts[self._orders] - 1, np.arange(len(self._orders))]
        self._bookings.ranking[:] = self._sublots[np.lexsort((genes.turns, self._is_free))]
        times.work[0] = 1000
        score = self._decoder.run(fill_gaps, self._solution, times, self._bookings)
        budget.spend(int(times.work[0]))
        return score

    def _found(self, genes: _Genes, budget: Budget) -> Found:
        encoding, times = self._decoder.encoding, self._decoder.times
        self._score(genes, budget)
        size = self._solution.size.copy()
        choice = np.where(size > 0, self._decoder.modes, encoding.table("ops")["pinned_mode"])
        solution = make_solution(self._decoder, size, choice, times.end[: len(size)].copy())
        return self._decoder.score(solution), solution
