"""Values that a workbook or a JSON file cannot hold as they are."""

import json
import math
from zipfile import ZipFile

import openpyxl
import pytest

from lsdesk.files.writing import write_problem
from lsdesk.files.writing.book import Book
from lsdesk.files.writing.listing import NUMBER, Field, Listing, add_listing, as_text
from tests.model.shops import order, problem_with


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
def test_a_figure_that_is_not_finite_leaves_its_cell_empty(tmp_path, number):
    book = Book()
    add_listing(book, Listing("Figures", [Field("A", NUMBER), Field("B", NUMBER)], [[number, 1.5]]))
    book.save(tmp_path / "a.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values)[1] == (None, 1.5)
    assert as_text(number) == ""


@pytest.mark.parametrize("number", [math.nan, math.inf, 10**400], ids=["nan", "inf", "huge"])
def test_such_a_number_in_the_data_stays_in_view_as_text(tmp_path, number):
    problem = problem_with(orders=[order(quantity=number)])
    write_problem(problem, tmp_path / "a.xlsx")
    write_problem(problem, tmp_path / "a.json")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Orders"]["C2"].value == str(number)
    assert json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)["orders"][0]["quantity"]


def test_text_is_never_taken_for_markup(tmp_path):
    names = ["<r><t>A</t></r>", "<r>&</r>", "half \ud83d", "http://a.example", "{=1}"]
    write_problem(problem_with(orders=list(map(order, names))), tmp_path / "a.xlsx")
    written = [cell.value for cell in openpyxl.load_workbook(tmp_path / "a.xlsx")["Orders"]["A"][1:]]
    assert written == [name.replace("\ud83d", "?") for name in names]
    with ZipFile(tmp_path / "a.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
