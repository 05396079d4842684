"""The What if page in the real window."""

from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtWidgets import QApplication, QDialog

from lsdesk.charts.bars import slots
from lsdesk.files.project import Project, read_project
from lsdesk.studies.catalogue import STUDIES
from tests.gui.desk import activate, click, click_cell, go_to, press, select, shown, told
from tests.model.shops import SPLIT, UNSPLIT, crew, order, plan_of, problem_with, result_of, shop_with, two_orders
from tests.studies.runners import flow_shop_3_4_10


@pytest.fixture
def page(window):
    today = result_of(shop_with({"max_sublots": 2}), plan_of(*SPLIT), bound=24, unsplit=plan_of(*UNSPLIT))
    window.document.load(Project(today.shop.problem, today))
    page = go_to(window, "What if")
    page.runner.study_runner = replace(page.runner.study_runner, iterations=50)
    return page


@pytest.fixture
def wait(qtbot, page):
    return lambda: qtbot.waitUntil(lambda: page.runner.owner is None, timeout=600_000)  # it may have to compile


def choose(page, name):
    click_cell(page.questions, [*STUDIES, "scenarios"].index(name))
    return page.studies.get(name, page.scenarios)


def cells(table, column):
    return [text.strip() for text in shown(table, column)]


def said(view):
    return " ".join(view.sentence.text().split())


def dialog():
    activate(opened := QApplication.activeModalWidget())
    assert isinstance(opened, QDialog)
    return opened


def test_one_click_answers_and_any_point_becomes_the_plan_with_undo(window, page, wait):
    document, before = window.document, window.document.project
    pane = choose(page, "sublots")
    assert pane.running.isVisible()
    wait()
    assert said(pane).startswith("Allow 4 sublots per order")
    assert cells(pane.table, 1)[:4] == ["30 min", "24 min", "22 min", "21 min"]
    assert document.project is before

    click(pane.adopt)
    assert (document.problem.setting("max_sublots"), document.result.objective) == (4, 21)
    click(pane.chart, slots(pane.chart.chart, pane.chart.frame)[2].area.center().toPoint())
    click(pane.adopt)
    assert (document.problem.setting("max_sublots"), document.result.objective) == (3, 22)
    assert not document.is_out_of_date
    press("{Ctrl+Z}{Ctrl+Z}")
    assert document.project is before


def test_an_adopted_plan_keeps_to_just_in_time(window, page, wait):
    window.document.load(
        Project(problem_with({"timing": "just_in_time", "objective": "tardiness"}, orders=[order(due=500)]))
    )
    go_to(window, "What if")
    pane = choose(page, "splitting")
    wait()
    click(pane.adopt)
    assert window.document.result.figures.makespan == 500


def test_an_answer_for_earlier_data_cannot_be_adopted_and_a_click_renews_it(window, page, wait):
    pane = choose(page, "splitting")
    wait()
    choose(page, "splitting")
    assert page.runner.owner is None
    window.document.change("Edit", problem=window.document.problem.with_rows("orders", [order(quantity=20)]))
    assert "data has changed" in pane.notes.text()
    assert not pane.adopt.isEnabled()
    choose(page, "splitting")
    wait()
    assert (cells(pane.table, 1)[0], pane.adopt.isEnabled()) == ("1 h", True)


def test_stop_keeps_what_has_come_and_another_file_ends_the_study(qtbot, window, page, wait):
    window.document.load(Project(flow_shop_3_4_10()))
    go_to(window, "What if")
    page.runner.study_runner = replace(page.runner.study_runner, iterations=None)
    pane = choose(page, "sublots")
    qtbot.waitUntil(lambda: bool(pane.report and pane.report.rows[0][1].text), timeout=600_000)
    click(pane.running.stop)
    wait()
    assert "stopped early" in said(pane)
    assert pane.export.isEnabled()
    click(pane.run)
    window.document.load(Project(problem_with()))
    assert (page.runner.owner, pane.answer) == (None, None)


def test_wrong_data_is_named_in_place_of_an_answer(window, page, wait):
    window.document.change("Edit", problem=problem_with(orders=[order(quantity=-1)]))
    pane = choose(page, "rules")
    wait()
    assert "Orders row 1, Quantity" in said(pane)
    assert not pane.export.isEnabled()


