"""Rarely used columns stay out of sight until they are filled or asked for."""

from datetime import date

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

from lsdesk.files.project import Project
from tests.editing.shops import column, small_shop, small_works
from tests.gui.desk import click_cell, press


def rare_on_show(editor):
    return [each.key for each in editor.grid.columns if each.is_rare]


def offers(editor):
    editor.more_columns.aboutToShow.emit()
    return {each.text(): each for each in editor.more_columns.actions()}


def test_columns_come_with_their_data_and_go_with_it(open_table, document):
    editor = open_table("routings").editor
    assert rare_on_show(editor) == []
    document.change("Import", problem=small_works())
    assert rare_on_show(editor) == ["scrap", "load_size"]
    document.load(Project(small_shop()))
    assert rare_on_show(editor) == []


def test_a_column_that_is_asked_for_takes_the_cursor_and_cannot_be_hidden_once_filled(open_table, document):
    editor = open_table("shifts").editor
    click_cell(editor.view, 1, 0)
    for title in ("First day", "First day", "Last day"):
        offers(editor)[title].trigger()
    press("31/3/27{Return}")
    assert column(document.problem, "shifts", "last_day") == [None, date(2027, 3, 31)]
    assert rare_on_show(editor) == ["last_day"]
    assert [title for title, each in offers(editor).items() if not each.isEnabled()] == ["Last day"]


def test_a_paste_shows_the_columns_that_it_names_or_runs_into(open_table, document):
    editor = open_table("machines").editor
    QGuiApplication.clipboard().setText("Machine\tEfficiency\nSaw\t80%\n")
    press("{Ctrl+V}")
    assert (rare_on_show(editor), document.problem.rows("machines")[0]["efficiency"]) == (["efficiency"], 0.8)
    click_cell(open_table("downtime").editor.view, 1, 1)
    QGuiApplication.clipboard().setText("10\t20\tSetter\t1\n")
    press("{Ctrl+V}")
    assert document.problem.rows("downtime")[1] == {"from": 10, "to": 20, "resource": "Setter", "count": 1}


def test_details_are_shown_edited_as_text_filtered_and_hidden(open_table, document, monkeypatch):
    editor = open_table("orders").editor
    first, *rest = document.problem.rows("orders")
    document.change("Import", problem=document.problem.with_rows("orders", [{**first, "detail:Buyer": "Acme"}, *rest]))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("Drawing", True))
    offers(editor)["A column of your own…"].trigger()
    press("007{Return}")
    assert [each.title for each in editor.grid.columns[-2:]] == ["Buyer", "Drawing"]
    assert document.problem.rows("orders")[0]["detail:Drawing"] == "007"
    editor.filter.setText("acme")
    assert editor.count.text() == f"1 of {len(rest) + 1} rows"
    offers(editor)["Buyer"].trigger()
    click_cell(editor.view, 0, 2)
    press("77{Return}")
    assert editor.grid.screen_column("detail:Buyer") is None
    document.load(Project(small_shop()))
    assert editor.grid.screen_column("detail:Drawing") is None
