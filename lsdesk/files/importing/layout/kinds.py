"""What a sheet can hold and a column can mean: the problem's own tables, and what plants keep in their place.

The helper columns and the extra kinds of sheet are read like any other, and then folded into the problem's own.
"""

from functools import cache, partial

from lsdesk.model.columns import Column, Kind, Table
from lsdesk.model.tables import DAYS, MACHINES, PRODUCTS, ROUTINGS, TABLES

_text = partial(Column, kind=Kind.TEXT, help="")
_number = partial(Column, kind=Kind.NUMBER, help="")
_time = partial(Column, kind=Kind.DURATION, help="")
_clock = partial(Column, kind=Kind.CLOCK, help="")
_moment = partial(Column, kind=Kind.MOMENT, help="")
_mark = partial(Column, kind=Kind.FLAG, help="")  # yes or no, or else the cell's text

WEEKDAYS = {day.lower(): day for day in DAYS}
BREAKS = (("break_from", "break_to"), ("break2_from", "break2_to"), ("break3_from", "break3_to"))

_STATUS = _text("status", "Status")
_DONE = _number("done", "Quantity already made")
_SHIPPED = _number("shipped", "Quantity already delivered")
_REMAINING = _number("remaining", "Remaining quantity")
_DATE = _moment("date", "Date")
_SHIFT = _text("shift", "Name of the shift")
_SCRAP_AND_YIELD = (ROUTINGS.by_key["scrap"], _number("yield", "Yield"))
_STAFFING = (_mark("crew", "Crew or skill"), _number("crew_size", "Number of people"), _mark("setter", "Setter needed"))
_OUTSIDE = _mark("outside", "Is subcontracted")
_TURNAROUND = _time("subcontract_time", "Subcontract time")

_HELPERS: dict[str, tuple[Column, ...]] = {
    "orders": (
        *(_REMAINING, _DONE, _SHIPPED, _STATUS),
        _text("priority", "Priority: 1 is the highest"),
        _moment("material_ready", "Material available from"),
        _text("last_step", "Last step completed"),
        _text("next_step", "Next step to do"),
        _number("step_done", "Quantity made at the next step"),
    ),
    "routings": (
        MACHINES.by_key["group"],
        _time("order_time", "Time for the whole order"),
        _number("base_quantity", "Base quantity"),
        _mark("fixed_flag", "Time is fixed"),
        *(_TURNAROUND, _OUTSIDE, _time("wait_time", "Wait after the step")),
        *(_SCRAP_AND_YIELD[1], MACHINES.by_key["efficiency"]),
        _text("parallel_step", "Step: equal ones run side by side"),
        _text("serial_step", "Step: equal ones run in turn"),
        *(_text("tool", "Tool or fixture"), *_STAFFING),
        *(_DONE, _STATUS),
    ),
    "products": _SCRAP_AND_YIELD,
    "machines": (
        _number("count", "Number of machines"),
        _number("load_size", "Load size"),
        _number("cycle_size", "Load size: run times are for a load"),
        *(_OUTSIDE, _TURNAROUND, *_STAFFING),
    ),
    "resources": (_SHIFT, _text("person", "Person")),
    "components": (_number("base_quantity", "Base quantity"), _SCRAP_AND_YIELD[0], _text("level", "Level")),
    "deliveries": (_REMAINING, _SHIPPED, _STATUS),
    "shifts": (
        *(_SHIFT, Column("date", "Date", Kind.DATE, ""), _mark("hours", "Hours, such as 6:00-14:00")),
        *(_moment("begins", "Begins, with its date"), _moment("ends", "Ends, with its date")),
        *(
            _clock(key, f"Break {number} {end}")
            for number, keys in enumerate(BREAKS, 1)
            for key, end in zip(keys, ("from", "to"), strict=True)
        ),
        _text("period", "Work or break"),
        *(_time("break_time", "Length of the break"), _mark("breaks", "Breaks, such as 12:00-12:30")),
        *(_mark(key, DAYS[day]) for key, day in WEEKDAYS.items()),
    ),
    "downtime": (_DATE, _moment("last_day", "Last day off")),
    "overtime": (_DATE,),
    "reported": (_STATUS,),
}


def _some(table: str, *keys: str) -> tuple[Column, ...]:
    return tuple(TABLES[table].by_key[key] for key in keys)


_EXTRA_KINDS = (
    Table("stock", "Stock", "", (PRODUCTS.by_key["product"], PRODUCTS.by_key["on_hand"]), format=2),
    Table("tools", "Tools and fixtures", "", _some("resources", "resource", "count"), format=2),
    Table(
        "subcontractors",
        "Subcontractors",
        "",
        (*_some("machines", "machine", "group", "calendar"), _TURNAROUND),
        format=2,
    ),
    Table("breaks", "Breaks", "", (_SHIFT, *_some("shifts", "day", "from", "to")), format=2),
)
DECLARED = {**TABLES, **{table.key: table for table in _EXTRA_KINDS}}
KINDS = {key: table.title for key, table in DECLARED.items()}


@cache
def columns_of(table: str) -> dict[str, Column]:
    return {column.key: column for column in (*DECLARED[table].columns, *_HELPERS.get(table, ()))}


@cache
def helpers_of(table: str) -> frozenset[str]:
    return frozenset(columns_of(table).keys() - (TABLES[table].by_key.keys() if table in TABLES else ()))


def is_newer(table: str | None) -> bool:
    """Whether it is a kind of sheet that a shop with only machines does not have."""
    return table in DECLARED and DECLARED[table].format > 1
