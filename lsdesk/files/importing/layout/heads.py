"""Crews with a column for each shift, as in "Skill | Early | Late"."""

import re
from collections.abc import Iterable, Iterator

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block, is_dash
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.parsing.words import words
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.vocabulary import read_title

_ENDING = re.compile(r"(?<=...)(ies|y|s|schicht)$")


def head_count_blocks(region: Region, shifts: Iterable[str], choices: Choices, report: Report) -> Iterator[Block]:
    """`shifts` are the names of the shifts and calendars."""
    stems = {name: _stems(name) for name in shifts}
    columns = map_columns("resources", region.sheet.name, region.titles, choices)
    crew = columns.get("resource", min(region.titles, default=0))
    named = {}
    for place, title in region.titles.items():
        fitting = [name for name, own in stems.items() if own and own <= _stems(title)]
        if fitting and place != crew and choices.column_for(region.sheet.name, title) in (None, "count"):
            named[place] = max(fitting, key=lambda name: len(stems[name]))
    named = {place: name for place, name in named.items() if Block(region, "", {}, region.rows).has_figures(place)}
    rows = data_rows(region, "resources", {"resource": crew, "count": min(named)}, report) if named else []
    for place, shift in named.items():
        filled = [row for row in rows if not is_dash(row[1].get(place, "-"))]
        yield Block(region, "resources", {"resource": crew, "count": place}, filled, {"shift": (shift, place)})


def _stems(name: str) -> set[str]:
    """One for "Earlies" and "Early shift"."""
    return {_ENDING.sub("", word) for word in words(name) if "shift" not in read_title(word).ranks}
