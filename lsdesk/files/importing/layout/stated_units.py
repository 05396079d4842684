"""Units that stand apart from their numbers: in a column of their own, or in a note such as "All times in hours"."""

import re

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import Columns, columns_of
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.parsing.words import words
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import read_title
from lsdesk.model.columns import Kind

_STATEMENT = re.compile(r"(.*?)(?:\b(?:in|en)\s+|[(\[:]\s*)([^\W\d][^()\[\]:]*?)[\s.)\]]*", re.IGNORECASE)
_LINKING = frozenset(
    ["are", "is", "given", "all", "sind", "alle", "sont", "tous", "les", "son", "estan", "todos", "los"]
)
_LONGEST = 200


def durations_of(block: Block) -> Columns:
    known = columns_of(block.table)
    return {key: place for key, place in block.columns.items() if known[key].kind is Kind.DURATION}


def unit_columns(block: Block, choices: Choices) -> Columns:
    durations = durations_of(block)
    free = {place for _, cells in block.rows[:50] for place in cells} - set(block.columns.values())
    found = [place for place in sorted(free) if durations and _holds_units(block, place, choices)]
    units: Columns = {}
    for place in found:
        said = set(words(block.region.titles.get(place, "")))
        named = [key for key in durations if said > set(words(block.title(key)))]
        beside = [key for key, other in durations.items() if other == place - 1]
        if named or len(found) > 1:
            units |= dict.fromkeys(named or beside, place)
        else:
            units |= {key: place for key in durations if not parse_unit(read_title(block.title(key)).unit)}
    return units


def _holds_units(block: Block, place: int, choices: Choices) -> bool:
    title = block.region.titles.get(place, "")
    if choices.column_for(block.region.sheet.name, title):
        return False
    values = [as_text(cells[place]) for _, cells in block.rows[:200] if place in cells]
    if read_title(title).ranks.get("time_unit", 1) < 1:
        return True
    # A single letter may as well be metres or a size, unless it follows a time.
    follows_time = place - 1 in durations_of(block).values()
    units = [value for value in values if parse_unit(value) and (len(value) > 1 or follows_time or value in "hH")]
    is_about_units = not title or any("time_unit" in read_title(word).ranks for word in words(title))
    return is_about_units and len(units) > len(values) / 2


def caption_units(block: Block) -> dict[str, str]:
    region = block.region
    notes = [cells for _, cells in (*region.above, *(row for row in region.rows[-10:] if len(row[1]) == 1))]
    texts = [cell for cells in notes for cell in cells.values() if isinstance(cell, str) and len(cell) < _LONGEST]
    units: dict[str, str] = {}
    if block.fixed and region.titles and parse_unit(corner := read_title(region.titles[min(region.titles)]).unit):
        units = dict.fromkeys(durations_of(block), corner)
    for clause in (clause for text in texts for clause in re.split(r"[,;]|\. | - | and | und | et | y ", text)):
        match = _STATEMENT.fullmatch(clause.strip())
        if not match or not (unit := parse_unit(match[2])):
            continue
        subject = [word.removesuffix("en").removesuffix("s") for word in words(match[1]) if word not in _LINKING]
        spelled = [word for word in words(match[1]) if word not in _LINKING]
        phrases = (" ".join(said[-length:]) for length in (3, 2, 1) for said in (spelled, subject))
        concepts = next((ranks for phrase in phrases if (ranks := read_title(phrase).ranks)), {})
        if named := concepts.keys() & durations_of(block).keys():
            units |= dict.fromkeys(named, match[2])
        elif (concepts.keys() & {"time", "time_unit"} and "lead" not in spelled) or not spelled:
            units = {key: match[2] for key in durations_of(block) if key == "unit_time" or not unit.is_rate} | units
    return units
