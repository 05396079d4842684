"""Every solution that the kernels call a plan has to pass the verifier, and be worth what they say."""

import math
import sys
from functools import partial

import numpy as np
import pytest

from benchmarks.shops import flexible_shop, flow_line, job_shop, plant
from lsdesk.model.errors import NoPlanError
from lsdesk.model.figures import measure
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve.native import engine
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import encode
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.annealing import IN_FULL, INCREMENTALLY, WITH_BEST_SIZES, Acceptance, anneal, begin_walk
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatcher import Dispatcher, Priorities
from lsdesk.solve.search.construction.priority_rules import rule_solutions
from lsdesk.solve.search.incumbent import UNSCORED, Incumbent
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.restriction import loosest_restriction
from lsdesk.solve.search.searcher import Searcher, SharedState
from lsdesk.solve.search.sizing.lp import lp_sized
from lsdesk.solve.search.special.flow_line_searcher import LineSearcher, can_rank, is_line
from lsdesk.solve.search.special.gap_filler import GapFiller
from lsdesk.solve.search.special.memetic import MemeticSearch
from lsdesk.solve.search.special.population import Population, crossover
from lsdesk.solve.search.special.tabu_searcher import SUPPORTED as TABU_SUPPORTS
from lsdesk.solve.search.special.tabu_searcher import TabuSearcher
from tests.solve.random_problems import Dice, random_problem

HOT = Acceptance(temperature=10.0, penalty=100.0, critical_odds=0.5)
USUAL = Parameters()


@pytest.fixture(autouse=True)
def compiled():
    assert engine.compiled_engine() is not engine.INTERPRETED


def work(amount):
    return Budget(math.inf, amount, lambda: False)


def assert_true_to(decoder, score, solution):
    shop, plan = decoder.encoding.shop, decoder.plan(solution)
    assert verify(shop, plan) == []
    figures = measure(shop, plan)
    assert (score.objective, score.makespan) == pytest.approx((figures.objective, figures.makespan), abs=1e-5)


def started(problem, sublots=2):
    shop = checked_shop(problem)
    decoder = Decoder(encode(shop, loosest_restriction(shop, USUAL)))
    return decoder, next(rule_solutions(decoder, even_split(decoder.encoding, sublots)))


def walked_to(decoder, solution):
    solution = walked(decoder, solution, quickest_timing(decoder.encoding), 20_000)[1].solution
    return decoder.score(solution), solution


def claims_of(decoder, name):
    """Fills with what a kernel returns."""
    claims, run = [], decoder.run

    def recorded(kernel, *arguments):
        value = run(kernel, *arguments)
        claims.extend([value] * (kernel.__name__ == name))
        return value

    decoder.run = recorded
    return claims


def walked(decoder, solution, timing, amount):
    """The score that the annealing kernel reports after a hot walk, and the solution that it reports it for."""
    annealer = Annealer(decoder, USUAL, seed=1)
    walk = annealer.walk(solution, timing)
    decoder.run(begin_walk, walk, decoder.times)
    return decoder.run(anneal, walk, decoder.times, annealer.edit, HOT, amount, UNSCORED), walk


