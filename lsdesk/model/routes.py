"""A product's routing rows as steps that feed each other."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from lsdesk.model.columns import Row

_NUMBERED = re.compile(r"\d+\.?\d*|\.\d+", re.ASCII)


@dataclass(frozen=True)
class Mode:
    """What a step takes on one machine."""

    machine: str
    unit_time: float
    setup_time: float = 0
    sublot_time: float = 0
    transfer_time: float = 0
    unit_cost: float = 0

    def run_time(self, size: float) -> float:
        return self.sublot_time + self.unit_time * size


@dataclass(frozen=True)
class Step:
    name: str
    modes: Mapping[str, Mode]  # by machine
    after: tuple[str, ...]  # the steps that feed it
    feeds: tuple[str, ...]


def feeders_by_step(rows: Sequence[Row]) -> dict[str, tuple[str, ...]]:
    """For each step of one product, the steps that feed it."""
    names = list(dict.fromkeys(row["step"] for row in rows))
    if all(map(_NUMBERED.fullmatch, names)):
        names.sort(key=float)
    in_line = {name: tuple(names[max(0, index - 1) : index]) for index, name in enumerate(names)}
    return in_line | {row["step"]: row["after"] for row in rows if "after" in row}


def make_steps(rows: Sequence[Row], members: Mapping[str, Iterable[str]]) -> dict[str, Step]:
    """One product's steps, each after those that feed it. `members` gives the machines behind a name."""
    feeders = feeders_by_step(rows)
    modes: dict[str, dict[str, Mode]] = {name: {} for name in feeders}
    for row in rows:
        times = {key: row[key] for key in Mode.__match_args__[1:] if key in row}
        for machine in members[row["machine"]]:
            if machine == row["machine"] or machine not in modes[row["step"]]:
                modes[row["step"]][machine] = Mode(machine, **times)
    return {
        name: Step(name, modes[name], feeders[name], tuple(s for s in feeders if name in feeders[s]))
        for name in _feeders_first(feeders)
    }


def _feeders_first(feeders: Mapping[str, tuple[str, ...]]) -> Iterable[str]:
    """The listed order where it works, as it nearly always does."""
    place = {name: index for index, name in enumerate(feeders)}
    if all(place[feeder] < place[name] for name in feeders for feeder in feeders[name]):
        return feeders
    return TopologicalSorter(feeders).static_order()
