"""Timing only what a move has changed has to give what timing everything gives, after every move."""

import math

import numpy as np
import pytest

from benchmarks.shops import flexible_shop, plant
from lsdesk.model.errors import NoPlanError
from lsdesk.model.validation import checked_shop
from lsdesk.solve.native import engine
from lsdesk.solve.schedule import encoding as core
from lsdesk.solve.schedule import incremental
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import encode
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.schedule.solution import copied
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.annealing import INCREMENTALLY, Acceptance, anneal, begin_walk
from lsdesk.solve.search.construction.priority_rules import rule_solutions
from lsdesk.solve.search.incumbent import UNSCORED
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.steadiness import with_change_prices
from tests.solve.random_problems import random_problem

NO_GUESSES = Parameters(drift_cost=0.0, makespan_drift_cost=0.0, patience=10**6)
CHEAP = Parameters(prices=(0.03, 0.02, 0.01))


class StrictArray(np.ndarray):
    """Python takes index -1 for the last entry, where compiled code would read stray memory."""

    def __getitem__(self, index):
        assert index >= 0
        return super().__getitem__(index)

    def __setitem__(self, index, value):
        assert index >= 0
        super().__setitem__(index, value)


class StrictList(list):
    def __getitem__(self, index):
        assert index >= 0
        return super().__getitem__(index)


def strict(value):
    if isinstance(value, np.ndarray):
        return value.view(StrictArray)
    if isinstance(value, list):
        return StrictList(value)
    return value._make(map(strict, value)) if isinstance(value, tuple) else value


def walk_and_compare(problem, seed, moves, *, is_compiled):
    """Returns the shop's features, how it was timed, and how many moves were committed."""
    shop = checked_shop(problem)
    decoder, reference = (Decoder(encode(shop, Restriction(4, is_round=True))) for _ in range(2))
    solution = next(rule_solutions(decoder, even_split(decoder.encoding, 2)))
    if not solution.size[solution.sequence].any():  # all has begun
        return set(), None, 0
    if seed % 2 and not decoder.score(solution).violation:
        solution, plan = decoder.frozen(solution), decoder.plan(solution)
        decoder, reference = (Decoder(with_change_prices(decoder, plan, solution, CHEAP)) for _ in range(2))
    annealer, data, committed = Annealer(decoder, NO_GUESSES, seed), strict(decoder.encoding.data), 0
    walk = annealer.walk(solution, quickest_timing(decoder.encoding))._replace(has_preferences=True)
    rule = Acceptance(temperature=annealer.scale, penalty=1.0, critical_odds=0.5)

    def run(kernel, *arguments):
        return decoder.run(kernel, *arguments) if is_compiled else kernel(data, *map(strict, arguments))

    run(begin_walk, walk, decoder.times)
    for _ in range(moves):
        before = copied(walk.solution)
        run(anneal, walk, decoder.times, annealer.edit, rule, 1, UNSCORED)
        assert all(map(np.array_equal, walk.solution, walk.kept))
        assert tuple(walk.score) == pytest.approx(tuple(reference.score(walk.solution)), abs=1e-6)
        is_committed = not all(map(np.array_equal, before, walk.solution))
        committed += is_committed
        if walk.score[0] < math.inf and (is_committed or walk.timing == INCREMENTALLY):
            ops = walk.solution.sequence[walk.solution.size[walk.solution.sequence] > 0]
            for name in ("mode", "previous", "setup", "worked_start", "end", "arrival"):
                assert getattr(decoder.times, name)[ops] == pytest.approx(getattr(reference.times, name)[ops]), name
    return decoder.encoding.features, walk.timing, committed


@pytest.fixture(autouse=True)
def compiled():
    assert engine.compiled_engine() is not engine.INTERPRETED


@pytest.mark.parametrize("is_compiled", [True, False])
def test_under_every_rule(is_compiled):
    walked, incrementally = set(), set()
    for seed in range(200):
        problem = random_problem(seed, operations=24, works=seed >= 100)
        try:
            features, timing, committed = walk_and_compare(problem, seed, 30, is_compiled=is_compiled)
        except NoPlanError:
            continue
        walked |= features if committed else set()
        incrementally |= features if committed and timing == INCREMENTALLY else set()
    assert (walked, incrementally) == (core.SUPPORTED, incremental.SUPPORTED)


@pytest.mark.parametrize("is_compiled", [True, False])
@pytest.mark.parametrize(
    "problem",
    [
        plant(1, 12, shifts=True),
        plant(2, 12, intermingling=False, setups="detached", objective="completion"),
        plant(3, 12, sublots="variable", split_penalty=10, frozen=60),
        flexible_shop(1, 6),
    ],
)
def test_on_a_long_walk(problem, is_compiled):
    _, timing, committed = walk_and_compare(problem, 1, 250, is_compiled=is_compiled)
    assert timing == INCREMENTALLY
    assert committed > 25
