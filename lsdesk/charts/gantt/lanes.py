"""The rows of a chart: machines under their work centres, or steps under their orders."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration, format_share

HEADING_HEIGHT = 20


class Rows(StrEnum):
    MACHINE = "machine"
    ORDER = "order"


@dataclass(frozen=True)
class Arrangement:
    rows: Rows = Rows.MACHINE
    lane_height: float = 30
    collapsed: frozenset[str] = frozenset()  # the headings whose lanes are squeezed into their own row


class Lane(NamedTuple):
    title: str  # empty if it is squeezed
    detail: str
    heading: str | None  # the work centre or order that it is, or stands under
    machine: str | None  # None for a heading
    step: str | None  # only under an order
    top: float = 0
    height: float = 0


def make_lanes(result: Result, arrangement: Arrangement) -> list[Lane]:
    """From top to bottom."""
    lanes, top = [], 0.0
    for heading, members in (_machines if arrangement.rows is Rows.MACHINE else _orders)(result):
        if heading and heading.title in arrangement.collapsed:
            lanes.append(heading._replace(top=top, height=HEADING_HEIGHT))
            each = (HEADING_HEIGHT - 4) / len(members)
            lanes += [lane._replace(title="", top=top + 2 + n * each, height=each) for n, lane in enumerate(members)]
            top += HEADING_HEIGHT
            continue
        for lane in [heading, *members] if heading else members:
            height = HEADING_HEIGHT if lane is heading else arrangement.lane_height
            lanes.append(Lane(*lane[:5], top, height))
            top += height
    return lanes


def work_centres(shop: Shop) -> dict[str, list[str]]:
    """Their machines. One that is in none makes its own."""
    centres = defaultdict(list)
    for machine in shop.machines.values():
        centres[machine.group or machine.name].append(machine.name)
    return centres


def _machines(result: Result) -> Iterator[tuple[Lane | None, list[Lane]]]:
    for centre, machines in work_centres(result.shop).items():
        heading = centre if len(machines) > 1 else None  # a heading over one machine would only take room
        loads = (format_share(round(result.figures.machines[name].load, 2)) for name in machines)
        members = [Lane(name, load, heading, name, None) for name, load in zip(machines, loads, strict=True)]
        yield Lane(heading, "", heading, None, None) if heading else None, members


def _orders(result: Result) -> Iterator[tuple[Lane | None, list[Lane]]]:
    for order in result.shop.orders_to_make:
        lateness = result.figures.orders[order.name].lateness
        detail = f"{format_duration(result.shop.clock, lateness)} late" if lateness else ""
        members = [
            Lane(machine, f"step {step}", order.name, machine, step)
            for step in order.steps
            for machine in sorted({op.machine for op in result.plan.by_step[order.name, step]})
        ]
        yield Lane(order.name, detail, order.name, None, None), members
