import json
import shutil
from dataclasses import replace
from datetime import datetime

import pytest

import lsdesk
from lsdesk.adjust.replanning import News
from lsdesk.editing.units import on_clock
from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.project import Project, read_project, write_project
from lsdesk.files.reading import read_problem
from lsdesk.model.clock import Clock
from lsdesk.model.problem import Problem
from lsdesk.refresh.placing import pointed
from lsdesk.refresh.reading import first_source
from lsdesk.refresh.replanning import replanned, suggested_now
from lsdesk.refresh.wording import line, summary
from tests.editing.shops import column, rows, small_shop, small_works
from tests.refresh.plant import BOOKINGS, ORDERS, ROUTINGS, planned, project_in, quantities, refreshed, review, write


@pytest.fixture
def project(tmp_path):
    return project_in(tmp_path)


def edited(project, order, **cells):
    orders = [{**row, **cells} if row["order"] == order else row for row in project.problem.rows("orders")]
    return replace(project, problem=project.problem.with_rows("orders", orders))


def names(project):
    return [path.name for path in project.source_paths]


def from_json(problem, path):
    lsdesk.save(problem, path)
    return planned(problem, sources=(first_source(read_problem(path)),))


def test_files_that_have_not_changed_change_nothing_even_in_another_time_unit(project, tmp_path):
    assert refreshed(project) == project
    in_hours = replace(project, problem=on_clock(project.problem, Clock("h")))
    assert not [each for each in review(in_hours).changes if each.table != "settings"]
    write(tmp_path / "routings.csv", (tmp_path / "routings.csv").read_text().replace("Mill,2", "Mill,30"))
    assert column(refreshed(in_hours).problem, "routings", "unit_time")[1] == 0.5


def test_changes_are_worded_with_old_and_new_values(project, tmp_path):
    write(tmp_path / "orders.csv", "Order,Product,Quantity,Weight\nA,Axle,70,1\nC,Bush,5,\n")
    found = review(project)
    assert summary(found.proposed) == "Orders: 1 new, 1 changed, 1 gone."
    assert [str(line(each)) for each in found.proposed] == [
        "Changed Orders A: Quantity 60 -> 70",
        "New     Orders C: Product Bush, Quantity 5",
        "Gone    Orders B: Product Bush, Quantity 40, Weight 1",
    ]


def test_a_change_that_was_declined_is_not_proposed_again(project, tmp_path):
    write(tmp_path / "orders.csv", "Order,Product,Quantity,Weight\nA,Axle,70,1\nC,Bush,5,1\n")
    project, _ = review(project).applied(())
    assert (review(project).proposed, review(project).held_back) == ([], [])
    assert quantities(refreshed(project)) == {"A": 60, "B": 40}


def test_a_gone_order_that_the_user_changed_comes_up_until_it_is_settled(project, tmp_path):
    write(tmp_path / "orders.csv", "Order,Product,Quantity,Weight\nA,Axle,60,1\n")
    project = refreshed(refreshed(edited(project, "B", weight=5)))
    assert [(each.kind, each.row["order"]) for each in review(project).held_back] == [("gone", "B")]
    project = refreshed(project, write(tmp_path / "booked.csv", "Order,Step,Good,Scrap\nB,10,40,0\n"))
    assert (quantities(project), project.problem.rows("bookings")) == ({"A": 60}, ())


def test_a_column_that_is_lost_keeps_its_values_and_one_that_is_emptied_does_not(project, tmp_path):
    write(tmp_path / "orders.csv", "Order,Product,Quantity\nA,Axle,60\nB,Bush,40\n")
    assert column(refreshed(project).problem, "orders", "weight") == [1, 1]
    write(tmp_path / "orders.csv", ORDERS.replace(",1\n", ",\n"))
    assert column(refreshed(project).problem, "orders", "weight") == [None, None]


def test_a_list_under_a_new_name_takes_the_old_ones_place_and_its_mapping(tmp_path):
    titles = "Order,Product,Zork,Note\n"
    project = project_in(
        tmp_path, f"{titles}A,Axle,60,x\n", Choices().choosing([Choice("column", "quantity", "orders", "Zork")])
    )
    (tmp_path / "orders.csv").unlink()
    for day, text in (("tue", f"{titles}A,Axle,61,x\n"), ("wed", "Order,Product,Zork,Note,More\nA,Axle,62,x,y\n")):
        project = refreshed(project, write(tmp_path / f"{day}.csv", text))
        assert names(project) == ["routings.csv", f"{day}.csv"]
    assert quantities(refreshed(project)) == {"A": 62}


