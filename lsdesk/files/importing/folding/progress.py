"""Work that an order list reports: the last step completed, the next one to do, and the pieces made."""

from collections import defaultdict
from collections.abc import Mapping

from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.layout.statuses import is_closed
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.model.columns import Row
from lsdesk.model.routes import feeders_by_step

_REFERRING = ("components", "reported", "bookings")
_COUNTS = frozenset(["done", "last_step", "next_step", "step_done"])

Feeders = Mapping[str, tuple[str, ...]]


def report_steps(draft: Draft) -> None:
    """From routings that are written out for each order, and from a list of reported work."""
    for record in draft.tables["reported"]:
        if is_closed(record.values.get("status", "")):
            record.values["complete"] = True
    for block, records in draft.blocks.items():
        if block.table == "routings" and not block.columns.keys().isdisjoint(("done", "status")):
            for record in (each for each in records if {"order", "step"} <= each.values.keys()):
                done, status = record.values.get("done"), record.values.get("status", "")
                _report(draft, record, record.values["step"], "step", done, is_complete=is_closed(status))


def report_orders(draft: Draft) -> None:
    begun = [each for each in draft.tables["orders"] if not _COUNTS.isdisjoint(each.values) and "order" in each.values]
    routes: dict[object, list[Row]] = defaultdict(list)
    for row in draft.rows("routings") if begun else ():
        if "step" in row:
            routes[row.get("product")].append({"step": row["step"]} | _after(row))
    for record in begun:
        if rows := routes.get(record.values.get("product")):
            _report_order(draft, record, feeders_by_step(rows))


def match_steps(draft: Draft) -> None:
    """Spells each reference to a step as the routing does. A bill's "Operation" that names no steps is not used."""
    if not any(draft.tables[table] for table in _REFERRING):
        return
    steps: dict[object, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for row in (row for row in draft.rows("routings") if "step" in row):
        steps[row.get("product")][row["step"]] = ()
    products = {row.get("order"): row.get("product") for row in draft.rows("orders")}
    for table in _REFERRING:
        for block, records in list(draft.having(table, "step")):
            fits = []
            for values in (each.values for each in records if "step" in each.values and not each.sheet.is_ours):
                if own := steps.get(values.get("product") or products.get(values.get("order"))):
                    values["step"] = _step_meant(values["step"], own) or values["step"]
                    fits.append(values["step"] in own)
            if table == "components" and fits and not any(fits) and not draft.is_meant(block, "step"):
                draft.release(block, "step")


def _after(row: Row) -> dict[str, tuple[str, ...]]:
    """An import's own rows still have it as text."""
    if isinstance(after := row.get("after"), str):
        after = tuple(step.strip() for step in after.replace(";", ",").split(","))
    return {} if after is None else {"after": after}


def _report_order(draft: Draft, record: Record, feeders: Feeders) -> None:
    values = record.values
    last, current = (_step_meant(values.get(key), feeders) for key in ("last_step", "next_step"))
    if last:
        _report(draft, record, last, "last_step", is_complete=True)
    elif current and current in feeders:
        for step in feeders[current]:
            _report(draft, record, step, "next_step", is_complete=True)
    elif current:
        _report(draft, record, current, "next_step", is_complete=True)  # for validation to name
    following = (step for step, before in feeders.items() if (last in before if last else not before))
    if current := current or next(following, None):
        _report(draft, record, current, "step_done", values.get("step_done"))
    for step in (step for step in feeders if not any(step in before for before in feeders.values())):
        _report(draft, record, step, "done", values.get("done"))


def _step_meant(text: str | None, feeders: Feeders) -> str | None:
    """ "0010" and "Op 10" are step 10, and 0 is none."""
    if text is None or text in feeders:
        return text
    return {_bare(step): step for step in feeders}.get(_bare(text), text if _bare(text) else None)


def _bare(step: str) -> str:
    return name_key(step).removeprefix("op").lstrip(" .0")


def _report(
    draft: Draft, source: Record, step: str, key: str, done: object = None, *, is_complete: bool = False
) -> None:
    counts = ({"done": done} if done and is_number(done) else {}) | ({"complete": True} if is_complete else {})
    if counts:
        values = {"order": source.values["order"], "step": step, **counts}
        draft.derive("reported", source, values, order="order", step=key, done=key)