@pytest.mark.parametrize("first_seed", range(0, 320, 40))
def test_all_that_a_searcher_finds_under_any_mix_of_rules_is_a_plan(first_seed):
    class Recorder(Incumbent):
        def offer(self, score, solution):
            finds.append((score, solution))
            return super().offer(score, solution)

    checked = 0
    for seed in range(first_seed, first_seed + 40):
        finds = []
        try:
            decoder, solution = started(random_problem(seed, operations=24, works=seed >= 160))
        except NoPlanError:
            continue
        if not solution.size[solution.sequence].any():  # all has begun
            continue
        Searcher(decoder.encoding, SharedState(Recorder()), USUAL, seed).run(work(200_000))
        score, walk = walked(decoder, solution, quickest_timing(decoder.encoding), 20_000)
        for each in [*finds, (score, walk.best), (decoder.score(walk.solution), walk.solution)]:
            if not each[0].violation:
                assert_true_to(decoder, *each)
                checked += 1
    assert checked > 100


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "timing"),
    [
        (lambda seed: plant(seed, 20, shifts=True), INCREMENTALLY),
        (lambda seed: plant(seed, 20, intermingling=False, setups="detached", objective="completion"), INCREMENTALLY),
        (lambda seed: flexible_shop(seed, 8), INCREMENTALLY),
        (lambda seed: flow_line(seed, 10, 4, 3), IN_FULL),
        (lambda seed: flow_line(seed, 10, 4, 2, setups="detached"), IN_FULL),
        (lambda seed: flow_line(seed, 10, 4, intermingling=True), IN_FULL),
        (lambda seed: flow_line(seed, 10, 4, 2, objective="completion"), IN_FULL),
        (lambda seed: job_shop(seed, 6, 5, sublots="variable"), INCREMENTALLY),
    ],
)
def test_timing_a_part_agrees_with_timing_all(make, timing, seed):
    decoder, solution = started(make(seed))
    assert quickest_timing(decoder.encoding) == timing
    before = decoder.score(solution)
    score, walk = walked(decoder, solution, timing, 300_000)
    assert not np.array_equal(walk.solution.sequence, solution.sequence)
    assert score.objective <= before.objective
    assert_true_to(decoder, score, walk.best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("setups", ["attached", "detached"])
def test_tabu_search_shortens_a_flexible_shop_and_its_graph_agrees_with_timing_all(seed, setups):
    decoder, solution = started(flexible_shop(seed, 8, setups=setups))
    assert decoder.encoding.features <= TABU_SUPPORTS
    claims = claims_of(decoder, "tabu_search")
    for score, best in TabuSearcher(decoder, USUAL, seed).improve(solution, work(2_000_000), 10_000):
        assert score.makespan == pytest.approx(claims[-1])
        assert_true_to(decoder, score, best)
    assert claims[-1] < 0.9 * decoder.score(solution).makespan


def random_line(seed, **rules):
    rng = Dice(seed)
    machines, is_whole = [f"M{number}" for number in range(rng.randint(2, 5))], rng.chance(0.7)
    settings = {"same_sequence": True, "intermingling": False, "max_sublots": rng.randint(1, 4)}
    settings |= {"setups": rng.choice(("attached", "detached")), "whole_units": is_whole}
    settings |= {"min_sublot_size": rng.maybe(0.3, 3), "pack_size": rng.maybe(0.3 * is_whole, 3)}
    settings |= {"sublots": rng.maybe(0.3, "equal"), "total_sublots": rng.maybe(0.1, 12)}
    routings = [
        {"product": f"P{product}", "step": step, "machine": machine, "unit_time": rng.randint(0, 9)}
        | {column: rng.maybe(0.5, 2, 15) for column in ("setup_time", "sublot_time", "transfer_time")}
        for product in range(7)
        for step, machine in enumerate(machines, 1)
        if step == 2 or rng.chance(0.85)
    ]
    orders = [
        {"order": f"O{n}", "product": f"P{n}", "quantity": rng.randint(10, 40), "release": rng.maybe(0.3, 50, 900)}
        for n in range(7)
    ]
    machines = [{"machine": name} for name in machines]
    return Problem.from_dict(
        {"settings": settings | rules, "machines": machines, "routings": routings, "orders": orders}
    )


def test_the_heads_and_tails_of_a_line_agree_with_timing_all():
    gains = 0
    for seed in range(80):
        decoder, solution = started(random_line(seed))
        assert can_rank(decoder.encoding)
        assert is_line(decoder.encoding)
        claims = claims_of(decoder, "iterate")
        for score, best in LineSearcher(decoder, USUAL, seed).improve(solution, work(50_000)):
            assert score.makespan == pytest.approx(claims[-1])
            assert_true_to(decoder, score, best)
        gains += claims[-1] < decoder.score(solution).makespan
    assert gains > 60


@pytest.mark.parametrize(("same_sequence", "intermingling"), [(False, False), (False, True), (True, True)])
def test_a_ranking_is_a_plan_under_freer_rules_too(same_sequence, intermingling):
    for seed in range(15):
        decoder, solution = started(random_line(seed, same_sequence=same_sequence, intermingling=intermingling))
        assert can_rank(decoder.encoding)
        *_, found = LineSearcher(decoder, USUAL, seed).improve(solution, work(20_000))
        assert_true_to(decoder, *found)
        assert_true_to(decoder, *walked_to(decoder, found[1]))
    assert not can_rank(started(job_shop(1))[0].encoding)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "settings", [{}, {"setups": "detached"}, {"shifts": True, "max_sublots": 20, "min_sublot_size": 5}]
)
def test_filled_gaps_are_a_plan_that_timing_all_can_only_tighten(seed, settings):
    decoder, _ = started(plant(seed, 12, no_wait=True, objective="completion", **settings))
    claims = claims_of(decoder, "fill_gaps")
    for score, solution in GapFiller(decoder, USUAL, seed).evolve(work(500_000)):
        assert score.violation == claims[-1].violation == 0
        assert 0.9 * claims[-1].objective < score.objective < claims[-1].objective + 1e-6
        assert_true_to(decoder, score, solution)


