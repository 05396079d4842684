import json
import threading
from datetime import date, datetime, time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QProgressDialog, QPushButton, QWidget

from lsdesk.files.importing.choices import read_mapping
from lsdesk.files.reading import open_source, read_problem
from lsdesk.gui.importing import Importer, attempt
from lsdesk.gui.importing.columns import MEANING, RESULTS, UNIT
from lsdesk.gui.importing.rules import RuleDialog
from tests.files.importing.books import (
    ORDERS,
    PLANT,
    ROUTINGS,
    cell,
    column,
    errors,
    notes,
    plant,
    save_csv,
    save_workbook,
    values,
)

OK, FORGET = QDialogButtonBox.StandardButton.Ok, QDialogButtonBox.StandardButton.RestoreDefaults
ODD = plant(Routings=cell(ROUTINGS, 1, 4, "VGW01"), Orders=cell(ORDERS, 2, 2, "1,250"))


class User:
    def __init__(self, qtbot, folder):
        self.qtbot, self.folder, self.window = qtbot, folder, QWidget()
        qtbot.addWidget(self.window)
        self.importer = Importer(self.window)

    @property
    def preview(self):
        return self.importer.preview

    def loads(self, sheets, name="plant.xlsx"):
        with self.qtbot.waitSignal(self.importer.loaded, timeout=30_000) as signal:
            self.importer.start([save_workbook(self.folder / name, sheets)])
        return signal.args[0]

    def previews(self, sheets, **options):
        self.importer.start([save_workbook(self.folder / "plant.xlsx", sheets) if sheets else self.folder], **options)
        self.qtbot.waitUntil(lambda: self.preview is not None, timeout=30_000)

    def picks(self, picker, words):
        picker.setCurrentText(words)
        assert picker.currentText() == words
        self.waits_after(lambda: picker.activated.emit(picker.currentIndex()))

    def waits_after(self, action):
        before = self.preview.attempt
        action()
        assert not self.preview.buttons.button(OK).isEnabled()
        self.qtbot.waitUntil(lambda: self.preview.attempt is not before, timeout=30_000)

    def imports(self):
        with self.qtbot.waitSignal(self.importer.loaded) as signal:
            self.qtbot.mouseClick(self.preview.buttons.button(OK), Qt.MouseButton.LeftButton)
        return signal.args[0]


@pytest.fixture
def user(qtbot, tmp_path):
    return User(qtbot, tmp_path)


def test_a_clean_file_needs_no_preview(user):
    assert values(user.loads(PLANT), "orders", "order") == ["4711", "4712"]


def test_a_mistake_in_the_data_is_handed_on(user):
    assert "Routings C3" in errors(user.loads(plant(Routings=cell(ROUTINGS, 3, 2, "Mil"))))[0]


def test_a_missing_file_fails(user, tmp_path):
    with user.qtbot.waitSignal(user.importer.failed, timeout=30_000) as signal:
        user.importer.start([tmp_path / "gone.xlsx"])
    assert "gone.xlsx" in str(signal.args[0])


def test_corrections_take_effect_and_are_remembered(user):
    user.previews(ODD)
    assert not user.preview.buttons.button(OK).isEnabled()
    user.picks(user.preview.notation.pickers["decimal"], "Decimal point: 1,234.5")
    user.preview.sheets.setCurrentRow(2)
    user.picks(user.preview.columns.cellWidget(4, MEANING), "Setup time")
    user.picks(user.preview.columns.cellWidget(4, UNIT), "Hours")
    assert user.preview.columns.item(4, RESULTS).text().startswith("900 min")
    first = user.imports()
    assert (values(first, "orders", "quantity")[0], values(first, "routings", "setup_time")[0]) == (1250, 900)

    again = user.loads({f"{name} 10": rows for name, rows in ODD.items()}, "week 10.xlsx")
    assert again.problem == first.problem
    assert "your choices" in notes(again)

    user.previews(ODD, review=True)
    user.waits_after(user.preview.buttons.button(FORGET).click)
    assert user.preview.attempt.loaded.report.questions == {"decimal"}


def test_a_sheet_can_be_given_another_use(user):
    user.previews(plant(Rush=[ORDERS[0], ["9", "00036", 1]]))
    user.preview.sheets.setCurrentRow(4)
    user.picks(user.preview.use, "Orders")
    assert values(user.imports(), "orders", "order") == ["4711", "4712", "9"]


def test_another_encoding_reads_the_files_again(user, tmp_path):
    save_csv(tmp_path, {"Routings": [ROUTINGS[0], ["A", 1, "Piła", 1]], "Orders": [ORDERS[0], [1, "A", 1]]}, "cp1250")
    user.previews(None)
    user.picks(user.preview.notation.pickers["encoding"], "Central European")
    assert values(user.imports(), "machines", "machine") == ["Piła"]


def test_a_cancelled_preview_remembers_nothing(user, settings_folder):
    user.previews(ODD)
    with user.qtbot.waitSignal(user.importer.cancelled):
        user.qtbot.keyClick(user.preview, Qt.Key.Key_Escape)
    assert list(settings_folder.iterdir()) == []


