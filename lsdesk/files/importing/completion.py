"""Making up what a problem needs and people leave out: order names, machines, calendars and the start."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.names import unify
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.steps import complete_routings
from lsdesk.model.columns import Kind
from lsdesk.model.errors import suggestion
from lsdesk.model.tables import TABLES

START = "Start"  # the place of the note on it
_MOST_DOUBTS = 50
_CALENDAR = "Shifts"
_EFFECTS = {  # above which value they are pointed out
    "on_hand": (0, "taken as stock that serves the orders, so that less is made."),
    "scrap": (0.2, "taken as a share of the pieces: 0.5 is 50 %."),
    "weight": (10, "taken as how much each order matters."),
}


def complete_block(block: Block, records: list[Record], time_unit: str, report: Report) -> list[Record]:
    if block.is_aside:
        records = _once_each(block, records, report)
    if block.table == "routings":
        return complete_routings(block, records, report)
    if block.table == "orders" and block.columns["product"] == block.columns.get("order"):
        report.note(block.region.sheet.name, "no column gives the product, so each order is taken to be its own.")
    if block.table == "machines" and not block.region.sheet.is_ours:
        _complete_listed_machines(block, records, time_unit, report)
    if not block.region.sheet.is_ours:
        _mention_effects(block, records, report)
    if block.table == "shifts":
        return [each for record in records for each in _one_a_day(record, "calendar" in block.columns)]
    if block.table == "downtime":
        _whole_days(block, records, report)
    return records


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


def complete_calendars(tables: Tables, report: Report) -> None:
    """Shifts that no machine refers to are meant for the machine that they name, or if there is one set, for all."""
    machines, shifts = tables["machines"], tables["shifts"]
    if not shifts or shifts[0].sheet.is_ours or any("calendar" in record.places for record in machines):
        return
    for_crews = {name_key(record.values.get("calendar", "")) for record in tables["resources"]}
    if not (shifts := [record for record in shifts if name_key(record.values.get("calendar", "?")) not in for_crews]):
        return
    calendars = {name_key(name): name for record in shifts if (name := record.values.get("calendar"))}
    for record in machines:
        own = (calendars.get(name_key(record.values.get(key, ""))) for key in ("machine", "group"))
        if name := next(filter(None, own), None):
            record.values["calendar"] = name
    if any("calendar" in record.values for record in machines):
        return
    effect = "these shifts have no effect. Add a Calendar to the machines"
    if len(calendars) == 1 or not _overlap(shifts):
        effect, name = "all work these shifts", next(iter(calendars.values())) if len(calendars) == 1 else _CALENDAR
        for record in (*machines, *shifts):
            record.values["calendar"] = name
    report.note(shifts[0].sheet.name, f"no machine names a calendar, so {effect}.")


def complete_absences(tables: Tables) -> None:
    """A lone "Resource" in the downtime is taken for the machine, unless it names a crew or tool."""
    machines = {name_key(record.values.get(key, "")) for record in tables["machines"] for key in ("machine", "group")}
    resources = {name_key(record.values.get("resource", "")) for record in tables["resources"]} - machines - {""}
    for record in tables["downtime"]:
        if "resource" not in record.places and name_key(record.values.get("machine", "")) in resources:
            record.values["resource"] = record.values.pop("machine")


def _overlap(shifts: list[Record]) -> bool:
    """Early and late shifts follow each other, and make one calendar. Calendars to choose from do not."""
    spans = sorted(tuple(str(record.values.get(key)) for key in ("day", "from", "to")) for record in shifts)
    return any(one[0] == other[0] and not one[1] < one[2] <= other[1] for one, other in pairwise(spans))


def assumed_start(tables: Tables, report: Report, today: date) -> datetime | None:
    timed = (table.key for table in TABLES.values() if any(column.kind is Kind.MOMENT for column in table.columns))
    if not tables["shifts"] and not any(_has_date(record) for table in timed for record in tables[table]):
        return None
    releases = [day for record in tables["orders"] if isinstance(day := record.values.get("release"), date)]
    start = min(each if isinstance(each, datetime) else datetime.combine(each, time()) for each in releases or [today])
    origin = "the earliest release" if releases else "today"
    report.note(START, f"none is given, so the plan starts {'at ' * bool(releases)}{origin}, {start:%Y-%m-%d %H:%M}.")
    return start


def _has_date(record: Record) -> bool:
    return any(isinstance(value, date) for value in record.values.values())


def _once_each(block: Block, records: list[Record], report: Report) -> list[Record]:
    """An order that is repeated on each row of its routing is one order."""
    identity = "order" if "order" in block.columns else "product"
    first: dict[object, Record] = {}
    kept = []
    for record in records:
        if record.values.keys() <= {"order", "product"} and not record.faults:
            continue
        earlier = first.setdefault(record.values.get(identity), record)
        is_listing = block.region.table != "routings" and identity == "product" and block.table == "orders"
        if earlier is record or is_listing or not record.values.items() <= earlier.values.items():
            kept.append(record)
    if block.table == "orders":
        kept = [record for record in kept if "quantity" in record.values or identity == "order"]
        ordered = {record.values.get(identity) for record in kept}
        names = (str(record.values[identity]) for record in records if identity in record.values)
        if idle := [name for name in dict.fromkeys(names) if name not in ordered]:
            report.note(block.region.sheet.name, f"no order was made for {quoted(idle)}, for want of a quantity.")
    return kept


def _complete_listed_machines(block: Block, records: list[Record], time_unit: str, report: Report) -> None:
    members = Counter(record.values.get("group") for record in records)
    for values in (record.values for record in records):
        if "group" in values and values["group"] == values.get("machine") and members[values["group"]] == 1:
            del values["group"]  # a work centre of one machine, named after it
    capacities = [record.values["capacity"] for record in records if "capacity" in record.values]
    if (
        capacities
        and time_unit in ("s", "min")
        and all(isinstance(each, int | float) and each <= 24 for each in capacities)
    ):
        for record in records:
            record.values.pop("capacity", None)
        report.note(
            block.heading("capacity"), "skipped: it seems to count machines or hours a day, not the whole plan's time."
        )
    elif capacities:
        report.note(block.heading("capacity"), "taken as the most time that a machine may give over the whole plan.")


def _mention_effects(block: Block, records: list[Record], report: Report) -> None:
    """Of columns that an export may have for another purpose, and that change the plan."""
    for key, (least, effect) in _EFFECTS.items():
        values = (record.values.get(key) for record in records) if key in block.columns else ()
        if any(isinstance(value, int | float) and value > least for value in values):
            report.note(block.heading(key), effect, f'If not, use --column "{block.title(key)}=skip".')


def name_orders(tables: Tables, report: Report) -> None:
    unnamed = [record for record in tables["orders"] if "order" not in record.places]
    if unnamed:
        report.note(unnamed[0].sheet.name, "no column names the orders, so each is named after its product.")
    counts: Counter[str] = Counter()
    for record in unnamed:
        product = record.values.get("product", f"Row {record.row}")
        counts[product] += 1
        record.values = {
            "order": product if counts[product] == 1 else f"{product} ({counts[product]})",
            **record.values,
        }


def _one_a_day(record: Record, has_calendar: bool) -> list[Record]:
    if not has_calendar:
        record.values["calendar"] = _CALENDAR
    days = record.values.get("day")
    return (
        [replace(record, values={**record.values, "day": day}) for day in days] if isinstance(days, list) else [record]
    )


def _whole_days(block: Block, records: list[Record], report: Report) -> None:
    for record in records:
        values = record.values
        if (day := values.pop("date", None)) is not None:
            values.setdefault("from", day)
        if type(values.get("from")) is date and values.setdefault("to", values["from"]) == values["from"]:
            values["to"] += timedelta(days=1)
        elif type(values.get("to")) is date and not block.region.sheet.is_ours:
            report.note(block.heading("to"), "work resumes at 00:00 of a day that is given without a time.")
