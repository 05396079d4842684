"""Years of work, which nearly always come from a time or a quantity that was misread."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.questions import Option, Question, option
from lsdesk.files.importing.report import ColumnReport
from lsdesk.files.importing.sense.doubts import SIZE, accepting, column_behind
from lsdesk.files.importing.sense.workload import (
    HOURS_A_YEAR,
    Work,
    Workload,
    format_hours,
    format_years,
    steps_left,
    time_of,
    workload_of,
)
from lsdesk.model.clock import SECONDS
from lsdesk.model.routes import Mode
from lsdesk.model.settings import SETTINGS
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration

_MOST_HOURS = HOURS_A_YEAR  # round the clock; on one shift, that is over four years
_LONG_LIST, _ORDINARY_HOURS = 1000, 100  # so many orders with operations this short do add up to years
_SOURCES = {"unit_time": ("unit_time",), "setup_time": ("setup_time",), "sublot_time": ("sublot_time", "order_time")}
_UNITS = SETTINGS.by_key["time_unit"].choices

_Reading = tuple[str, str, str, Callable[[float, float], float]]  # label, kind, value; a time anew, given the size


def doubt_size(shop: Shop, workload: Workload, origin: Origin, choices: Choices) -> Question | None:
    if workload.span <= _MOST_HOURS or workload.longest is None:
        return None
    longest, busiest = workload.longest, workload.busiest
    symptom = f'order "{longest.name}" takes {format_years(longest.hours)}'
    if busiest and busiest.hours > 2 * longest.hours:
        symptom = f'machine "{busiest.name}" has {format_years(busiest.hours)} of work'
    right = option("It is right", accepting(choices, SIZE))
    is_ordinary = workload.hours / workload.operations < _ORDINARY_HOURS and longest.hours <= _MOST_HOURS
    if workload.orders >= _LONG_LIST and is_ordinary:
        origin.report.note("Orders", f"{symptom}. If the list holds closed orders, leave them out.")
        return None
    cause = _odd_quantities(shop, origin) or _odd_order(shop, workload, longest, origin) or _odd_times(shop, origin)
    return replace(cause, text=f"{symptom}, round the clock. {cause.text}", options=(*cause.options, right))


def _odd_quantities(shop: Shop, origin: Origin) -> Question | None:
    """Order numbers and dates are large and lie close together."""
    quantities, records = [order.quantity for order in shop.orders.values()], origin.tables.get("orders")
    if not records or not (column := column_behind(origin.report, records[0], "quantity")):
        return None
    if len(set(quantities)) < 2 or min(quantities) < 10_000 or max(quantities) > 1.2 * min(quantities):
        return None
    text = f'The quantities under "{column.title}", such as {quantities[0]:.0f}, look like order numbers or dates.'
    sheet = records[0].sheet.name
    advice = origin.report.worded("Say which column is the quantity.", 'Use --column "TITLE=quantity".')
    return Question(sheet, f"{text} {advice}", (), sheet, column.title)


def _odd_order(shop: Shop, workload: Workload, longest: Work, origin: Origin) -> Question | None:
    """One slip of the finger, where the other orders are ordinary."""
    if workload.orders < 3 or workload.hours - longest.hours > min(_MOST_HOURS, longest.hours / 20):
        return None
    order = shop.orders[longest.name]
    step, size = max(steps_left(order), key=lambda each: time_of(_fastest(each[0].modes.values(), each[1]), each[1]))
    mode = _fastest(step.modes.values(), size)
    text = f"It has {size:,.10g} pieces, and step {step.name} takes {format_duration(shop.clock, mode.unit_time)} each"
    text += f" after a setup of {format_duration(shop.clock, mode.setup_time)}." if mode.setup_time else "."
    record = next((each for each in origin.tables.get("orders", ()) if each.values.get("order") == order.name), None)
    if record is None:
        return Question("Orders", text, ())
    sheet, column = record.sheet.name, column_behind(origin.report, record, "order")
    options = [option("Leave the order out", Choice("omit", order.name, sheet, column.title))] if column else []
    return Question(record.address("quantity"), f"{text} Correct one of these in the file.", tuple(options), sheet)


def _odd_times(shop: Shop, origin: Origin) -> Question:
    key = _largest_part(shop)
    sheets = origin.report.sheets
    columns = [(sheet.name, each) for sheet in sheets for each in sheet.columns if each.key in _SOURCES[key]]
    if not columns:
        return Question("Orders", "Check the quantities, and the times in the routings.", ())
    sheet, column = columns[0]
    unit = column.unit or shop.clock.unit
    read_as = f"{_UNITS[unit].lower()}{' for each piece' * (key == 'unit_time')}" if unit in _UNITS else unit
    text = f'Most of that comes from "{column.title}", which was read as {read_as}. What is it?'
    options = _other_readings(shop, key, columns, unit)
    return Question(sheet, text, tuple(options), sheet, column.title)


def _largest_part(shop: Shop) -> str:
    parts = dict.fromkeys(_SOURCES, 0.0)
    for order in heapq.nlargest(_LONG_LIST, shop.orders_to_make, key=lambda order: order.need):
        for step, size in steps_left(order):
            mode = _fastest(step.modes.values(), size)
            for key in parts:
                parts[key] += getattr(mode, key) * (size if key == "unit_time" else 1)
    return max(parts, key=parts.__getitem__)


def _other_readings(shop: Shop, key: str, columns: list[tuple[str, ColumnReport]], unit: str) -> Iterator[Option]:
    """Only those that end the doubt, each with the work that it would come to."""
    for label, kind, value, reread in _readings(key, unit, shop.clock.unit_seconds, is_lone=len(columns) == 1):

        def timer(mode: Mode, size: float, reread: Callable[[float, float], float] = reread) -> float:
            return time_of(replace(mode, **{key: reread(getattr(mode, key), size)}), size)  # type: ignore[arg-type]

        if 1 / 60 <= (workload := workload_of(shop, timer)).span <= _MOST_HOURS:
            chosen = (Choice(kind, value, sheet, column.title) for sheet, column in columns)
            yield option(f"{label} ({format_hours(workload.hours)} of work)", *chosen)


def _readings(key: str, unit: str, clock_seconds: int, *, is_lone: bool) -> Iterator[_Reading]:
    if (stated := parse_unit(unit)) is None or stated.is_rate:
        return
    seconds = float(stated.seconds)

    def scaled(factor: float) -> Callable[[float, float], float]:
        return lambda time, _: time * factor

    if key == "unit_time" and is_lone:
        yield "The time for the whole order", "column", "order_time", lambda time, size: time / size
    for smaller in [each for each in ("h", "min", "s") if SECONDS[each] < seconds]:
        yield _UNITS[smaller], "unit", smaller, scaled(SECONDS[smaller] / seconds)
    if key == "unit_time":
        for count in (100, 1000) if unit in _UNITS else ():
            yield f"{_UNITS[unit]} per {count}", "unit", f"{unit}/{count}", scaled(1 / count)
        yield "Pieces an hour", "unit", "pcs/h", lambda time, _: time and 3600 * seconds / time / clock_seconds**2


def _fastest(modes: Iterable[Mode], size: float) -> Mode:
    return min(modes, key=lambda mode: time_of(mode, size))