def test_a_workbooks_orders_do_not_come_back_after_a_newer_list(tmp_path):
    lsdesk.save(small_shop(), book := tmp_path / "monday.xlsx")
    loaded = read_problem(book)
    project = Project(loaded.problem, sources=(first_source(loaded),))
    project = refreshed(project, write(tmp_path / "tue.csv", "Order,Product,Quantity\nA10,Axle,60\nN,Bush,5\n"))
    assert project.problem.rows("orders")[0] == small_shop().rows("orders")[0]  # with the due date that the list lacks
    lsdesk.save(small_shop().with_rows("downtime", rows("machine from to", ("Saw", 2000, 2500))), book)
    project = refreshed(project)
    assert (quantities(project), column(project.problem, "downtime", "to")) == ({"A10": 60, "N": 5}, [2500])
    (moved := tmp_path / "old").mkdir()
    project = refreshed(project, book.rename(moved / book.name))
    assert (quantities(project), project.source_paths[0].parent) == ({"A10": 60, "N": 5}, moved)


def test_a_whole_problem_takes_the_place_of_an_earlier_one(tmp_path):
    project = from_json(small_shop(), tmp_path / "mon.json")
    lsdesk.save(small_shop().with_rows("downtime", ()), tmp_path / "tue.json")
    project = refreshed(project, tmp_path / "tue.json")
    assert (names(project), project.problem.rows("downtime")) == (["tue.json"], ())


def test_lists_that_are_given_together_add_up(tmp_path):
    project = from_json(small_shop(), tmp_path / "shop.json")
    lists = [write(tmp_path / f"{name}.csv", f"Order,Product,Quantity\n{name},Axle,5\n") for name in "XY"]
    assert quantities(refreshed(refreshed(project, *lists))) == {"X": 5, "Y": 5}


def test_a_newer_file_with_some_routings_leaves_the_others(project, tmp_path):
    extra = Problem.from_dict({"routings": rows("product step machine unit_time", ("Axle", "15", "Saw", 0.5))})
    lsdesk.save(extra.with_settings(time_unit="h"), tmp_path / "axle.json")
    routings = refreshed(project, tmp_path / "axle.json").problem.rows("routings")
    assert {(row["product"], row["step"], row["unit_time"]) for row in routings} == {
        ("Axle", "15", 30),
        ("Bush", "10", 2),
    }


def test_a_missing_file_is_named_changes_nothing_and_can_be_pointed_at_or_forgotten(project, tmp_path):
    old, new = tmp_path / "orders.csv", write(tmp_path / "elsewhere.csv", ORDERS.replace("60", "65"))
    old.unlink()
    found = review(project)
    assert (found.readings[0].missing, found.proposed) == ((old,), [])
    for path, quantity in ((new, 65), (None, 60)):
        sources = tuple(pointed(source, old, path) for source in project.sources)
        assert quantities(refreshed(replace(project, sources=sources))) == {"A": quantity, "B": 40}


def test_a_file_that_is_damaged_or_unclear_changes_nothing(project, tmp_path):
    for text in ("", "Order,Product,Quantity,Due\nA,Axle,1,03/04/2027\n", "Nothing,here\n1,2\n"):
        write(tmp_path / "orders.csv", text)
        found = review(project)
        assert (found.readings[0].is_unread, found.proposed) == (True, [])
        assert found.applied(())[0] == project


def test_only_a_new_warning_is_told_and_a_lost_sheet_keeps_its_rows(tmp_path):
    write(tmp_path / "data" / "downtime.csv", "Machine,From,To\nSaw,10,20\n")
    project_in(tmp_path / "data")
    loaded = read_problem(tmp_path / "data")
    project = Project(loaded.problem, sources=(first_source(loaded),))
    assert (bool(loaded.findings), review(project).readings[0].warnings) == (True, ())
    (tmp_path / "data" / "downtime.csv").unlink()
    assert "no longer has Downtime" in str(*review(project).readings[0].warnings)
    assert refreshed(project).problem == project.problem


def test_sources_are_found_after_a_move_with_the_project_or_without(tmp_path):
    project = project_in(tmp_path / "a" / "erp")
    write_project(project, tmp_path / "a" / "week.lsdesk")
    assert read_project(tmp_path / "a" / "week.lsdesk").sources == project.sources
    assert read_project(shutil.copy(tmp_path / "a" / "week.lsdesk", tmp_path)).sources == project.sources
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert read_project(tmp_path / "b" / "week.lsdesk").source_paths[0] == tmp_path / "b" / "erp" / "routings.csv"


