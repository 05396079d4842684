"""Durations: 90, 1,5 h, 1/2 h, 1h 30m, 1'30", 2:30, 26:30, PT90M and 40 pcs/h."""

import re
from fractions import Fraction

from lsdesk.files.importing.parsing.numbers import has_odd_figures, parse_decimal, simplest, standard_form
from lsdesk.files.importing.parsing.units import SECONDS_IN, Unit, parse_unit
from lsdesk.files.importing.parsing.words import Ambiguous, plain
from lsdesk.model.clock import SECONDS

_CLOCK = re.compile(
    r"(?:(\d{1,4})(?: ?d | days?,? |\.(?=\d+:\d+:)))?"
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d{1,9}))?( ?[a-z:]+\.?)?",
    re.ASCII,
)
_ISO = re.compile(r"p(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?", re.ASCII)
_AMOUNT = re.compile(r"([+-]?[.,]?\d(?:[\d.,'’]|\s(?=\d{3}))*(?:e[+-]?\d+)?-?) ?(.*)", re.ASCII)
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?,? ?", re.ASCII)
_HOURS_AND_MINUTES = re.compile(r"(\d+) ?h ?([0-5]\d)", re.ASCII)
_PRIMES = re.compile(
    r"""(?:(\d{1,4}) ?['’\u2032] ?(?=$|[0-5]\d\b))?(?:(\d{1,4}) ?(?:"|”|''|\u2032\u2032)?)?""", re.ASCII
)
_FRACTION = re.compile(r"(?:(\d{1,3}) )?([1-3])/([2-4]) ?([a-z]+)\.?", re.ASCII)
_GLYPHS = str.maketrans({"¼": " 1/4", "½": " 1/2", "¾": " 3/4"})
_AND = re.compile(r" (?:and|und|et|y) (?=\d)")
_LONGEST = 60


def parse_duration(text: str, time_unit: str, decimal: str | None = None) -> float:
    """A duration in `time_unit`, which is also what a plain number means."""
    length = SECONDS[time_unit]
    return simplest(float(seconds_in(text, None, Fraction(length), decimal) / length))


def seconds_in(text: str, stated: Unit | None, usual: Fraction, decimal: str | None) -> Fraction:
    """The unit in the text comes first, then the one `stated` for its column, then the `usual` one."""
    if clock := _CLOCK.fullmatch(text):
        return _clock_seconds(text, clock, stated)
    written = text.translate(_GLYPHS)
    spelled = " ".join(plain(standard_form(written)).split())
    if len(spelled) <= _LONGEST and not has_odd_figures(written):
        if spelled and not spelled.isdigit() and (primes := _PRIMES.fullmatch(spelled)):
            return Fraction(int(primes[1] or 0) * 60 + int(primes[2] or 0))
        if (fraction := _FRACTION.fullmatch(spelled)) and fraction[2] < fraction[3] and fraction[4] in SECONDS_IN:
            return (int(fraction[1] or 0) + Fraction(f"{fraction[2]}/{fraction[3]}")) * SECONDS_IN[fraction[4]]
        if clock := _CLOCK.fullmatch(spelled):
            return _clock_seconds(text, clock, stated)
        if (amount := _AMOUNT.fullmatch(spelled)) and (not amount[2] or parse_unit(amount[2])):
            number = Fraction(parse_decimal(amount[1], decimal))
            return seconds_of(number, parse_unit(amount[2]) or stated or Unit(usual))
        if parts := _parts(_AND.sub(" ", spelled)):
            return sum((Fraction(parse_decimal(number, decimal)) * length for number, length in parts), Fraction())
    raise ValueError(f'"{text}" is not a time. Type one such as 12, 0.5 h or 2:30.')


def seconds_of(number: Fraction, unit: Unit) -> Fraction:
    if not unit.is_rate:
        return number * unit.seconds
    if number <= 0:
        raise ValueError(f"at a rate of {simplest(float(number))} nothing is ever made. Type a rate above 0.")
    return unit.seconds / number


def _clock_seconds(text: str, clock: re.Match[str], stated: Unit | None) -> Fraction:
    days, first, second, third, decimals, suffix = clock.groups()
    unit = parse_unit(suffix) if suffix else stated
    if (suffix and not unit) or (unit and unit.is_rate):
        raise ValueError(f'"{text}" is not a time here. Type one such as 12, 0.5 h or 2:30.')
    part = Fraction(int(decimals), 10 ** len(decimals)) if decimals else 0
    if third or days:
        return Fraction(int(days or 0) * 86400 + int(first) * 3600 + int(second) * 60 + int(third or 0) + part)
    in_minutes = int(first) * 60 + int(second)
    if decimals or (unit and unit.seconds == 60 and (unit.is_clock or suffix)):
        return Fraction(in_minutes + part)
    if unit and unit.seconds < 3600:
        raise Ambiguous("units", f'"{text}" can be hours and minutes, or minutes and seconds.')
    return Fraction(in_minutes * 60)


def _parts(spelled: str) -> list[tuple[str, Fraction]]:
    """The numbers of "1 h 30 min", each with the seconds in its unit."""
    if match := _HOURS_AND_MINUTES.fullmatch(spelled):
        return [(match[1], SECONDS_IN["h"]), (match[2], SECONDS_IN["min"])]
    if match := _ISO.fullmatch(spelled):
        return [(number, SECONDS_IN[word]) for number, word in zip(match.groups(), "dhms", strict=True) if number]
    parts = _PART.findall(spelled)
    if _PART.sub("", spelled) or not all(word in SECONDS_IN for _, word in parts):
        return []
    lengths = [SECONDS_IN[word] for _, word in parts]
    falling = lengths == sorted(set(lengths), reverse=True)
    return [(number, SECONDS_IN[word]) for number, word in parts] if falling else []
