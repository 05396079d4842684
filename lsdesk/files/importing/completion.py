"""Making up what a problem needs and people leave out: the machines and the start."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.folding.names import unify
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.vocabulary import is_among
from lsdesk.model.columns import Kind, Row
from lsdesk.model.errors import suggestion
from lsdesk.model.tables import TABLES

START = "Start"  # the place of the note on it
_MOST_DOUBTS = 50
_EFFECTS = {  # above which value they are pointed out
    "scrap": (0.2, "taken as a share of the pieces: 0.5 is 50 %."),
    "weight": (10, "taken as how much each order matters."),
}


def mention_effects(draft: Draft, block: Block, records: list[Record]) -> None:
    """Of columns that an export may have for another purpose, and that change the plan."""
    if block.region.sheet.is_ours or block.table == "bookings":
        return
    if block.table == "orders" and block.columns["product"] == block.columns.get("order"):
        draft.report.note(block.region.sheet.name, "no column gives the product, so each order is taken to be its own.")
    for key, (least, effect) in _EFFECTS.items():
        values = (record.values.get(key) for record in records) if key in block.columns else ()
        if any(is_number(value) and value > least for value in values):
            meanings = {key: "Plan with it", DETAIL: "Do not plan with it"}
            draft.ask(block, key, effect, meanings, is_open=False)
    if block.table == "orders" and "quantity" in block.columns and is_among(block.title("quantity"), "lot_titles"):
        text = f'no column but "{block.title("quantity")}" says how much to make. Is it what is ordered?'
        draft.ask(
            block,
            "quantity",
            text,
            {"quantity": "It is the order's quantity", DETAIL: "It is not"},
            is_open=block.is_aside,
        )


def complete_machines(tables: Tables, report: Report) -> None:
    """Without a list of machines, they are those that the routings name."""
    routings = [record for record in tables["routings"] if "machine" in record.values]
    if tables["machines"] or not routings:
        return
    unify(routings, "machine")
    pairs = [(record.values["machine"], record.values.get("group"), record) for record in routings]
    centres = {group for name, group, _ in pairs if group != name}
    machines: dict[str, Record] = {}
    for name, group, record in pairs:
        if name not in centres and name not in machines:
            machines[name] = replace(record, values={"machine": name}, faults=None)
        if name in machines and group not in (None, name):
            machines[name].values["group"] = group
    tables["machines"] = list(machines.values())
    if machines:
        report.note(routings[0].sheet.name, f"no sheet lists the machines, so they are {quoted(list(machines))}.")
    _doubt_rare_machines(machines, Counter(name for name, *_ in pairs), report)


def _doubt_rare_machines(machines: dict[str, Record], uses: Counter[str], report: Report) -> None:
    """With no list to check against, a slip of the finger makes a new machine. "Mill 1" beside "Mill 2" is none."""
    common = {name: _numbering(name) for name, count in uses.most_common(_MOST_DOUBTS * 10) if count > 1}
    for name in [name for name in machines if uses[name] == 1][:_MOST_DOUBTS]:
        if near := suggestion(name, (other for other in common if common[other] == _numbering(name))):
            report.note(machines[name].address("machine"), f'"{name}" became a machine of its own. {near}')


def _numbering(name: str) -> list[str]:
    return re.findall(r"\d+|\b\w\b", name)


def assumed_start(tables: Tables, report: Report, today: date) -> datetime | None:
    timed = (table.key for table in TABLES.values() if any(column.kind is Kind.MOMENT for column in table.columns))
    if not tables["shifts"] and not any(_has_date(record) for table in timed for record in tables[table]):
        return None
    releases = [day for record in tables["orders"] if isinstance(day := record.values.get("release"), date)]
    shifts = [record.values for record in tables["shifts"]]
    firsts = [day for values in shifts if isinstance(day := values.get("first_day"), date)]
    days, origin = (releases, "at the earliest release") if releases else ([today], "today")
    if not releases and firsts and have_ended(shifts, today):
        days, origin = firsts, "with the first shift"
    start = min(each if isinstance(each, datetime) else datetime.combine(each, time()) for each in days)
    report.note(START, f"none is given, so the plan starts {origin}, {start:%Y-%m-%d %H:%M}.")
    return start


def have_ended(shifts: Sequence[Row], today: date) -> bool:
    """Then nothing could be planned from today."""
    return bool(shifts) and all(type(day := row.get("last_day")) is date and day < today for row in shifts)


def _has_date(record: Record) -> bool:
    return any(isinstance(value, date) for value in record.values.values())
