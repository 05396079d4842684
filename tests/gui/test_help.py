import re

from PySide6.QtCore import QUrl

from lsdesk.files.project import Project
from lsdesk.paths import DOCS
from tests.editing.shops import small_shop
from tests.gui.desk import press


def test_help_opens_at_the_page_on_show_and_follows_links(window):
    window.document.load(Project(small_shop()))
    press("{F1}")
    manual = window.commands.manual
    assert manual.isVisible()
    assert manual.browser.toPlainText().startswith("Editing tables")
    manual.browser.anchorClicked.emit(QUrl("project-file.md#after-a-crash"))
    assert manual.contents.currentItem().text() == "The project file"
    assert manual.browser.verticalScrollBar().value() > 0


def test_the_manual_has_every_picture_that_it_shows():
    pictures = [
        name for page in DOCS.glob("*.md") for name in re.findall(r"!\[.*?\]\((.+?)\)", page.read_text("utf-8"))
    ]
    assert pictures
    assert [name for name in pictures if not (DOCS / name).is_file()] == []
