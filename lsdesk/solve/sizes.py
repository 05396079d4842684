"""Sublot sizes that keep an order's limits and pins."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Key
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, USUAL_MAX_SUBLOTS, Sizing

_FEWEST_STEPS = 6  # of round size in an order


def fixed_parts(shop: Shop) -> dict[Key, Pin]:
    """The pins, and begun work as pins of machine and size."""
    begun = {key: Pin(*key, op.machine, op.quantity, None) for key, op in shop.begun.items()}
    return {pin.key: pin for pin in shop.pins} | begun


class EvenSizes:
    def __init__(self, shop: Shop) -> None:
        self._pins: dict[str, list[Pin]] = defaultdict(list)
        for pin in fixed_parts(shop).values():
            self._pins[pin.order].append(pin)

    def of(self, order: Order, step: str, count: int) -> list[float]:
        """The most even sizes at a step, in the number of sublots nearest to `count` that is allowed."""
        sizing = order.sizing_at(step)
        pins = [pin for pin in self._pins.get(order.name, ()) if pin.step == step or sizing.kind != "variable"]
        if not pins:
            return sizing.even_sizes(min(max(count, sizing.counts[0]), sizing.counts[-1]))
        fixed = {pin.sublot - 1: pin.quantity for pin in pins if pin.quantity is not None}
        agree = all(pin.quantity is None or abs(pin.quantity - fixed[pin.sublot - 1]) <= SIZE_TOLERANCE for pin in pins)
        fewest = max(pin.sublot for pin in pins)
        for each in sorted(sizing.counts if agree else (), key=lambda each: (each > count, abs(each - count))):
            if each >= fewest and not any(sizing.violations(sizes := _around(sizing, fixed, each))):
                return sizes
        reason = f"The pinned or begun sublots of order {order.name} leave no sizes that add up within its limits."
        raise NoPlanError(f"{reason} Unpin one, or widen a limit.", proven=True)

    def fit(self, order: Order, step: str, sizes: list[float]) -> bool:
        """`sizes` are by slot, with 0 for one that is not used. No slot before a pinned one may be unused."""
        used = [size for size in sizes if size]
        return (
            bool(used)
            and not any(order.sizing_at(step).violations(used))
            and all(
                pin.sublot <= len(sizes)
                and all(sizes[: pin.sublot])
                and (pin.quantity is None or abs(pin.quantity - sizes[pin.sublot - 1]) <= SIZE_TOLERANCE)
                for pin in self._pins.get(order.name, ())
                if pin.step == step
            )
        )


def _around(sizing: Sizing, fixed: Mapping[int, float], count: int) -> list[float]:
    rest, free = round(sizing.made(count) - sum(fixed.values()), 9), count - len(fixed)
    sizes = iter(replace(sizing, need=max(0, rest), kind="consistent").even_sizes(free) if free else ())
    return [fixed[index] if index in fixed else next(sizes) for index in range(count)]


def round_size(sizing: Sizing) -> float:
    """The step of round sizes: a pack, or else 1 or 5 times a power of ten. It is 0 where the rules set the sizes."""
    if sizing.spread < math.inf or sizing.counts[-1] == 1:
        return 0.0
    largest = min(sizing.need / max(_FEWEST_STEPS, 1.5 * sizing.counts[-1]), sizing.max_size / 2)
    power = 10.0 ** math.floor(math.log10(largest))
    return sizing.pack or max(sizing.grain, 5 * power if 5 * power <= largest else power)


def sliver_size(sizing: Sizing) -> float:
    """A sublot below a quarter of an even share is not worth carrying."""
    return sizing.need / 4 / max(USUAL_MAX_SUBLOTS, sizing.counts[-1])


def round_sizes(sizing: Sizing, count: int) -> list[float]:
    """The most even split in round sizes, or in any if the limits allow none."""
    sizes = replace(sizing, pack=round_size(sizing)).even_sizes(count)
    return sizing.even_sizes(count) if any(sizing.violations(sizes)) else sizes
