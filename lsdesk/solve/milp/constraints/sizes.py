"""Counts and sizes of sublots."""

import math
from itertools import pairwise

from lsdesk.model.sizing import Sizing
from lsdesk.solve.milp.model import Sublot
from lsdesk.solve.milp.program import Linear, Program, total
from lsdesk.solve.milp.scope import loose_units


def add_sublots(program: Program, sizing: Sizing, tag: str) -> list[Sublot]:
    """One way to split an order."""
    counts = sizing.counts
    used = [1 if n <= counts[0] else program.binary(f"used_{tag}_{n}") for n in range(1, counts[-1] + 1)]
    for earlier, later in pairwise(used):
        program.at_most(later, earlier)
    has_count = {count: used[count - 1] - [*used, 0][count] for count in counts}
    ranges = {count: _size_range(sizing, count) for count in counts}
    sublots = []
    for number, is_used in enumerate(used, 1):
        least = total(ranges[count][0] * has_count[count] for count in counts if count >= number)
        most = total(ranges[count][1] * has_count[count] for count in counts if count >= number)
        size = least
        if any(low != high for low, high in ranges.values()):
            add = program.integer if sizing.whole else program.real
            size = add(f"size_{tag}_{number}", largest_size(sizing))
            program.at_most(least, size)
            program.at_most(size, most)
        sublots.append(Sublot(f"{tag}_{number}", is_used, size))
    if any(low != high for low, high in ranges.values()):
        program.equal(total(sublot.size for sublot in sublots), sizing.need)
        _keep_packs(program, sizing, sublots)
    return sublots


def largest_size(sizing: Sizing) -> float:
    return max(_size_range(sizing, count)[1] for count in sizing.counts)


def most_made(sizing: Sizing) -> float:
    return max(map(sizing.made, sizing.counts))


def _size_range(sizing: Sizing, count: int) -> tuple[float, float]:
    """Equal and identical sublots can only be the most even split, in some order."""
    if sizing.spread < math.inf or count == 1:
        sizes = sizing.even_sizes(count)
        return min(sizes), max(sizes)
    if sizing.whole:
        least = math.ceil(sizing.min_size)
        return least, math.floor(min(sizing.max_size, sizing.need - (count - 1) * least))
    return sizing.min_size, min(sizing.max_size, sizing.need)


def _keep_packs(program: Program, sizing: Sizing, sublots: list[Sublot]) -> None:
    if not sizing.pack:
        return
    loose = loose_units(sizing)
    takes_loose: list[Linear] = [program.binary(f"loose_{sublot.tag}") if loose else 0 for sublot in sublots]
    program.equal(total(takes_loose), 1 if loose else 0)
    for sublot, takes in zip(sublots, takes_loose, strict=True):
        packs = program.integer(f"packs_{sublot.tag}", math.ceil(sizing.need / sizing.pack))
        program.equal(sublot.size, sizing.pack * packs + loose * takes)
        program.at_most(sublot.used, packs + takes)
