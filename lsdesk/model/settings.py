"""Every setting, declared once: as a typed field for the code and as a column for files and editors."""

from dataclasses import dataclass, field, fields
from datetime import date, datetime
from typing import Any

from lsdesk.model.columns import Column, Kind, Table

MOST_SUBLOTS = 1000
NO_IDLE = {"off": "Machines may stand idle", "order": "No gap between an order's sublots", "machine": "No gap at all"}


def _setting(title: str, kind: Kind, help: str, default: Any = None, **details: Any) -> Any:
    return field(default=default, metadata={"title": title, "kind": kind, "help": help, **details})


@dataclass(frozen=True)
class Settings:
    name: str | None = _setting("Name", Kind.TEXT, "The title of this plan.")
    time_unit: str = _setting(
        "Time unit",
        Kind.CHOICE,
        "The unit of every time that is given as a plain number.",
        "min",
        choices={"s": "Seconds", "min": "Minutes", "h": "Hours", "day": "Days"},
    )
    start: datetime | None = _setting(
        "Start", Kind.DATETIME, "The date and time at which the plan begins. Shifts and dates need it."
    )
    now: float | date | None = _setting(
        "Now", Kind.MOMENT, "When replanning: nothing new is planned before this moment. Left empty, it is the start."
    )
    objective: str = _setting(
        "Goal",
        Kind.CHOICE,
        "What makes one plan better than another.",
        "makespan",
        choices={
            "makespan": "Earliest finish",
            "completion": "Short lead times",
            "tardiness": "On-time delivery",
            "cost": "Lowest cost",
        },
    )
    sublots: str = _setting(
        "Sublot sizes",
        Kind.CHOICE,
        "How the sizes of an order's sublots may differ.",
        "consistent",
        choices={
            "equal": "Equal, give or take one",
            "identical": "Identical, rounding the order up",
            "consistent": "Any sizes, kept through all steps",
            "variable": "Any sizes, new at each step",
        },
    )
    whole_units: bool = _setting(
        "Whole units", Kind.FLAG, "Sublots hold whole pieces. Turn it off for litres or metres.", True
    )
    min_sublots: int = _setting(
        "Min sublots",
        Kind.COUNT,
        "The fewest sublots of an order at each step. It yields where an order is too small.",
        1,
        most=MOST_SUBLOTS,
    )
    max_sublots: int | None = _setting(
        "Max sublots",
        Kind.COUNT,
        "The most sublots of an order at each step. Left empty it is 4, or what the other limits require.",
        most=MOST_SUBLOTS,
    )
    min_sublot_size: float | None = _setting(
        "Min sublot size", Kind.NUMBER, "The smallest sublot. An order below it runs as one sublot."
    )
    max_sublot_size: float | None = _setting(
        "Max sublot size", Kind.NUMBER, "The largest sublot, such as what fits in a bin.", positive=True
    )
    pack_size: float | None = _setting(
        "Pack size", Kind.NUMBER, "All sublots of an order but one are multiples of it.", positive=True
    )
    intermingling: bool = _setting(
        "Intermingling", Kind.FLAG, "Other work may run on a machine between an order's sublots.", True
    )
    one_machine: bool = _setting(
        "One machine", Kind.FLAG, "All sublots of an order's step run on the same machine.", False, format=2
    )
    split_penalty: float = _setting(
        "Split penalty",
        Kind.NUMBER,
        "What each sublot beyond an order's first must save, in the goal's unit: time, or cost.",
        0,
        format=2,
    )
    total_sublots: int | None = _setting(
        "Total sublots", Kind.COUNT, "The most sublots over all orders. An order counts its most split step."
    )
    same_sequence: bool = _setting(
        "Same sequence", Kind.FLAG, "All machines follow one common sequence: nothing overtakes.", False
    )
    setups: str = _setting(
        "Setups",
        Kind.CHOICE,
        "Whether a machine can be set up before the sublot is there.",
        "attached",
        choices={"attached": "Need the sublot there", "detached": "May run ahead"},
    )
    no_wait: bool = _setting("No wait", Kind.FLAG, "A sublot goes on the moment it arrives, and never pauses.", False)
    no_idle: str = _setting(
        "No idle", Kind.CHOICE, "Whether a machine may stand idle between two runs.", "off", choices=NO_IDLE
    )
    timing: str = _setting(
        "Start work",
        Kind.CHOICE,
        "Just in time holds work back to save waiting stock. It makes no order late, or later.",
        "early",
        choices={"early": "As early as possible", "just_in_time": "Just in time"},
        format=2,
    )
    buffer: float = _setting(
        "Buffer", Kind.DURATION, "Just in time: how long before its due date an order should be complete.", 0, format=2
    )
    steadiness: str = _setting(
        "Steadiness",
        Kind.CHOICE,
        "How much a change to a running plan has to gain: a new size most, then another machine, then another turn.",
        "steady",
        choices={
            "keep": "Keep everything",
            "steady": "Change what clearly pays",
            "flexible": "Change what helps",
            "afresh": "Plan afresh",
        },
        format=2,
    )
    frozen: float = _setting(
        "Frozen span",
        Kind.DURATION,
        "For this long from Now, a running plan keeps its sequence, machines and sizes, and work only slides.",
        0,
        format=2,
    )
    makespan_cost: float = _setting(
        "Makespan cost", Kind.NUMBER, "Cost per unit of time until the last order is complete.", 0
    )
    late_cost: float = _setting(
        "Late cost", Kind.NUMBER, "Cost per unit of time that an order is late, times its weight.", 0
    )
    transfer_cost: float = _setting(
        "Transfer cost", Kind.NUMBER, "Cost per unit of time that a sublot travels between steps.", 0
    )
    wip_cost: float = _setting(
        "WIP cost", Kind.NUMBER, "Cost per piece and unit of time, from a step to the order's completion.", 0
    )


SETTINGS = Table(
    "settings",
    "Settings",
    "The goal and the rules of the shop.",
    tuple(Column(key=each.name, default=getattr(Settings, each.name), **each.metadata) for each in fields(Settings)),
)

# A row of the products table may override these, and a row of the orders table may override that.
OVERRIDABLE = (
    "min_sublots",
    "max_sublots",
    "min_sublot_size",
    "max_sublot_size",
    "pack_size",
    "intermingling",
    "one_machine",
)
