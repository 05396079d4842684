"""What the search does only where there are crews and tools."""

import math

import numpy as np
import pytest

from benchmarks.shops import job_shop, works
from lsdesk import solve
from lsdesk.model.errors import NoPlanError
from lsdesk.model.problem import Problem
from lsdesk.solve.native import engine
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.construction.dispatcher import SUPPORTED, Dispatcher, Priorities
from lsdesk.solve.search.construction.latest_starts import LatestStarts
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.parameters import Parameters
from tests.solve.random_problems import random_problem
from tests.solve.search.test_kernels import USUAL, assert_true_to, started, work


@pytest.fixture(autouse=True)
def compiled():
    assert engine.compiled_engine() is not engine.INTERPRETED


def test_a_rolling_horizon_gives_plans_under_any_mix_of_rules():
    checked = 0
    for seed in range(80):
        problem = random_problem(seed, operations=30, works=True).with_settings(objective="tardiness")
        try:
            decoder, solution = started(problem)
        except NoPlanError:
            continue
        if decoder.encoding.features <= SUPPORTED and solution.size[solution.sequence].any():
            dispatcher = Dispatcher(decoder, Priorities(), Parameters(stages=4, trials=3), seed)
            for score, found in dispatcher.rolled([solution], work(100_000)):
                assert sorted(found.sequence) == sorted(solution.sequence)
                if not score.violation:
                    assert_true_to(decoder, score, found)
                    checked += 1
    assert checked > 40


def test_a_rolling_horizon_beats_dispatching_the_whole_plan_as_often():
    rolled = whole = 0
    for seed in range(3):
        decoder, solution = started(works(seed, 60, overload=1.02), sublots=3)
        finds = Dispatcher(decoder, Priorities(), USUAL, seed).rolled([solution], work(4 * 10**7))
        rolled += min(score.objective for score, _ in finds)
        finds = Dispatcher(decoder, Priorities(), USUAL, seed).evolve(solution, work(4 * 10**7))
        whole += min(score.objective for score, _ in finds)
    assert rolled < whole


def test_orders_that_share_a_fixture_have_to_start_one_after_the_other():
    problem = Problem.from_dict(
        {
            "format": 2,
            "settings": {"objective": "tardiness", "max_sublots": 1},
            "machines": [{"machine": "Mill 1", "group": "Mills"}, {"machine": "Mill 2", "group": "Mills"}],
            "routings": [{"product": "P", "step": "10", "machine": "Mills", "unit_time": 10}],
            "orders": [
                {"order": name, "product": "P", "quantity": 10, "due": due} for name, due in [("A", 490), ("B", 500)]
            ],
            "resources": [{"resource": "Fixture", "count": 1, "kind": "tool"}],
            "needs": [{"resource": "Fixture"}],
        }
    )
    decoder, starts = started(problem)[0], np.zeros(2)
    LatestStarts(decoder, task_work(decoder.encoding.data)).write(starts, queue=0.0, lead=1.0, load=1.0)
    assert starts.tolist() == [300, 400]


def test_the_start_by_tabu_search_keeps_to_the_crew(monkeypatch):
    data = job_shop(1, 8, 5, max_sublots=1).to_dict()
    crew = {"format": 2, "resources": [{"resource": "Operator", "count": 2}], "needs": [{"resource": "Operator"}]}
    names, run = set(), Decoder.run
    monkeypatch.setattr(
        Decoder, "run", lambda self, kernel, *rest: names.add(kernel.__name__) or run(self, kernel, *rest)
    )
    result = solve(Problem.from_dict(data | crew), method="heuristic", iterations=3000, seconds=math.inf, threads=1)
    assert "tabu_search" in names
    assert sum(op.end - op.setup_start for op in result.plan.operations) / 2 <= result.objective <= 1.05 * result.bound


def test_a_walk_goes_on_when_its_bookings_need_more_room():
    """One run of a hundred days books its crew a hundred times."""
    days = [{"calendar": "Day", "day": day, "from": "08:00", "to": "09:00"} for day in ("Mon", "Tue", "Wed", "Thu")]
    problem = Problem.from_dict(
        {
            "format": 2,
            "settings": {"start": "2027-03-01T00:00", "max_sublots": 3},
            "machines": [{"machine": "Mill"}],
            "routings": [{"product": "P", "step": "10", "machine": "Mill", "unit_time": 600}],
            "orders": [{"order": "A", "product": "P", "quantity": 20}],
            "shifts": days,
            "resources": [{"resource": "Operator", "count": 1, "calendar": "Day"}],
            "needs": [{"resource": "Operator"}],
        }
    )
    encoding, solution = (each := started(problem))[0].encoding, each[1]
    decoder = Decoder(encoding)
    small = decoder.times
    *_, found = Annealer(decoder, USUAL, 1).cool(solution, work(5000), (0.1, 0.01), quickest_timing(encoding))
    assert decoder.times is not small
    assert_true_to(decoder, *found)
