"""A Gantt chart made of cells, so that it prints, scrolls and can be searched like the rest of the workbook."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from lsdesk.files import sheet_names
from lsdesk.files.writing.book import Book
from lsdesk.files.writing.cells import ACCENT, HEADING, MUTED, NOTE, PLAIN, RULE, TINT, WHITE, Style
from lsdesk.model.calendar import without
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Machine, Order
from lsdesk.model.usage import loads_of, pauses_of
from lsdesk.model.wording import format_duration
from lsdesk.palette import ORDER_COLOURS

_MOST_CELLS, _MOST_ORDERS, _MOST_LANES = 200, 100, 12
_CELL_WIDTH, _CELLS_A_PAGE = 1.4, 110
_MINUTE, _HOUR, _DAY = 60, 3600, 86400
# In seconds: the time that a cell stands for, and the time from one label of the axis to the next.
_SCALES = (
    *(
        (1, 15),
        (5, _MINUTE),
        (15, 3 * _MINUTE),
        (30, 5 * _MINUTE),
        (_MINUTE, 15 * _MINUTE),
        (2 * _MINUTE, 30 * _MINUTE),
    ),
    *((5 * _MINUTE, _HOUR), (10 * _MINUTE, 2 * _HOUR), (15 * _MINUTE, 3 * _HOUR), (20 * _MINUTE, 4 * _HOUR)),
    *((30 * _MINUTE, 6 * _HOUR), (40 * _MINUTE, 8 * _HOUR), (_HOUR, 12 * _HOUR), (2 * _HOUR, _DAY)),
    *((4 * _HOUR, 2 * _DAY), (12 * _HOUR, 7 * _DAY)),
)
_IDLE = Style(rule_below=RULE)
_OFF = _IDLE._replace(fill="EEEEEE")
_SETUP = _IDLE._replace(fill=MUTED)
_PAUSE = _IDLE._replace(fill="B8C0C8")
_AXIS = Style(size=9, colour=ACCENT, fill=TINT)
_CHARACTERS_PER_CELL = 1.5

_Loads = Mapping[Key, Sequence[Operation]]  # the members, by the first of them


class _Grid(NamedTuple):
    origin: float
    cell: float
    cells: int
    cells_per_label: int

    def cell_at(self, moment: float) -> int:
        return int((moment - self.origin) // self.cell)


def add_gantt_sheet(book: Book, result: Result) -> None:
    shop, grid = result.shop, _grid(result)
    names_width = min(30, max(10, *(len(name) + 3 for name in (*shop.machines, *shop.orders))))
    sheet = book.add_sheet(sheet_names.GANTT, [names_width, *[_CELL_WIDTH] * grid.cells], grid=False)
    sheet.freeze(rows=4, columns=1)
    sheet.print_across(math.ceil(grid.cells / _CELLS_A_PAGE))
    sheet.add_row([("Gantt chart", HEADING)], height=22)
    key = "Colours are orders, ! marks a late one, dark grey is setup, light grey is off shift."
    loads = {load.members[0].key: load.members for load in loads_of(shop, result.plan)}
    sheet.add_row(
        [(f"A cell is {format_duration(shop.clock, grid.cell)} and shows what fills most of it. {key}", NOTE)]
    )
    for labels in _axis_labels(result, grid):
        sheet.add_row([(None, _AXIS), *((label, _AXIS._replace(rule_left=label and ACCENT)) for label in labels)])
    colours = {name: _lightened(ORDER_COLOURS[n % len(ORDER_COLOURS)]) for n, name in enumerate(shop.orders)}
    for machine in shop.machines.values():
        for number, lane in enumerate(_lanes(machine, result.plan.by_machine.get(machine.name, ()), loads)):
            bars = _bars(result, _contents(result, machine, lane, grid), colours, loads)
            sheet.add_row([(None if number else machine.name, _IDLE._replace(bold=True)), *bars], height=26)
    marks = {
        "Mid grey is a pause for a crew.": result.plan.pauses or shop.begun_pauses,
        "+ marks a load that holds other orders too.": loads,
    }
    if more := " ".join(text for text, is_used in marks.items() if is_used):
        sheet.add_row([(more, NOTE)])
    sheet.add_row()
    listed = shop.orders_to_make[:_MOST_ORDERS]
    heading = "Orders" if listed == shop.orders_to_make else f"The first {_MOST_ORDERS} orders"
    sheet.add_row([(f"{heading}, from first setup to finish. ◆ is when due.", NOTE)])
    for order in listed:
        sheet.add_row([(_label(result, order.name), _IDLE), *_span(result, order, grid, colours[order.name])])


def _grid(result: Result) -> _Grid:
    clock, makespan = result.shop.clock, result.figures.makespan
    days = math.ceil(makespan / clock.day / _MOST_CELLS * 1.1) or 1
    scales = (*_SCALES, (days * _DAY, 14 * days * _DAY))
    seconds = makespan * clock.unit_seconds
    cell, label = next((scale for scale in scales if seconds <= scale[0] * _MOST_CELLS), scales[-1])
    into_day = clock.start.hour * _HOUR + clock.start.minute * _MINUTE + clock.start.second if clock.start else 0
    lead = into_day % min(label, _DAY)  # so that the labels fall on round times
    per_label = label // cell
    cells = max(1, math.ceil((seconds + lead) / label)) * per_label
    return _Grid(-lead / clock.unit_seconds, cell / clock.unit_seconds, cells, per_label)


def _axis_labels(result: Result, grid: _Grid) -> list[list[str | None]]:
    """Two rows: days above times of day, or just the time from the start in a plan without dates."""
    clock = result.shop.clock
    days: list[str | None] = [None] * grid.cells
    times = days.copy()
    shown = None
    for index in range(0, grid.cells, grid.cells_per_label):
        moment = grid.origin + index * grid.cell
        if not clock.has_date(grid.origin + grid.cells * grid.cell):
            times[index] = format_duration(clock, max(0, moment))
            continue
        when = clock.when(moment)
        if when.date() != shown:
            days[index], shown = f"{when:%a} {when.day} {when:%b}", when.date()
        if grid.cell * grid.cells_per_label < clock.day:
            times[index] = f"{when:%H:%M:%S}".removesuffix(":00")
    return [days, times]


def _lanes(machine: Machine, operations: Sequence[Operation], loads: _Loads) -> list[list[Operation]]:
    """A load is its first member. Operations that overlap on an unlimited machine get a row each, up to a limit."""
    if machine.kind != "unlimited":
        return [[op for op in operations if machine.kind == "single" or op.key in loads]]
    lanes: list[list[Operation]] = []
    for op in operations:
        lane = min(lanes, key=lambda each: max(each[-1].end, op.setup_start), default=None)
        if lane and (lane[-1].end <= op.setup_start or len(lanes) == _MOST_LANES):
            lane.append(op)
        else:
            lanes.append([op])
    return lanes or [[]]


def _contents(
    result: Result, machine: Machine, operations: Sequence[Operation], grid: _Grid
) -> list[Operation | Style]:
    """For each cell, the operation that fills most of it, or the look of a setup, a pause, idling or a break."""
    calendar = machine.calendar
    shares: dict[int, dict[Operation | Style, float]] = defaultdict(lambda: defaultdict(float))
    for op in operations:
        pauses = sorted(pauses_of(result.shop, result.plan, op))
        parts: list[tuple[Operation | Style, float, float]] = [
            *((_SETUP, *span) for span in without([(op.setup_start, op.start)], pauses)),
            *((op, *span) for span in without([(op.start, op.end)], pauses)),
            *((_PAUSE, *span) for span in pauses),
        ]
        for content, begin, end in parts:
            for index in range(grid.cell_at(begin), grid.cell_at(end) + 1):
                left = grid.origin + index * grid.cell
                shares[index][content] += calendar.working_time(max(begin, left), min(end, left + grid.cell))

    def content_of(index: int) -> Operation | Style:
        left, busy = grid.origin + index * grid.cell, shares[index]
        working = calendar.working_time(left, left + grid.cell)
        if busy and sum(busy.values()) * 2 >= working > 0:
            return max(busy, key=busy.__getitem__)
        return _IDLE if working > 0 else _OFF

    return [content_of(index) for index in range(grid.cells)]


def _bars(
    result: Result, contents: Sequence[Operation | Style], colours: dict[str, str], loads: _Loads
) -> Iterator[tuple[str | None, Style]]:
    """The cells of one machine. An order's name runs on over its neighbouring sublots."""

    def caption(content: Operation | Style) -> tuple[str, str] | None:
        if not isinstance(content, Operation):
            return None
        is_mixed = any(each.order != content.order for each in loads.get(content.key, ()))
        return content.order, _label(result, content.order) + "+" * is_mixed

    for captioned, run in groupby(contents, caption):
        cells = list(run)
        if captioned is None:
            yield from ((None, look if isinstance(look, Style) else PLAIN) for look in cells)
            continue
        order, label = captioned
        look = _IDLE._replace(fill=colours[order], size=8)
        for index, op in enumerate(cells):
            named = index == 0 and len(label) <= len(cells) * _CHARACTERS_PER_CELL
            begins = index == 0 or op != cells[index - 1]
            yield label if named else None, look._replace(rule_left=WHITE) if begins else look


def _span(result: Result, order: Order, grid: _Grid, colour: str) -> Iterator[tuple[str | None, Style]]:
    figures, blank = result.figures.orders[order.name], _IDLE._replace(size=8)
    first, last = grid.cell_at(figures.start), grid.cell_at(figures.completion - result.shop.clock.tolerance)
    due = None if order.due is None else grid.cell_at(order.due - result.shop.clock.tolerance)
    for index in range(grid.cells):
        yield "◆" if index == due else None, blank._replace(fill=colour) if first <= index <= last else blank


def _label(result: Result, order: str) -> str:
    return f"{order}!" if result.figures.orders[order].lateness else order


def _lightened(colour: str) -> str:
    """Light enough for dark text."""
    return "".join(f"{round(255 - (255 - channel) * 0.6):02X}" for channel in bytes.fromhex(colour[1:]))
