"""Where operations that run at the same time on one machine lie within their lane."""

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

from lsdesk.charts.gantt.timeline import Floats
from lsdesk.model.arrays import Indices

_THINNEST_MEMBER = 0.06  # of a load's bar, so that it can be seen and clicked


def tracks(begins: Sequence[float], ends: Sequence[float], tolerance: float) -> list[int]:
    """For each span, the topmost track that is free. They have to come by their beginning."""
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    found = []
    for begin, end in zip(begins, ends, strict=True):
        while busy and busy[0][0] <= begin + tolerance:
            heappush(free, heappop(busy)[1])
        found.append(heappop(free) if free else len(busy))
        heappush(busy, (end, found[-1]))
    return found


def layers(load: Indices, share: Floats) -> tuple[Floats, Floats]:
    """The members of each load fill its bar from the bottom. Gives each one's top and thickness, as shares of it."""
    thickness = share.clip(_THINNEST_MEMBER, 1)
    thickness /= np.bincount(load, thickness).clip(min=1)[load]
    in_turn = np.argsort(load, kind="stable")
    filled, level = np.cumsum(thickness[in_turn]), np.empty(len(load))
    level[in_turn] = filled - (filled - thickness[in_turn])[np.searchsorted(load[in_turn], load[in_turn])]
    return 1 - level, thickness
