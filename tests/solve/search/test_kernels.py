"""Every draft that the kernels call a plan has to pass the verifier, and be worth what they say."""

import math
from functools import partial

import numpy as np
import pytest

from benchmarks.shops import flexible_shop, flow_line, job_shop, plant
from lsdesk.model.errors import NoPlanError
from lsdesk.model.figures import measure
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve.search import engine
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.breeder import Breeder
from lsdesk.solve.search.dispatcher import Dispatcher, Priorities
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import encode
from lsdesk.solve.search.gap_filler import GapFiller
from lsdesk.solve.search.herd import Herd, blend
from lsdesk.solve.search.kernels.annealing import BY_RIPPLE, BY_WINDOW, IN_FULL, WITH_BEST_SIZES, Climate
from lsdesk.solve.search.leader import UNSCORED, Leader
from lsdesk.solve.search.line_searcher import LineSearcher, can_rank, is_line
from lsdesk.solve.search.lp_sizing import lp_sized
from lsdesk.solve.search.searcher import Searcher
from lsdesk.solve.search.starts import even_split, rule_drafts
from lsdesk.solve.search.tabu_searcher import TabuSearcher, can_tabu
from lsdesk.solve.search.team import Team
from lsdesk.solve.search.timetable import Timetable
from tests.solve.random_problems import Dice, random_problem

HOT = Climate(temperature=10.0, penalty=100.0, pull=0.0, haste=0.0, toll=0.0, aim=0.5)


@pytest.fixture(autouse=True)
def compiled():
    assert engine.compiled_engine() is not engine.INTERPRETED


def work(amount):
    return Effort(math.inf, amount, lambda: False)


def assert_true_to(timetable, score, draft):
    shop, plan = timetable.encoding.shop, timetable.plan(draft)
    assert verify(shop, plan) == []
    figures = measure(shop, plan)
    assert (score.objective, score.makespan) == pytest.approx((figures.objective, figures.makespan), abs=1e-5)


def started(problem, sublots=2):
    timetable = Timetable(encode(checked_shop(problem)))
    return timetable, next(rule_drafts(timetable.encoding, even_split(timetable.encoding, sublots)))


def walked_to(timetable, draft):
    draft = walked(timetable, draft, quickest_timing(timetable.encoding), 20_000)[1].draft
    return timetable.score(draft), draft


def claims_of(timetable, name):
    """Fills with what a kernel returns."""
    claims, (kernels, tables) = [], timetable.kit()

    def recorded(*arguments):
        claims.append(getattr(kernels, name)(*arguments))
        return claims[-1]

    timetable.kit = lambda: (kernels._replace(**{name: recorded}), tables)
    return claims


def walked(timetable, draft, timing, amount):
    """The score that the annealing kernel reports after a hot walk, and the draft that it reports it for."""
    annealer = Annealer(timetable, seed=1)
    walk = annealer._walk(draft, timing)
    kernels, tables = timetable.kit()
    return kernels.anneal(tables, walk, timetable.times, annealer._edit, HOT, amount, UNSCORED), walk


