"""Readable cells that add up to nonsense stop the import, and every way out that is offered works."""

import pytest

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.sense.workload import workload_of
from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_problem
from lsdesk.model.validation import checked_shop
from tests.files.importing.books import ORDERS, ROUTINGS, cell, column, errors, notes, plant, save_workbook, values
from tests.model.shops import order, route, shop_with


@pytest.fixture
def answer(tmp_path):
    """Reads sheets after choosing the options whose labels begin with these words."""

    def answer(sheets, *labels):
        path, choices = save_workbook(tmp_path / "plant.xlsx", sheets), Choices()
        for label in labels:
            loaded = read_problem(path, choices)
            offers = [option for each in loaded.report.asked for option in each.options]
            offers += [group.remedy for group in loaded.groups if group.remedy]
            choices = choices.choosing(next(each for each in offers if each.label.startswith(label)).choices)
        return read_problem(path, choices)

    return answer


def jobs(count, quantity=lambda n: 1000, product=lambda n: "00036"):
    return [ORDERS[0][:3], *([f"A{n}", product(n), quantity(n)] for n in range(count))]


def test_the_workload_is_shared_among_a_steps_machines():
    routings = [route("P", "10", "Saw", 6, setup_time=60), route("P", "20", "Saw", 18), route("P", "20", "Mill", 36)]
    workload = workload_of(shop_with(routings=routings, orders=[order(), order("B"), order("C", quantity=20)]))
    assert str(workload) == "3 orders, 23 h of work. Busiest machine: Saw, 15 h. Longest order: C, 9 h."


SLOW = plant(Routings=column(ROUTINGS, 3, "Unit time (h)", [40, 90, 30, 60, 20]))


def test_years_of_work_stop_the_import_with_their_cause(answer):
    (error,) = errors(answer(SLOW))
    assert 'order "4711" takes 22 years' in error
    assert '"Unit time (h)", which was read as hours for each piece' in error


@pytest.mark.parametrize("label", ["The time for the whole", "Minutes", "Seconds", "Hours per 100 ", "Pieces an hour"])
def test_each_other_reading_gives_the_work_that_it_promises(answer, label):
    (question,) = answer(SLOW).report.asked
    promised = next(each.label for each in question.options if each.label.startswith(label))
    loaded = answer(SLOW, label)
    assert errors(loaded) == []
    assert str(loaded.workload).split(", ")[1].partition(". ")[0] in promised


def test_years_of_work_may_be_right(answer, tmp_path):
    loaded = answer(SLOW, "It is right")
    assert values(loaded, "routings", "unit_time")[0] == 2400
    write_problem(loaded.problem, tmp_path / "own.xlsx")
    assert errors(read_problem(tmp_path / "own.xlsx")) == []


def test_order_numbers_as_quantities_are_named(answer):
    assert "look like order numbers" in errors(answer(plant(Orders=jobs(5, lambda n: 450_100 + n))))[0]


def test_one_outsize_order_is_named(answer):
    sheets = plant(Orders=cell(jobs(5, lambda n: 100 + n), 4, 2, 900_000))
    assert errors(answer(sheets))[0].startswith('Orders C4: order "A2" takes')
    assert values(answer(sheets, "Leave the order out"), "orders", "order") == ["A0", "A1", "A3", "A4"]


def test_a_long_list_of_ordinary_orders_is_only_pointed_out(answer):
    loaded = answer(plant(Orders=jobs(1000, lambda n: 300 + n % 7)))
    assert errors(loaded) == []
    assert "closed orders" in notes(loaded)


def with_machines(*names):
    return plant(Machines=None, Routings=column(ROUTINGS, 2, "Machine", names))


@pytest.mark.parametrize("names", [(3, 3, 5, 3, 2), ("Saw", "Mill", 3, "Mill", "Saw"), (0.5, 1, 2, 1, 2)])
def test_a_machine_called_3_stops_the_import(answer, names):
    assert "called" in errors(answer(with_machines(*names)))[0]
    assert errors(answer(with_machines(*names), "The names are right")) == []


@pytest.mark.parametrize("names", [(1, 2, 3, 2, 3), (0, 1, 2, 1, 2), (350, 421, 333, 421, 333)])
def test_numbered_machines_open(answer, names):
    assert errors(answer(with_machines(*names))) == []


def test_a_list_vouches_for_its_numbers(answer):
    assert errors(answer({**with_machines(3, 3, 5, 3, 2), "Machines": [["Machine"], [2], [3], [5]]})) == []


def test_a_count_beside_each_work_centre_is_no_name(answer):
    sheets = plant(Machines=[["Work centre", "Machine"], ["Säge 1", 1], ["Mill", 3], ["Paint", 2]])
    assert "may count the machines" in errors(answer(sheets))[0]
    assert len(values(answer(sheets, "It counts"), "machines", "machine")) == 6


def test_whether_stock_shrinks_the_orders_is_asked(answer):
    sheets = plant(Products=[["Product", "On hand"], ["00036", 200]])
    assert "takes 200 pieces off 1 order" in notes(answer(sheets))
    needs = [checked_shop(answer(sheets, label).problem).orders["4711"].need for label in ("Make only", "Make every")]
    assert needs == [1000, 1200]


def test_errors_of_one_kind_are_one_with_one_remedy(answer):
    sheets = plant(Orders=jobs(30, lambda n: "soon" if n == 1 else 10, lambda n: "00036" if n % 3 else f"X{n}"))
    groups = [group for group in answer(sheets).groups if group.is_error]
    assert [len(group.findings) for group in groups] == [10, 1]
    assert groups[0].shown[0].endswith("Likewise in 9 more rows: B5, B8, B11, B14, B17 and 4 more.")
    loaded = answer(sheets, "Leave out these 10 rows", "Leave out this row")
    assert len(values(loaded, "orders", "order")) == 19
    assert 'left out rows 2, 5, 8, 11, 14 and 5 more, for an error under "Product"' in notes(loaded)


def test_a_column_that_is_wrong_throughout_can_be_left_out(answer):
    loaded = answer(plant(Orders=column(ORDERS, 3, "Due", ["asap", "whenever"])), "Leave out the column")
    assert values(loaded, "orders", "due") == [None, None]


def test_machines_that_the_list_lacks_can_be_added(answer):
    loaded = answer(plant(Machines=[["Machine"], ["Paint"]]), "Add the machines")
    assert values(loaded, "machines", "machine") == ["Paint", "Säge 1", "Mill"]


def test_fractions_can_be_allowed(answer):
    assert values(answer(plant(Orders=jobs(2, lambda n: n + 0.5)), "Allow fractions"), "orders", "quantity") == [
        0.5,
        1.5,
    ]


def test_rows_for_unknown_machines_are_not_made_to_hold_for_all(answer):
    sheets = plant(Changeovers=[["Machine", "From", "To", "Time"], ["C1", "00036", "Hub Ø40", 5]])
    assert values(answer(sheets, "Leave out this row"), "changeovers", "time") == []
