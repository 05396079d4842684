import random

import pytest

from benchmarks.shops import flow_line, job_shop, plant
from lsdesk import LsdeskError, NoPlanError, Problem, solve
from lsdesk.model.figures import measure
from lsdesk.model.plan import Plan
from lsdesk.model.result import Ending
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import planning
from lsdesk.solve.schedule.retime import retime
from tests.model.shops import MONDAY, problem_with, route, shifts


def line(*unit_times, quantity=100, **settings):
    """One order that passes one machine after the other."""
    names = [f"M{number}" for number in range(len(unit_times))]
    steps = enumerate(zip(names, unit_times, strict=True), 1)
    return Problem.from_dict(
        {
            "settings": settings,
            "machines": [{"machine": name} for name in names],
            "routings": [{"product": "P", "step": n, "machine": name, "unit_time": time} for n, (name, time) in steps],
            "orders": [{"order": "A", "product": "P", "quantity": quantity}],
        }
    )


def planned(problem, iterations=3000, **options):
    return solve(problem, iterations=iterations, seconds=600, **{"threads": 1, **options})


def test_a_plan_that_meets_the_bound_is_optimal_and_shows_its_gain():
    result = planned(line(1, 2, quantity=90, max_sublots=2))
    assert (result.objective, result.status, result.ending) == (210, "optimal", Ending.BOUND_MET)
    assert [op.quantity for op in result.plan.by_step["A", "1"]] == [30, 60]
    assert result.unsplit.objective == 270


def test_fractional_sizes_come_out_geometric():
    result = planned(line(1, 2, 1, quantity=70, max_sublots=3, whole_units=False), 20_000)
    assert result.objective == pytest.approx(175, abs=1e-6)


def test_the_gain_is_against_one_sublot_even_where_the_rules_forbid_that():
    result = planned(line(1, 1, max_sublot_size=50, max_sublots=2))
    assert (result.objective, result.unsplit.objective) == (150, 200)


def test_no_order_is_split_for_nothing():
    assert planned(line(3)).figures.sublots == 1


def test_with_nothing_to_make_the_plan_is_empty():
    result = solve(line(1, 2).with_rows("products", [{"product": "P", "on_hand": 100}]))
    assert (result.plan.operations, result.status) == ((), "optimal")


@pytest.mark.parametrize("problem", [job_shop(1, 6, 5, setups=True), plant(1, 20, shifts=True), flow_line(1, 8, 3, 2)])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_with_an_iteration_limit_repeats_exactly(problem, threads):
    first, second = (planned(problem, threads=threads, seed=7) for _ in range(2))
    assert first.plan.operations == second.plan.operations
    assert first.objective <= first.unsplit.objective


def test_stop_leaves_the_best_plan_so_far():
    seen = []
    result = solve(plant(1, 40), seconds=600, on_progress=seen.append, stop=lambda: len(seen) > 3)
    objectives = [progress.best.objective for progress in seen] + [result.objective]
    assert result.ending == Ending.STOPPED
    assert objectives == sorted(objectives, reverse=True)
    assert verify(result.shop, result.plan) == []


def test_an_error_in_the_callback_ends_the_search():
    def fail(progress):
        if progress.seconds > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(plant(1, 40), seconds=600, on_progress=fail)


def test_a_given_plan_is_never_made_worse():
    problem = plant(2, 20)
    good = planned(problem, 20_000)
    assert planned(problem, 10, start_from=good.plan).objective <= good.objective


def test_a_given_plan_may_be_for_other_orders():
    problem = plant(2, 20)
    orders = problem.rows("orders")
    old = planned(problem.with_rows("orders", [{**orders[0], "quantity": 33}, *orders[1:-2]]))
    result = planned(problem.with_rows("orders", [orders[0], *orders[2:]]), 10, start_from=old.plan)
    assert set(result.plan.sublot_counts) == {row["order"] for row in orders} - {orders[1]["order"]}


def test_a_running_plan_stays_unless_there_is_much_to_gain():
    problem = job_shop(3, 6, 5, setups=True, now=1, start="2027-03-01T06:00")
    running = planned(problem, 20_000).plan
    result = planned(problem, 5000, seed=5, start_from=running)
    moved = [op for op in result.plan.operations if op not in running.operations]
    assert result.objective <= measure(result.shop, running).objective
    assert len(moved) == 0 or result.objective < measure(result.shop, running).objective


