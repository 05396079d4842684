"""The cell in which a progress row keeps its pauses. Minutes after its start hold in any unit and from any Start."""

import re
from collections.abc import Iterable

from lsdesk.model.calendar import Span, joined
from lsdesk.model.clock import Clock
from lsdesk.model.wording import format_number

_SPAN = re.compile(r"\s*(-?\d{1,9}(?:\.\d+)?)\.\.(-?\d{1,9}(?:\.\d+)?)\s*", re.ASCII)


def pauses_text(clock: Clock, start: float, pauses: Iterable[Span]) -> str:
    minutes = clock.unit_seconds / 60
    return ", ".join("..".join(format_number((at - start) * minutes, 9) for at in span) for span in pauses)


def read_pauses(clock: Clock, start: float, text: str) -> list[Span] | None:
    """None if the text is anything else."""
    spans, minutes = [], clock.unit_seconds / 60
    for part in text.split(",") if text else ():
        if not (match := _SPAN.fullmatch(part)) or float(match[1]) > float(match[2]):
            return None
        spans.append((start + float(match[1]) / minutes, start + float(match[2]) / minutes))
    return joined(spans)
