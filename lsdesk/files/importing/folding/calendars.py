"""Who works which shifts, and the days and hours that differ from them."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise

from lsdesk.files.importing.folding.draft import Draft
from lsdesk.files.importing.folding.shifts import ONE_CALENDAR
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key, squeezed
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import quoted
from lsdesk.files.importing.vocabulary import said_in, word_list

_AND = re.compile(r"\s*[,;/&+]\s*|\s+(?:and|und|et|y)\s+")
_HOURS = ("day", "from", "to", "first_day", "last_day")


def complete_calendars(draft: Draft) -> None:
    for values in (record.values for record in draft.tables["shifts"] if "calendar" in record.values):
        values.setdefault("shift", values["calendar"])
    _assign(draft)
    _combine(draft)


def _assign(draft: Draft) -> None:
    """Shifts that no machine refers to are meant for the machine that they name, or if there is one set, for all."""
    machines, shifts = draft.tables["machines"], draft.tables["shifts"]
    if not shifts or shifts[0].sheet.is_ours or any("calendar" in record.places for record in machines):
        return
    for_crews = {name_key(record.values.get("calendar", "")) for record in draft.tables["resources"]}
    if not (shifts := [record for record in shifts if name_key(record.values.get("calendar", "?")) not in for_crews]):
        return
    calendars = {name_key(name): name for record in shifts if (name := record.values.get("calendar"))}
    for record in machines:
        own = (calendars.get(name_key(record.values.get(key, ""))) for key in ("machine", "group"))
        if name := next(filter(None, own), None):
            record.values["calendar"] = name
    if any("calendar" in record.values for record in machines) or not machines:
        return
    effect = "these shifts have no effect. Add a Calendar to the machines"
    if len(calendars) == 1 or not _overlap(shifts):
        effect, name = "all work these shifts", next(iter(calendars.values())) if len(calendars) == 1 else ONE_CALENDAR
        for record in (*(each for each in machines if each.values.get("kind") != "unlimited"), *shifts):
            record.values["calendar"] = name
    draft.report.note(shifts[0].sheet.name, f"no machine names a calendar, so {effect}.")


def _overlap(shifts: list[Record]) -> bool:
    """Early and late shifts follow each other, and make one calendar. Calendars to choose from do not."""
    spans = sorted(tuple(str(each.values.get(key)) for key in ("first_day", "day", "from", "to")) for each in shifts)
    return any(one[:2] == other[:2] and not one[2] < one[3] <= other[2] for one, other in pairwise(spans))


def _combine(draft: Draft) -> None:
    """Makes a calendar for a crew's one shift of a pattern, and for a machine's "Early + Late"."""
    calendars: dict[str, list[Record]] = defaultdict(list)
    shifts: dict[str, list[Record]] = defaultdict(list)
    for record in draft.tables["shifts"]:
        calendars[name_key(record.values.get("calendar", ""))].append(record)
        shifts[name_key(record.values.get("shift", ""))].append(record)
    for values in (each.values for table in ("machines", "resources") for each in draft.tables[table]):
        if not (name := values.get("shift") or values.get("calendar")):
            continue
        key, known = name_key(name), (calendars | shifts if "shift" in values else shifts | calendars)
        parts = [key] if key in known else _AND.split(key)
        if all(part in known for part in parts):
            rows = _distinct([record for part in parts for record in known[part]])
            if key in calendars and rows.keys() != _distinct(calendars[key]).keys():
                name = f"{name} shift"
            if name_key(name) not in calendars:
                copies = [replace(each, values=each.values | {"calendar": name}) for each in rows.values()]
                calendars[name_key(name)] = copies
                draft.tables["shifts"] += copies
        is_always = squeezed(name) in word_list("always") and key not in calendars and not draft.base.rows("shifts")
        values["calendar"] = None if is_always else name


def _distinct(shifts: list[Record]) -> dict[tuple[object, ...], Record]:
    return {tuple(map(record.values.get, _HOURS)): record for record in shifts}


def complete_spans(draft: Draft, block: Block, records: list[Record]) -> None:
    """Of downtime and overtime: a day alone lasts all of it, and a night goes on into the next day."""
    is_inclusive = block.table == "downtime" and "to" in block.columns and _is_inclusive(draft, block, records)
    for values in (record.values for record in records):
        if "date" in values:
            values.setdefault("from", values["date"])
        begin, end = values.get("from"), values.get("last_day", values.get("to"))
        if type(begin) is date and end in (None, begin):
            values["to"] = begin + timedelta(days=1)
        elif (type(end) is date and ("last_day" in values or is_inclusive)) or (
            "date" in values and isinstance(begin, datetime) and isinstance(end, datetime) and end <= begin
        ):
            values["to"] = end + timedelta(days=1)
        elif end is not None:
            values["to"] = end


def _is_inclusive(draft: Draft, block: Block, records: list[Record]) -> bool:
    """A holiday from one day to another includes both. On a sheet called Downtime, To has lsdesk's own meaning."""
    sheet = block.region.sheet
    if (
        sheet.is_ours
        or draft.is_chosen(block, "to")
        or not any(type(each.values.get("to")) is date for each in records)
    ):
        return False
    last, resuming = {"last_day": "It is the last day off"}, {"to": "Work resumes at 00:00 of that day"}
    if squeezed(sheet.name) == "downtime" and "last" not in said_in(block.title("to")):
        text = "work resumes at 00:00 of a day that is given without a time."
        draft.ask(block, "to", text, resuming | last, is_open=False)
        return False
    draft.ask(block, "to", "a day that is given without a time is the last day off.", last | resuming, is_open=False)
    return True


def complete_absences(draft: Draft) -> None:
    """A lone "Resource" is the machine, unless it names a crew or tool. A person is away from their crew."""
    machines = {name_key(row.get(key, "")) for row in draft.rows("machines") for key in ("machine", "group")}
    resources = {name_key(row.get("resource", "")) for row in draft.rows("resources")} - machines - {""}
    people = {name_key(row["person"]): row.get("resource") for row in draft.rows("resources") if "person" in row}
    for table in ("downtime", "overtime"):
        for values in (each.values for each in draft.tables[table] if "resource" not in each.places):
            if name_key(values.get("machine", "")) in resources:
                values["resource"] = values.pop("machine")
        for block, records in draft.having(table, "resource"):
            if not draft.is_meant(block, "resource"):
                _keep_known(draft, table, records, resources, people)


def _keep_known(
    draft: Draft, table: str, records: list[Record], resources: set[str], people: dict[str, object]
) -> None:
    unknown = {}
    for record in records:
        name = name_key(record.values.get("resource", ""))
        if "machine" in record.values:
            record.values.pop("resource", None)  # who does the maintenance, or works the hours
        elif name in people:
            record.values |= {"resource": people[name], "count": 1}
        elif name and name not in resources:
            unknown[record] = record.values["resource"]
    if unknown:
        draft.tables[table] = [record for record in draft.tables[table] if record not in unknown]
        names = quoted(list(dict.fromkeys(unknown.values())))
        draft.report.note(records[0].sheet.name, f"skipped the rows of {names}, whom no sheet of crews lists.")
