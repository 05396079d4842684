"""Units that stand apart from their numbers: in a column of their own, or in a note such as "All times in hours"."""

import re
from collections.abc import Iterator

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import Columns, columns_of
from lsdesk.files.importing.layout.regions import Rows
from lsdesk.files.importing.parsing.units import Unit, parse_unit
from lsdesk.files.importing.parsing.words import squeezed, words
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import read_title, word_list
from lsdesk.model.clock import SECONDS
from lsdesk.model.columns import Kind

_CLAUSES = re.compile(r"[,;]|\. | [-–] | and | und | et | y ")
_WORD_START = re.compile(r"\b(?![ie]n\b)[^\W\d]", re.IGNORECASE)
_ANNOUNCING = re.compile(r"(\b(in|en)\s|[(\[:])\s*$", re.IGNORECASE)
_OTHER_TIMES = frozenset(["lead", "delivery", "wait", "queue", "total", "shift"])
_LONGEST = 200


def durations_of(block: Block) -> Columns:
    known = columns_of(block.table)
    return {key: place for key, place in block.columns.items() if known[key].kind is Kind.DURATION}


def unit_columns(block: Block, choices: Choices) -> Columns:
    durations = durations_of(block)
    chosen = {key for key in durations if choices.unit_for(block.region.sheet.name, block.title(key))}
    free = {place for _, cells in block.rows[:50] for place in cells} - set(block.columns.values())
    found = [place for place in sorted(free) if durations and _holds_units(block, place, choices)]
    units: Columns = {}
    for place in found:
        said = set(words(block.region.titles.get(place, "")))
        named = [key for key in durations if said > set(words(block.title(key)))]
        number = re.sub(r"\D", "", block.region.titles.get(place, ""))  # as SAP's VGE01 is the unit of VGW01
        named += [key for key in durations if number and re.sub(r"\D", "", block.title(key)) == number]
        beside = [key for key, other in durations.items() if other == place - 1 and not number]
        if named or number or len(found) > 1:
            units |= dict.fromkeys(named or beside, place)
        elif any("/" in value for value in _values(block, place)):
            units |= dict.fromkeys(durations.keys() & {"unit_time"}, place)  # a setup is not per piece
        else:
            units |= {key: place for key in durations if not parse_unit(read_title(block.title(key)).unit)}
    return {key: place for key, place in units.items() if key not in chosen}


def _holds_units(block: Block, place: int, choices: Choices) -> bool:
    title = block.region.titles.get(place, "")
    if choices.column_for(block.region.sheet.name, title):
        return False
    values = _values(block, place)
    if read_title(title).ranks.get("time_unit", 1) < 1:
        return True
    # A single letter may as well be metres or a size, unless it follows a time.
    follows_time = place - 1 in durations_of(block).values()
    units = [value for value in values if parse_unit(value) and (len(value) > 1 or follows_time or value in "hH")]
    is_about_units = not title or any(map(_speaks_of_units, words(title))) or any("/" in unit for unit in units)
    return is_about_units and len(units) > len(values) / 2


def _speaks_of_units(word: str) -> bool:
    return "time_unit" in read_title(word).ranks or word in word_list("unit_titles")


def _values(block: Block, place: int) -> list[str]:
    return [as_text(cells[place]) for _, cells in block.rows[:200] if place in cells]


def caption_units(block: Block, notes: Rows) -> dict[str, str]:
    """`notes` are the rows of other sheets that may speak of all times. What is nearer overrules them."""
    region, durations = block.region, durations_of(block)
    units = _units_stated(_texts(notes), durations)
    if block.fixed and region.titles and parse_unit(corner := read_title(region.titles[min(region.titles)]).unit):
        units = dict.fromkeys(durations, corner)
    near = [*region.above, *(row for row in region.rows[-10:] if len(row[1]) == 1)]
    if block.is_supplement and len(block.columns) == 1:
        near += block.rows  # a row of a matrix, such as "Setup (h)"
    return units | _units_stated([region.sheet.name, *_texts(near)], durations)


def _texts(rows: Rows) -> list[str]:
    """Each row as one text, for "Unit: | hours", and each of its cells that says something by itself."""
    lines = [list(map(as_text, cells.values())) for _, cells in rows]
    texts = (text for line in lines for text in (" ".join(line), *(each for each in line if " " in each)))
    return [text for text in texts if len(text) < _LONGEST]


def _units_stated(texts: list[str], durations: Columns) -> dict[str, str]:
    units: dict[str, str] = {}
    for subject, stated, unit in (statement for text in texts for statement in _statements(text)):
        concepts = _concepts(subject)
        if "setup_time" in concepts and "time" in durations:
            concepts.add("time")  # of a changeover
        if named := concepts & durations.keys():
            units |= dict.fromkeys(named, stated)
        elif not subject or (concepts & {"time", "time_unit", "rate"} and not _OTHER_TIMES & set(subject[-3:])):
            is_per_piece = unit.is_rate or (not subject and len(words(stated)) > 1)
            units = {key: stated for key in durations if key == "unit_time" or not is_per_piece} | units
    return units


def _statements(text: str) -> Iterator[tuple[list[str], str, Unit]]:
    """The subject and unit of "Run times are in hours" or "Cycle times, seconds". "Week" or "Line D" has none."""
    subject: list[str] = []
    for clause in _CLAUSES.split(text):
        for start in (match.start() for match in _WORD_START.finditer(clause)):
            before, stated = clause[:start], clause[start:].strip(" .)]")
            if (unit := parse_unit(stated)) and (
                _ANNOUNCING.search(before) or (len(stated) > 3 and unit.seconds <= SECONDS["h"])
            ):
                subject = _subject(before) if before.strip() else subject
                yield subject, stated, unit
                break
        else:
            subject = _subject(clause)


def _subject(text: str) -> list[str]:
    return [word for word in words(text) if squeezed(word) not in word_list("linking")]


def _concepts(subject: list[str]) -> set[str]:
    """What the last words mean, in the singular or the plural."""
    spellings = (subject, [word.removesuffix("s") for word in subject])
    phrases = (" ".join(said[-length:]) for length in (3, 2, 1) for said in spellings)
    return set(next((ranks for phrase in phrases if (ranks := read_title(phrase).ranks)), ()))
