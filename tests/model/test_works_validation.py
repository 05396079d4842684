"""What can be wrong in the tables of format 2, and work that is past the limits."""

import pytest

from lsdesk.model import problem
from lsdesk.model.errors import FileError
from lsdesk.model.validation import cells as cell_checks
from lsdesk.model.validation import size, validate
from tests.model.shops import MONDAY, begun, crew, order, oven, problem_with, route, shifts, tool, two_orders

YEAR = 365 * 1440
BILL = {"components": [{"product": "P", "component": "Q"}]}
DIE = tool()["resources"][0]
DATED = {"settings": {"start": MONDAY}, "shifts": shifts("Day", "Mon", "06:00", "14:00")}
SAW_BY_DAY = DATED | {"machines": [{"machine": "Saw", "calendar": "Day"}, {"machine": "Mill"}]}
NIGHTS = (
    SAW_BY_DAY
    | crew()
    | {
        "shifts": DATED["shifts"] + shifts("Night", "Mon", "22:00", "06:00"),
        "resources": [{"resource": "Operator", "count": 1, "calendar": "Night"}],
    }
)
EITHER = [route("P", "10", "Saw", 1), route("P", "10", "Mill", 1), route("Q", "10", "Mill", 1)]
OUTSIDE = {"machines": [{"machine": "Saw", "kind": "unlimited"}, {"machine": "Mill"}]}
TWO_STEPS = {"routings": [route("P", "10", "Saw", 1), route("P", "20", "Mill", 1)], "orders": [order()]}
PIN = {"order": "A", "step": "10", "sublot": 1}


def reported(**cells):
    return TWO_STEPS | {"reported": [{"order": "A", "step": "10", **cells}]}


def day_shift(**cells):
    return SAW_BY_DAY | {"shifts": [DATED["shifts"][0] | cells]}


