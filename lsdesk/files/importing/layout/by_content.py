"""Where titles leave it open which column holds the names, the names that other tables use decide."""

from collections.abc import Iterable

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import as_text


def names_in(blocks: Iterable[Block], *keys: str) -> set[str]:
    places = ((block, block.columns[key]) for block in blocks for key in keys if key in block.columns)
    return {name for block, place in places for name in _names(block.rows, place)}


def follow_names(block: Block, key: str, used: set[str], choices: Choices, report: Report) -> None:
    """If `key`'s column has none of the names `used` elsewhere, take an unused one that is full of them."""
    region, sample = block.region, block.rows[:500]
    if not used or choices.column_for(region.sheet.name, block.title(key)) or used & names_in([block], key, "group"):
        return
    for place, title in region.titles.items():
        names = _names(sample, place)
        is_free = place not in block.columns.values() and not choices.column_for(region.sheet.name, title)
        if is_free and len(names & used) > min(len(names), len(used)) / 2:
            block.columns[key] = place
            report.note(block.heading(key), f'"{title}" was taken as the {key}, since other sheets use these names.')
            return


def drop_false_titles(region: Region, used: set[str]) -> None:
    """A plain list has no titles: what was taken for them is a row like any other."""
    rows = [*region.above, (region.title_row, region.sheet.rows[region.title_row])]
    if used & _names(rows, min(region.titles)):
        region.rows, region.above, region.titles, region.title_row = rows + region.rows, [], {}, 0


def _names(rows: Rows, place: int) -> set[str]:
    return {name_key(as_text(cell)) for cell in {cells[place] for _, cells in rows if place in cells}}
