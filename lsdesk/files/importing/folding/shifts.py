"""Shifts as plants write them: with breaks, with dates, with a column for each weekday, or with no day at all."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.layout.asides import is_per_week
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.kinds import BREAKS, WEEKDAYS
from lsdesk.files.importing.parsing.dates import parse_clock
from lsdesk.files.importing.parsing.words import name_key, squeezed
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import listed
from lsdesk.files.importing.vocabulary import word_list
from lsdesk.model.tables import DAYS

ONE_CALENDAR = "Shifts"

_DAY = 1440  # minutes
_USUAL_START = 8 * 60
_LONGEST_SPAN = 400  # days
_NAMES = list(DAYS)
_BETWEEN_SPANS = re.compile(r"\s*[,;/&+\n]\s*")
_UNTIL = re.compile(r"\s*(?:[-–—]|\bto\b|\bbis\b)\s*")
_HOURS = re.compile(r"\d{1,3}([.,]\d+)?")

Span = tuple[int, int]  # minutes from the midnight before its shift begins


def one_shift_a_row(draft: Draft, block: Block, records: list[Record]) -> list[Record]:
    records = _worked(draft, block, records)
    has_days = not block.columns.keys().isdisjoint(("day", "date", "begins", *WEEKDAYS))
    if not has_days and not _date_each(draft, block, records):
        draft.report.note(block.region.sheet.name, "no column gives the day, so these hours hold on all seven.")
    rows = []
    for record in records:
        if "calendar" not in block.columns:
            record.values["calendar"] = ONE_CALENDAR
        try:
            rows += [replace(record, values=values) for values in _rows(draft, block, record)]
        except ValueError as error:
            draft.report.refuse(record.address(None), str(error))
    return rows


def _worked(draft: Draft, block: Block, records: list[Record]) -> list[Record]:
    """Without the rows of breaks, and those that have a word such as "off" in place of their hours."""
    off = {each.row for each in records if each.faults and all(_is_off(each.values.get(key)) for key in ("from", "to"))}
    if off:
        rows = listed(list(map(str, sorted(off))))
        draft.report.note(block.region.sheet.name, f"row{'s' * (len(off) > 1)} {rows}: taken as days without work.")
    breaks = word_list("break_periods")
    return [each for each in records if each.row not in off and squeezed(each.values.get("period", "")) not in breaks]


def _is_off(typed: object) -> bool:
    return isinstance(typed, str) and (squeezed(typed) in word_list("days_off") or set(squeezed(typed)) == {"x"})


def _date_each(draft: Draft, block: Block, records: list[Record]) -> bool:
    """Under "Start date | Start time | End date | End time" stand single shifts, unless they span several days."""
    rows = [each.values for each in records if not each.faults]
    spans = [(values.get("first_day"), values.get("last_day")) for values in rows]
    lengths = [
        (last - first).days if isinstance(first, date) and isinstance(last, date) else 7 for first, last in spans
    ]
    begins = {(values.get("calendar"), values.get("first_day")) for values in rows}
    longer = [
        values
        for values, days in zip(rows, lengths, strict=True)
        if days and values.get("from", "") < values.get("to", "")
    ]
    is_chained = 2 * sum((values.get("calendar"), values.get("last_day")) in begins for values in longer) > len(longer)
    if not rows or not set(lengths) <= {0, 1} or (longer and not is_chained):
        return False
    if longer:
        draft.report.note(block.heading("last_day"), "rows would overlap, so each is one shift on its first day.")
    for values in rows:
        values["date"] = values["first_day"]
    return True


def take_breaks(draft: Draft) -> None:
    """Those of a sheet of breaks. One that names no shift or no day is for all."""
    breaks = [
        each.values for each in draft.tables["breaks"] if not each.faults and {"from", "to"} <= each.values.keys()
    ]
    if breaks and not draft.tables["shifts"]:
        draft.report.note(draft.tables["breaks"][0].sheet.name, "there are no shifts to take these breaks from.")
    rows = []
    for record in draft.tables["shifts"] if breaks else ():
        values = record.values
        if record.faults or not {"day", "from", "to"} <= values.keys():
            rows.append(record)
            continue
        names = {name_key(values.get(key, "")) for key in ("calendar", "shift")} | {""}
        own = (each for each in breaks if name_key(each.get("shift", "")) in names)
        gaps = [_span(each["from"], each["to"]) for each in own if values["day"] in each.get("day", DAYS)]
        pieces = _without(_span(values["from"], values["to"]), gaps)
        rows += (replace(record, values=_placed(values, piece)) for piece in pieces)
    draft.tables["shifts"] = rows if breaks else draft.tables["shifts"]


def _rows(draft: Draft, block: Block, record: Record) -> Iterator[dict[str, Any]]:
    values = record.values
    if isinstance(days := values.get("day"), list) and (record.faults or not block.helpers - {"shift", "period"}):
        yield from (values | {"day": day} for day in days)
    elif record.faults:
        yield {"day": "Mon"} | values
    elif "begins" in block.columns:
        yield from _dated(values)
    else:
        for dated, mark in _days(block, values):
            spans = _spans(draft, block, values, mark)
            if spans is None:
                yield values | dated  # for validation to name what is missing
            for span in spans or ():
                yield from (_placed(values | dated, each) for each in _without(span, _gaps(draft, block, values, span)))


def _days(block: Block, values: dict[str, Any]) -> Iterator[tuple[dict[str, Any], object]]:
    """The cells that say when, each with what its weekday's column holds."""
    if isinstance(day := values.get("date"), date):
        day = day.date() if isinstance(day, datetime) else day
        yield {"day": _NAMES[day.weekday()], "first_day": day, "last_day": day}, True
    elif not block.columns.keys().isdisjoint(WEEKDAYS):
        yield from (({"day": day}, values[key]) for key, day in WEEKDAYS.items() if values.get(key))
    elif "day" in values or block.columns.keys().isdisjoint(("day", "date")):
        yield from (({"day": day}, True) for day in values.get("day", DAYS))
    else:
        yield {}, True


