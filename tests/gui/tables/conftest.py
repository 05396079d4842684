import pytest
from PySide6.QtCore import QLocale

from lsdesk.gui.document import Document
from lsdesk.gui.tables.pages import table_page
from lsdesk.model.tables import TABLES
from tests.editing.shops import small_shop
from tests.gui.desk import activate


@pytest.fixture(autouse=True)
def british_computer():
    QLocale.setDefault(QLocale("en_GB"))
    yield
    QLocale.setDefault(QLocale.system())


@pytest.fixture
def document(qapp):
    return Document(small_shop())


@pytest.fixture
def messages():
    return []


@pytest.fixture
def open_table(qtbot, document, messages):
    def open_table(key):
        page = table_page(document, TABLES[key])
        page.told.connect(messages.append)
        qtbot.addWidget(page)
        page.resize(1200, 600)
        activate(page)
        pages.append(page)
        return page

    pages = []
    return open_table