def test_a_damaged_memory_is_no_obstacle(user, settings_folder):
    (settings_folder / "imports.json").write_text("[1, 2")
    user.previews(plant(Machines=None))
    assert user.imports().problem == user.loads(plant(Machines=None)).problem


def test_an_empty_workbook_can_be_previewed(user):
    user.previews({"Sheet1": []}, review=True)
    assert "no tables" in user.preview.status.text()


def test_reading_runs_beside_the_window_and_can_be_cancelled(user, tmp_path, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(attempt, "open_source", lambda *arguments: release.wait(30) and open_source(*arguments))
    user.importer.start([save_workbook(tmp_path / "plant.xlsx", PLANT)])
    progress = user.window.findChild(QProgressDialog)
    user.qtbot.waitUntil(progress.isVisible)
    with user.qtbot.waitSignal(user.importer.cancelled):
        progress.findChild(QPushButton).click()
    with user.qtbot.assertNotEmitted(user.importer.loaded, wait=200):
        release.set()


def press(user, words):
    button = next(each for each in user.preview.matters.widget().findChildren(QPushButton) if words in each.text())
    user.waits_after(button.click)


def test_an_open_question_holds_the_import_and_the_green_tick(user):
    user.previews(plant(Products=[["Product", "On hand"], ["00036", 200]]))
    preview = user.preview
    assert (preview.panel.looks[-1], preview.buttons.button(OK).isEnabled()) == ("open", False)
    assert [each.text() for each in preview.figures.values] == ["2", "107 h", "44.1 h", "98.1 h"]
    press(user, "in full")
    assert (preview.panel.looks[-1], preview.figures.values[1].text()) == ("settled", "121 h")
    user.waits_after(preview.undo.click)
    assert not preview.buttons.button(OK).isEnabled()
    press(user, "Make only")
    assert values(user.imports(), "products", "on_hand") == [200]


def test_a_workbook_gets_a_first_plan_that_makes_sense(user, tmp_path):
    user.previews(plant(Settings=None, Orders=column(ORDERS, 4, "Release", [datetime(2020, 1, 6)] * 2)))
    loaded = user.imports()
    assert dict(loaded.problem.settings) == {
        "start": datetime.combine(date.today(), time()),
        "objective": "tardiness",
        "split_penalty": 30,
    }
    assert (loaded.as_read.setting("start").year, "earliest release" in notes(loaded)) == (2020, False)

    (path := tmp_path / "plant.json").write_text(json.dumps(loaded.as_read.to_dict()))
    with user.qtbot.waitSignal(user.importer.loaded) as signal:
        user.importer.start([path])
    assert signal.args[0].problem == loaded.as_read


def test_rows_constants_and_lookups_are_said_in_the_preview_and_kept_in_a_file(user, tmp_path, monkeypatch):
    orders = [["Order", "Zyx", "Wvu"], ["1", "a", "go"], ["2", "b", "go"], ["3", "a", "zu"]]
    sheets = plant(Orders=orders, Codes=[["Tsr", "Product"], ["a", "00036"], ["b", "Hub Ø40"]])
    user.previews(sheets, review=True)
    preview = user.preview

    def fills(opener, fill):
        preview.sheets.setCurrentRow(3)
        opener()
        fill(dialog := preview.findChildren(RuleDialog)[-1])
        user.waits_after(dialog.buttons.button(OK).click)

    def constant(dialog):
        dialog.column.show_value("quantity")
        dialog.value.setText("7")

    def lookup(dialog):
        dialog.column.show_value("Zyx")
        dialog.other.show_value("Codes")

    def closed(dialog):
        dialog.column.show_value("Wvu")
        dialog.values.item(1).setCheckState(Qt.CheckState.Checked)

    fills(preview.panel.constant.trigger, constant)
    fills(preview.panel.lookup.trigger, lookup)
    fills(preview.panel.leave_out.click, closed)
    expected = [("1", "00036", 7), ("2", "Hub Ø40", 7)]
    assert [
        (row["order"], row["product"], row["quantity"]) for row in preview.attempt.loaded.problem.rows("orders")
    ] == expected

    for method in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, method, lambda *_: (str(tmp_path / "mapping.json"), ""))
    preview.save_mapping()
    press(user, "Take back")
    user.waits_after(preview.load_mapping)
    by_file = read_problem(tmp_path / "plant.xlsx", read_mapping(tmp_path / "mapping.json"))
    assert user.imports().as_read == by_file.problem
    assert values(by_file, "orders", "order") == ["1", "2"]


def test_a_span_of_days_shows_all_of_them(user):
    user.previews(plant(Shifts=[["Day", "From", "To"], ["Mon-Wed", "06:00", "14:00"]]))
    user.preview.sheets.setCurrentRow(4)
    assert user.preview.columns.item(0, RESULTS).text() == "Mon, Tue, Wed"


def test_columns_that_may_matter_are_dismissed_together(user):
    user.previews(plant(Routings=column(column(ROUTINGS, 5, "Zyx time", [2] * 5), 6, "Wvu time", [3] * 5)))
    assert not user.preview.attempt.is_usable
    press(user, "none of them")
    assert values(user.imports(), "routings", "detail:Wvu time") == ["3"] * 5
