import os
import threading

import openpyxl
import pytest
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog, QFileDialog, QProgressDialog, QWidget

from lsdesk.gui.document import Document
from lsdesk.gui.exporting import Exporter
from lsdesk.gui.messages import CANCEL
from lsdesk.gui.preferences import Preferences
from tests.files.results import dispatched
from tests.model.shops import order, problem_with


@pytest.fixture
def document(qapp):
    return Document(problem_with(), dispatched(problem_with()))


@pytest.fixture
def exporter(qtbot, document):
    window = QWidget()
    qtbot.addWidget(window)
    exporter = Exporter(document, window, Preferences())
    exporter.send_ahead_seconds = 0.5
    yield exporter
    window.close()


@pytest.fixture
def choose(exporter, monkeypatch):
    """Triggers the command with these words in it, and answers its file dialog with `path`."""

    def choose(words, path):
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        next(each for each in (*exporter.actions, *exporter.print_actions) if words in each.iconText()).trigger()

    return choose


@pytest.mark.parametrize(
    ("words", "ending", "beginning"),
    [
        ("Excel workbook", ".xlsx", b"PK"),
        ("as CSV", ".csv", b"\xef\xbb\xbfOrder"),
        ("Send-ahead", ".xlsx", b"PK"),
        ("Gantt chart as PDF", ".pdf", b"%PDF"),
        ("Dispatch lists as PDF", ".pdf", b"%PDF"),
        ("Travel tickets as PDF", ".pdf", b"%PDF"),
        ("as PNG", ".png", b"\x89PNG"),
        ("Data only", ".xlsx", b"PK"),
    ],
)
def test_each_export_writes_its_file_and_adds_the_ending(qtbot, exporter, choose, tmp_path, words, ending, beginning):
    with qtbot.waitSignal(exporter.exported, timeout=30_000) as exported:
        choose(words, tmp_path / "week 9.2")
    assert exported.args == [tmp_path / f"week 9.2{ending}"]
    assert exported.args[0].read_bytes().startswith(beginning)


def test_without_a_plan_only_the_data_can_be_exported(exporter, document):
    document.change("Clear", result=None)
    enabled = [each.iconText() for each in (*exporter.actions, *exporter.print_actions) if each.isEnabled()]
    assert [text[:9] for text in enabled] == ["Data only", "Read back"]


def test_a_file_that_cannot_be_written_is_reported(qtbot, exporter, choose, tmp_path):
    with qtbot.waitSignal(exporter.failed) as failed:
        choose("Excel workbook", tmp_path / "gone" / "plan.xlsx")
    assert "folder does not exist" in str(failed.args[0])


def test_a_plan_that_is_out_of_date_is_exported_only_after_asking(document, choose, tmp_path, monkeypatch):
    questions = []
    monkeypatch.setattr(
        "lsdesk.gui.exporting.exporter.ask", lambda _, question, *answers: questions.append(question) or CANCEL
    )
    document.change("Edit", problem=problem_with(orders=[order(quantity=11)]))
    choose("Excel workbook", tmp_path / "plan.xlsx")
    assert (len(questions), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.parametrize(
    ("command", "name"),
    [("Send-ahead", "a.xlsx"), ("Excel", "a.xlsx"), ("CSV", "a.csv"), ("PNG", "a.png"), ("Data only", "a.json")],
)
def test_cancelling_leaves_no_file_and_no_message(qtbot, exporter, choose, tmp_path, monkeypatch, command, name):
    clicked = threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _: clicked.wait(30))  # holds the work until then, however quick it is
    with qtbot.assertNotEmitted(exporter.failed), qtbot.assertNotEmitted(exporter.exported):
        choose(command, tmp_path / name)
        exporter.parent().findChild(QProgressDialog).canceled.emit()
        clicked.set()
        qtbot.waitUntil(lambda: not exporter.children(), timeout=30_000)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("start", "is_taken"), [(40, True), (0, False)])
def test_an_edited_schedule_becomes_the_plan_only_if_it_keeps_the_rules(
    qtbot, exporter, document, choose, tmp_path, start, is_taken
):
    path = tmp_path / "plan.xlsx"
    with qtbot.waitSignal(exporter.exported, timeout=30_000):
        choose("Excel workbook", path)
    book = openpyxl.load_workbook(path)
    for cell, value in zip(book["Schedule"][7][-3:], (None, start, None), strict=True):
        cell.value = value
    book.save(path)
    with qtbot.waitSignal(exporter.remarked if is_taken else exporter.failed):
        choose("Read back", path)
    assert (document.result.objective, document.undo_stack.count()) == ((46, 1) if is_taken else (24, 0))


def test_printing_sends_the_pages_to_the_chosen_printer(choose, tmp_path, monkeypatch):
    def choose_a_pdf_printer(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return QDialog.DialogCode.Accepted

    monkeypatch.setattr(QPrintDialog, "exec", choose_a_pdf_printer)
    choose("Print dispatch lists", "")
    assert (tmp_path / "printed.pdf").read_bytes().count(b"/Type /Page\n") == 2