@pytest.mark.parametrize("first_seed", range(0, 200, 40))
def test_all_that_a_searcher_finds_under_any_mix_of_rules_is_a_plan(first_seed):
    class Recorder(Leader):
        def offer(self, score, draft):
            finds.append((score, draft))
            return super().offer(score, draft)

    checked = 0
    for seed in range(first_seed, first_seed + 40):
        finds = []
        try:
            timetable, draft = started(random_problem(seed, operations=24))
        except NoPlanError:
            continue
        if not draft.size[draft.sequence].any():  # all has begun
            continue
        Searcher(timetable.encoding, Team(Recorder()), seed).run(work(200_000))
        score, walk = walked(timetable, draft, quickest_timing(timetable.encoding), 20_000)
        for each in [*finds, (score, walk.best), (timetable.score(walk.draft), walk.draft)]:
            if not each[0].fault:
                assert_true_to(timetable, *each)
                checked += 1
    assert checked > 100


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "timing"),
    [
        (lambda seed: plant(seed, 20, shifts=True), BY_RIPPLE),
        (lambda seed: plant(seed, 20, intermingling=False, setups="detached", objective="completion"), BY_RIPPLE),
        (lambda seed: flexible_shop(seed, 8), BY_RIPPLE),
        (lambda seed: flow_line(seed, 10, 4, 3), BY_WINDOW),
        (lambda seed: flow_line(seed, 10, 4, 2, setups="detached"), BY_WINDOW),
        (lambda seed: flow_line(seed, 10, 4, intermingling=True), BY_WINDOW),
        (lambda seed: flow_line(seed, 10, 4, 2, objective="completion"), IN_FULL),
        (lambda seed: job_shop(seed, 6, 5, sublots="variable"), IN_FULL),
    ],
)
def test_timing_a_part_agrees_with_timing_all(make, timing, seed):
    timetable, draft = started(make(seed))
    assert quickest_timing(timetable.encoding) == timing
    before = timetable.score(draft)
    score, walk = walked(timetable, draft, timing, 300_000)
    assert not np.array_equal(walk.draft.sequence, draft.sequence)
    assert score.objective <= before.objective
    assert_true_to(timetable, score, walk.best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("setups", ["attached", "detached"])
def test_tabu_search_shortens_a_flexible_shop_and_its_graph_agrees_with_timing_all(seed, setups):
    timetable, draft = started(flexible_shop(seed, 8, setups=setups))
    assert can_tabu(timetable.encoding)
    claims = claims_of(timetable, "tabu_search")
    for score, best in TabuSearcher(timetable, seed).improve(draft, work(2_000_000), 10_000):
        assert score.makespan == pytest.approx(claims[-1])
        assert_true_to(timetable, score, best)
    assert claims[-1] < 0.9 * timetable.score(draft).makespan


def random_line(seed, **rules):
    dice = Dice(seed)
    machines, is_whole = [f"M{number}" for number in range(dice.randint(2, 5))], dice.chance(0.7)
    settings = {"same_sequence": True, "intermingling": False, "max_sublots": dice.randint(1, 4)}
    settings |= {"setups": dice.choice(("attached", "detached")), "whole_units": is_whole}
    settings |= {"min_sublot_size": dice.maybe(0.3, 3), "pack_size": dice.maybe(0.3 * is_whole, 3)}
    settings |= {"sublots": dice.maybe(0.3, "equal"), "total_sublots": dice.maybe(0.1, 12)}
    routings = [
        {"product": f"P{product}", "step": step, "machine": machine, "unit_time": dice.randint(0, 9)}
        | {column: dice.maybe(0.5, 2, 15) for column in ("setup_time", "sublot_time", "transfer_time")}
        for product in range(7)
        for step, machine in enumerate(machines, 1)
        if step == 2 or dice.chance(0.85)
    ]
    orders = [
        {"order": f"O{n}", "product": f"P{n}", "quantity": dice.randint(10, 40), "release": dice.maybe(0.3, 50, 900)}
        for n in range(7)
    ]
    machines = [{"machine": name} for name in machines]
    return Problem.from_dict(
        {"settings": settings | rules, "machines": machines, "routings": routings, "orders": orders}
    )


def test_the_heads_and_tails_of_a_line_agree_with_timing_all():
    gains = 0
    for seed in range(80):
        timetable, draft = started(random_line(seed))
        assert can_rank(timetable.encoding)
        assert is_line(timetable.encoding)
        claims = claims_of(timetable, "iterate")
        for score, best in LineSearcher(timetable, seed).improve(draft, work(50_000)):
            assert score.makespan == pytest.approx(claims[-1])
            assert_true_to(timetable, score, best)
        gains += claims[-1] < timetable.score(draft).makespan
    assert gains > 60


@pytest.mark.parametrize(("same_sequence", "intermingling"), [(False, False), (False, True), (True, True)])
def test_a_ranking_is_a_plan_under_freer_rules_too(same_sequence, intermingling):
    for seed in range(15):
        timetable, draft = started(random_line(seed, same_sequence=same_sequence, intermingling=intermingling))
        assert can_rank(timetable.encoding)
        *_, found = LineSearcher(timetable, seed).improve(draft, work(20_000))
        assert_true_to(timetable, *found)
        assert_true_to(timetable, *walked_to(timetable, found[1]))
    assert not can_rank(started(job_shop(1))[0].encoding)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "settings", [{}, {"setups": "detached"}, {"shifts": True, "max_sublots": 20, "min_sublot_size": 5}]
)
def test_filled_gaps_are_a_plan_that_timing_all_can_only_tighten(seed, settings):
    timetable, _ = started(plant(seed, 12, no_wait=True, objective="completion", **settings))
    claims = claims_of(timetable, "fill_gaps")
    for score, draft in GapFiller(timetable, seed).evolve(work(500_000)):
        assert score.fault == claims[-1].fault == 0
        assert 0.9 * claims[-1].objective < score.objective < claims[-1].objective + 1e-6
        assert_true_to(timetable, score, draft)


