"""Numbers, times and shares as a scheduler says them."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from lsdesk.model.clock import Clock

_PARTS = (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))
_SHORT_SECONDS = 600


def format_number(value: float, decimals: int = 2) -> str:
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".") if decimals else f"{value:.0f}"


def format_share(share: float, *, round_up: bool = False) -> str:
    """Such as "22 %" or "0.4 %". Round up where the text promises "at most"."""
    decimals = 0 if abs(share) >= 0.1 else 1
    percent = math.ceil(round(share * 100 * 10**decimals, 6)) / 10**decimals if round_up else share * 100
    return f"{format_number(percent, decimals)} %"


def format_count(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def format_some(names: Sequence[str], most: int = 3) -> str:
    """Such as "A, B and C", or "A, B, C and 5 more"."""
    *first, last = [*names[:most], f"{len(names) - most} more"] if len(names) > most else names
    return f"{', '.join(first)} and {last}" if first else last


def format_sizes(sizes: Iterable[float]) -> str:
    """Such as "20 + 40 + 60", or "5 × 50 + 12" where sizes repeat."""
    runs = [(size, len(list(same))) for size, same in groupby(map(format_number, sizes))]
    return " + ".join(f"{times} × {size}" if times > 1 else size for size, times in runs)


def format_duration(clock: Clock, duration: float) -> str:
    """The two largest parts, such as "3 d 4 h" or "45 min". Seconds show in short times, or where they are the unit."""
    seconds = duration * clock.unit_seconds
    if _SHORT_SECONDS <= seconds < 3600 and clock.unit != "s":
        seconds = round(seconds / 60) * 60
    if seconds < 59.5:
        return f"{format_number(seconds, 1)} s" if seconds else f"0 {clock.unit}"
    index = next(n for n, (_, length) in enumerate(_PARTS) if seconds + 0.5 >= length)
    (major, major_length), (minor, minor_length) = _PARTS[index : index + 2]
    whole, rest = divmod(round(seconds / minor_length), major_length // minor_length)
    return f"{whole} {major} {rest} {minor}" if rest else f"{whole} {major}"


def format_durations(clock: Clock, durations: Sequence[float]) -> list[str]:
    """For a list. Beside times of hours, one of minutes has no seconds either."""
    minute = 60 / clock.unit_seconds
    if max(durations, default=0) >= 60 * minute:
        durations = [round(each / minute) * minute if each >= minute else each for each in durations]
    return [format_duration(clock, each) for each in durations]


def format_moment(clock: Clock, moment: float) -> str:
    """Such as "Thu 4 Mar 14:20", or the time since moment 0 in a plan without dates."""
    if clock.start is None or not clock.has_date(moment):
        return format_duration(clock, moment) if moment >= 0 else f"-{format_duration(clock, -moment)}"
    when = clock.when(moment)
    year = "" if when.year == clock.start.year else f" {when.year}"
    return when.strftime(f"%a {when.day} %b{year} %H:%M")


def format_due(clock: Clock, due: float) -> str:
    """Like `format_moment`, but the end of a day is that day, not 00:00 of the next."""
    if clock.day_ending_at(due) is None:
        return format_moment(clock, due)
    return format_moment(clock, due - clock.day).removesuffix(" 00:00")