def test_a_combination_of_machines_is_tried_and_exported(window, page, wait, choose_files, tmp_path):
    pane = choose(page, "machines")
    wait()
    click(pane.options.add)
    form = dialog()
    click(form.confirm)
    assert "Change a number" in form.complaint.text()
    for count, *_ in form.centres.values():
        count.stepUp()
    click(form.confirm)
    wait()
    assert cells(pane.table, 0)[:2] == ["As today", "Mill +1 machine, Saw +1 machine"]
    choose_files(tmp_path / "machines")
    click(pane.export)
    assert openpyxl.load_workbook(tmp_path / "machines.xlsx")["Figures"]["B3"].value == 15
    assert "Written to" in told(window)


def test_a_scenario_with_one_more_person_is_made_and_compared(qtbot, window, page, wait):
    window.document.load(Project(two_orders(**crew())))
    go_to(window, "What if")
    pane = choose(page, "scenarios")
    qtbot.waitUntil(pane.capacity.isEnabled)
    click(pane.capacity)
    form = dialog()
    (people,) = form.teams.values()
    people.setValue(0)
    click(form.confirm)
    assert "too few" in form.complaint.text()
    people.setValue(2)
    click(form.confirm)
    activate(window)
    click(pane.plan)
    wait()
    assert said(pane.comparison).startswith('In "Operator +1 person", total time is 10 min (50 %) lower.')
    assert window.document.result is None
    assert "for this comparison only" in said(pane.comparison)


def test_a_quote_waits_for_its_order_and_adopting_adds_it(window, page, wait):
    pane = choose(page, "quote")
    assert page.runner.owner is None
    pane.options.quantity.setValue(2)
    click(pane.run)
    wait()
    assert said(pane).startswith("2 × P can be ready after 28 min, and no order finishes later.")
    click(pane.adopt)
    assert dict(window.document.problem.rows("orders")[-1]) == {
        "order": "New 1",
        "product": "P",
        "quantity": 2,
        "due": 28,
    }


def test_a_scenario_is_made_changed_planned_compared_saved_and_adopted(window, page, wait, choose_files, tmp_path):
    document, before, pane = window.document, window.document.problem, choose(page, "scenarios")
    click(pane.new)
    dialog()
    press("Double{Return}")
    editor = dialog()
    select(editor.workspace.navigation.page("orders").editor.view, (0, 2), (0, 2))
    press("20{Return}{Esc}")
    click(editor.toolbar.widgetForAction(editor.finish))
    activate(window)
    assert document.problem is before
    assert '"Double" has no plan' in said(pane.comparison)

    live = document.result
    click(pane.plan)
    wait()
    assert document.result is live
    comparison = pane.comparison
    assert said(comparison).startswith('In "Double", total time is 23 min (96 %) higher.')
    assert [cells(comparison.orders, column) for column in range(4)] == [["A"], ["24 min"], ["47 min"], ["+23 min"]]
    upper, lower = comparison.gantts.views()
    assert (upper.x(24), upper.end > 47) == (lower.x(24), True)

    choose_files(tmp_path / "shop.lsdesk")
    press("{Ctrl+S}")
    (saved,) = read_project(tmp_path / "shop.lsdesk").scenarios
    assert (saved.name, saved.result.objective) == ("Double", 47)
    click(pane.adopt)
    assert (document.problem.rows("orders")[0]["quantity"], document.result.objective) == (20, 47)
    click(window.messages.buttons["Undo"])
    assert document.problem is before


def test_points_are_kept_as_scenarios_to_compare_rename_and_delete(window, page, wait):
    study = choose(page, "sublots")
    wait()
    for row in (0, 2):
        click_cell(study.table, row)
        click(study.keep)
    pane = choose(page, "scenarios")
    pane.against.setFocus()
    press("{Down}")
    assert said(pane.comparison).startswith('In "Sublots per order: 3", total time is 8 min (27 %) lower.')
    click(pane.rename)
    form = dialog()
    press("Sublots per order: 1{Return}")
    assert "already" in form.complaint.text()
    press("{Ctrl+A}Three{Return}")
    activate(window)
    assert pane.scenario.currentText() == "Three"
    click(pane.delete)
    assert [each.name for each in window.document.scenarios] == ["Sublots per order: 1"]
    press("{Ctrl+Z}")
    assert pane.scenario.currentText() == "Three"
