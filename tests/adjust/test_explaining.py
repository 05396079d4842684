from lsdesk.adjust.explaining import explain_finish, explain_order
from tests.adjust.plans import workshop


def told(explanation):
    return [(reason.duration, reason.text) for reason in explanation.reasons]


def test_a_late_order_names_whom_it_waits_for_and_where_the_longest():
    why = explain_order(workshop(downtime=[{"machine": "Mill 1", "from": 200, "to": 230}]), "C")
    assert why.question == "Why is it late?"
    assert told(why) == [
        (120, "waiting for Saw, behind A and B"),
        (60, "step 10 on Saw"),
        (120, "waiting for Mill 1, behind order B"),
        (30, "while Mill 1 is off"),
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
