from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from lsdesk.gui.tables.clipboard import block_text, text_block
from lsdesk.gui.tables.notation import Notation
from lsdesk.model.clock import Clock
from lsdesk.model.tables import ORDERS, ROUTINGS
from tests.editing.shops import column, small_shop
from tests.gui.desk import click_cell, press, select


def paste(text):
    QApplication.clipboard().setText(text)
    press("{Ctrl+V}")


@pytest.mark.parametrize(
    ("locale", "line"),
    [
        ("en_US", "1,250\t3/4/2027\t3/5/27 2:30 PM\t0.5"),
        ("en_GB", "1,250\t04/03/2027\t05/03/2027 14:30\t0.5"),
        ("de_DE", "1.250\t04.03.2027\t05.03.27 14:30\t0,5"),
        ("fr_FR", "1\u202f250\t04/03/2027\t05/03/2027 14:30:00\t0,5"),
    ],
)
def test_a_block_from_excel_in_the_users_format_is_one_step(open_table, document, locale, line):
    QLocale.setDefault(QLocale(locale))
    click_cell(open_table("orders").editor.view, 2, 0)
    paste(f"B1\tAxle\t{line}\r\nB2\tBush\t5\t\t\t\r\n")
    assert [list(row.values()) for row in document.problem.rows("orders")[2:]] == [
        ["B1", "Axle", 1250, date(2027, 3, 4), datetime(2027, 3, 5, 14, 30), 0.5],
        ["B2", "Bush", 5],
    ]
    document.undo_stack.undo()
    assert document.problem == small_shop()


def test_copying_uses_the_users_decimal_mark(open_table):
    QLocale.setDefault(QLocale("de_DE"))
    select(open_table("routings").editor.view, (2, 2), (3, 3))
    press("{Ctrl+C}")
    assert QApplication.clipboard().text() == "Saw\t0,5\nMill 1\t1,5\n"


def test_titles_in_the_block_choose_the_columns(open_table, document, messages):
    click_cell(open_table("orders").editor.view, 2, 3)
    paste("Quantity\tOrder\tCustomer\tProduct\n5\tB1\tAcme\tBush\n")
    assert document.problem.rows("orders")[2] == {"order": "B1", "product": "Bush", "quantity": 5}
    assert messages[-1].text.startswith("Not pasted: 1 cell")


def test_one_value_fills_the_selection_and_cut_empties_it(open_table, document):
    select(open_table("routings").editor.view, (0, 5), (2, 5))
    paste("3\r\n")
    assert column(document.problem, "routings", "sublot_time") == [3, 3, 3, None]
    press("{Ctrl+X}")
    assert (document.problem, QApplication.clipboard().text()) == (small_shop(), "3\n3\n3\n")


def test_a_list_pasted_over_another_renames_nothing(open_table, document):
    click_cell(open_table("orders").editor.view, 0, 0)
    paste("B1\tAxle\t5\n")
    assert column(document.problem, "pins", "order") == ["A10"]


@given(st.lists(st.lists(st.text('a"\t\n, ', max_size=4), min_size=2, max_size=2), min_size=1, max_size=3))
def test_any_text_survives_the_clipboard(block):
    assert text_block(block_text(block)) == block


@given(
    st.sampled_from(["point", "comma"]),
    st.sampled_from(["dmy", "mdy"]),
    st.decimals(0, 10**6, places=6).map(float) | st.dates(date(1970, 1, 1), date(2200, 1, 1)),
)
def test_what_a_cell_shows_reads_back_as_its_value(decimal, day_order, value):
    notation = Notation(Clock("min", datetime(2027, 3, 1)), decimal, day_order)
    for each in (
        [ORDERS.by_key["due"]] if isinstance(value, date) else [ROUTINGS.by_key["unit_time"], ORDERS.by_key["weight"]]
    ):
        assert notation.value(each, notation.text(each, value)) == value
