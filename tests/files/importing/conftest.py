import pytest

from lsdesk.files.importing.choices import Choices
from lsdesk.files.reading import read_problem
from tests.files.importing.books import PLANT, essence, save_workbook


@pytest.fixture
def read(tmp_path):
    def read(sheets, /, edit=lambda book: None, **choices):
        return read_problem(save_workbook(tmp_path / "plant.xlsx", sheets, edit), Choices(**choices))

    return read


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return essence(read_problem(save_workbook(tmp_path_factory.mktemp("clean") / "plant.xlsx", PLANT)))
