from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QToolButton

from tests.editing.shops import column, rows, small_shop, small_works
from tests.gui.desk import click, click_cell, in_dialogs, press, select, shown


def click_title(view, number):
    header = view.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(number) + 20, 8))


def test_sorting_changes_the_view_and_not_the_table(open_table, document):
    view = open_table("orders").editor.view
    click_title(view, 0)
    assert shown(view, 0) == ["A9", "A10", ""]
    assert document.problem == small_shop()
    click_cell(view, 0, 0)
    press("Z1{Return}")
    assert shown(view, 0) == ["Z1", "A10", ""]
    assert column(document.problem, "orders", "order") == ["A10", "Z1"]


def test_empty_cells_sort_last_both_ways(open_table):
    view = open_table("machines").editor.view
    for _ in range(2):
        click_title(view, 1)
        assert shown(view, 1) == ["Milling", "Milling", "", ""]
    click_title(view, 1)
    assert shown(view, 0)[0] == "Saw"


def test_edits_under_a_filter_touch_only_the_rows_on_show(open_table, document):
    editor = open_table("routings").editor
    editor.filter.begin()
    press("saw{Return}")
    assert editor.count.text() == "2 of 4 rows"
    select(editor.view, (0, 4), (1, 4))
    press("{Ctrl+D}")
    assert column(document.problem, "routings", "setup_time") == [10, None, 10, None]
    press("{Ctrl+-}")
    assert column(document.problem, "routings", "machine") == ["Milling", "Mill 1"]


def test_a_filter_by_value_lifts_to_show_a_problem(open_table):
    page = open_table("routings")
    click_cell(page.editor.view, 2, 0)
    press("{Ctrl+Shift+L}")
    assert shown(page.editor.view, 0) == ["Bush", "Bush", ""]
    page.show_cell(1, "machine")
    assert page.editor.view.currentIndex().data() == "Milling"


def test_retyping_a_machine_renames_it_everywhere(open_table, document, messages):
    click_cell(open_table("machines").editor.view, 0, 0)
    press("Bandsaw{Return}")
    assert column(document.problem, "downtime", "machine") == ["Bandsaw"]
    assert document.findings == []
    messages[-1].offers["Undo"]()
    assert document.problem == small_shop()


def test_a_product_is_renamed_from_any_cell_that_names_it(open_table, document):
    click_cell(open_table("orders").editor.view, 0, 1)
    with in_dialogs(lambda _: press("Shaft{Return}")):
        press("{Shift+F2}")
    assert column(document.problem, "routings", "product") == ["Shaft", "Shaft", "Bush", "Bush"]
    assert document.findings == []


def test_deleting_a_machine_in_use_says_what_uses_it(open_table, messages):
    click_cell(open_table("machines").editor.view, 0, 0)
    press("{Ctrl+-}")
    expected = '"Saw" is gone, but still used in 1 row of Changeovers, 1 row of Downtime, 2 rows of Routings.'
    assert messages[-1].text == expected


def test_all_products_can_be_listed(open_table, document):
    document.change("Clear", problem=document.problem.with_rows("products", [{"product": "Bush"}]))
    buttons = open_table("products").findChildren(QToolButton)
    click(next(button for button in buttons if button.text() == "List all products"))
    assert column(document.problem, "products", "product") == ["Bush", "Axle"]


def test_changeovers_are_edited_as_a_matrix(open_table, document):
    page = open_table("changeovers")
    assert (page.matrix.machine, page.matrix.names) == ("Saw", ["Steel", "Brass"])
    assert shown(page.matrix_view, 1) == ["20", ""]
    click_cell(page.matrix_view, 1, 0)
    press("0:45{Return}")
    click_cell(page.matrix_view, 0, 1)
    press("{Del}")
    assert document.problem.rows("changeovers") == ({"machine": "Saw", "from": "Brass", "to": "Steel", "time": 45},)
    page.machine.setFocus()
    press("{Up}")
    assert shown(page.matrix_view, 0) == ["", ""]


def test_the_diagram_follows_the_cursor_and_draws_an_assembly(open_table, document):
    assembly = rows(
        "product step machine unit_time after",
        ("Chair", "10", "Saw", 1),
        ("Chair", "20", "Mill 1", 1, []),
        ("Chair", "30", "Mill 2", 1, ["10", "20"]),
    )
    document.change("Add", problem=document.problem.with_rows("routings", [*small_shop().rows("routings"), *assembly]))
    page = open_table("routings")
    assert page.diagram.boxes["20"].lines == ("Step 20", "Milling", "2 min a unit")
    click_cell(page.editor.view, 4, page.editor.grid.screen_column("after"))
    frame, seat, joined = (page.diagram.boxes[step].rect for step in ("10", "20", "30"))
    assert frame.left() == seat.left() < seat.right() < joined.left()
    assert frame.bottom() < seat.top()
    press("30, 99{Return}")  # a loop and a step that does not exist
    assert len(page.diagram.boxes) == 3


def test_the_diagram_survives_the_loss_of_the_rows_under_the_cursor(open_table, document):
    page = open_table("routings")
    click_cell(page.editor.view, 3, 0)
    document.change("Cut", problem=document.problem.with_rows("routings", document.problem.rows("routings")[:1]))
    assert page.caption.text() == "Routing of Axle"


def test_the_diagram_gives_an_ovens_time_for_a_load(open_table, document):
    document.change("Import", problem=small_works())
    page = open_table("routings")
    click_cell(page.editor.view, 3, 0)
    assert page.diagram.boxes["20"].lines == ("Step 20", "Oven", "60 min a load")