# fmt: off
ERRORS = [
    (crew(amount=2), "Needs row 1, Amount: it takes 2 of Operator, and there are never more than 1"),
    (crew(resource="Operater"), 'Needs row 1, Resource: no resource "Operater". Did you mean "Operator"?'),
    (tool(during="run"), "Needs row 1, During: Die is a tool"),
    (DATED | {"resources": [DIE | {"calendar": "Day"}]}, "Resources row 1, Calendar: a tool has no calendar"),
    ({"resources": [DIE, DIE | {"kind": None}]}, "Resources row 2, Kind: Die is a tool in an earlier row"),
    (NIGHTS, "Needs row 1, Resource: there is never enough of Operator while Saw works, so step 10 of P cannot"),
    (NIGHTS | crew(during="setup") | {"resources": NIGHTS["resources"], "on_saw": {"setup_time": 1}},
     "Needs row 1, Resource: there is never enough of Operator"),
    (crew() | {"downtime": [{"machine": "Saw", "resource": "Operator", "from": 1, "to": 2}]},
     "Downtime row 1, Resource: the row names a machine too"),
    ({"overtime": [{"from": 2, "to": 1}]}, "Overtime row 1, To: it is not after From"),
    (DATED | {"shifts": day_shift(first_day="2027-03-02", last_day="2027-03-01")["shifts"]},
     "Shifts row 1, Last day: it is before First day"),
    ({"on_saw": {"scrap": 1}}, "Routings row 1, Scrap: 1 is too large. Type a share under 1"),
    ({"machines": [{"machine": "Saw", "kind": "batch"}, {"machine": "Mill"}]},
     "Routings row 1, Load size: Saw works in loads"),
    ({"components": [{"product": "P", "component": "P"}]}, "Components row 1, Component: the bill loops: P takes P"),
    ({"components": [*BILL["components"], {"product": "Q", "component": "P"}]},
     "Components row 2, Component: the bill loops"),
    ({"components": [{"product": "P", "component": "Q", "step": "5"}]}, 'Components row 1, Step: P has no step "5"'),
    (reported(step="5", done=1), 'Reported row 1, Step: P has no step "5"'),
    ({"settings": {"one_machine": True}, "routings": EITHER,
      "pins": [PIN | {"machine": "Saw"}, PIN | {"sublot": 2, "machine": "Mill"}]},
     "Pins row 2, Machine: one_machine keeps this step on Saw"),

    (crew() | {"settings": {"no_wait": True}}, "Settings, No wait: no_wait cannot go with crews"),
    (BILL | {"settings": {"no_idle": "order"}}, "Settings, No idle: no_idle cannot go with parts that other orders"),
    (tool() | {"machines": [{"machine": "Saw"}, {"machine": "Mill", "no_idle": "machine"}]},
     "Machines row 2, No idle: no_idle cannot go with tools"),
    (oven(settings={"no_wait": True}), "Settings, No wait: no_wait cannot go with batch machines"),
    (OUTSIDE | {"settings": {"same_sequence": True}}, "Settings, Same sequence: same_sequence cannot go with unlim"),
    (reported(done=1) | {"settings": {"sublots": "identical"}}, "Settings, Sublot sizes: identical sublots cannot"),
    ({"settings": {"sublots": "identical"}, "orders": [order(pack_size=2)]}, "Settings, Sublot sizes: identical"),

    ({"orders": [order("B", "Q"), order(quantity=4500012345)]},
     "Orders row 2, Quantity: order A, with a quantity of 4500012345 P, cannot pass step 10 within 100 years"),
    ({"orders": [order(str(n), quantity=YEAR + n) for n in range(101)]},
     "Orders row 101, Quantity: order 100, with a quantity of 525700 P, and the other orders are more than Saw can"),
    (crew() | {"orders": [order(quantity=60 * YEAR), order("B", "Q", 50 * YEAR)]},
     "Orders row 1, Quantity: order A, with a quantity of 31536000 P, and the other orders are more than Operator"),
    (TWO_STEPS | {"orders": [order(quantity=60 * YEAR, max_sublots=1)]},
     "Orders row 1, Quantity: order A, with a quantity of 31536000 P, cannot pass step 20"),
    ({"orders": [order(quantity=2 * YEAR, release=99 * YEAR)]}, "Orders row 1, Quantity: order A"),
    ({"on_saw": {"scrap": 0.9999999}}, "Orders row 1, Quantity: order A, with a quantity of 10 P, cannot pass"),
    ({"machines": [{"machine": "Saw", "efficiency": 1e-8}, {"machine": "Mill"}]}, "Orders row 1, Quantity: order A"),
    (day_shift(to="06:01") | {"orders": [order(quantity=6000)]}, "Orders row 1, Quantity: order A"),
    (NIGHTS | {"shifts": DATED["shifts"] + shifts("Night", "Mon", "13:59", "22:00"), "orders": [order(quantity=6000)]},
     "Orders row 1, Quantity: order A"),
    (oven(orders=[order(quantity=50 * YEAR)]), "Orders row 1, Quantity: order A"),
    (OUTSIDE | {"orders": [order(quantity=500 * YEAR)]}, "Orders row 1, Quantity: order A"),
    ({"orders": [order(quantity=1e9)], "progress": [begun(quantity=1e9)]}, "Orders row 1, Quantity: order A"),
    ({"orders": [order("x" * 501)]}, "Orders row 1, Order: it has more than 500 characters"),
]
WARNINGS = [
    (crew(machine="Saw", product="Q"), "Needs row 1: no routing has this machine, product and step together"),
    (crew(product="X"), 'Needs row 1, Product: no product or family "X"'),
    (NIGHTS | {"routings": EITHER}, "Needs row 1, Resource: there is never enough of Operator while Saw works"),
    ({"downtime": [{"machine": "Saw", "from": 1, "to": 2, "count": 1}]}, "Downtime row 1, Count: it is for crews"),
    (day_shift(last_day="2027-03-08"), "Shifts row 1, Last day: Day has no shifts after Mon 8 Mar,"),
    ({"on_saw": {"load_size": 5}}, "Routings row 1, Load size: Saw does not work in loads"),
    ({"machines": [{"machine": "Saw", "efficiency": 85}, {"machine": "Mill"}]}, "Machines row 1, Efficiency: it runs"),
    (BILL | {"orders": [order(), order("B", "Q", 4), order("C")]},
     "Components row 1, Component: Q is short by 16 for 2 orders: A and C"),
    ({"components": [{"product": "X", "component": "Q"}]}, 'Components row 1, Product: no routing for product "X"'),
    ({"deliveries": [{"product": "Q", "quantity": 1, "at": 0}]}, "Deliveries row 1, Product: no product takes Q"),
    ({"deliveries": [{"product": "X", "quantity": 1, "at": 0}]}, 'Deliveries row 1, Product: no component "X"'),
    ({"orders": [order(feeds="X")]}, 'Orders row 1, Feeds: no order "X"'),
    (BILL | {"orders": [order(feeds="B"), order("B", "Q", feeds="A")]}, "Orders row 1, Feeds: order B takes no P"),
    (reported(order="X", done=1), 'Reported row 1, Order: no order "X"'),
    (reported(complete=True) | {"pins": [PIN]}, "Pins row 1, Sublot: what order A has made no longer"),
    (reported(done=6) | {"pins": [PIN | {"quantity": 5}]}, "Pins row 1, Sublot: what order A has made no longer"),
    (reported(done=6) | {"progress": [begun(quantity=3), begun(sublot=2, quantity=3)]},
     "Orders row 1, Order: order A: step 10 has made 12 units, and 10 are needed"),
    (reported(done=6) | {"progress": [begun(step="20", machine="Mill", quantity=7)]},
     "Orders row 1, Order: order A: a later step has more units than step 10"),
    ({"bookings": [{"order": "X", "step": "10", "good": 1}]}, 'Bookings row 1, Order: no order "X"'),
    ({"bookings": [{"order": "A", "step": "5", "good": 1}]}, 'Bookings row 1, Step: P has no step "5"'),
]
VALID = [
    {"components": [{"product": "P", "component": "Bar"}], "products": [{"product": "Bar", "on_hand": 10}]},
    {"settings": {"no_wait": True}, **BILL, "orders": [order()],
     "deliveries": [{"product": "Q", "quantity": 10, "at": 5}]},
    {"settings": {"no_wait": True, "no_idle": "order", "one_machine": True, "split_penalty": 1}, **OUTSIDE},
    {"settings": {"same_sequence": True}, "on_saw": {"scrap": 0.1}, "overtime": [{"from": 1, "to": 2}]},
    {"orders": [order(feeds="None")]},
    reported(done=6) | {"progress": [begun(step="20", machine="Mill", quantity=6)]},
    reported(done=99),
    NIGHTS | crew(during="setup") | {"resources": NIGHTS["resources"]},
    {"orders": [order(quantity=99 * YEAR), order("B", "Q", 99 * YEAR)]},
    {"routings": EITHER, "orders": [order(quantity=199 * YEAR)]},
    TWO_STEPS | {"orders": [order(quantity=60 * YEAR)]},
    OUTSIDE | {"orders": [order(quantity=300 * YEAR), order("B", quantity=300 * YEAR)]},
    {"orders": [order(quantity=1e9)], "progress": [begun(quantity=1e9, end=5)]},
]
# fmt: on


