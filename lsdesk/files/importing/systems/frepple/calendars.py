"""frePPLe's calendar buckets. One with a value is working time, and one with none takes time away."""

from lsdesk.files.importing.layout.kinds import WEEKDAYS
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.sources.cells import Cell, Timed
from lsdesk.files.importing.systems.frepple.lines import Line, number, text
from lsdesk.files.importing.vocabulary import word_list
from lsdesk.model.tables import DAYS

_FIELDS = {key: DAYS[day].lower() for key, day in WEEKDAYS.items()}


def calendar_rows(buckets: list[Line]) -> tuple[list[Line], list[Line]]:
    """The shifts with their breaks, and the holidays. Of a bucket's dates, only those of a holiday count."""
    working = [each for each in buckets if number(each, "value", 0) > 0]
    idle = [each for each in buckets if each not in working]
    shifts = []
    for bucket in working:
        for key, field in _FIELDS.items():
            breaks = [
                "-".join(_hours(each))
                for each in idle
                if each.get("calendar") == bucket.get("calendar") and _is_on(each, field) and not _is_all_day(each)
                if number(each, "priority", 0) < number(bucket, "priority", 0)
            ]
            if _is_on(bucket, field):
                hours = dict(zip(("from", "to"), _hours(bucket), strict=True))
                line: Line = {"calendar": text(bucket, "calendar"), "day": WEEKDAYS[key], "breaks": ", ".join(breaks)}
                shifts.append(line | hours)
    holidays: list[Line] = [
        {"calendar": text(each, "calendar"), "from": each["startdate"], "to": each["enddate"]}
        for each in idle
        if _is_all_day(each)
        and {"startdate", "enddate"} <= each.keys()
        and all(_is_on(each, day) for day in _FIELDS.values())
    ]
    return shifts, holidays


def _is_on(bucket: Line, day: str) -> bool:
    return squeezed(text(bucket, day)) not in word_list("no")


def _is_all_day(bucket: Line) -> bool:
    return _hours(bucket) == ("00:00", "24:00")


def _hours(bucket: Line) -> tuple[str, str]:
    return _clock(bucket.get("starttime", "0:00")), _clock(bucket.get("endtime", "24:00"))


def _clock(cell: Cell) -> str:
    """16:59:59 is 17:00."""
    parts = str(cell).split(":")
    if isinstance(cell, Timed):
        minutes = round((cell.days if cell.days <= 1 else cell.days % 1) * 1440)
    elif len(parts) in (2, 3) and all(map(str.isdecimal, parts)):
        minutes = round(sum(int(part) * size for part, size in zip(parts, (60, 1, 1 / 60), strict=False)))
    else:
        return str(cell)
    return "{:02}:{:02}".format(*divmod(minutes, 60))
