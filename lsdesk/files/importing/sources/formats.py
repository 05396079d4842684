"""What an Excel number format says about the number under it."""

import re
from collections.abc import Callable
from datetime import datetime

from lsdesk.files.importing.sources.cells import Cell, ErrorValue, FormattedNumber, Timed, as_text

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|a/p|.', re.IGNORECASE | re.DOTALL)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_CODE = re.compile(r"0\d+|\D*\d+(-\d+)+|[^\W\d]+[- ]?\d+")
_LABELLED = re.compile(r"-?\d[\d.,\s]*?(\s*[^\W\d][^\d]*)")
_DATE = re.compile(
    r"^(\d\d?([./-])\d\d?\2(\d\d|\d{4})|\d{4}([./-])\d\d?\4\d\d?)( |$)|^\d\d?[ .-]+[^\W\d]{3,}[ .-]+\d\d"
)
_CLOCK = re.compile(r"-?\d+(:\d\d){1,2}( ?[AP]M)?")

# Formats that a file names by number alone. Only what they show matters here, not how.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 20, 32, 34], "h:mm"),
    **dict.fromkeys([19, 21, 33, 35, 45, 46, 47], "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
    **dict.fromkeys([9, 10], "0%"),
}


def cell_maker(code: str, epoch: datetime) -> Callable[[float], Cell]:
    """Turns the numbers that have the format `code` into cells."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    lowered = [token.lower() for token in tokens]
    letters = {token[1] if _ELAPSED.fullmatch(token) else token for token in lowered} & set("ymdhs")
    has_digits = "#" in tokens or "general" in lowered or ("0" in tokens and "s" not in letters)
    if letters and not has_digits:
        shows_time = bool(letters & set("hs")) or any(map(_ELAPSED.fullmatch, lowered))
        shows_date = bool(letters & set("yd")) or not shows_time
        return _checked(lambda days: Timed(days, shows_date, shows_time, "s" in letters, epoch))
    pattern = [token for token in tokens if token[0] not in "[_*"]
    if "%" in pattern:
        return _checked(percentage)
    if pattern.count("0") > 1 and not set(pattern) & set(".,%Ee"):
        return _checked(lambda number: FormattedNumber(number, _fill(pattern, number)))
    if any(letter.isalpha() for token in pattern if token[0] in '"\\' for letter in token):
        return _checked(lambda number: FormattedNumber(number, _label(pattern, number)))
    return plain_number


def plain_number(number: float) -> Cell:
    return number if -1e300 < number < 1e300 else ErrorValue("#NUM!")


def as_shown(number: float, shown: str) -> Cell:
    """For files that give a number's text in place of its format."""
    if not isinstance(cell := plain_number(number), float):
        return cell
    if shown.endswith("%"):
        return percentage(number)
    shows_date, colons = bool(_DATE.search(shown)) and 1 <= number < 2e5, shown.count(":")
    if shows_date or _CLOCK.fullmatch(shown):
        return Timed(number, shows_date, colons > 0, colons > 1)
    if number.is_integer() and _CODE.fullmatch(shown):
        return FormattedNumber(number, shown)
    label = _LABELLED.fullmatch(shown)
    return FormattedNumber(number, as_text(number) + label[1]) if label else number


def percentage(share: float) -> Cell:
    return FormattedNumber(share, f"{share * 100:.12g}%")


def _checked(make: Callable[[float], Cell]) -> Callable[[float], Cell]:
    return lambda number: make(number) if -1e300 < number < 1e300 else plain_number(number)


def _literal(token: str) -> str:
    return token.strip('"') if token[0] == '"' else token[-1]


def _fill(pattern: list[str], number: float) -> str:
    """A whole number in a pattern such as 000000 or "P-"00-000."""
    if number < 0 or not number.is_integer():
        return _label(pattern, number)
    digits, shown = list(as_text(number)), ""
    first = min(place for place, token in enumerate(pattern) if token in "0#")
    for place, token in reversed(list(enumerate(pattern))):
        if token not in "0#":
            shown = _literal(token) + shown
        elif digits:
            shown = ("".join(digits) if place == first else digits.pop()) + shown
        elif token == "0":
            shown = "0" + shown
    return shown.strip()


def _label(pattern: list[str], number: float) -> str:
    """The whole of the number, however few decimals are shown, between the pattern's words."""
    places = [place for place, token in enumerate(pattern) if token in "0#?" or token.lower() == "general"]
    if not places:
        return as_text(number)
    before, after = pattern[: places[0]], pattern[places[-1] + 1 :]
    return "".join([*map(_literal, before), as_text(number), *map(_literal, after)]).strip()
