"""Which problems the exact method takes, told without building the model."""

import math
from collections import Counter
from collections.abc import Iterator

from lsdesk.model.features import FORMAT_1, Feature, unsupported
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.solve.milp.symmetry import Symmetry

SUPPORTED = FORMAT_1 - {Feature.CALENDARS}
MOST_BINARIES = 5_000
MOST_OPERATIONS = 3_000
MOST_PAIRS = 30_000  # of operations that can meet on a machine: each takes two rows, even where they share a binary
MOST_SIZES = 64  # that a sublot can have, for wip_cost


def refusal(shop: Shop, way_out: str = "Use the method auto") -> str | None:
    """Why the exact method cannot take this problem, or None if it can."""
    if rules := unsupported(shop.features - {Feature.CALENDARS}, SUPPORTED):  # an idle machine may have a calendar
        return f"The exact method does not cover {rules}. {way_out}."
    for order in shop.orders_to_make:
        for machine in (machine for step in order.steps.values() for machine in step.modes):
            if not shop.machines[machine].calendar.always_works:
                return f"The exact method does not cover calendars, and {machine} has shifts or downtime. {way_out}."
        if pays_wip(shop, order) and possible_sizes(order.sizing) is None:
            return (
                f"The exact method does not cover wip_cost with free sizes, as order {order.name} has them. "
                f"{way_out}, or equal sublots."
            )
    for what, count, limit in _measures(shop):
        if count > limit:
            return (
                f"This problem is too large for the exact method: it has {count:,} {what}, and the limit is {limit:,}. "
                f"{way_out}, or allow fewer sublots."
            )
    return None


def binaries(shop: Shop) -> int:
    """About how many yes-or-no decisions the model has."""
    pairs = _pairs(shop)
    count = max(pairs, default=0) if shop.settings.same_sequence else sum(pairs)
    for order in shop.orders_to_make:
        sizing, steps = order.sizing, order.steps.values()
        sublots = sizing.counts[-1]
        count += len(sizing.counts) - 1
        count += sublots * sum(len(step.modes) for step in steps if len(step.modes) > 1)
        if sizing.kind == "variable":
            count += sublots**2 * sum(len(step.after) for step in steps)
        if pays_wip(shop, order):
            count += sublots * len(possible_sizes(sizing) or ())
    return count


def pays_wip(shop: Shop, order: Order) -> bool:
    return Feature.WIP_COST in shop.features and any(step.feeds for step in order.steps.values())


def possible_sizes(sizing: Sizing) -> list[float] | None:
    """Every size that a sublot can have, or None if they are too many to list."""
    if sizing.spread < math.inf or sizing.counts[-1] == 1:
        return sorted({size for count in sizing.counts for size in sizing.even_sizes(count)})
    largest = min(sizing.need, sizing.max_size)
    if not sizing.grain or largest / sizing.grain > MOST_SIZES:
        return None
    multiples = [times * sizing.grain for times in range(int(largest / sizing.grain) + 2)]
    sizes = {round(size + extra, 9) for size in multiples for extra in (0, loose_units(sizing))}
    return sorted(size for size in sizes if sizing.min_size <= size <= largest)


def loose_units(sizing: Sizing) -> float:
    """What is left of the need when all full packs are taken."""
    if not sizing.pack:
        return 0.0
    return max(0.0, round(sizing.need - sizing.pack * math.floor(sizing.need / sizing.pack + 1e-9), 9))


def _measures(shop: Shop) -> Iterator[tuple[str, int, int]]:
    """Each with its limit, the quickest to count first."""
    yield "operations", sum(len(each.steps) * each.sizing.counts[-1] for each in shop.orders_to_make), MOST_OPERATIONS
    yield "yes-or-no decisions", binaries(shop), MOST_BINARIES
    yield "pairs of operations to keep apart", sum(_pairs(shop)), MOST_PAIRS


def _pairs(shop: Shop) -> list[int]:
    """For each machine, the pairs of operations whose order is open."""
    symmetry = Symmetry(shop)
    pieces: Counter[str] = Counter()
    settled: Counter[str] = Counter()
    for order in shop.orders_to_make:
        for step in order.steps.values():
            for machine in step.modes:
                count = 1 if symmetry.is_one_piece(order, step.name, machine) else order.sizing.counts[-1]
                pieces[machine] += count
                if symmetry.in_turn(order, step.name) and symmetry.is_anchored(order, step.name):
                    settled[machine] += math.comb(count, 2)
    return [math.comb(count, 2) - settled[machine] for machine, count in pieces.items()]
