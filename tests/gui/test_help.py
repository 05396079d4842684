from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from lsdesk.files.project import Project
from lsdesk.paths import RESOURCES
from tests.editing.shops import small_shop
from tests.gui.desk import activate, press


def test_help_opens_at_the_page_on_show_and_follows_links(window):
    window.document.load(Project(small_shop()))
    press("{F1}")
    manual = window.commands.manual
    assert manual.isVisible()
    assert manual.browser.toPlainText().startswith("Editing tables")
    manual.browser.anchorClicked.emit(QUrl("project-file.md#after-a-crash"))
    assert manual.contents.currentItem().text() == "The project file"
    assert manual.browser.verticalScrollBar().value() > 0


def test_a_link_to_another_kind_of_file_opens_that_file(window, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    manual = window.commands.manual
    manual.go_to("importing.md")
    manual.browser.anchorClicked.emit(QUrl("../resources/titles.toml"))
    assert [Path(url.toLocalFile()) for url in opened] == [RESOURCES / "titles.toml"]
    assert manual.contents.currentItem().text().startswith("Importing")


def test_the_manual_is_searched_by_section_and_marks_the_words(window):
    manual = window.commands.manual
    manual.go_to("tables.md")
    activate(manual)
    press("{Ctrl+F}renaming DELETING")
    assert manual.contents.currentItem().text() == "Editing tables > Renaming and deleting"
    assert manual.browser.verticalScrollBar().value() > 0
    assert {mark.cursor.selectedText().lower() for mark in manual.browser.extraSelections()} == {"renaming", "deleting"}
    press("zzz{Return}")
    assert manual.contents.item(0).text() == "Nothing has all of these words."
    press("{Ctrl+A}{Del}")
    assert manual.contents.currentItem().text() == "Editing tables"
