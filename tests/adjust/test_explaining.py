from lsdesk.adjust.explaining import explain_finish, explain_order
from tests.adjust.plans import workshop


def told(explanation):
    return [(reason.duration, reason.text) for reason in explanation.reasons]


def test_a_late_order_names_whom_it_waits_for_and_where_the_longest():
    why = explain_order(workshop(downtime=[{"machine": "Mill 1", "from": 200, "to": 230}]), "C")
    assert why.question == "Why is it late?"
    assert why.lead == "It loses 2 h waiting for Saw, behind A and B. It loses another 30 min while Mill 1 is down."
    assert told(why) == [
        (120, "waiting for Saw, behind A and B"),
        (60, "step 10 on Saw"),
        (120, "waiting for Mill 1, behind order B"),
        (30, "while Mill 1 is down"),
        (120, "step 20 on Mill 1"),
    ]
    assert {op.key for op in why.blockers} == {("A", "10", 1), ("B", "10", 1), ("B", "20", 1)}


def test_an_order_that_cannot_be_on_time_is_not_blamed_on_a_queue():
    orders = [{"order": "A", "product": "P", "quantity": 60, "release": 100, "due": 200}]
    why = explain_order(workshop(orders=orders), "A")
    assert why.answer == "It takes 3 h and never waits. Even with no wait it would be late."
    assert (told(why)[0], why.bottleneck) == ((100, "until order A is released, 1 h 40 min"), None)


def test_a_pin_is_named_as_the_cause_of_its_wait():
    why = explain_order(workshop(pins=[{"order": "A", "step": "10", "sublot": 1, "start": 45}]), "A")
    assert told(why)[0] == (45, "waiting for its pinned start on Saw")


def test_the_finish_is_traced_across_orders_to_the_bottleneck():
    why = explain_finish(workshop())
    assert told(why) == [(60, "Saw works on order A"), (360, "Mill 1 works on A, B and C")]
    assert why.bottleneck == "Mill 1"


def on_day_shift(**tables):
    """From Monday 06:00, with eight hours a day. C queues for 2 h at the saw, and for 2 h at the mill."""
    machines = [{"machine": "Saw"}, *({"machine": f"Mill {n}", "group": "Milling", "calendar": "Day"} for n in (1, 2))]
    shifts = [{"calendar": "Day", "day": day, "from": "06:00", "to": "14:00"} for day in ("Mon", "Tue", "Wed")]
    return workshop({"start": "2027-03-01T06:00"}, machines=machines, shifts=shifts, **tables)


def test_a_breakdown_leads_and_is_told_from_the_night_that_it_reaches_into():
    why = explain_order(on_day_shift(downtime=[{"machine": "Mill 1", "from": 200, "to": 800}]), "C")
    assert why.lead == "It loses 4 h 40 min while Mill 1 is down."
    assert why.advice == "Shorten the downtime, move it to Mill 2, or add overtime on Mill 1."
    assert {(280, "while Mill 1 is down"), (960, "while Mill 1 is off shift")} <= set(told(why))


def test_a_night_or_a_holiday_never_leads():
    why = explain_order(on_day_shift(downtime=[{"from": 200, "to": 800}]), "C")
    assert why.lead == "It loses 2 h waiting for Saw, behind A and B."
    assert why.answer == "It takes 1 d 4 h, with 4 h of waiting and 20 h 40 min off shift."


def test_a_queue_that_a_breakdown_has_left_behind_says_so():
    why = explain_order(workshop(downtime=[{"machine": "Milling", "from": 70, "to": 170}]), "C")
    assert why.lead.endswith("behind A and B. The queue has built up while Mill 1 was down for 1 h 40 min.")


def test_a_short_queue_is_not_blamed_for_a_long_order():
    orders = [
        {"order": "A", "product": "P", "quantity": 5},
        {"order": "B", "product": "P", "quantity": 200, "due": 300},
    ]
    why = explain_order(workshop(orders=orders), "B")
    assert why.lead == "Its own work is too long for its due date: step 20 on Mill 1 takes 6 h 40 min."
    assert why.advice == "Split it, or agree a later date."
