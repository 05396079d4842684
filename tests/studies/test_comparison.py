from lsdesk.studies.comparison import compare
from lsdesk.studies.points import Point
from tests.model.shops import MONDAY, SPLIT, UNSPLIT, order, plan_of, result_of, route, shop_with


def texts(rows):
    return [[cell.text for cell in row] for row in rows]


def test_the_orders_that_gain_and_lose():
    today = result_of(shop_with(orders=[order(due=25)]), plan_of(*UNSPLIT), bound=30)
    more = shop_with({"max_sublots": 2}, orders=[order(due=25), order("B", quantity=1)])
    other = result_of(more, plan_of(*SPLIT, "B 10 1 Saw 1 10 11", "B 20 1 Mill 1 24 26"))
    report, _, figures = compare(Point("Today", today), Point("More", other))
    assert report.sentence == 'In "More", total time is 4 min (13 %) lower. Orders that finish sooner: 1; later: 0.'
    assert report.notes == ["The data differs in: Max sublots, Orders."]
    assert texts(report.rows) == [
        ["A", "30 min", "24 min", "−6 min", "No longer late"],
        ["B", "no such order", "26 min", "", ""],
    ]
    assert ["Late orders", "1", "0", "−1"] in texts(figures)


def test_no_late_order_is_said_as_a_fact():
    shop = shop_with({"objective": "tardiness"}, orders=[order(due=25)])
    today, split = (result_of(shop, plan_of(*operations)) for operations in (UNSPLIT, SPLIT))
    sentence = compare(Point("Today", today), Point("Split", split)).orders.sentence
    assert sentence.startswith('In "Split" no order is late. In "Today", weighted lateness is 5 min.')


def test_plans_with_other_units_and_starts_are_compared_by_the_wall_clock():
    today = result_of(shop_with({"start": MONDAY}), plan_of(*UNSPLIT))
    routings = [route("P", "10", "Saw", 60), route("P", "20", "Mill", 120)]
    in_seconds = shop_with({"start": "2027-03-01T01:00", "time_unit": "s"}, routings=routings)
    other = result_of(in_seconds, plan_of("A 10 1 Saw 10 0 600", "A 20 1 Mill 10 600 1800"))
    report, _, figures = compare(Point("Today", today), Point("Later", other))
    assert texts(report.rows) == [["A", "Mon 1 Mar 00:30", "Mon 1 Mar 01:30", "+1 h", ""]]
    assert [row[-1] for row in texts(figures) if row[0] in ("Finishes", "Setup time")] == ["+1 h", "0"]
    assert "compare them by their figures" in report.sentence
