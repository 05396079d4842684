import os
import threading

import openpyxl
import pytest
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog, QFileDialog, QProgressDialog, QWidget

from lsdesk.adjust.pins import locked_orders
from lsdesk.gui.document import Document
from lsdesk.gui.exporting import Exporter, release_orders, unlock_orders
from lsdesk.gui.exporting.choosing import PaperDialog
from lsdesk.gui.messages import CANCEL
from lsdesk.gui.preferences import Preferences
from tests.files.results import dispatched
from tests.model.shops import MONDAY, order, problem_with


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
    """Triggers the command with these words in it, and answers its file dialog with `path`.

    For a paper, `fill_in` gets the dialog that asks which part to print.
    """

    def choose(words, path, fill_in=PaperDialog.accept):
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        next(each for each in (*exporter.actions, *exporter.print_actions) if words in each.iconText()).trigger()
        for dialog in exporter.parent().findChildren(PaperDialog):
            if dialog.isVisible():
                fill_in(dialog)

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
        ("Exact model", ".lp", b"\\*"),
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
    assert [text[:9] for text in enabled] == ["Data only", "Exact mod", "Read back"]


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


def test_a_shop_that_the_model_cannot_take_is_told_why_before_a_file_is_asked_for(qtbot, exporter, document, choose):
    document.change("Edit", problem=problem_with(downtime=[{"machine": "Saw", "from": 3, "to": 5}]))
    with qtbot.waitSignal(exporter.failed) as failed:
        choose("Exact model", "")
    assert str(failed.args[0]).endswith("Export the data instead.")


def test_a_picture_with_a_missing_glyph_gives_a_warning(qtbot, exporter, document, choose, tmp_path):
    result = dispatched(problem_with(orders=[order("A\u0378")]))
    document.change("Edit", problem=result.shop.problem, result=result)
    with qtbot.waitSignal(exporter.warned, timeout=30_000):
        choose("as PNG", tmp_path / "chart.png")


@pytest.fixture
def week(document):
    orders = [
        {**order(name, release=f"2027-03-0{day}T08:00"), "detail:Customer": customer}
        for day, (name, customer) in enumerate({"A": "Acme", "B": "Bolt", "C": "Acme"}.items(), 1)
    ]
    result = dispatched(problem_with({"start": MONDAY}, orders=orders))
    document.change("Edit", problem=result.shop.problem, result=result)
    return document


def test_the_dialog_counts_what_is_chosen(week, choose):
    def try_the_choices(dialog):
        said = [dialog.summary.text()]
        dialog.orders.search.setText("acme")
        said.append(dialog.summary.text())
        dialog.span.setCurrentText("Today")
        said.append(dialog.summary.text())
        dialog.last_day.setDate(dialog.last_day.date().addDays(2))
        said.append(f"{dialog.span.currentText()}: {dialog.summary.text()}")
        dialog.machines.all.click()
        assert said == [
            *("9 tickets for 3 orders.", "6 tickets for 2 orders.", "3 tickets for 1 order."),
            "Other days: 6 tickets for 2 orders.",
        ]
        assert not dialog.confirm.isEnabled()
        dialog.reject()

    choose("Print travel tickets", "", try_the_choices)
    assert not week.printed


def test_printing_tickets_releases_their_orders_in_one_step(qtbot, exporter, week, choose, tmp_path):
    def only_b(dialog):
        dialog.orders.search.setText("Bolt")
        dialog.accept()

    def the_rest(dialog):
        assert dialog.summary.text() == "6 tickets for 2 orders."
        dialog.release.setChecked(False)
        dialog.accept()

    with qtbot.waitSignal(exporter.remarked, timeout=30_000):
        choose("Travel tickets as PDF", tmp_path / "b.pdf", only_b)
    with qtbot.waitSignal(exporter.exported, timeout=30_000):
        choose("Travel tickets as PDF", tmp_path / "draft.pdf", the_rest)
    assert (locked_orders(week.result), len(week.printed), week.is_out_of_date) == ({"B"}, 3, False)
    week.undo_stack.undo()
    assert (locked_orders(week.result), week.printed) == (set(), ())


def test_tickets_that_were_not_printed_after_all_release_nothing(week, choose, monkeypatch):
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: QDialog.DialogCode.Rejected)
    choose("Print travel tickets", "")
    assert (week.printed, week.problem.rows("pins")) == ((), ())


def test_orders_are_released_and_can_be_unlocked_even_after_the_data_has_changed(week):
    week.change("Rename", problem=week.problem.with_settings(name="Week 9"))
    assert release_orders(week, ["A", "B"]).startswith("Released 2 orders")
    assert week.problem.setting("name") == "Week 9"
    assert unlock_orders(week, ["B"]).startswith("Unlocked 1 order")
    week.change("Edit", problem=week.problem.with_settings(max_sublots=2))
    assert "Press Plan" in release_orders(week, ["C"])
    unlock_orders(week, ["A"])
    assert week.problem.rows("pins") == ()
