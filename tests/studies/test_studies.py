"""Each study on shops that can be followed by hand. The usual one takes 30 min unsplit."""

import pytest

from lsdesk.model.errors import DataError, LsdeskError, NoPlanError
from lsdesk.model.validation import checked_shop
from lsdesk.solve.just_in_time import just_in_time
from lsdesk.studies.capable_to_promise import Enquiry
from tests.model.shops import MONDAY, SPLIT, order, plan_of, problem_with, result_of, route, shifts
from tests.studies.runners import column, runner, study, values

TWO_PRODUCTS = [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2), route("Q", "10", "Drill", 1)]
THREE_MACHINES = [{"machine": name} for name in ("Saw", "Mill", "Drill")]


def test_more_sublots_stop_paying_where_each_costs_time():
    heavy = [route("P", "10", "Saw", 1, sublot_time=20), route("P", "20", "Mill", 2, sublot_time=20)]
    answer = study("sublots", problem_with(routings=heavy), up_to=3)
    assert values(answer) == {"1": 70, "2": 70, "3": 70}
    assert (answer.chosen, answer.report.sentence) == (0, "Allow 1 sublot per order. More sublots gained nothing.")


def test_a_high_limit_is_reached_in_ever_wider_steps():
    answer = study("sublots", problem_with(), up_to=40)
    assert list(values(answer)) == ["1", "2", "3", "5", "8", "14", "24", "40"]


def test_the_limit_yields_to_a_product_s_bins_and_to_its_own_limit():
    products = [{"product": "P", "max_sublots": 2}, {"product": "Q", "max_sublot_size": 4}]
    orders = [order(), order("B", "Q")]
    problem = problem_with(machines=THREE_MACHINES, routings=TWO_PRODUCTS, orders=orders, products=products)
    answer = study("sublots", problem, up_to=3)
    assert [dict(point.result.plan.sublot_counts) for point in answer.points] == [
        {"A": 1, "B": 3},
        {"A": 2, "B": 3},
        {"A": 2, "B": 3},
    ]
    assert len(answer.report.notes) == 3


def test_a_budget_goes_to_the_order_in_which_it_pays():
    problem = problem_with(
        {"max_sublots": 2}, machines=THREE_MACHINES, routings=TWO_PRODUCTS, orders=[order(), order("B", "Q")]
    )
    answer = study("budget", problem)
    assert values(answer) == {"2": 30, "3": 24, "4": 24}
    assert answer.points[answer.chosen].result.plan.sublot_counts == {"A": 2, "B": 1}
    by_order = study("orders", problem)
    assert list(values(by_order).items()) == [("None, as today", 24), ("A", 30), ("B", 24)]
    assert by_order.report.sentence.startswith(
        "Splitting clearly pays for 1 of 2 orders, and most for A: kept whole, it adds up to 6 min (25 %)"
    )


def test_the_ways_to_choose_sizes():
    answer = study("splitting", problem_with({"max_sublots": 3}))
    assert list(values(answer).values()) == [30, 22, 23, 22, 22]
    assert sorted(op.quantity for op in answer.points[1].result.plan.by_step["A", "10"]) == [2, 4, 4]
    assert answer.report.sentence.startswith("With a fixed transfer quantity, total time is 8 min (27 %) lower")
    assert "1 min (4.5 %) with equal sublots" in answer.report.sentence


def test_the_gain_from_splitting_shrinks_as_setups_grow():
    routings = [route("P", "10", "Saw", 1, sublot_time=2), route("P", "20", "Mill", 2, sublot_time=2)]
    answer = study("setups", problem_with({"max_sublots": 2}, routings=routings))
    unsplit, split = ([bar.value for bar in bars] for bars in answer.report.chart.series.values())
    assert (unsplit, split) == ([30, 32, 34, 38, 46], [24, 27, 30, 36, 46])
    assert answer.report.sentence == (
        "Splitting cuts the total time by 20 % with no setups, 16 % at half, 12 % today and 5.3 % at twice. "
        "There is no clear gain at four times today's."
    )


def test_where_today_has_no_plan_the_study_names_the_machine_that_makes_one():
    answer = study("machines", problem_with(machines=[{"machine": "Saw"}, {"machine": "Mill", "capacity": 15}]))
    assert list(values(answer)) == ["Mill +1 machine"]
    assert answer.report.sentence.startswith("No plan exists.")
    assert answer.report.sentence.endswith('There is a plan for "Mill +1 machine".')


def test_machines_more_and_fewer_and_a_shift():
    machines = [{"machine": "Saw"}, *({"machine": f"M{n}", "group": "Mill", "calendar": "Days"} for n in (1, 2))]
    problem = problem_with(
        {"start": MONDAY, "time_unit": "h", "max_sublots": 1},
        machines=machines,
        routings=[route("P", "10", "Saw", 0), route("P", "20", "Mill", 1)],
        orders=[order(name, quantity=8) for name in "ABC"],
        shifts=shifts("Days", "Mon Tue Wed", "00:00", "08:00"),
    )
    assert list(values(study("machines", problem)).items()) == [
        ("As today", 32),
        ("Mill +1 machine", 8),
        ("+1 shift everywhere", 16),
        ("Saw +1 machine", 32),
        ("Overtime on Sat 6 Mar", 32),
        ("Mill −1 machine", 56),
    ]


