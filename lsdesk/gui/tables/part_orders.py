"""The command that adds the missing orders for parts that are made here."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from lsdesk.editing.bill import with_part_orders
from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.gui.messages import Message
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.model.errors import DataError
from lsdesk.model.wording import format_count

_TITLE = "Add orders for parts"
_MOST_LISTED = 4


def part_orders_command(owner: QWidget, document: Document, tell: Callable[[Message], object]) -> QAction:
    command = action(owner, _TITLE, lambda: tell(_add_orders(owner, document)), symbol="file-tree-outline")
    command.setToolTip("Adds an order for each part that is made here and that no stock, delivery or order supplies")
    return command


def _add_orders(owner: QWidget, document: Document) -> Message:
    commit_typing(owner.window())
    before = document.problem
    try:
        problem = awaited(partial(with_part_orders, before), owner)
    except DataError as error:
        return Message("error", f"No orders were added. Fix this first:\n{error}")
    if not (added := problem.rows("orders")[len(before.rows("orders")) :]):
        return Message("good", "No order is missing: every part that is made here has a supply.")
    document.change(_TITLE, problem=problem)
    listed = [f"{row['quantity']:.10g} {row['product']} for {row['feeds']}" for row in added[:_MOST_LISTED]]
    text = f"Added {format_count(len(added), 'order')}: {', '.join(listed)}{', …' if added[_MOST_LISTED:] else '.'}"
    return Message("good", text, {"Undo": document.undo_stack.undo})
