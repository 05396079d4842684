"""Recognises the shop, and sums up a lot in a given number of equal sublots."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from lsdesk.model.features import GOALS, Feature, unsupported
from lsdesk.model.plan import Operation
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.costs import sublot_cost

SUPPORTED = GOALS.union(
    {Feature.EQUAL_SUBLOTS, Feature.IDENTICAL_SUBLOTS, Feature.VARIABLE_SUBLOTS, Feature.PACKS},
    {Feature.RELEASES, Feature.BRANCHES, Feature.SETUPS, Feature.DETACHED_SETUPS},
    {Feature.NO_INTERMINGLING, Feature.SAME_SEQUENCE, Feature.NO_IDLE_IN_ORDER},
)
MOST_LOTS = 25
MOST_COUNTS = 100


class Profile(NamedTuple):
    """All that the master needs to know of a lot in some number of sublots. Each step runs without a gap."""

    lengths: Mapping[str, float]  # by machine, of setup and runs
    lags: Mapping[str, float]  # by part machine, the least time from its start there to the lot's completion
    cost: float  # all that does not depend on when the steps begin


@dataclass(frozen=True, eq=False)
class Lot:
    order: Order
    parts: tuple[str, ...]  # the part machines
    assembler: str
    profiles: Mapping[int, Profile]  # by count

    def operations(self, count: int, starts: Mapping[str, float]) -> Iterator[Operation]:
        """Its operations when it begins on each machine at `starts`."""
        sizes = self.order.sizing.even_sizes(count)
        for step in self.order.steps.values():
            mode = _mode(step)
            free, setup = max(0.0, round(starts[mode.machine], 9)), mode.setup_time
            for number, size in enumerate(sizes, 1):
                end = free + setup + mode.run_time(size)
                yield Operation(self.order.name, step.name, number, mode.machine, size, free, free + setup, end)
                free, setup = end, 0


def refusal(shop: Shop) -> str | None:
    """Why column generation cannot take this problem, or None if it can."""
    orders = shop.orders_to_make
    if not orders or not all(map(_is_assembly, orders)):
        return (
            "The method columns needs two-stage assembly: part steps that feed one last step, "
            "each on one machine of its own. Use the method auto."
        )
    rules = {
        "several orders of one product": len({order.product.name for order in orders}) < len(orders),
        "identical sublots of whole units": any(o.sizing.kind == "identical" and o.sizing.whole for o in orders),
        f"more than {MOST_LOTS} orders": len(orders) > MOST_LOTS,
        f"more than {MOST_COUNTS} sublots in an order": any(o.sizing.counts[-1] > MOST_COUNTS for o in orders),
    }
    rule = unsupported(shop.features, SUPPORTED) or next((rule for rule, applies in rules.items() if applies), None)
    return rule and f"The method columns does not cover {rule}. Use the method auto."


def lots_of(shop: Shop) -> list[Lot]:
    lots = []
    for order in shop.orders_to_make:
        *parts, assembler = (_mode(step).machine for step in order.steps.values())
        profiles = {count: _profile(shop, order, count) for count in order.sizing.counts}
        lots.append(Lot(order, tuple(parts), assembler, profiles))
    return lots


def _mode(step: Step) -> Mode:
    return next(iter(step.modes.values()))


def _is_assembly(order: Order) -> bool:
    *parts, last = steps = order.steps.values()
    machines = [machine for step in steps for machine in step.modes]
    is_two_stage = bool(parts) and len(last.after) == len(parts) and not any(part.after for part in parts)
    return is_two_stage and len(machines) == len(set(machines)) == len(steps)


def _profile(shop: Shop, order: Order, count: int) -> Profile:
    settings, sizes = shop.settings, order.sizing.even_sizes(count)
    *parts, last = modes = [_mode(step) for step in order.steps.values()]
    ends = {each: list(accumulate(map(each.run_time, sizes), initial=each.setup_time))[1:] for each in modes}
    # How long assembly still takes from the moment at which each sublot has to be there.
    length = ends[last][-1]
    to_go = [length - done for done in (0 if settings.setups == "attached" else last.setup_time, *ends[last][:-1])]
    cost = sum(count * sublot_cost(shop, step, _mode(step)) for step in order.steps.values())
    cost += sum(shop.machines[o.machine].setup_cost * o.setup_time + o.unit_cost * order.need for o in modes)
    for part in parts:
        # The master charges for all units from the step's start; they wait only once they are made.
        cost -= settings.wip_cost * sum(size * end for size, end in zip(sizes, ends[part], strict=True))
    lags = {part.machine: part.transfer_time + max(map(sum, zip(ends[part], to_go, strict=True))) for part in parts}
    return Profile({mode.machine: ends[mode][-1] for mode in modes}, lags, cost)
