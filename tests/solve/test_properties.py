"""All methods on tiny problems over random mixes of all rules: none may contradict another, or brute force."""

import math
from functools import cache

import pytest

from lsdesk.model.errors import NoPlanError
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import milp, solve
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.native.engine import compiled_engine
from tests.solve.brute_force import best_objective, is_exhaustive
from tests.solve.methods import context_of
from tests.solve.random_problems import random_problem

WORKS = range(60, 120)  # these draw the rules of format 2 as well
SEEDS = range(WORKS.stop)
CLOSE = 1e-3


class Trial:
    """What each method makes of one problem. An objective or a bound is infinite where there is no plan."""

    def __init__(self, seed):
        problem = random_problem(seed, operations=7, works=seed in WORKS)
        if seed in WORKS[::3]:  # seldom drawn where it matters
            problem = problem.with_settings(one_machine=True)
        self.shop = shop = checked_shop(problem)
        self.brute_force = best_objective(shop, most_plans=300)
        self.results, self.bounds = {}, {"general": lower_bound(shop)}
        try:
            self.results["search"] = solve(problem, method="heuristic", threads=1, iterations=30_000, seconds=60)
        except NoPlanError as error:
            self.bounds["search"] = math.inf if error.proven else 0
        if not milp.refusal(shop):
            context = context_of(milp, problem)
            self.bounds["exact"] = math.inf if context.impossible else context.bound
            if result := context.result():
                self.results["exact"] = result
        self.best = min(self.objective("search"), self.objective("exact"))

    def objective(self, method):
        return self.results[method].objective if method in self.results else math.inf


@pytest.fixture(scope="module")
def trial_of():
    compiled_engine()
    return cache(Trial)


@pytest.fixture(params=SEEDS)
def trial(request, trial_of):
    return trial_of(request.param)


def test_every_plan_is_valid_and_no_bound_exceeds_any(trial):
    assert [verify(trial.shop, result.plan) for result in trial.results.values()] == [[]] * len(trial.results)
    bounds = [*trial.bounds.values(), *(result.bound for result in trial.results.values())]
    assert max(bounds) <= min(trial.best, math.inf if trial.brute_force is None else trial.brute_force) + CLOSE


def test_the_exact_method_proves_the_optimum_and_the_search_meets_it(trial_of):
    proved = {seed: trial for seed in SEEDS if "exact" in (trial := trial_of(seed)).bounds}
    optima = {seed: pytest.approx(trial.bounds["exact"], abs=CLOSE) for seed, trial in proved.items()}
    assert len(optima) > len(SEEDS) / 2
    assert set().union(*(trial.shop.features for trial in proved.values())) >= milp.scope.SUPPORTED
    assert {seed: trial.objective("exact") for seed, trial in proved.items()} == optima
    assert {seed: trial.objective("search") for seed, trial in proved.items()} == optima


def test_brute_force_finds_the_same(trial_of):
    tried = {seed: trial for seed in SEEDS if (trial := trial_of(seed)).brute_force is not None}
    exhausted = {seed: trial for seed, trial in tried.items() if is_exhaustive(trial.shop)}
    assert len(exhausted) > len(SEEDS) / 3
    optima = {seed: pytest.approx(trial.brute_force, abs=CLOSE) for seed, trial in exhausted.items()}
    assert {seed: trial.best for seed, trial in exhausted.items()} == optima
    assert [seed for seed, trial in tried.items() if trial.objective("search") > trial.brute_force + CLOSE] == []
