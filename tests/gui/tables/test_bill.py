import pytest
from PySide6.QtWidgets import QToolButton, QTreeWidgetItemIterator

from lsdesk.files.project import Project
from tests.editing.shops import column, rows, small_shop, small_works
from tests.gui.desk import click, press


@pytest.fixture(autouse=True)
def works(document):
    document.load(Project(small_works()))


def items(tree):
    return [each.value() for each in QTreeWidgetItemIterator(tree)]


def lines(tree):
    return [" " * (len(item.path) - 1) + "|".join(map(item.text, range(5))) for item in items(tree)]


def with_bill(document, *bill):
    document.change("Edit", problem=small_works().with_rows("components", rows("product component quantity", *bill)))


def parts_button(page):
    return next(each for each in page.findChildren(QToolButton) if each.text() == "Add orders for parts")


def test_the_tree_follows_the_table_and_a_click_leads_to_the_row(open_table):
    page = open_table("components")
    press("{Right}{Right}3{Return}")
    assert lines(page.tree) == [
        "Pump||||Made here",
        " Rotor|3|3|first|Made here",
        "  Blade|2|6|first|Made here",
        " Seal|2|2|first|Bought",
    ]
    click(page.tree.viewport(), page.tree.visualItemRect(items(page.tree)[2]).center())
    assert page.editor.view.currentIndex().data() == "Blade"


def test_the_tree_shows_a_loop_and_a_wrong_quantity(open_table, document):
    with_bill(document, ("Pump", "Rotor", "two"), ("Rotor", "Pump", 1), ("Rotor",))
    assert lines(open_table("components").tree) == [
        "Pump||||Made here",
        " Rotor|two||first|Made here",
        "  Pump|1||first|Goes into itself",
    ]


def test_a_bill_with_a_million_paths_is_opened_only_in_part(open_table, document):
    with_bill(document, *((f"{a}{level}", f"{b}{level + 1}") for level in range(20) for a in "xy" for b in "xy"))
    tree = open_table("components").tree
    assert len(items(tree)) < 400
    (closed := next(item for item in items(tree) if not item.isExpanded())).setExpanded(True)
    assert closed.childCount() == 2


def test_the_orders_for_parts_are_one_step_to_undo(open_table, document, messages):
    button = parts_button(open_table("orders"))
    click(button)
    assert messages[-1].text == "Added 2 orders: 15 Rotor for P1, 38 Blade for P1-1."
    assert column(document.problem, "orders", "feeds") == [None, "P1", "P1-1"]
    click(button)
    assert (messages[-1].text[:19], document.undo_stack.count()) == ("No order is missing", 1)
    document.load(Project(small_shop()))
    assert not button.isVisible()


def test_no_orders_are_added_to_wrong_data(open_table, document, messages):
    with_bill(document, ("Pump", "Rotor", "two"))
    click(parts_button(open_table("components")))
    assert (messages[-1].tone, len(document.problem.rows("orders"))) == ("error", 1)
    assert "Components row 1, Quantity" in messages[-1].text
