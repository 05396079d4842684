"""Ticket codes, and which printed tickets a later plan still bears out."""

import json
from datetime import datetime

import pytest

from lsdesk.adjust.retime import timed
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.sublots import sublots_of
from lsdesk.model.ticket_codes import TicketCode, code_of, may_be_code, operations_of, read_code, write_code
from lsdesk.model.tickets import PrintedTicket, TicketReview
from lsdesk.model.validation import checked_shop

MONDAY = datetime(2027, 3, 1, 6)
US = "qwertyuiopasdfghjkl;zxcvbnm,1234567890"
LAYOUTS = {
    "German": "qwertzuiopasdfghjklöyxcvbnm,1234567890",
    "French": "azertyuiopqsdfghjklmwxcvbn,;&é\"'(-è_çà",
    "Russian": "йцукенгшщзфывапролджячсмитьб1234567890",  # noqa: RUF001
}


def planned(sawn=(40, 40, 20), milled=(40, 40, 20), mill="Mill 1", order=None, **tables):
    problem = Problem.from_dict(
        {
            "machines": [{"machine": "Saw"}, *({"machine": f"Mill {n}", "group": "Milling"} for n in (1, 2))],
            "routings": [
                {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1},
                {"product": "P", "step": "20", "machine": "Milling", "unit_time": 2},
            ],
            "orders": [{"order": "A", "product": "P", "quantity": 100, "due": 900, **(order or {})}],
            **tables,
        }
    )
    shop = checked_shop(problem)
    wanted = [
        Operation(next(iter(shop.orders)), step, number, machine, size, *[turn + number] * 3)
        for turn, step, machine, sizes in ((0, "10", "Saw", sawn), (10, "20", mill, milled))
        for number, size in enumerate(sizes, 1)
    ]
    return shop, timed(shop, Plan(tuple(wanted)))


def half_sawn():
    return planned(sawn=(30, 20), reported=[{"order": "A", "step": "10", "done": 50}])


def all_printed():
    review = TicketReview(*planned(), ())
    return review.after_printing(review.unfinished, (), MONDAY)


def codes():
    shop, plan = planned()
    return [code_of(sublot, plan) for sublot in sublots_of(shop, plan)]


@pytest.mark.parametrize("order", ["007", '=A1 "x"', "Größe 订单 🙂", "a\nb"])
def test_a_code_reads_back(order):
    code = TicketCode(order, "10", 2, 12.5, 40)
    assert read_code(write_code(code)) == code


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_a_code_survives_another_keyboard_layout_and_caps_lock(layout):
    code = TicketCode("yz-Q/1", "10", 2, 60, 40)
    typed = write_code(code).lower().translate(str.maketrans(US, layout))
    assert read_code(typed) == read_code(typed.upper()) == code
    assert all(may_be_code(typed[:length]) for length in range(1, len(typed)))


def test_the_codes_of_earlier_releases_are_read():
    text = '{"order":"4711","step":"10","sublot":2,"quantity":60}'
    assert read_code(text) == TicketCode("4711", "10", 2, 60)
    assert may_be_code(text[:3])
    assert may_be_code(text)


def test_other_text_is_no_code():
    good = write_code(TicketCode("A", "10", 1, 5, 0))
    for text in ("", "TKT", "Turning", "{", "{}", '{"order":1}', good[:-1], good[:5] + good[7:]):
        assert read_code(text) is None
    assert not may_be_code("Tu")


def test_a_code_finds_its_work_after_reported_work_has_renumbered_the_sublots():
    first, second, third = codes()
    assert [op.key for op in operations_of(second, *planned())] == [("A", "10", 2), ("A", "20", 2)]
    assert [op.key for op in operations_of(first, *half_sawn())] == [("A", "20", 1)]
    assert [op.key for op in operations_of(second, *half_sawn())] == [("A", "10", 1), ("A", "20", 2)]
    assert [op.key for op in operations_of(third._replace(behind=None), *half_sawn())] == [
        ("A", "10", 2),
        ("A", "20", 3),
    ]
    assert operations_of(first._replace(order="B"), *planned()) == []


@pytest.mark.parametrize("later", [planned, half_sawn, lambda: planned(order={"release": 300})])
def test_tickets_stay_valid_when_work_only_slides_or_is_reported(later):
    review = TicketReview(*later(), all_printed())
    assert not review.void
    assert all(map(review.has_ticket, review.unfinished))


@pytest.mark.parametrize(
    ("change", "void"),
    [
        ({"sawn": (40, 60), "milled": (40, 60)}, {2: "Its quantity is now 60", 3: "The order is split differently"}),
        ({"mill": "Mill 2"}, dict.fromkeys((1, 2, 3), "Step 20 has moved from Mill 1 to Mill 2")),
        ({"order": {"due": 600}}, dict.fromkeys((1, 2, 3), "The due date has changed")),
        ({"order": {"order": "B"}}, dict.fromkeys((1, 2, 3), "The order is no longer planned")),
    ],
)
def test_changed_tickets_are_void_until_the_floor_is_told(change, void):
    review = TicketReview(*planned(**change), all_printed())
    assert {each.ticket.sublot: each.reason for each in review.void} == void
    changed = [sublot for sublot in review.unfinished if not review.has_ticket(sublot)]
    assert len(TicketReview(*planned(**change), review.after_printing([], (), MONDAY)).void) == len(void)
    after = TicketReview(*planned(**change), review.after_printing(changed, review.void, MONDAY))
    assert not after.void
    assert all(map(after.has_ticket, after.unfinished))


def test_the_tickets_of_a_finished_order_are_forgotten():
    review = TicketReview(*planned((), (), reported=[{"order": "A", "step": "20", "done": 100}]), all_printed())
    assert not review.void
    assert review.after_printing([], (), MONDAY) == ()


def test_a_printed_ticket_goes_through_json():
    ticket = all_printed()[1]
    assert PrintedTicket.from_dict(json.loads(json.dumps(ticket.to_dict()))) == ticket