def test_a_rule_s_cost_and_the_combinations_that_are_refused():
    routings = [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2, setup_time=4)]
    answer = study("rules", problem_with({"max_sublots": 1, "sublots": "variable"}, routings=routings))
    assert answer.report.sentence.startswith("Allowing setups ahead of the sublot would save 4 min (12 %)")
    refused = {point.label for point in answer.points if point.lack}
    assert refused == {"Forbidding waiting between steps", "Forbidding overtaking"}
    assert not refused & set(answer.report.chart.labels)
    assert column(answer, "Verdict")[1] == "Better, proven"
    assert answer.points[-1].excuse.startswith("Skipped, as the rules do not allow it. ")


def quoted(problem, quantity=2):
    answer = study("quote", problem, runner(start_from=plan_of(*SPLIT)), enquiry=Enquiry("P", quantity))
    return answer, [point.result.figures.orders["New 1"].completion for point in answer.points]


@pytest.mark.parametrize(("due", "ready"), [(100, 5), (24, 28), (10, 28)])
def test_a_new_order_makes_no_other_late_or_later(due, ready):
    """A ends at 24, and the Mill has no earlier gap: only with time to spare can A let the new order by."""
    answer, dates = quoted(problem_with({"max_sublots": 2}, orders=[order(due=due)]))
    assert dates == [28, ready, 5]
    promised = answer.points[answer.chosen].result
    assert promised.figures.orders["A"].completion <= max(due, 24)
    assert promised.shop.orders["New 1"].due == ready
    assert answer.report.sentence.startswith(f"2 × P can be ready after {ready} min, and no order becomes late")


def test_a_quote_names_the_orders_that_it_would_make_late():
    answer, _ = quoted(problem_with({"max_sublots": 2}, orders=[order(due=24)]))
    lateness = answer.points[-1].result.figures.orders["A"].lateness
    assert column(answer, "Late, or more so") == ["None", "None", "A"]
    assert answer.report.sentence.endswith("which makes 1 order late, or more so: A.")
    assert f"If it goes first, lateness grows for A by {lateness:g} min." in answer.report.notes


def test_just_in_time_does_not_change_a_quote():
    problem = problem_with(
        {"max_sublots": 2, "objective": "tardiness", "timing": "just_in_time"}, orders=[order(due=100)]
    )
    late = just_in_time(result_of(checked_shop(problem), plan_of(*SPLIT)))
    answer = study("quote", problem, runner(start_from=late.plan), enquiry=Enquiry("P", 2))
    assert late.figures.makespan == 100
    assert [point.result.figures.orders["New 1"].completion for point in answer.points] == [28, 5, 5]


@pytest.mark.parametrize(("second_delivery", "due"), [(0, 28), (300, 500)])
def test_the_quoted_date_is_the_due_date_unless_another_order_would_lose_by_it(second_delivery, due):
    deliveries = [{"product": "Bar", "quantity": 10, "at": 0}, {"product": "Bar", "quantity": 2, "at": second_delivery}]
    tables = {"components": [{"product": "P", "component": "Bar"}], "deliveries": deliveries}
    answer, _ = quoted(problem_with({"max_sublots": 2}, orders=[order(due=500)], **tables))
    assert answer.points[0].result.shop.orders["New 1"].due == due


def test_a_new_order_takes_no_stock_from_others():
    problem = problem_with(orders=[order(quantity=13)], products=[{"product": "P", "on_hand": 3}])
    answer, _ = quoted(problem)
    assert [each.need for each in answer.points[0].result.shop.orders.values()] == [10, 2]
    with pytest.raises(LsdeskError, match="Stock covers all 2 units"):
        quoted(problem.with_rows("products", [{"product": "P", "on_hand": 15}]))


@pytest.mark.parametrize(
    ("name", "problem", "options", "error", "words"),
    [
        ("rules", problem_with(orders=[order(quantity=-1)]), {}, DataError, "Orders row 1"),
        ("rules", problem_with(orders=[order(quantity=0)]), {}, LsdeskError, "nothing to study"),
        ("splitting", problem_with({"max_sublots": 1}), {}, LsdeskError, "Raise Max sublots"),
        ("orders", problem_with({"max_sublots": 1}), {}, LsdeskError, "Raise Max sublots"),
        ("orders", problem_with({"max_sublot_size": 6}), {}, LsdeskError, "Max sublot size"),
        ("budget", problem_with({"max_sublots": 1}), {}, LsdeskError, "Raise Max sublots"),
        ("setups", problem_with(), {}, LsdeskError, "no setup"),
        ("quote", problem_with(), {"enquiry": Enquiry("p", 1)}, LsdeskError, 'Did you mean "P"'),
        ("quote", problem_with(), {"enquiry": Enquiry("P", 1.5)}, LsdeskError, "not whole"),
        (
            "sublots",
            problem_with(machines=[{"machine": "Saw", "capacity": 1}, {"machine": "Mill"}]),
            {},
            NoPlanError,
            "Saw",
        ),
    ],
)
def test_a_question_without_an_answer_says_why(name, problem, options, error, words):
    with pytest.raises(error, match=words):
        study(name, problem, **options)
