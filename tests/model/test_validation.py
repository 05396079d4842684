from copy import deepcopy
from itertools import product

import pytest

from lsdesk.model.errors import DataError, FileError
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import checked_shop, validate
from tests.model.shops import MONDAY, order, problem_with, route, shifts

SAW = route("P", "10", "Saw", 1)


def pin(**cells):
    return {"pins": [{"order": "A", "step": "10", "sublot": 1, **cells}]}


# fmt: off
ERRORS = [
    ({"orders": []}, "Orders: there are no orders"),
    ({"orders": [order(quantity=None)]}, "Orders row 1, Quantity: it is empty"),
    ({"orders": [order(quantity="ten")]}, 'Orders row 1, Quantity: "ten" is not a number'),
    ({"orders": [order(quantity=-1)]}, "Orders row 1, Quantity: -1 is negative"),
    ({"orders": [order(quantity=float("nan"))]}, 'Orders row 1, Quantity: "nan" is not a number'),
    ({"orders": [order(quantity=2.5)]}, "Orders row 1, Quantity: 2.5 units of P are not whole"),
    ({"orders": [order(), order()]}, 'Orders row 2, Order: order "A" is listed twice'),
    ({"orders": [order(product="X")]}, 'Orders row 1, Product: no routing for product "X"'),
    ({"orders": [order(due="2027-03-01")]}, "Orders row 1, Due: a date needs the plan's start"),
    ({"orders": [order(release=1e11)]}, "Orders row 1, Release: 100000000000 reaches more than 100 years"),
    ({"orders": [order(from_stock=3)]}, "Orders row 1, From stock: only 0 units"),
    ({"orders": [order(quantty=3)]}, 'Orders, quantty: there is no such column. Did you mean "quantity"?'),
    ({"downtimes": [{"from": 1, "to": 2}]}, 'downtimes: there is no such table. Did you mean "downtime"?'),
    ({"routings": [route("P", "10", "Mil", 1)]}, 'Routings row 1, Machine: no machine "Mil". Did you mean "Mill"?'),
    ({"routings": [{**SAW, "after": ["5"]}]}, 'Routings row 1, After: P has no step "5"'),
    ({"routings": [{**SAW, "after": ["20"]}, route("P", "20", "Mill", 1)]},
     "Routings row 1, After: the steps of P feed each other in a loop"),
    ({"machines": [{"machine": "Saw", "group": "Mill"}, {"machine": "Mill"}]},
     'Machines row 1, Work centre: "Mill" names both'),
    ({"machines": [{"machine": "Saw", "calendar": "Day"}, {"machine": "Mill"}]},
     'Machines row 1, Calendar: no calendar "Day"'),
    ({"shifts": shifts("Day", "Mon", "06:00", "14:00")}, "Settings, Start: shifts need the date"),
    ({"settings": {"start": MONDAY}, "shifts": shifts("Day", "Mon", "06:00", "25:00")},
     'Shifts row 1, To: "25:00" is not a time of day'),
    ({"downtime": [{"from": 5, "to": 5}]}, "Downtime row 1, To: it is not after From"),
    ({"settings": {"max_sublot": 2}}, 'Settings, max_sublot: there is no such setting. Did you mean "max_sublots"?'),
    ({"settings": {"objective": "speed"}}, 'Settings, Goal: "speed" is not a choice'),
    ({"settings": {"start": "2027-03-01T06:00+01:00"}}, 'Settings, Start: "2027-03-01 06:00:00+01:00" has a time'),
    ({"settings": {"max_sublots": 2, "max_sublot_size": 4}}, "Orders row 1, Quantity: 10 units of P do not fit"),
    ({"settings": {"min_sublots": 3, "max_sublots": 2}}, "Orders row 1, Quantity: 10 units of P need at least 3"),
    ({"settings": {"min_sublots": 2, "total_sublots": 1}}, "Settings, Total sublots: the orders need at least 2"),
    ({"settings": {"sublots": "variable", "no_wait": True}}, "Settings, No wait: no_wait cannot go with variable"),
    ({"settings": {"sublots": "variable", "same_sequence": True}}, "Settings, Same sequence: variable sublots cannot"),
    ({"settings": {"sublots": "identical", "pack_size": 2}}, "Settings, Sublot sizes: identical sublots cannot"),
    ({"settings": {"same_sequence": True}, "routings": [SAW, route("P", "20", "Saw", 1)]},
     "Settings, Same sequence: same_sequence cannot hold where Saw serves two steps"),
    (pin(step="30"), 'Pins row 1, Step: P has no step "30"'),
    (pin(machine="Mill"), "Pins row 1, Machine: Mill cannot do step 10"),
    (pin(sublot=5), "Pins row 1, Sublot: order A has at most 4 sublots"),
    (pin(quantity=11), "Pins row 1, Quantity: 11 is not a size"),
]
WARNINGS = [
    ({"orders": [order(quantity=0)]}, "Orders row 1, Quantity: it is 0"),
    ({"orders": [order(release=9, due=5)]}, "Orders row 1, Due: order A is due before it can begin"),
    ({"orders": [order(customer="Acme")]}, "Orders, customer: there is no such column. It is not used."),
    ({"settings": {"objective": "tardiness"}}, "Settings, Goal: no order has a due date"),
    ({"changeovers": [{"from": "P", "to": "X", "time": 1}]}, 'Changeovers row 1, To: no product or family "X"'),
]
# fmt: on


