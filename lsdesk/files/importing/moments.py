"""What only a whole column of dates tells: that its numbers are dates, and that something about it is doubtful."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time

from lsdesk.files.importing.notation import Evidence
from lsdesk.files.importing.sources.cells import Cell, Timed, as_text

_YEARS = (2010, 2050)  # in which a plan without a start may lie
_DAY, _MONTH = r"(0[1-9]|[12]\d|3[01])", r"(0[1-9]|1[0-2])"
_EIGHT_FIGURES = re.compile(rf"(19|2[01])\d\d{_MONTH}{_DAY}|[0-3]?\d{_DAY}20[1-4]\d")
_SIX_FIGURES = re.compile(rf"[2-4]\d{_MONTH}{_DAY}|{_DAY}{_MONTH}[2-4]\d")


def are_date_numbers(cells: list[Cell], epoch: datetime, start: date | None, time_unit: str) -> bool:
    """Whether the numbers make dates near the plan, which times from its start would hardly do."""
    first, last = (date(year, 1, 1).toordinal() for year in _YEARS)
    if start:
        first, last = start.toordinal() - 2 * 365, start.toordinal() + 5 * 365

    def is_date(text: str) -> bool:
        is_spelled = _EIGHT_FIGURES.fullmatch(text) or (time_unit != "s" and _SIX_FIGURES.fullmatch(text))
        return bool(is_spelled) or first <= float(text) + epoch.toordinal() <= last

    texts = (as_text(cell).replace(",", ".") for cell in cells if not isinstance(cell, Timed))
    dated = [is_date(text) for text in texts if text.isascii() and text.replace(".", "", 1).isdigit()]
    return sum(dated) > len(dated) / 2


def doubts(key: str, cells: list[Cell], values: Iterable[object]) -> Iterator[str]:
    stamps = [value for value in values if isinstance(value, date)]
    if key == "due" and stamps and all(isinstance(each, datetime) and each.time() == time() for each in stamps):
        yield "every due time is 00:00, the start of its day. Format them without a time to mean its end."
    # Excel makes dates of those texts that fit its own day order, and leaves the others as text.
    texts = [cell for cell in cells if not isinstance(cell, Timed)]
    dates = [cell for cell in cells if isinstance(cell, Timed) and 0 < cell.days < 200_000] if texts else []
    if dates and Evidence.of(texts).day_orders and all(each.when().day <= 12 for each in dates):
        yield "some dates are text and some are not. Check that Excel has not swapped day and month in these."
