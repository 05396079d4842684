"""What is doubtful about a column of durations that can be read."""

import re
from collections.abc import Collection, Iterator

from lsdesk.files.importing.parsing.units import Unit
from lsdesk.files.importing.sources.cells import Cell, Timed
from lsdesk.model.clock import SECONDS

_CLOCK = re.compile(r"\d+:\d\d")


def is_plain_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and cell[-1].isdigit() and ":" not in cell)


def doubts(key: str, cells: Collection[Cell], unit: Unit | None) -> Iterator[str]:
    is_in_hours = unit is not None and (unit.is_clock or unit.seconds >= SECONDS["h"])
    if key == "unit_time" and not is_in_hours and any(_has_two_readings(cell, unit) for cell in cells):
        yield "a time such as 2:30 was read as hours and minutes."
    if unit and unit.is_clock and any(is_plain_number(cell) and cell not in (0, "0") for cell in cells):
        yield f"a number without a colon was read as {'hours' if unit.seconds == SECONDS['h'] else 'minutes'}."
    if unit and unit.seconds >= SECONDS["day"] and key in ("unit_time", "setup_time", "sublot_time"):
        yield "a day was read as 24 hours of work, however long the shifts are."


def _has_two_readings(cell: Cell, unit: Unit | None) -> bool:
    """Under a title in minutes such a text is asked about, but Excel has already made hours of a time cell."""
    if isinstance(cell, Timed):
        return not cell.shows_seconds
    return unit is None and isinstance(cell, str) and bool(_CLOCK.fullmatch(cell))
