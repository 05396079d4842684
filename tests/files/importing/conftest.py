from itertools import chain

import pytest

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.reading import interpret, read_problem
from tests.files.importing.books import PLANT, essence, save_workbook, table


@pytest.fixture
def read(tmp_path):
    def read(sheets, /, edit=lambda book: None, **choices):
        return read_problem(save_workbook(tmp_path / "plant.xlsx", sheets, edit), Choices(**choices))

    return read


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return essence(read_problem(save_workbook(tmp_path_factory.mktemp("clean") / "plant.xlsx", PLANT)))


@pytest.fixture(scope="session")
def typed():
    """Reads sheets that are given as text for `table`, without the time that saving a workbook takes."""

    def sheet(name, text):
        cells = ({place: cell for place, cell in enumerate(row) if cell is not None} for row in table(text))
        return Sheet(name, {number: row for number, row in enumerate(cells, 1) if row})

    def typed(sheets, *chosen, base=None):
        choices = Choices(accept="size").choosing(chain.from_iterable(chosen))
        return interpret([sheet(*each) for each in sheets.items()], choices, base)

    return typed