@pytest.mark.parametrize(("data", "message"), ERRORS + WARNINGS)
def test_one_mistake_gives_one_finding_with_its_place(data, message):
    (finding,) = validate(two_orders(**data))
    assert str(finding).startswith(message)
    assert finding.is_error == ((data, message) in ERRORS)


@pytest.mark.parametrize("data", VALID)
def test_what_can_be_planned_has_no_findings(data):
    assert validate(two_orders(**data)) == []


def test_work_that_outlasts_dated_shifts_is_refused_with_their_end():
    refusal = validate(two_orders(**day_shift(last_day="2027-03-08"), orders=[order(quantity=961)]))[0]
    assert "cannot pass step 10 before the shifts end, at Mon 8 Mar 14:00" in refusal.message


def test_a_bill_that_multiplies_is_only_a_shortage():
    routings = [route("P", str(step), "Saw", 0, scrap=1 - 1e-15) for step in range(30)]
    bill = [{"product": "P", "component": "Bar", "quantity": 1e12}]
    (finding,) = validate(problem_with(routings=routings, components=bill, orders=[order(quantity=1e12)]))
    assert "Bar is short by" in finding.message


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [(size, "MOST_ROWS", "8 rows"), (size, "MOST_COLUMNS", "8 columns"), (cell_checks, "MOST_FAULTS", "more than 3")],
)
def test_outsize_tables_are_not_checked_further(monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 3)
    assert words in validate(problem_with(orders=[order(name, quantity="x") for name in "ABCD"]))[0].message


def test_too_many_cells_are_not_read(monkeypatch):
    monkeypatch.setattr(problem, "MOST_CELLS", 12)
    with pytest.raises(FileError, match="limit of 12 cells"):
        problem_with()