def test_valid_data_has_no_findings():
    assert validate(problem_with()) == []


@pytest.mark.parametrize(("data", "message"), ERRORS, ids=[message for _, message in ERRORS])
def test_one_mistake_gives_one_error_with_its_place(data, message):
    with pytest.raises(DataError) as refusal:
        checked_shop(problem_with(**data))
    (finding,) = refusal.value.findings
    assert str(finding).startswith(message)


@pytest.mark.parametrize(("data", "message"), WARNINGS, ids=[message for _, message in WARNINGS])
def test_a_warning_does_not_block_planning(data, message):
    (finding,) = validate(problem_with(**data))
    assert str(finding).startswith(message)
    assert not finding.is_error


def test_all_mistakes_are_listed_in_one_go_with_the_users_row_numbers():
    orders = [order(quantity=0), order("B", quantity="many"), order("C", quantity=0.5), order("D", "X")]
    findings = validate(problem_with(orders=orders))
    assert [(each.row, each.column, each.is_error) for each in findings] == [
        (1, "quantity", True),
        (2, "quantity", True),
        (3, "product", True),
        (0, "quantity", False),
    ]


@pytest.mark.parametrize("data", [[], {"format": 3}, {"orders": 3}, {"orders": [1]}, {"settings": [1]}])
def test_what_is_not_laid_out_as_a_problem_is_refused(data):
    with pytest.raises(FileError):
        Problem.from_dict(data)


VALID = {
    **problem_with(
        {"start": MONDAY}, products=[{"product": "P"}], shifts=shifts("Day", "Mon", "06:00", "14:00")
    ).to_dict(),
    **pin(),
    "changeovers": [{"from": "P", "to": "P", "time": 1}],
    "downtime": [{"from": 1, "to": 2}],
    "progress": [{"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 4, "start": 0}],
    "resources": [{"resource": "Setter", "count": 1}],
    "needs": [{"resource": "Setter"}],
    "components": [{"product": "P", "component": "Bar"}],
    "deliveries": [{"product": "Bar", "quantity": 20, "at": 5}],
    "overtime": [{"from": 1, "to": 2}],
    "reported": [{"order": "A", "step": "10", "done": 1}],
    "bookings": [{"order": "A", "step": "10", "good": 1}],
}
ODD_VALUES = [None, "x", "Day", "10", 0, -1, 0.3, 1e-9, 5e-324, 1e12, 10**400, True, [], ["10"], [[]], {}, "2027-03-02"]


@pytest.mark.parametrize("table", [SETTINGS, *TABLES.values()], ids=lambda table: table.key)
def test_any_value_in_any_cell_gives_findings_and_no_crash(table):
    assert validate(Problem.from_dict(VALID)) == []
    for column, value in product(table.by_key, ODD_VALUES):
        data = deepcopy(VALID)
        (data["settings"] if table is SETTINGS else data[table.key][0])[column] = value
        assert all(finding.message.endswith((".", "?")) for finding in validate(Problem.from_dict(data)))


def test_orders_without_any_routings_are_refused_once():
    problem = Problem.from_dict({"orders": [{"order": "1", "product": "A", "quantity": 5}]})
    assert [(finding.table, finding.row) for finding in validate(problem)] == [("routings", None), ("machines", None)]