def test_a_damaged_record_of_the_sources_costs_nothing_else(project, tmp_path):
    write_project(project, path := tmp_path / "week.lsdesk")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"sources": [{"paths": 3}]}))
    opened = read_project(path)
    assert (opened.sources, opened.result.plan) == ((), project.result.plan)
    assert "files that the data came from" in opened.notes[0]


def test_bookings_count_once_however_often_they_are_read(project, tmp_path):
    project = refreshed(project, write(tmp_path / "mon.csv", BOOKINGS))
    project = refreshed(refreshed(project), write(tmp_path / "tue.csv", f"{BOOKINGS}A,20,10,0\n"))
    assert (column(project.problem, "bookings", "good"), names(project)[2:]) == ([60, 10], ["tue.csv"])
    result = replanned(project, News(200, went_as_planned=False))[0].result
    to_do = {op.key[:2]: op.quantity for op in result.plan.operations if op.start >= 200}
    assert (("A", "10") in to_do, to_do["B", "10"]) == (False, 40)


def test_a_remaining_quantity_is_not_reduced_again_by_the_bookings(tmp_path):
    remaining = "Order,Product,Remaining quantity\nB,Bush,{}\n"
    project = project_in(tmp_path, remaining.format(40))
    bookings = "Order,Step,Good,Scrap\nB,10,15,0\n"
    # The list lags behind the bookings, catches up, runs ahead, and then the customer wants more.
    for listed, to_make in ((40, 25), (25, 25), (20, 20), (30, 30)):
        write(tmp_path / "orders.csv", remaining.format(listed))
        project = refreshed(project, write(tmp_path / "booked.csv", bookings))
        plan = planned(project.problem).result.plan
        assert sum(op.quantity for op in plan.operations) == to_make


def test_a_finished_order_stays_while_another_takes_its_parts(tmp_path):
    orders = rows("order product quantity feeds", ("P1", "Pump", 20), ("R7", "Rotor", 15, "P1"))
    works = small_works().with_rows("orders", orders).with_rows("reported", ())
    project = from_json(works, path := tmp_path / "works.json")
    lsdesk.save(works.with_rows("orders", orders[:1]), path)
    assert [each.remark for each in review(project).proposed] == ["Its parts were for P1."]
    project = refreshed(project, write(tmp_path / "booked.csv", "Order,Step,Good,Scrap\nR7,10,15,0\n"))
    assert quantities(project) == {"P1": 20, "R7": 15}
    lsdesk.save(works.with_rows("orders", rows("order product quantity", ("P2", "Pump", 1))), path)
    assert quantities(refreshed(project)) == {"P2": 1}


@pytest.mark.parametrize("news", [None, News(0, went_as_planned=False)])
def test_pins_that_no_longer_fit_give_way_with_a_note(project, tmp_path, news):
    pins = rows("order step sublot machine quantity", ("A", "20", 1, "Mill", None), ("B", "10", 1, "Saw", 40))
    write(tmp_path / "orders.csv", ORDERS.replace("40", "30"))
    write(tmp_path / "routings.csv", ROUTINGS.replace("Mill,2", "Lathe,2") + "Cam,10,Mill,1\n")
    project, note = replanned(refreshed(replace(project, problem=project.problem.with_rows("pins", pins))), news)
    assert project.problem.rows("pins") == ({"order": "B", "step": "10", "sublot": 1, "machine": "Saw"},)
    assert "no longer fit" in note


def test_now_is_the_clock_unless_the_record_is_later():
    past = small_shop().with_settings(start=datetime(2020, 1, 1))
    assert suggested_now(past) == pytest.approx((datetime.now() - datetime(2020, 1, 1)).total_seconds() / 60, abs=2)
    future = small_shop().with_settings(start=datetime(2150, 1, 1), now=30)
    assert suggested_now(future) == 30
    assert suggested_now(future.with_rows("bookings", rows("order step good end", ("A9", "10", 1, 90)))) == 90


def test_data_with_errors_still_moves_on_to_now(project):
    faulty, _ = replanned(edited(project, "B", product="Nothing"), News(65, went_as_planned=False))
    assert (faulty.problem.setting("now"), faulty.result) == (65, project.result)
