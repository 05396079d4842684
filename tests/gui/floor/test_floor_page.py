"""Saw: A 0-60, B 60-120, C 120-180. Mill 1: A 60-180, B 180-300, C 300-420."""

from datetime import datetime, timedelta

import pytest

from lsdesk.files.project import Project
from tests.adjust.plans import queue, workshop
from tests.editing.shops import column
from tests.gui.desk import activate, click, click_cell, confirm, go_to, open_dialog, press, select, shown, tick


@pytest.fixture
def page(monday):
    page = go_to(monday, "Shop floor")
    page.now.set_moment(130)
    return page


def listed(page):
    return [" ".join(cells) for cells in zip(*(shown(page.view, number) for number in (0, 2, 4)), strict=True)]


def book(page, words):
    press(f"{{Ctrl+F}}{words}{{Return}}{{Return}}")
    return open_dialog()


def test_one_tick_records_all_that_should_have_begun_or_ended(monday, page):
    assert sorted(listed(page)) == ["Begun A 20", "Begun C 10", "Ended A 10", "Ended B 10"]
    tick(page.tick_all)
    click(page.record)
    shop = monday.document.result.shop
    assert (len(shop.begun), set(shop.running)) == (4, {("A", "20", 1), ("C", "10", 1)})
    assert listed(page) == []
    press("{Ctrl+Z}")
    assert len(listed(page)) == 4


def test_what_is_not_ticked_has_not_happened_and_is_planned_from_now(monday, page):
    click_cell(page.view, listed(page).index("Ended A 10"), 3)
    press("{Space}")
    click(page.replan)
    assert queue(monday.document.result, "Saw") == "A 0-60, B 130-190, C 190-250"
    assert monday.document.undo_stack.count() == 1
    assert monday.workspace.navigation.current == "board"


def test_commands_act_on_every_selected_row(monday, page):
    press("{Ctrl+F}saw")
    select(page.view, (0, 3), (2, 3))
    press("d")
    assert shown(page.view, 9) == ["Done"] * 3
    select(page.view, (1, 3), (2, 3))
    page.not_begun.trigger()
    assert shown(page.view, 9) == ["Done", "Not begun", "Not begun"]


@pytest.mark.parametrize(("choice", "ordered", "milled"), [(0, 60, 60), (1, 55, 55)])
def test_scrap_is_made_again_or_shrinks_the_order(monday, page, choice, ordered, milled):
    form = book(page, "saw")
    form.scrap.setValue(5)
    form.after_scrap.setCurrentIndex(choice)
    assert form.good.value() == 55
    confirm(form)
    assert column(monday.document.problem, "orders", "quantity")[0] == ordered
    assert sum(op.quantity for op in monday.document.result.plan.by_step["A", "20"]) == milled
    assert monday.document.undo_stack.count() == 1


def test_scrap_from_a_file_waits_on_the_page_for_a_decision(monday, page):
    booking = {"order": "A", "step": "10", "good": 56, "scrap": 4}
    monday.document.change("Import", problem=monday.document.problem.with_rows("bookings", [booking]))
    click(page.replan)
    go_to(monday, "Shop floor")
    assert "scrap" in page.attention.warnings.item(0).text()
    page.attention.shrink.trigger()
    assert column(monday.document.problem, "orders", "quantity") == [56, 60, 60]
    assert not page.attention.shrink.isEnabled()


def test_a_running_job_is_stopped_at_a_count_and_its_rest_goes_to_another_machine(monday, page):
    form = book(page, "mill")
    tick(form.stopped)
    form.good.setValue(60)
    form.accept()
    assert "leaves no rest" in form.complaint.text()
    form.good.setValue(35)
    confirm(form)
    activate(monday)
    milled = sorted(monday.document.result.plan.by_step["A", "20"], key=lambda op: op.start)
    assert [(op.machine, op.quantity) for op in milled] == [("Mill 1", 35), ("Mill 2", 25)]
    assert milled[0].end == 130 <= milled[1].start


def test_a_plan_that_is_under_way_follows_the_wall_clock_and_early_work_ends_now(window):
    result = workshop({"start": (datetime.now() - timedelta(minutes=90)).isoformat("T", "minutes"), "max_sublots": 1})
    window.document.load(Project(result.shop.problem, result))
    page = go_to(window, "Shop floor")
    assert sorted(listed(page)) == ["Begun A 20", "Begun B 10", "Ended A 10"]
    form = book(page, "c saw")
    assert (form.report.start, form.report.end) == pytest.approx((30, 90), abs=2)
    assert not form.is_in_turn.isChecked()
    form.reject()


def test_early_work_is_not_dated_before_the_last_replanning(monday, page):
    click(page.replan)
    go_to(monday, "Shop floor").now.set_moment(140)
    form = book(page, "c mill")
    assert (form.report.start, form.report.end) == (130, 140)
    form.reject()
