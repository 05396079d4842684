"""How much of a plan's objective may be the luck of the search."""

from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from lsdesk.model.result import Result

_PEERS = 5
_MARGIN = 2  # times the usual spread


class Pair(NamedTuple):
    """Two independent searches of one trial."""

    best: Result  # of the trial, however it was found
    spread: float  # how far the two ended apart


def scale_of(result: Result) -> float:
    """What noise is in proportion to. Lateness is a small difference of large times, so there it is their size."""
    is_lateness = result.shop.settings.objective == "tardiness"
    return max(result.objective, result.figures.makespan if is_lateness else 0) or 1.0


def noise_of(own: Pair, study: Iterable[Pair]) -> float:
    """One pair may agree by chance, so the pairs of the trials with the nearest objectives count for more.

    Those of the whole study would mislead: trials that keep a good start agree, and say nothing of those that lose it.
    """
    peers = sorted(study, key=lambda pair: abs(pair.best.objective - own.best.objective))[:_PEERS]
    spreads = [pair.spread * min(1.0, scale_of(own.best) / scale_of(pair.best)) for pair in peers]
    return max(_MARGIN * fmean(spreads or [0.0]), own.spread / 2)
