"""Releasing orders to the floor, which locks their sublot sizes. Each command is one step to undo."""

from collections.abc import Collection
from contextlib import suppress
from typing import TYPE_CHECKING

from lsdesk.adjust.pins import lock_sizes, unlock_sizes
from lsdesk.adjust.retime import RefusalError
from lsdesk.gui.document import Changes, Document
from lsdesk.gui.jobs import awaited
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count

if TYPE_CHECKING:
    from lsdesk.charts.printing.job import PrintJob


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
    document.change("Release", **_adopted(document, locked))
    return note


def release_tickets(document: Document, job: "PrintJob", problem: Problem | None) -> str:
    """Once `job` is printed. `problem` is the data that its plan was up to date with, if it was."""
    orders = {sublot.order.name for sublot in job.tickets}
    changes: Changes = {"printed": awaited(job.remembered, document)}
    note = f"The project remembers {format_count(len(job.tickets), 'ticket')} as printed." * bool(orders)
    if orders and document.problem is not problem:
        note += " Their sizes are not locked, as the data has changed since the plan was made."
    elif orders:
        with suppress(RefusalError):  # all of their work has begun
            locked = awaited(lambda: lock_sizes(job.result, orders), document).result
            changes |= _adopted(document, locked)
            note += f" The sizes of {format_count(len(orders), 'order')} are locked."
    document.change("Release tickets", **changes)
    return note or "The void tickets will not be listed again."


def unlock_orders(document: Document, orders: Collection[str]) -> str:
    """Says what it did, or why it could not. It needs no plan: a lock may be what keeps new data from having one."""
    if (result := document.result) is None or document.is_out_of_date:
        return _unlock_in_the_data(document, set(orders))
    try:
        unlocked, note = awaited(lambda: unlock_sizes(result, orders), document)
    except RefusalError as refusal:
        return str(refusal)
    document.change("Unlock sizes", **_adopted(document, unlocked))
    return note


def _adopted(document: Document, result: Result) -> Changes:
    """Only its pins: the project may have been renamed since the plan was made."""
    return {"problem": document.problem.with_rows("pins", result.shop.problem.rows("pins")), "result": result}


def _unlock_in_the_data(document: Document, orders: Collection[str]) -> str:
    rows = document.problem.rows("pins")
    kept = [row for row in rows if row.get("order") not in orders or "machine" in row or "start" in row]
    if len(kept) == len(rows):
        return "These sizes are not locked."
    document.change("Unlock sizes", problem=document.problem.with_rows("pins", kept))
    return "Unlocked. Plan may split differently."
