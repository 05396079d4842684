"""Refresh in the real window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from lsdesk.files.importing.choices import Choices
from lsdesk.files.project import Scenario, read_project, write_project
from lsdesk.gui.persistence.recovery import leftovers
from lsdesk.gui.what_if.adopting import adopt
from tests.gui.desk import activate, click, click_cell, press, select, shown, told
from tests.refresh.plant import BOOKINGS, ORDERS, ROUTINGS, project_in, quantities, refreshed, write


@pytest.fixture
def project(window, tmp_path):
    window.planner.seconds = 0.2
    window.document.load(project := project_in(tmp_path))
    return project


@pytest.fixture
def dialog(qtbot, window):
    def on_show():
        qtbot.waitUntil(lambda: window.refresher.dialog is not None)
        activate(window.refresher.dialog)
        return window.refresher.dialog

    return on_show


def confirm(window, dialog):
    """Takes the data alone."""
    dialog.replans.setChecked(False)
    click(dialog.confirm)
    activate(window)


def ticks(view):
    states = (view.model().index(row, 0).data(Qt.ItemDataRole.CheckStateRole) for row in range(view.model().rowCount()))
    return [state == Qt.CheckState.Checked for state in states]


def test_refresh_shows_the_changes_and_replans_as_one_undo_step(qtbot, window, project, dialog, tmp_path):
    write(tmp_path / "orders.csv", "Order,Product,Quantity,Weight\nA,Axle,70,1\nC,Bush,5,1\nD,Bush,9,1\n")
    press("{Ctrl+Shift+R}")
    form = dialog()
    assert [shown(form.changes, column)[0] for column in range(4)] == ["Changed", "Orders", "A", "Quantity 60 → 70"]
    click_cell(form.changes, 2, 2)
    press("{Space}")
    assert form.summary.text() == "Orders: 1 new, 1 changed, 1 gone."
    form.now.set_moment(30)
    form.as_planned.setChecked(False)
    with qtbot.waitSignal(window.planner.finished, timeout=60_000):
        click(form.confirm)
    document = window.document
    assert (quantities(document), document.is_out_of_date) == ({"A": 70, "C": 5}, False)
    assert min(op.start for op in document.result.plan.operations) == 30
    assert (document.undo_stack.count(), document.undo_stack.undoText()) == (1, "Refresh")
    final = document.project
    click(window.messages.buttons["Undo"])
    assert document.project == project
    document.undo_stack.redo()
    assert document.project == final


def test_changes_by_hand_survive_unless_they_are_ticked(window, project, dialog, tmp_path):
    orders = [{**row, "quantity": 50} for row in project.problem.rows("orders")]
    window.document.change("Edit", problem=project.problem.with_rows("orders", orders))
    write(tmp_path / "orders.csv", ORDERS.replace("60", "70"))
    press("{Ctrl+Shift+R}")
    form = dialog()
    assert (shown(form.changes, 4), ticks(form.changes)) == (["You changed this by hand."], [False])
    confirm(window, form)
    assert quantities(window.document) == {"A": 50, "B": 50}
    press("{Ctrl+Shift+R}")
    form = dialog()
    assert form.summary.text() == "Nothing has changed in the files."
    form.shows_own.setChecked(True)
    select(form.changes, (0, 2), (1, 2))
    press("{Space}")
    confirm(window, form)
    assert quantities(window.document) == {"A": 70, "B": 40}


def test_a_faulty_new_order_is_taken_and_named(qtbot, window, project, dialog, tmp_path):
    write(tmp_path / "orders.csv", f"{ORDERS}C,Cam,5,1\n")
    press("{Ctrl+Shift+R}")
    with qtbot.waitSignal(window.planner.failed, timeout=60_000):
        click(dialog().confirm)
    assert list(quantities(window.document)) == ["A", "B", "C"]
    assert "Plan without order C" in window.messages.buttons


def test_a_scenario_from_before_a_refresh_can_be_adopted_and_refreshed(window, project, dialog, tmp_path):
    older = Scenario("Older", project.problem.with_settings(max_sublots=2), None, project.sources)
    write(tmp_path / "orders.csv", f"{ORDERS}C,Bush,5,1\n")
    for each in (project, refreshed(project)):
        write_project(replace(each, scenarios=(older,)), tmp_path / "week.lsdesk")
        assert read_project(tmp_path / "week.lsdesk").scenarios == (older,)
    window.document.load(read_project(tmp_path / "week.lsdesk"))
    adopt(window.document, "Adopt", older)
    press("{Ctrl+Shift+R}")
    assert dialog().summary.text() == "Orders: 1 new."


def test_cancel_leaves_everything(window, project, dialog, tmp_path):
    write(tmp_path / "orders.csv", ORDERS.replace("60", "70"))
    press("{Ctrl+Shift+R}")
    dialog()
    press("{Esc}")
    assert (window.document.project, window.refresher.dialog) == (project, None)


def test_a_missing_file_is_named_and_found_and_bookings_are_added(window, project, dialog, choose_files, tmp_path):
    (tmp_path / "orders.csv").unlink()
    choose_files(write(tmp_path / "tue.csv", ORDERS.replace("60", "70")), write(tmp_path / "booked.csv", BOOKINGS))
    press("{Ctrl+Shift+R}")
    click(dialog().files.buttons["routings.csv and orders.csv", "Find it…"])
    click(dialog().files.newer)
    form = dialog()
    assert form.summary.text() == "Orders: 1 changed. Bookings: 1 new."
    confirm(window, form)
    assert "Bookings: 1 new." in told(window)
    assert [path.name for path in window.document.project.source_paths] == ["routings.csv", "tue.csv", "booked.csv"]


def test_a_question_about_a_newer_file_comes_before_the_changes(qtbot, window, project, dialog, choose_files, tmp_path):
    choose_files(write(tmp_path / "tue.csv", "Order;Product;Quantity;Weight\nA;Axle;60;1,250\nB;Bush;40;1\n"))
    press("{Ctrl+I}")
    qtbot.waitUntil(lambda: window.refresher.importer.preview is not None)
    preview = window.refresher.importer.preview
    preview.attempt = replace(preview.attempt, loaded=replace(preview.attempt.loaded, choices=Choices("comma")))
    preview.accept()
    assert shown(dialog().changes, 3) == ["Weight 1 → 1.25"]


def test_a_project_with_no_sources_asks_for_a_file(window, project, dialog, choose_files, tmp_path):
    window.document.load(replace(project, sources=()))
    choose_files(write(tmp_path / "tue.csv", "Order,Product,Quantity\nA,Axle,60\n"))
    press("{Ctrl+Shift+R}")
    confirm(window, dialog())
    assert quantities(window.document) == {"A": 60}


def test_an_order_list_that_is_opened_by_mistake_is_offered_for_a_refresh(qtbot, window, project, dialog, tmp_path):
    with qtbot.waitSignal(window.opener.told):
        window.opener.open([write(tmp_path / "tue.csv", ORDERS.replace("60", "70"))])
    click(window.messages.buttons["Refresh the open project from it"])
    assert dialog().summary.text() == "Orders: 1 changed."


def test_opened_files_are_remembered_through_a_crash_and_a_save(qtbot, window, choose_files, tmp_path):
    paths = [write(tmp_path / "routings.csv", ROUTINGS), write(tmp_path / "orders.csv", ORDERS)]
    paths.append(write(tmp_path / "machines.csv", "Machine\nSaw\nMill\n"))
    with qtbot.waitSignal(window.document.loaded):
        window.opener.open(paths)
    document, sources = window.document, window.document.sources
    document.change("Edit", problem=document.problem.with_settings(max_sublots=2))
    window.autosave.write()
    qtbot.waitUntil(lambda: window.autosave._writing is None)
    window.autosave._lock.unlock()  # as a crash does
    window.autosave._lock = None
    window.autosave.recover(leftovers()[0])
    choose_files(tmp_path / "week.lsdesk")
    press("{Ctrl+S}")
    assert (read_project(tmp_path / "week.lsdesk").sources, sources[0].paths) == (sources, tuple(paths))