@pytest.mark.parametrize("seed", range(3))
def test_many_pinned_starts_are_met_without_a_plan_to_start_from(seed):
    problem = plant(seed, 40, shifts=True)
    pins = [
        {"order": op.order, "step": op.step, "sublot": op.sublot, "machine": op.machine, "start": op.start}
        | {"quantity": op.quantity}
        for op in random.Random(seed).sample(planned(problem).plan.operations, 12)
    ]
    result = planned(problem.with_rows("pins", pins), 20_000)
    assert len(result.shop.pins) == 12
    assert verify(result.shop, result.plan) == []


def test_the_exact_method_goes_on_to_its_proof_when_the_search_has_made_way(monkeypatch):
    monkeypatch.setattr(planning, "_search_seconds", lambda *_: 0.0)
    result = solve(job_shop(1, 2, 3, setups=True, max_sublots=2), method="exact", seconds=600)
    assert result.ending is Ending.BOUND_MET


def test_an_overloaded_machine_is_named():
    problem = line(2).with_rows("machines", [{"machine": "M0", "capacity": 150}])
    with pytest.raises(NoPlanError, match=r"No plan exists\. M0 needs 200 min, and its capacity is 150"):
        solve(problem)


def test_a_route_that_fits_in_no_shift_without_waiting_is_named():
    def problem(transfer_time, **settings):
        return problem_with(
            {"no_wait": True, "start": MONDAY, **settings},
            machines=[{"machine": name, "calendar": "Days"} for name in ("Saw", "Mill")],
            shifts=shifts("Days", "Mon Tue Wed", "08:00", "16:00"),
            routings=[route("P", "10", "Saw", 30, transfer_time=transfer_time), route("P", "20", "Mill", 30)],
        )

    with pytest.raises(NoPlanError, match=r"No plan exists.*order A takes at least 10 h.*at most 8 h"):
        planned(problem(0, max_sublots=1))
    assert planned(problem(0, max_sublots=2)).figures.orders["A"].sublots == 2
    assert planned(problem(16 * 60, max_sublots=1)).figures.makespan == 37 * 60  # on its way overnight


@pytest.mark.parametrize("setups", ["attached", "detached"])
def test_a_plant_with_shifts_in_which_nothing_may_wait_gets_a_plan(setups):
    problem = plant(1, 30, shifts=True, no_wait=True, setups=setups, max_sublots=12, min_sublot_size=5)
    result = planned(problem, 10_000)
    assert verify(result.shop, result.plan) == []


def test_pinned_sizes_that_cannot_add_up_are_named():
    pins = [{"order": "A", "step": 1, "sublot": sublot, "quantity": 30} for sublot in (1, 2)]
    with pytest.raises(NoPlanError, match=r"No plan exists.*order A"):
        solve(line(1, 1, max_sublots=2).with_rows("pins", pins))


def test_a_pin_that_the_search_cannot_meet_is_named_without_a_claim_of_proof():
    pins = [{"order": "A", "step": 2, "sublot": 1, "start": 10}]
    with pytest.raises(NoPlanError, match=r"No plan was found.*step 2, sublot 1 is pinned to 10 min"):
        planned(line(1, 1, max_sublots=1).with_rows("pins", pins), 100)


@pytest.mark.parametrize("options", [{"method": "magic"}, {"seconds": 0}, {"threads": -1}, {"method": "columns"}])
def test_options_that_cannot_work_are_refused(options):
    with pytest.raises(LsdeskError):
        solve(line(1, 1, 1), **options)


@pytest.mark.parametrize("problem", [plant(1, 20, shifts=True), flow_line(1, 8, 3, 3), job_shop(1, 5, 4, no_wait=True)])
def test_retiming_a_plan_leaves_it_as_it_is(problem):
    plan = planned(problem).plan
    assert retime(checked_shop(problem), plan).by_key == plan.by_key


def test_under_no_wait_a_run_of_no_length_does_not_wait_out_a_break_after_its_setup():
    problem = line(0, no_wait=True, max_sublots=1)
    problem = problem.with_rows("routings", [{**problem.rows("routings")[0], "setup_time": 10}])
    result = planned(problem.with_rows("downtime", [{"from": 10, "to": 50}]))
    (op,) = result.plan.operations
    assert (op.setup_start, op.end) == (50, 60)
    assert "pauses" in verify(result.shop, Plan((op._replace(setup_start=0, start=50, end=50),)))[0]
