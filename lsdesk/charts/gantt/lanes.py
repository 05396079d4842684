"""The rows of a chart: machines under their work centres, or steps under their orders; then crews and tools."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from lsdesk.charts.gantt.stacking import tracks
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.wording import format_duration, format_share
from lsdesk.model.workload.providers import Kind, resource_provider, work_centres

HEADING_HEIGHT = 20

_TRACK_HEIGHT = 13
_CROWDED_TRACK_HEIGHT, _ROOMY_TRACKS = 4, 6
_TALLEST = 240
_LOAD_ROOM = 22  # what a batch machine's lane has over the others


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
    heading: str | None  # the work centre, order or kind of resource that it is, or stands under
    machine: str | None  # None for a heading, and empty for a crew or tool
    step: str | None = None  # only under an order
    resource: str | None = None
    has_loads: bool = False
    tracks: Sequence[tuple[Operation, int]] = ()  # where operations may overlap: each with its track, from the top
    top: float = 0
    height: float = 0

    @property
    def is_heading(self) -> bool:
        return self.machine is None

    @property
    def track_count(self) -> int:
        return 1 + max(track for _, track in self.tracks) if self.tracks else 1

    @property
    def margin(self) -> float:
        """Above and below its bars."""
        return 0 if not self.title else 3 if self.has_loads or self.tracks else round(self.height * 0.12)


_Section = tuple[Lane | None, list[Lane]]


def make_lanes(result: Result, arrangement: Arrangement) -> list[Lane]:
    """From top to bottom."""
    lanes, top = [], 0.0
    sections = [*_machines(result), *_resources(result)] if arrangement.rows is Rows.MACHINE else _orders(result)
    for heading, members in sections:
        if heading and heading.title in arrangement.collapsed:
            lanes.append(heading._replace(top=top, height=HEADING_HEIGHT))
            each, squeezed = (HEADING_HEIGHT - 4) / len(members), (lane for lane in members if lane.machine)
            lanes += [lane._replace(title="", top=top + 2 + n * each, height=each) for n, lane in enumerate(squeezed)]
            top += HEADING_HEIGHT
            continue
        for lane in [heading, *members] if heading else members:
            height = HEADING_HEIGHT if lane is heading else _height(lane, arrangement.lane_height)
            lanes.append(Lane(*lane[:8], top, height))
            top += height
    return lanes


def _height(lane: Lane, usual: float) -> float:
    if not lane.tracks:
        return usual + _LOAD_ROOM * lane.has_loads
    count = lane.track_count
    needed = max(min(count, _ROOMY_TRACKS) * _TRACK_HEIGHT, count * _CROWDED_TRACK_HEIGHT) + 2 * lane.margin
    return max(usual, min(needed, _TALLEST))


def _machines(result: Result) -> Iterator[_Section]:
    for centre, machines in work_centres(result.shop).items():
        heading = centre if len(machines) > 1 else None  # a heading over one machine would only take room
        yield Lane(heading, "", heading, None) if heading else None, [_machine(result, x, heading) for x in machines]


def _machine(result: Result, name: str, heading: str | None) -> Lane:
    kind = result.shop.machines[name].kind
    if kind == "unlimited":
        return Lane(name, "", heading, name, tracks=_tracks(result, result.plan.by_machine.get(name, [])))
    load = format_share(round(result.figures.machines[name].load, 2))
    return Lane(name, load, heading, name, has_loads=kind == "batch")


def _resources(result: Result) -> Iterator[_Section]:
    providers = [resource_provider(result.shop, name) for name in result.shop.resources]
    for kind in Kind:
        if members := [Lane(x.name, "", kind.value, "", resource=x.name) for x in providers if x.kind is kind]:
            yield Lane(kind.value, "", kind.value, None), members


def _orders(result: Result) -> Iterator[_Section]:
    overlapping = {name for name, machine in result.shop.machines.items() if machine.kind != "single"}
    for order in result.shop.orders_to_make:
        lateness = result.figures.orders[order.name].lateness
        detail = f"{format_duration(result.shop.clock, lateness)} late" if lateness else ""
        members = []
        for step in order.steps:
            ops = result.plan.by_step[order.name, step]
            for machine in sorted({op.machine for op in ops}):
                stacked = _tracks(result, [op for op in ops if op.machine == machine]) if machine in overlapping else ()
                members.append(Lane(machine, f"step {step}", order.name, machine, step, None, False, stacked))
        yield Lane(order.name, detail, order.name, None), members


def _tracks(result: Result, operations: Sequence[Operation]) -> list[tuple[Operation, int]]:
    ops = sorted(operations, key=lambda op: op.setup_start)
    numbers = tracks([op.setup_start for op in ops], [op.end for op in ops], result.shop.clock.tolerance)
    return list(zip(ops, numbers, strict=True))
