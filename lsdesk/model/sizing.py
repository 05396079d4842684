"""Into how many sublots, of which sizes, an order may be split."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from lsdesk.model.settings import MOST_SUBLOTS, Settings

SMALLEST = 1e-6  # no sublot is smaller
SIZE_TOLERANCE = 1e-4
USUAL_MAX_SUBLOTS = 4

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sizing:
    need: float
    kind: str  # the setting `sublots`
    whole: bool
    min_count: int
    max_count: int
    min_size: float
    max_size: float
    pack: float  # 0 without packs

    @classmethod
    def of(cls, need: float, rules: Settings) -> Self:
        """The limits that `rules` set for an order that has to make `need` units."""
        pack = rules.pack_size or 0
        smallest = max(SMALLEST, rules.min_sublot_size or float(rules.whole_units))
        largest = rules.max_sublot_size or math.inf
        if pack:
            smallest = math.ceil(smallest / pack) * pack
        usable = largest - largest % pack if 0 < pack <= largest < math.inf else largest
        required = max(USUAL_MAX_SUBLOTS, rules.min_sublots, math.ceil(need / usable))
        return cls(
            need=need,
            kind=rules.sublots,
            whole=rules.whole_units,
            min_count=max(1, min(rules.min_sublots, int(need / smallest))),
            max_count=rules.max_sublots or required,
            min_size=max(SMALLEST, min(rules.min_sublot_size or 0, need)),
            max_size=largest,
            pack=pack,
        )

    @property
    def grain(self) -> float:
        """The step in which sizes go up: a pack, one unit, or 0 for any fraction."""
        return self.pack or float(self.whole)

    @property
    def spread(self) -> float:
        """How much two sublots of one step may differ."""
        return {"equal": self.grain, "identical": 0.0}.get(self.kind, math.inf)

    @cached_property
    def counts(self) -> range:
        """The numbers of sublots for which sizes exist. The most even split decides: it fits if any does."""
        allowed = range(self.min_count, min(self.max_count, MOST_SUBLOTS) + 1)
        fewest = next(filter(self._fits, allowed), None)
        return range(0) if fewest is None else range(fewest, next(filter(self._fits, reversed(allowed))) + 1)

    def made(self, count: int) -> float:
        """The units that `count` sublots make: the need, which identical whole sublots round up."""
        return math.ceil(self.need / count) * count if self.kind == "identical" and self.whole else self.need

    def even_sizes(self, count: int) -> list[float]:
        """The most even split, largest first."""
        return [size for size, times in self._even_split(count) for _ in range(times)]

    def around(self, given: Mapping[int, float], fewest: int = 1, wanted: int = 1) -> list[float] | None:
        """Valid sizes with the `given` ones at their numbers and the rest even, in about `wanted` sublots."""
        fewest, taken = max([fewest, *given]), sum(given.values())
        for count in sorted(self.counts, key=lambda count: abs(count - wanted)):
            if count < fewest:
                continue
            rest = replace(self, need=max(0, round(self.made(count) - taken, 9)), kind="consistent")
            even = iter(rest.even_sizes(count - len(given)) if count > len(given) else ())
            sizes = [given[number] if number in given else next(even) for number in range(1, count + 1)]
            if not any(self.violations(sizes)):
                return sizes
        return None

    def violations(self, sizes: Sequence[float]) -> Iterator[str]:
        """What is wrong with these sizes for one step."""
        count, smallest, largest = len(sizes), min(sizes), max(sizes)
        if not self.min_count <= count <= self.max_count:
            yield f"has {count} sublots, and the rules allow {self.min_count} to {self.max_count}"
        if abs(sum(sizes) - self.made(count)) > SIZE_TOLERANCE:
            yield f"makes {sum(sizes):.10g} units instead of {self.made(count):.10g}"
        if smallest < SMALLEST or smallest < self.min_size - SIZE_TOLERANCE:
            yield f"has a sublot of {smallest:g}, below the minimum size"
        if largest > self.max_size + SIZE_TOLERANCE:
            yield f"has a sublot of {largest:g}, above the maximum size"
        if self.whole and any(_ROUNDING < size % 1 < 1 - _ROUNDING for size in sizes):
            yield "has a sublot that is not a whole number of units"
        if self.pack and sum(abs(math.remainder(size, self.pack)) > SIZE_TOLERANCE for size in sizes) > 1:
            yield f"has more than one sublot that is not full packs of {self.pack:g}"
        if largest - smallest > self.spread + SIZE_TOLERANCE:
            yield f"has sublots from {smallest:g} to {largest:g}, which are not {self.kind}"

    def _even_split(self, count: int) -> list[tuple[float, int]]:
        if not self.grain or self.kind == "identical":
            return [(self.made(count) / count, count)]
        grains = math.floor(self.need / self.grain + _ROUNDING)
        loose = max(0.0, round(self.need - grains * self.grain, 9))
        each, larger = divmod(grains, count)
        size = each * self.grain
        parts = [(size + self.grain, larger), (size + loose, 1), (size, count - larger - 1)]
        return [part for part in parts if part[1]]

    def _fits(self, count: int) -> bool:
        least, most = self.min_size - _ROUNDING, self.max_size + _ROUNDING
        return all(least <= size <= most for size, _ in self._even_split(count))
