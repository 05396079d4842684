"""Numbers with a decimal point or comma, and with any mark between thousands."""

import re
import unicodedata
from decimal import Decimal

from lsdesk.files.importing.parsing.words import Ambiguous

SHARES = ("scrap", "efficiency")  # the columns that take a percentage

_GAPS = " '’"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}{_GAPS}])\d{{3}}(?:(?P=mark)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal}]?\d)(?P<whole>{grouped}{indian}|\d*)(?:[{decimal}](?P<part>\d*))?"
        r"(?P<power>[eE][+-]?\d{1,2})?",
        re.ASCII,
    )


_NOTATIONS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN = re.compile(r"\d{1,15}(?:([.,])(\d{1,15}))?", re.ASCII)  # as nearly all numbers are
_MARKS = {".": "point", ",": "comma"}
_LONGEST = 60


def parse_number(text: str, decimal: str | None = None) -> float:
    return simplest(float(parse_decimal(text, decimal)))


def parse_share(text: str, decimal: str | None = None) -> float:
    """0.05, or 5 %."""
    if not text.endswith("%"):
        return parse_number(text, decimal)
    return simplest(float(parse_decimal(text[:-1].strip(), decimal) / 100))


def parse_decimal(text: str, decimal: str | None = None) -> Decimal:
    """`decimal`, "point" or "comma", counts only where the text fits both: 13,75 is never 1375."""
    if (plain := _PLAIN.fullmatch(text)) and (len(plain[2] or "") != 3 or _MARKS[plain[1]] == decimal):
        return Decimal(text.replace(",", "."))
    readings = _readings(text)
    if not readings:
        raise ValueError(f'"{text}" is not a number. Type one such as 12 or 0.5.')
    if decimal in readings:
        return readings[decimal]
    small, *large = sorted(set(readings.values()), key=abs)
    if large:
        raise Ambiguous("decimal", f'"{text}" can mean {small.normalize():f} or {large[0]:f}.')
    return small


def decimal_shown(text: str) -> str | None:
    """The decimal mark of whoever wrote `text`, if it gives that away."""
    readings = _readings(text)
    return next(iter(readings)) if len(readings) == 1 else None


def simplest(number: float) -> float:
    return int(number) if abs(number) < 1e15 and number == int(number) else number


def standard_form(text: str) -> str:
    """With ordinary digits, spaces and minus signs. A raised digit or a fraction keeps its meaning."""
    if not text.isascii():
        text = "".join(
            each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each) for each in text
        )
    return text.replace("−", "-").replace("–", "-").strip()


def has_odd_figures(text: str) -> bool:
    """Such as ² or ⅓, which would lose their meaning as plain digits."""
    return not text.isascii() and any(each.isnumeric() and not each.isdecimal() for each in text)


def _readings(text: str) -> dict[str, Decimal]:
    text = standard_form(text)
    if len(text) > _LONGEST:
        return {}
    if text.endswith("-") and text[0].isdigit() and text[-2].isdigit():
        text = f"-{text[:-1]}"  # as SAP prints it
    return {
        name: Decimal(
            f"{match['sign']}0{re.sub('[^0-9]', '', match['whole'])}.{match['part'] or ''}{match['power'] or ''}"
        )
        for name, notation in _NOTATIONS.items()
        if (match := notation.fullmatch(text))
    }