def _spans(draft: Draft, block: Block, values: dict[str, Any], mark: object) -> list[Span] | None:
    if mark is True and "hours" in values:
        mark = values["hours"]
    if not isinstance(mark, str):
        if block.columns.keys().isdisjoint(("from", "to", "hours")):
            return [(0, _DAY)]
        return [_span(values["from"], values["to"])] * bool(mark) if {"from", "to"} <= values.keys() else None
    if squeezed(mark) in word_list("days_off"):
        return []
    if not _HOURS.fullmatch(mark):
        return [_span(*clocks) for clocks in _hours(mark)]
    length = round(float(mark.replace(",", ".")) * 60)
    is_weekly = block.is_aside and is_per_week(block.title("hours") if "hours" in block.columns else "")
    length = min(_DAY, length // len(values.get("day", DAYS)) if is_weekly else length)
    if "from" not in values:
        draft.report.note(block.region.sheet.name, "a day's hours begin at 08:00, or earlier to end by midnight.")
    begin = _minutes(values["from"]) if "from" in values else min(_USUAL_START, _DAY - length)
    return [(begin, begin + length)] * bool(length)


def _gaps(draft: Draft, block: Block, values: dict[str, Any], shift: Span) -> list[Span]:
    clocks = [(values[begin], values[end]) for begin, end in BREAKS if begin in values and end in values]
    clocks += _hours(values["breaks"]) if isinstance(values.get("breaks"), str) else []
    gaps = [_span(begin, end) for begin, end in clocks if begin != end]
    if not gaps and is_number(length := values.get("break_time")) and (minutes := round(draft.minutes(length))):
        if "break_from" not in values:
            draft.report.note(block.heading("break_time"), "each break was put in the middle of its shift.")
        begin = _minutes(values["break_from"]) if "break_from" in values else (sum(shift) - minutes) // 2
        gaps.append((begin, begin + minutes))
    return gaps


def _dated(values: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """A span between two moments, day by day. A last day that has no time is worked to its end."""
    begin, end = values.get("begins"), values.get("ends")
    if not isinstance(begin, date) or not isinstance(end, date):
        raise ValueError("a shift needs the date on which it begins and the one on which it ends. Type both.")
    begin = begin if isinstance(begin, datetime) else datetime.combine(begin, time())
    end = end if isinstance(end, datetime) else datetime.combine(end, time()) + timedelta(days=1)
    if not timedelta() < end - begin <= timedelta(days=_LONGEST_SPAN):
        raise ValueError(f"a shift must end after it begins, and within {_LONGEST_SPAN} days. Correct its dates.")
    while begin < end:
        until, day = min(end, begin + timedelta(days=1)), begin.date()
        clocks = {"from": f"{begin:%H:%M}", "to": f"{until:%H:%M}"}
        yield values | clocks | {"day": _NAMES[day.weekday()], "first_day": day, "last_day": day}
        begin = until


def _hours(text: str) -> list[tuple[str, str]]:
    """The times of day in "8:00-12:00, 13:00-17:00"."""
    spans = [_UNTIL.split(part) for part in _BETWEEN_SPANS.split(text)]
    if any(len(ends) != 2 for ends in spans):
        raise ValueError(f'"{text}" is not a span of hours. Type one such as 06:00-14:00.')
    return [(begin, end) for begin, end in spans]


def _minutes(clock: str) -> int:
    hours, minutes = parse_clock(f"{clock[:2]}:{clock[2:]}" if re.fullmatch(r"\d{4}", clock) else clock).split(":")
    return int(hours) * 60 + int(minutes)


def _span(begin: str, end: str) -> Span:
    first, last = _minutes(begin), _minutes(end)
    return first, last + _DAY * (last <= first)


def _without(shift: Span, gaps: Iterable[Span]) -> list[Span]:
    pieces = [shift]
    for begin, end in ((begin + days, end + days) for begin, end in gaps for days in (0, _DAY)):
        cut = (each for first, last in pieces for each in ((first, min(last, begin)), (max(first, end), last)))
        pieces = [(first, last) for first, last in cut if first < last]
    return pieces


def _placed(values: dict[str, Any], span: Span) -> dict[str, Any]:
    """What follows a break after midnight begins on the next day."""
    days, begin = divmod(span[0], _DAY)
    end = span[1] - days * _DAY
    clocks = {"from": _clock(begin), "to": _clock(end if end <= _DAY else end - _DAY)}
    dates = {
        key: values[key] + timedelta(days) for key in ("first_day", "last_day") if isinstance(values.get(key), date)
    }
    day = {"day": _NAMES[(_NAMES.index(values["day"]) + days) % 7]} if "day" in values else {}
    return values | clocks | dates | day


def _clock(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes, 60))
