import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QProgressDialog, QPushButton, QWidget

from lsdesk.files.reading import open_source
from lsdesk.gui.importing import Importer, attempt
from lsdesk.gui.importing.columns import MEANING, RESULTS, UNIT
from tests.files.importing.books import (
    ORDERS,
    PLANT,
    ROUTINGS,
    cell,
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
