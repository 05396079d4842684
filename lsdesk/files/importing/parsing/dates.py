"""Dates, times of day and days of the week, in the languages of the titles."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from lsdesk.files.importing.parsing.numbers import has_odd_figures, standard_form
from lsdesk.files.importing.parsing.words import Ambiguous, plain
from lsdesk.model.tables import DAYS

_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio",
    "february februar fevrier febrero fevereiro febbraio",
    "march marz maerz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_DAY_NAMES = (
    "monday montag lundi lunes lunedi segunda",
    "tuesday dienstag mardi martes martedi terca",
    "wednesday mittwoch mercredi miercoles mercoledi quarta",
    "thursday donnerstag jeudi jueves giovedi quinta",
    "friday freitag vendredi viernes venerdi sexta",
    "saturday samstag sonnabend samedi sabado sabato",
    "sunday sonntag dimanche domingo domenica",
)
_DAY_SPANS = {
    "mon-sun": (
        "daily",
        "every day",
        "all",
        "taglich",
        "tous les jours",
        "diario",
        "todos los dias",
        "todos os dias",
        "tutti i giorni",
        "每天",
    ),
    "mon-fri": ("weekdays", "workdays", "wochentags", "en semaine", "laborables", "dias uteis", "feriali", "工作日"),
    "sat-sun": (
        "weekend",
        "weekends",
        "wochenende",
        "week-end",
        "fin de semana",
        "fim de semana",
        "fine settimana",
        "周末",
        "週末",
    ),
}


def _abbreviations(names: tuple[str, ...], shortest: int) -> dict[str, int]:
    """Each beginning of a name that belongs to one place in `names` alone."""
    places: dict[str, set[int]] = {}
    for place, spellings in enumerate(names):
        for name in spellings.split():
            for length in range(shortest, len(name) + 1):
                places.setdefault(name[:length], set()).add(place)
    return {beginning: min(found) for beginning, found in places.items() if len(found) == 1}


_MONTHS = _abbreviations(_MONTH_NAMES, 3)
_WEEKDAYS = _abbreviations(_DAY_NAMES, 2) | {"di": 1, "do": 3, "so": 6, "weds": 2}  # German where languages clash

_TIME = (
    r"(?P<hours>\d{1,2})(?:(?:[:.]| ?h ?)(?P<minutes>[0-5]\d)(?:[:.](?P<seconds>[0-5]\d)(?:[.,]\d+)?)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?uhr| ?hr?s?)?"
)
_CLOCK = re.compile(_TIME, re.ASCII)
_WITH_TIME = re.compile(rf"(.*?\d)(?:t|,? (?:at |um |a las |a |- )?)({_TIME})", re.ASCII)
_USUAL = re.compile(r"([\d./-]+\d)[ T](\d\d?:[\d:]+)", re.ASCII)  # a short way through _WITH_TIME
_ZONE = re.compile(r".*\d:\d\d(\.\d+)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)", re.ASCII)
_FIGURES = re.compile(r"(\d{1,4}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.ASCII)
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?)?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?) (\d\d?) (\d{4})|(\d\d?)(\d\d)(20\d\d)", re.ASCII)
_FILLERS = frozenset(["st", "nd", "rd", "th", "er", "of", "the", "de", "del", "le", "den"])
_CHINESE_DATE = re.compile(r"(\d{4}) ?年 ?(\d\d?) ?月 ?(\d\d?) ?[日号號]?")
_CHINESE_DAY = re.compile("(?:星期|[周週])([一二三四五六日天])")
_LONGEST = 80


def parse_date(text: str, order: str | None = None) -> date:
    """A datetime if `text` has a time, else a date. `order`, "dmy" or "mdy", counts only where both fit."""
    readings = _readings(text)
    if order in readings:
        return readings[order]
    if not readings:
        if _ZONE.fullmatch(text.lower()):
            raise ValueError(f'"{text}" has a time zone. Give the local time without one.')
        raise ValueError(f'"{text}" is not a date. Type one such as 2027-03-01 or 2027-03-01 06:00.')
    if len(set(readings.values())) > 1:
        both = " or ".join(f"{each.day} {each:%B}" for each in readings.values())
        raise Ambiguous("dates", f'"{text}" can mean {both}.')
    return next(iter(readings.values()))


def order_shown(text: str) -> str | None:
    """Whether whoever wrote `text` puts the day or the month first, if it gives that away."""
    readings = _readings(text)
    return next(iter(readings)) if len(readings) == 1 and "" not in readings else None


def parse_clock(text: str) -> str:
    """Such as "06:00", from 6:00, 6.00, 6h, 6 am or 6 Uhr."""
    since_midnight = _time_of_day(_spelled(text))
    if since_midnight is None or since_midnight.seconds % 60:
        raise ValueError(f'"{text}" is not a time of day. Type one from 00:00 to 24:00.')
    return "{:02}:{:02}".format(*divmod(since_midnight // timedelta(minutes=1), 60))


def parse_weekdays(text: str, *, among_romance: bool = False) -> list[str]:
    """The days of "Tuesday", "Mo-Fr" or "Sat, Sun", as keys of DAYS."""
    weekdays = _WEEKDAYS | {"di": 6, "do": 6} if among_romance or is_romance(text) else _WEEKDAYS
    spelled = _CHINESE_DAY.sub(_in_english, re.sub(r"\.|[- ]feira", "", _spelled(text)))
    spelled = next((span for span, names in _DAY_SPANS.items() if spelled in names), spelled)
    days: list[int] = []
    for part in re.split(r"[,;/+&、 ]+", re.sub(r" ?[-至到~] ?| (?:to|bis|au|a|ate) ", "-", spelled)):
        ends = [weekdays.get(name, -1) for name in part.split("-")]
        if -1 in ends or len(ends) > 2:
            raise ValueError(f'"{text}" is not a day of the week. Type one such as Mon, or a span such as Mon-Fri.')
        days += range(ends[0], ends[0] + (ends[-1] - ends[0]) % 7 + 1)
    return list(dict.fromkeys(list(DAYS)[day % 7] for day in days))


def _in_english(day: re.Match[str]) -> str:
    return list(DAYS)[min(6, "一二三四五六日天".index(day[1]))].lower()


def is_romance(days: str) -> bool:
    """In French and Spanish, Di and Do are Sunday. In German they are Tuesday and Thursday."""
    return bool(re.search(r"\b(lu|ma|me|j[eu]|v[ei]|gi|se|qu)", _spelled(days)))


def _spelled(text: str) -> str:
    spelled = plain(standard_form(text))
    return " ".join((spelled if spelled.isascii() else _CHINESE_DATE.sub(r"\1-\2-\3 ", spelled)).split())


@lru_cache(maxsize=4096)
def _time_of_day(spelled: str) -> timedelta | None:
    if not (match := _CLOCK.fullmatch(spelled)):
        return None
    hours, minutes, half = int(match["hours"]), int(match["minutes"] or 0), match["half"]
    if half:
        if hours > 12 or (not hours and half == "p"):
            return None
        hours = hours % 12 + 12 * (half == "p")
    since_midnight = timedelta(hours=hours, minutes=minutes, seconds=int(match["seconds"] or 0))
    return since_midnight if since_midnight <= timedelta(days=1) else None


def _readings(text: str) -> dict[str, date]:
    """What `text` can mean, by day order. One that needs no order is under ""."""
    if len(text) > _LONGEST or has_odd_figures(text):
        return {}
    timed = _USUAL.fullmatch(text)
    if not timed:
        spelled = _spelled(text)
        if (compact := _COMPACT.fullmatch(spelled)) and compact[4]:
            spelled = f"{spelled[:8]} {compact[4]}:{compact[5]}:{compact[6] or '00'}"
        timed = _WITH_TIME.fullmatch(spelled)
        if not timed or timed[2].isdigit():
            return _days(spelled)
    since_midnight = _time_of_day(timed[2])
    if since_midnight is None:
        return {}
    return {order: datetime.combine(day, time()) + since_midnight for order, day in _days(timed[1]).items()}


@lru_cache(maxsize=4096)  # a long column has many moments but few days
def _days(spelled: str) -> dict[str, date]:
    days = {}
    for order, (year, month, day) in _figures(spelled).items():
        try:
            if len(year) in (2, 4) and int(year) < 9999:
                days[order] = date(int(year) + (len(year) == 2) * (2000 if year < "70" else 1900), int(month), int(day))
        except (ValueError, OverflowError):
            continue
    return days


def _figures(spelled: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day, by day order."""
    weekday, _, rest = spelled.partition(" ")
    if weekday.rstrip(".,") in _WEEKDAYS and (_FIGURES.fullmatch(rest) or _named_month(rest)):
        spelled = rest
    rest, _, weekday = spelled.rpartition(" ")
    if weekday.strip("().") in _WEEKDAYS and _FIGURES.fullmatch(rest.rstrip(",")):
        spelled = rest.rstrip(",")
    if (compact := _COMPACT.fullmatch(spelled)) and not compact[4] and compact[2] <= "12":
        return {"": (compact[1], compact[2], compact[3])}
    if unmarked := _YEAR_LAST.fullmatch(spelled):
        spelled = "/".join(filter(None, unmarked.groups()))
    if not (match := _FIGURES.fullmatch(spelled)):
        return _named_month(spelled)
    first, _, second, third = match.groups()
    if len(first) > 2:
        return {"": (first, second, third)} if len(third) <= 2 else {}
    return {"dmy": (third, second, first), "mdy": (third, first, second)}


def _named_month(spelled: str) -> dict[str, tuple[str, str, str]]:
    tokens = [token for token in re.findall(r"[0-9]+|[a-z]+|[^\s,./-]", spelled) if token not in _FILLERS]
    months = [str(_MONTHS[token] + 1) for token in tokens if token in _MONTHS]
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    if (len(tokens), len(months), len(numbers)) != (3, 1, 2):
        return {}
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return {"": (year, months[0], day)}
