"""Releasing orders to the floor, which locks their sublot sizes. Each command is one step to undo."""

from collections.abc import Collection

from lsdesk.adjust.pins import lock_sizes, unlock_sizes
from lsdesk.adjust.retime import RefusalError
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited


def release_orders(document: Document, orders: Collection[str]) -> str:
    """Says what it did, or why it could not."""
    if (result := document.result) is None:
        return "There are no sublots to release yet. Press Plan first."
    if document.is_out_of_date:
        return "The data has changed since this plan was made. Press Plan or Replan first."
    try:
        locked, note = awaited(lambda: lock_sizes(result, orders), document)
    except RefusalError as refusal:
        return str(refusal)
    document.change("Release", problem=locked.shop.problem, result=locked)
    return note


def unlock_orders(document: Document, orders: Collection[str]) -> str:
    """Says what it did, or why it could not. It needs no plan: a lock may be what keeps new data from having one."""
    if (result := document.result) is None or document.is_out_of_date:
        return _unlock_in_the_data(document, set(orders))
    try:
        unlocked, note = awaited(lambda: unlock_sizes(result, orders), document)
    except RefusalError as refusal:
        return str(refusal)
    document.change("Unlock sizes", problem=unlocked.shop.problem, result=unlocked)
    return note


def _unlock_in_the_data(document: Document, orders: Collection[str]) -> str:
    rows = document.problem.rows("pins")
    kept = [row for row in rows if row.get("order") not in orders or "machine" in row or "start" in row]
    if len(kept) == len(rows):
        return "These sizes are not locked."
    document.change("Unlock sizes", problem=document.problem.with_rows("pins", kept))
    return "Unlocked. Plan may split differently."
