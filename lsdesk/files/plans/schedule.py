"""The exported schedule, read back after it may have been sorted, filtered or edited in a spreadsheet."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from lsdesk.files.importing.choices import DAY_ORDERS, Choices
from lsdesk.files.importing.notation import Evidence
from lsdesk.files.importing.parsing.dates import parse_date
from lsdesk.files.importing.parsing.numbers import parse_number
from lsdesk.files.importing.parsing.words import Ambiguous, name_key
from lsdesk.files.importing.sources import read_sheets
from lsdesk.files.importing.sources.cells import Cell, FormattedNumber, Sheet, Timed, as_text
from lsdesk.files.sheet_names import SCHEDULE
from lsdesk.model.calendar import Span
from lsdesk.model.clock import SECONDS, Clock
from lsdesk.model.errors import FileError
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop

_TITLE = re.compile(r"(.*?) *(?:\((\w+)\))?", re.DOTALL)  # such as "Setup start (min)"
_MAY_BE_EMPTY = ("setup_start", "end")  # they follow from the start
_OPTIONAL = ("pauses", "sequence")  # columns that only some shops have
_MOST_COMPLAINTS = 50
_WEEKS_APART = 21  # in days; swapping day and month moves a date by 27 or more
_FLAGS = {"dates": "Say which with --dates dmy or --dates mdy.", "decimal": "Say which with --decimal comma or point."}


def read_schedule(path: Path, shop: Shop, choices: Choices) -> Plan:
    """An empty setup start or end is read as NaN. Raises FileError with every cell that cannot be read."""
    sheet, title_row, columns = _find_schedule(path, choices.encoding)
    rows = {number: cells for number, cells in sheet.rows.items() if number > title_row}
    readers = _readers(shop, replace(sheet, rows=rows), columns, choices)
    operations, pauses, positions, complaints = [], {}, [], []
    for number, cells in rows.items():
        values: dict[str, Any] = {}
        for key in (*Operation._fields, *_OPTIONAL):
            column = columns[key][0] if key in columns else -1
            try:
                values[key] = _read(key, cells.get(column), readers[key])
            except (ValueError, OverflowError) as error:
                complaints.append(f"{sheet.address(number, column)}: {error}")
                if isinstance(error, Ambiguous):  # the same holds for the other rows
                    advice = _FLAGS[error.topic] if choices.names_options else "Save the schedule as .xlsx."
                    raise FileError(f"{complaints[-1]} {advice}") from None
        if not complaints:
            operations.append(op := Operation._make(values[key] for key in Operation._fields))
            positions.append(values["sequence"])
            if values["pauses"]:
                pauses[op.key] = values["pauses"]
    if complaints:
        more = [f"And {len(complaints) - _MOST_COMPLAINTS} more."] if complaints[_MOST_COMPLAINTS:] else []
        raise FileError("\n".join([*complaints[:_MOST_COMPLAINTS], *more]))
    return Plan(_in_sequence(operations, positions), pauses)


def _in_sequence(operations: Sequence[Operation], positions: Sequence[float | None]) -> tuple[Operation, ...]:
    """In the sequence in which they were timed. A row without a number follows all that begin no later."""

    def turn(row: int) -> tuple[float, float, bool]:
        op = operations[row]
        return op.start if math.isnan(op.setup_start) else op.setup_start, op.start, positions[row] is None

    ranks, reached = {}, -math.inf
    for row in sorted(range(len(operations)), key=turn):
        position = positions[row]
        reached = reached if position is None else max(reached, position)
        ranks[row] = (reached, 1) if position is None else (position, 0)
    return tuple(operations[row] for row in sorted(ranks, key=ranks.__getitem__))


def _find_schedule(path: Path, encoding: str | None) -> tuple[Sheet, int, dict[str, tuple[int, str | None]]]:
    """The sheet, the row of its titles, and for each field its column and the unit in its title."""
    sheets = read_sheets([path], encoding)
    needed = [key for key in Operation._fields if key not in _MAY_BE_EMPTY]
    for sheet in [sheet for sheet in sheets if sheet.name == SCHEDULE] or sheets:
        for number in list(sheet.rows)[:20]:
            columns: dict[str, tuple[int, str | None]] = {}
            for column, cell in sheet.rows[number].items():
                if title := _TITLE.fullmatch(as_text(cell).lower()):
                    columns.setdefault(title[1].replace(" ", "_"), (column, title[2]))
            if all(key in columns for key in needed):
                return sheet, number, columns
    titles = ", ".join(key.capitalize() for key in needed)
    raise FileError(f'"{path.name}" holds no schedule. It needs a sheet with the columns {titles}.')


def _readers(
    shop: Shop, sheet: Sheet, columns: Mapping[str, tuple[int, str | None]], choices: Choices
) -> dict[str, Callable[[Cell], object]]:
    def cells_of(*keys: str) -> set[Cell]:
        places = [columns[key][0] for key in keys if key in columns]
        return {cells[place] for cells in sheet.rows.values() for place in places if place in cells}

    moments = {key: columns.get(key, (-1, None)) for key in ("setup_start", "start", "end")}
    notation = Evidence.of(cells_of("quantity", *moments)).notation(choices, Evidence())
    day_order, decimal = notation.day_order or _nearer_order(cells_of("start"), shop), notation.decimal or sheet.decimal
    return {
        "order": _namer(shop.orders),
        "step": _namer(step for product in shop.products.values() for step in product.steps),
        "machine": _namer(shop.machines),
        "sublot": _count,
        "quantity": partial(_number, decimal=decimal),
        "sequence": partial(_number, decimal=decimal),
        "pauses": partial(_pauses, partial(_moment, shop.clock, columns.get("pauses", (-1, None))[1], day_order, ".")),
        **{key: partial(_moment, shop.clock, unit, day_order, decimal) for key, (_, unit) in moments.items()},
    }


def _nearer_order(starts: Iterable[Cell], shop: Shop) -> str | None:
    """Whether 3/1/2027 has the day first. The wrong reading begins before the plan does, or weeks after the other."""
    if shop.clock.start is None:
        return None
    texts, lags = [cell for cell in starts if isinstance(cell, str)], {}
    for order in DAY_ORDERS:
        with suppress(ValueError):
            moments = [shop.clock.moment(parse_date(text, order)) / shop.clock.day for text in texts]
            if min(moments) >= -1:
                lags[max(moments)] = order
    is_clear = len(lags) == 1 or (lags and max(lags) - min(lags) >= _WEEKS_APART)
    return lags[min(lags)] if is_clear else None


def _read(key: str, cell: Cell | None, reader: Callable[[Cell], object]) -> object:
    if cell is None and key in (*_MAY_BE_EMPTY, *_OPTIONAL):
        return math.nan if key in _MAY_BE_EMPTY else None
    if cell is None:
        raise ValueError(f"the {key} is empty. Fill it in, or delete the row.")
    return reader(cell)


def _namer(known: Iterable[str]) -> Callable[[Cell], str]:
    """Reads a name as the problem spells it. One that it does not know is left for the verifier to report."""
    names = set(known)
    spellings: dict[str, set[str]] = {}
    for name in names:
        spellings.setdefault(_loosely(name), set()).add(name)

    def name_in(cell: Cell) -> str:
        text = as_text(cell)
        matches = () if text in names else spellings.get(_loosely(text), ())
        return next(iter(matches)) if len(matches) == 1 else text

    return name_in


def _loosely(name: str) -> str:
    """Without what a spreadsheet may change in a CSV file: a guarding apostrophe, and a code's leading zeros."""
    return name_key(name).lstrip("'").strip().lstrip("0")


