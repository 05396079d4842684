"""A title such as "Fixed time" or "Break" has several senses, and the cells under it tell which is meant."""

import re

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block, figure, is_dash
from lsdesk.files.importing.layout.kinds import columns_of
from lsdesk.files.importing.layout.mapping import TELLING
from lsdesk.files.importing.layout.own_layout import is_own_layout
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.sources.cells import ErrorValue, Timed, as_text
from lsdesk.files.importing.vocabulary import is_among, read_title, said_in, word_list
from lsdesk.model.columns import Kind

_WITH_FIGURES = (Kind.NUMBER, Kind.DURATION, Kind.MOMENT, Kind.DATE, Kind.CLOCK)
_SPAN = re.compile(r"\d.*(?:[-–—]|\bto\b|\bbis\b).*\d")
_DATED = re.compile(r"\d+[./-]\d+[./-]\d+")
_MOST_MACHINES = 50


def check_helpers(block: Block, choices: Choices) -> None:
    """Changes the block's columns, but never those that the user has chosen."""
    region, columns = block.region, block.columns
    free = {place for place, title in region.titles.items() if not choices.column_for(region.sheet.name, title)}
    guessed = {key for key, place in columns.items() if place in free}
    if block.table == "routings":
        _fixed_times(block, guessed)
        _load_size(block, free - set(columns.values()))
        if block.order_place is None:
            _drop(block, guessed & {"done", "status"})
    elif block.table == "shifts":
        _spans(block, guessed)
    elif block.table == "components" and "step" in guessed and _is_position(block.title("step")):
        del columns["step"]
    elif block.table == "machines":
        _machines(block, guessed, free - set(columns.values()))
    is_own = is_own_layout(block.table, region.sheet.name, region.titles)
    for key in guessed.intersection(columns).difference(TELLING[block.table]):
        column = columns_of(block.table)[key]
        is_doubtful = key in block.helpers or (column.format > 1 and not is_own)
        texts = _texts(block, key) if is_doubtful and column.kind in _WITH_FIGURES else []
        if 2 * sum(map(_lacks_figures, texts)) > len(texts):
            del columns[key]


def is_flag(text: str) -> bool:
    return squeezed(text) in word_list("yes") or squeezed(text) in word_list("no")


def _is_position(title: str) -> bool:
    """In a bill, "Seq" and "Pos" count its lines."""
    return read_title(title).ranks.get("step", 0) >= 1


def _texts(block: Block, key: str) -> list[str]:
    cells = block.cells(block.columns[key])
    return [as_text(cell) for cell in cells if not is_dash(cell) and not isinstance(cell, ErrorValue)]


def _lacks_figures(text: str) -> bool:
    return not any(map(str.isdigit, text))


def _drop(block: Block, keys: set[str]) -> None:
    for key in keys:
        del block.columns[key]


def _swap(block: Block, key: str, other: str) -> None:
    block.columns.setdefault(other, block.columns.pop(key))


def _fixed_times(block: Block, guessed: set[str]) -> None:
    """ERPNext ticks "Fixed Time", where others give its length."""
    for key in guessed & {"fixed_flag", "sublot_time"}:
        title = read_title(block.title(key))
        if "fixed_flag" in title.ranks:
            are_flags = not title.unit and "unit_time" in block.columns and all(map(is_flag, _texts(block, key)))
            _swap(block, key, "fixed_flag" if are_flags else "sublot_time")


def _load_size(block: Block, spare: set[int]) -> None:
    """A "Batch size" that stands only beside the time for a batch."""
    for place in sorted(spare) if "sublot_time" in block.columns else ():
        if "lot" in read_title(block.region.titles[place]).ranks and block.has_figures(place, besides=(0, 1)):
            rows = [cells for _, cells in block.rows if figure(cells.get(place, 0.0)) > 1]
            if all(figure(cells.get(block.columns["sublot_time"], 0.0)) for cells in rows):
                block.columns.setdefault("load_size", place)


def _spans(block: Block, guessed: set[str]) -> None:
    if "break_time" in guessed and any(map(_SPAN.fullmatch, _texts(block, "break_time"))):
        _swap(block, "break_time", "breaks")
    if "hours" in guessed and {"from", "to"} <= block.columns.keys():
        del block.columns["hours"]
    if {"from", "to"} <= guessed and any(map(has_date, block.cells(block.columns["from"]))):
        _swap(block, "from", "begins")
        _swap(block, "to", "ends")


def has_date(cell: object) -> bool:
    return cell.shows_date and 366 < cell.days < 200_000 if isinstance(cell, Timed) else bool(_DATED.match(str(cell)))


def _machines(block: Block, guessed: set[str], spare: set[int]) -> None:
    is_quantity = "count" in guessed and "count" not in read_title(block.title("count")).ranks
    if is_quantity and not all(text.isdecimal() and 0 < int(text) <= _MOST_MACHINES for text in _texts(block, "count")):
        del block.columns["count"]
    for place in sorted(spare):
        said = {word for cell in block.cells(place) for word in said_in(as_text(cell))}
        if is_among(block.region.titles[place], "type_titles") and not word_list("outside").isdisjoint(said):
            block.columns.setdefault("outside", place)