@pytest.mark.parametrize("seed", range(3))
def test_a_blend_of_two_plans_is_a_plan(seed):
    timetable, draft = started(flexible_shop(seed, 8, min_sublot_size=5))
    parents = [Annealer(timetable, each).shaken(draft, work(100_000), (1, 1), BY_RIPPLE) for each in (1, 2)]
    child = blend(*parents, timetable.encoding.packed_ops["order"], np.random.default_rng(seed), mixes_sizes=True)
    assert not any(np.array_equal(child.sequence, parent.sequence) for parent in parents)
    assert_true_to(timetable, timetable.score(child), child)


@pytest.mark.parametrize("settings", [{}, {"max_sublots": 1}, {"total_sublots": 12}, {"sublots": "equal"}])
def test_breeding_improves_on_its_founders(settings):
    timetable, draft = started(flexible_shop(1, 8, **settings))
    herd, founders = Herd(), []

    def new_draft(effort):
        founders.append(Annealer(timetable, len(founders)).shaken(draft, effort.part(1, 50_000), (1, 1), BY_RIPPLE))
        return founders[-1]

    finds = list(Breeder(timetable, herd, 1).breed(draft, new_draft, work(12_000_000)))
    assert len(herd) == len(founders) + 1
    assert min(score.objective for score, _ in finds) < min(timetable.score(each).objective for each in founders)
    for found in finds:
        assert_true_to(timetable, *found)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"objective": "completion"}, {"min_sublot_size": 4, "max_sublot_size": 18}])
def test_cutting_planes_find_the_sizes_that_the_linear_program_finds(seed, settings):
    timetable, draft = started(job_shop(seed, 3, 4, setups=True, whole_units=False, **settings), sublots=3)
    score, walk = walked(timetable, draft, WITH_BEST_SIZES, 100_000)
    assert_true_to(timetable, score, walk.best)
    assert score.objective == pytest.approx(timetable.score(lp_sized(timetable, walk.best, 60)).objective, rel=1e-5)


@pytest.mark.parametrize("settings", [{}, {"intermingling": False}, {"no_idle": "order"}])
def test_dispatching_beats_the_first_rule_in_a_plant(settings):
    timetable, draft = started(plant(1, 60, shifts=True, **settings))
    *_, (score, best) = Dispatcher(timetable, Priorities(), 1).evolve(draft, work(100_000))
    assert score.objective < timetable.score(draft).objective
    assert_true_to(timetable, score, best)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("furnaces", [1, 2])
@pytest.mark.parametrize("shop", [partial(plant, orders=60, shifts=True), partial(job_shop, orders=25, setups=True)])
def test_dispatching_keeps_machines_busy_that_may_never_idle_where_routes_cross(shop, furnaces, seed):
    problem = shop(seed)
    rows = [{**row, "no_idle": "machine"} if n < furnaces else row for n, row in enumerate(problem.rows("machines"))]
    timetable, draft = started(problem.with_rows("machines", rows))
    *_, (score, best) = Dispatcher(timetable, Priorities(), 1).evolve(draft, work(300_000))
    assert score.fault == 0
    assert_true_to(timetable, score, best)


def test_priorities_that_one_dispatcher_has_learnt_serve_the_next():
    timetable, draft = started(plant(1, 60), sublots=1)
    priorities = Priorities()
    usual = Dispatcher(timetable, priorities, 1).dispatched(draft, work(1))[0]
    *_, (learnt, _) = Dispatcher(timetable, priorities, 1).evolve(draft, work(500_000))
    assert learnt.objective < usual.objective
    assert Dispatcher(timetable, priorities.fork(), 2).dispatched(draft, work(1))[0] == learnt


@pytest.mark.parametrize("problem", [plant(1, 8, shifts=True), flow_line(1, 5, 3, 2), job_shop(1, 3, 3, no_wait=True)])
def test_the_kernels_do_the_same_uncompiled(problem, monkeypatch):
    """Run in Python, an index out of range raises an error instead of reading stray memory."""

    def final_draft():
        timetable, draft = started(problem)
        return walked(timetable, draft, quickest_timing(timetable.encoding), 10_000)[1].draft

    compiled = final_draft()
    monkeypatch.setattr(Timetable, "kit", lambda self: (engine.INTERPRETED, self.encoding.plant))
    assert all(map(np.array_equal, final_draft(), compiled))
