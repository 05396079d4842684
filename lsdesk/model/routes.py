"""A product's routing rows as steps that feed each other."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

from lsdesk.model.columns import Row

LOAD_TOLERANCE = 1e-6  # a load may be this much over full

_NUMBERED = re.compile(r"\d+\.?\d*|\.\d+", re.ASCII)


class Need(NamedTuple):
    """How much of a crew or tool a setup and a run take. For a tool, both are the same."""

    resource: str
    setup: float
    run: float


@dataclass(frozen=True, slots=True)
class Mode:
    """What a step takes on one machine. Times and costs are per good finished unit: scrap and efficiency are in."""

    machine: str
    unit_time: float
    setup_time: float = 0
    sublot_time: float = 0
    transfer_time: float = 0
    unit_cost: float = 0
    load_share: float = 0.0  # the share of a load that one unit takes; 0 off batch machines
    recipe: Hashable = None  # work of one recipe may share a load; None off batch machines
    needs: tuple[Need, ...] = ()

    def loads(self, size: float) -> int:
        """How often a sublot pays `sublot_time`: once, or on a batch machine for each load that it fills or begins."""
        return max(1, math.ceil(size * self.load_share - LOAD_TOLERANCE)) if self.load_share else 1

    def run_time(self, size: float) -> float:
        """Of a sublot that runs alone."""
        return self.sublot_time * self.loads(size) + self.unit_time * size


@dataclass(frozen=True)
class Step:
    name: str
    modes: Mapping[str, Mode]  # by machine
    after: tuple[str, ...]  # the steps that feed it
    feeds: tuple[str, ...]
    started: float = 1  # the units that begin it for each good finished unit


def load_time(members: Sequence[tuple[Mode, float]]) -> float:
    """The run time of sublots of these modes and sizes that share a load."""
    longest = max(mode.sublot_time * mode.loads(size) for mode, size in members)
    return longest + sum(mode.unit_time * size for mode, size in members)


def feeders_by_step(rows: Sequence[Row]) -> dict[str, tuple[str, ...]]:
    """For each step of one product, the steps that feed it."""
    names = list(dict.fromkeys(row["step"] for row in rows))
    if all(map(_NUMBERED.fullmatch, names)):
        names.sort(key=float)
    in_line = {name: tuple(names[max(0, index - 1) : index]) for index, name in enumerate(names)}
    return in_line | {row["step"]: row["after"] for row in rows if "after" in row}


def feeders_first(feeders: Mapping[str, tuple[str, ...]]) -> Iterable[str]:
    """The listed order where it works, as it nearly always does."""
    place = {name: index for index, name in enumerate(feeders)}
    if all(place[feeder] < place[name] for name in feeders for feeder in feeders[name]):
        return feeders
    return TopologicalSorter(feeders).static_order()
