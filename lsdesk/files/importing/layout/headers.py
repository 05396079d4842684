"""Rows of titles: over two rows, or for several tables side by side."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from lsdesk.files.importing.layout.mapping import Titles
from lsdesk.files.importing.parsing.units import PIECES, parse_unit
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.sources.cells import Cells, as_text
from lsdesk.files.importing.vocabulary import is_title, read_title

_NAMES = frozenset(["machine", "group", "product", "family", "order", "calendar"])  # under these, "M" is no unit


def titles_in(cells: Cells) -> dict[int, str]:
    return {column: " ".join(as_text(cell).split()) for column, cell in cells.items()}


def is_all_words(cells: Cells) -> bool:
    for cell in cells.values():  # noqa: SIM110  every row of a file comes here, and all() takes twice as long
        if not isinstance(cell, str) or cell[0].isdigit():
            return False
    return True


def with_second_row(titles: Titles, below: Cells) -> dict[int, str] | None:
    """The titles of two rows in one, if the row below holds units or the parts of a wide title."""
    if not below or not is_all_words(below) or (len(titles) == 1 < len(below) and not _is_time(*titles.values())):
        return None
    joined, upper, is_sure = dict(titles), "", False
    spanned = {each for column in below.keys() - titles.keys() for each in (column - 1, column)}  # by a wide title
    for column, lower in titles_in(below).items():
        upper = titles.get(column, upper if column - 1 in below else "")
        bare = lower.strip("()[] .")
        if upper and bare == "%":
            joined[column], is_sure = f"{upper} %", True
            continue
        if lower == upper or not squeezed(lower):
            upper = ""
            continue
        if upper and (parse_unit(bare) or squeezed(bare) in PIECES) and _NAMES.isdisjoint(read_title(upper).ranks):
            joined[column] = f"{upper} ({bare})"
        elif whole := next(filter(is_title, (f"{upper} {lower}", f"{lower} {upper}")), None):
            joined[column] = whole.strip()
        elif is_title(lower) and ("time" in read_title(upper).ranks or (_is_time(upper) and column in spanned)):
            joined[column] = _with_unit(lower, upper)
        elif _is_time(upper) and not is_title(lower) and column in spanned:
            joined[column] = f"{lower} {upper}" if "setup_time" in read_title(upper).ranks else _with_unit(lower, upper)
        elif upper and _is_time(lower) and not is_title(upper) and column not in titles:
            joined[column] = f"{upper} {lower}"
        elif column in titles and is_title(upper):
            return None
        else:
            joined[column] = f"{upper} {lower}".strip()
            continue
        is_sure = True
    # One name under one title is data, even a machine called "Centre".
    return dict(sorted(joined.items())) if is_sure and not (len(below) == 1 and min(below) == min(titles)) else None


def _is_time(title: str) -> bool:
    return not read_title(title).ranks.keys().isdisjoint(("time", "rate", "unit_time", "setup_time"))


def _with_unit(title: str, of: str) -> str:
    return f"{title} ({unit})" if (unit := read_title(of).unit) else title


def side_by_side(titles: Titles, table_of: Callable[[Titles], str | None]) -> Iterator[dict[int, str]]:
    """The titles of each table in the row. An empty column parts two tables only if both are whole without it."""
    places = list(titles)
    first = places[0]
    for before, after in pairwise(places):
        if after - before > 1 and len(places) < 100:
            left = {place: titles[place] for place in places if first <= place <= before}
            right = {place: titles[place] for place in places if place >= after}
            if _are_two(left, right, table_of):
                yield left
                first = after
    yield {place: titles[place] for place in places if place >= first}


def _are_two(left: Titles, right: Titles, table_of: Callable[[Titles], str | None]) -> bool:
    tables = {table_of(left), table_of(right)}
    if None in tables:
        return False
    on_left, on_right = ({key for title in side.values() for key in read_title(title).ranks} for side in (left, right))
    return bool(on_left & on_right) or "settings" in tables or not tables & {"machines", "products"}