def _number(cell: Cell, decimal: str | None = None) -> float:
    if isinstance(cell, FormattedNumber):
        return cell.number
    return cell if isinstance(cell, float) else parse_number(as_text(cell), decimal)


def _count(cell: Cell) -> int:
    if (number := _number(cell)) != int(number):
        raise ValueError(f"{number} is not a sublot's number. Type a whole number from 1.")
    return int(number)


def _pauses(moment: Callable[[Cell], float], cell: Cell) -> tuple[Span, ...]:
    spans = [part.split(" to ") for part in as_text(cell).split(";") if part.strip()]
    if any(len(span) != 2 for span in spans):
        raise ValueError('a pause is typed as "FROM to TO", with a semicolon before the next. Fix it, or clear it.')
    return tuple((moment(begin.strip()), moment(end.strip())) for begin, end in spans)


def _moment(clock: Clock, unit: str | None, day_order: str | None, decimal: str | None, cell: Cell) -> float:
    if isinstance(cell, Timed) and not cell.shows_date:
        raise ValueError(f"{cell} is a time with no date. Type both, such as 2027-03-01 06:00.")
    if not isinstance(cell, Timed) and (unit or clock.start is None):
        return _number(cell, decimal) * (SECONDS.get(unit or "", clock.unit_seconds) / clock.unit_seconds)
    if clock.start is None:
        raise ValueError("a date needs the plan's start. Set Start in the settings, or type a number.")
    if isinstance(cell, Timed):
        return clock.moment(cell.epoch + timedelta(days=cell.days))
    return clock.moment(parse_date(as_text(cell), day_order))
