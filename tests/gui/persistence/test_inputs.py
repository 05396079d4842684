"""Nothing that the window writes replaces a file that it has read."""

import pytest

from lsdesk.files.project import Project, read_project, write_project
from lsdesk.gui.persistence.recovery import leftovers
from lsdesk.gui.what_if.exporting import export_report
from lsdesk.model.report import Report
from tests.editing.shops import small_result, small_shop
from tests.gui.desk import activate, answering, press, told

ORDERS = "Order,Product,Quantity\nA10,Axle,60\n"


@pytest.fixture
def imported(qtbot, window, choose_files, tmp_path):
    """An order list that was imported into a planned project."""
    window.document.load(Project(small_shop(), small_result()))
    (path := tmp_path / "orders.csv").write_text(ORDERS)
    choose_files(path)
    import_chosen(qtbot, window)
    press("{Ctrl+Z}")
    return path


def import_chosen(qtbot, window):
    press("{Ctrl+I}")
    qtbot.waitUntil(lambda: window.refresher.dialog is not None)
    window.refresher.dialog.replans.setChecked(False)
    with qtbot.waitSignal(window.refresher.told):
        window.refresher.dialog.accept()
    activate(window)


def export(window, words):
    next(each for each in window.exporter.actions if words in each.iconText()).trigger()


@pytest.mark.parametrize("words", ["as CSV", "Send-ahead"])
def test_an_imported_order_list_is_kept_even_after_saving(window, imported, choose_files, tmp_path, words):
    choose_files(tmp_path / "shop.lsdesk", imported)
    press("{Ctrl+S}")
    export(window, words)
    assert "it is the input" in told(window)
    assert imported.read_text() == ORDERS


def test_the_opened_workbook_is_kept_from_data_template_and_study(qtbot, window, workbook, choose_files, tmp_path):
    before = workbook.read_bytes()
    with qtbot.waitSignal(window.document.loaded):
        window.opener.open([workbook])
    choose_files(tmp_path / "shop.lsdesk", workbook, workbook, workbook)
    press("{Ctrl+S}")
    for command in (lambda: export(window, "Data only"), window.exporter.template.trigger):
        window.messages.clear()
        command()
        assert "it is the input" in told(window)
    study = Report("Does it pay?", "Yes.", (), (), None)
    assert "it is the input" in export_report(study, window, window.document.path).text
    assert workbook.read_bytes() == before


def test_a_project_that_was_imported_is_not_saved_over(qtbot, window, choose_files, tmp_path):
    write_project(Project(small_shop(), small_result()), theirs := tmp_path / "theirs.lsdesk")
    window.document.load(Project())
    choose_files(theirs, theirs)
    import_chosen(qtbot, window)
    with answering("Cancel") as questions:
        press("{Ctrl+S}")
    assert "it is the input" in questions[0]
    assert read_project(theirs).result


def test_recovered_work_knows_what_was_read_for_it(qtbot, window, imported):
    press("{Ctrl+Y}")
    window.autosave.write()
    qtbot.waitUntil(lambda: window.autosave._writing is None)
    window.autosave._lock.unlock()  # as a crash does
    window.autosave._lock = None
    window.document.load(Project())
    window.autosave.recover(leftovers()[0])
    assert window.document.inputs.files == (imported.resolve(),)