@pytest.mark.parametrize("seed", range(3))
def test_a_crossover_of_two_plans_is_a_plan(seed):
    decoder, solution = started(flexible_shop(seed, 8, min_sublot_size=5))
    parents = [
        Annealer(decoder, USUAL, each).perturbed(solution, work(100_000), (1, 1), INCREMENTALLY) for each in (1, 2)
    ]
    child = crossover(*parents, decoder.encoding.table("ops")["order"], np.random.default_rng(seed), mixes_sizes=True)
    assert not any(np.array_equal(child.sequence, parent.sequence) for parent in parents)
    assert_true_to(decoder, decoder.score(child), child)


@pytest.mark.parametrize("settings", [{}, {"max_sublots": 1}, {"total_sublots": 12}, {"sublots": "equal"}])
def test_the_memetic_search_improves_on_its_founders(settings):
    decoder, solution = started(flexible_shop(1, 8, **settings))
    population = Population()
    finds = list(MemeticSearch(decoder, population, USUAL, 1).evolve(solution, work(12_000_000)))
    assert len(population) > 1
    assert (
        decoder.score(population.best).objective == min(score.objective for score, _ in finds) < finds[0][0].objective
    )
    for found in finds:
        assert_true_to(decoder, *found)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"objective": "completion"}, {"min_sublot_size": 4, "max_sublot_size": 18}])
def test_cutting_planes_find_the_sizes_that_the_linear_program_finds(seed, settings):
    decoder, solution = started(job_shop(seed, 3, 4, setups=True, whole_units=False, **settings), sublots=3)
    score, walk = walked(decoder, solution, WITH_BEST_SIZES, 100_000)
    assert_true_to(decoder, score, walk.best)
    assert score.objective == pytest.approx(decoder.score(lp_sized(decoder, walk.best, USUAL, 60)).objective, rel=1e-5)


@pytest.mark.parametrize("settings", [{}, {"intermingling": False}, {"no_idle": "order"}])
def test_dispatching_beats_the_first_rule_in_a_plant(settings):
    decoder, solution = started(plant(1, 60, shifts=True, **settings))
    *_, (score, best) = Dispatcher(decoder, Priorities(), USUAL, 1).evolve(solution, work(100_000))
    assert score.objective < decoder.score(solution).objective
    assert_true_to(decoder, score, best)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("furnaces", [1, 2])
@pytest.mark.parametrize("shop", [partial(plant, orders=60, shifts=True), partial(job_shop, orders=25, setups=True)])
def test_dispatching_keeps_machines_busy_that_may_never_idle_where_routes_cross(shop, furnaces, seed):
    problem = shop(seed)
    rows = [{**row, "no_idle": "machine"} if n < furnaces else row for n, row in enumerate(problem.rows("machines"))]
    decoder, solution = started(problem.with_rows("machines", rows))
    *_, (score, best) = Dispatcher(decoder, Priorities(), USUAL, 1).evolve(solution, work(300_000))
    assert score.violation == 0
    assert_true_to(decoder, score, best)


def test_priorities_that_one_dispatcher_has_learnt_serve_the_next():
    decoder, solution = started(plant(1, 60), sublots=1)
    priorities = Priorities()
    usual = Dispatcher(decoder, priorities, USUAL, 1).dispatched(solution, work(1))[0]
    *_, (learnt, _) = Dispatcher(decoder, priorities, USUAL, 1).evolve(solution, work(500_000))
    assert learnt.objective < usual.objective
    assert Dispatcher(decoder, priorities.fork(), USUAL, 2).dispatched(solution, work(1))[0] == learnt


@pytest.mark.parametrize("problem", [plant(1, 8, shifts=True), flow_line(1, 5, 3, 2), job_shop(1, 3, 3, no_wait=True)])
def test_the_kernels_do_the_same_uncompiled(problem, monkeypatch):
    """Run in Python, an index out of range raises an error instead of reading stray memory."""

    def final_solution():
        decoder, solution = started(problem)
        return walked(decoder, solution, quickest_timing(decoder.encoding), 10_000)[1].solution

    compiled = final_solution()
    monkeypatch.setattr(sys.modules[Decoder.__module__], "best_engine", lambda: engine.INTERPRETED)
    assert all(map(np.array_equal, final_solution(), compiled))
