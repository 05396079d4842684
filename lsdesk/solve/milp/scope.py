"""Which problems the exact method takes, told without building the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from lsdesk.model.features import FORMAT_1, WORKS, Feature, unsupported
from lsdesk.model.material import Demand
from lsdesk.model.routes import Mode
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.solve.milp.horizon import horizon
from lsdesk.solve.milp.symmetry import Symmetry
from lsdesk.solve.milp.working_time import WorkingTime, calendars_in_use

SUPPORTED = (FORMAT_1 | WORKS) - {Feature.RESOURCE_CALENDARS}
# Work that needs a crew may pause at any break, and the others count the hours in which machines are off.
_NOT_WITH_CALENDARS = {Feature.CREWS, Feature.NO_WAIT, Feature.WIP_COST}
INSTANT = 1e-3  # times cannot be trusted to keep anything shorter in order
MOST_BINARIES = 5_000
MOST_OPERATIONS = 3_000
MOST_PAIRS = 30_000  # of operations that can meet on a machine: each takes two rows, even where they share a binary
MOST_SIZES = 64  # that a sublot can have, for wip_cost


def refusal(shop: Shop, way_out: str = "Use the method auto") -> str | None:
    """Why the exact method cannot take this problem, or None if it can."""
    if rules := unsupported(shop.features, SUPPORTED) or next(_against_working_time(shop), None):
        return f"The exact method does not cover {rules}. {way_out}."
    if Feature.REPORTED_WORK in shop.features and (shop.settings.no_wait or shop.settings.same_sequence):
        return f"The exact method does not cover counted work with no_wait or same_sequence. {way_out}."
    for order in shop.orders_to_make:
        for machine, mode in (pair for step in order.steps.values() for pair in step.modes.items()):
            if mode.load_share and may_be_instant(order.sizing, mode):
                return f"The exact method does not cover loads that may take no time, as on {machine}. {way_out}."
        if pays_wip(shop, order) and any(possible_sizes(order.sizing_at(step)) is None for step in order.steps):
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
    return count + sum(_joins(shop)) + sum(_supplies(shop)) + sum(_hand_overs(shop)) + _breaks(shop)


def may_be_instant(sizing: Sizing, mode: Mode) -> bool:
    return mode.run_time(max(sizing.min_size, sizing.whole)) < INSTANT


def may_wait(demand: Demand) -> bool:
    return bool(demand.short and demand.short_from) or any(peg.order or peg.at for peg in demand.pegs)


def is_scarce(shop: Shop, resource: str) -> bool:
    """Whether the machines together can ask for more than there is."""
    most: dict[Hashable, float] = defaultdict(float)
    for order, step, mode in _modes(shop):
        amount = max((max(need.setup, need.run) for need in mode.needs if need.resource == resource), default=0)
        if shop.machines[mode.machine].kind == "unlimited":
            most[order.name, step, mode.machine] = amount * order.sizing.counts[-1]
        else:
            most[mode.machine] = max(most[mode.machine], amount)
    return bool(shop.begun) or sum(most.values()) > shop.resources[resource].availability.most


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


def _against_working_time(shop: Shop) -> Iterator[str]:
    """What keeps the model from counting in the working time of one calendar."""
    calendars = calendars_in_use(shop)
    if len(calendars) > 1:
        yield f"machines that differ in shifts or downtime, as {' and '.join(sorted(calendars.values())[:2])} do"
    if all(calendar.always_works for calendar in calendars):
        return
    yield from (f"{rule} together with shifts or downtime" for rule in sorted(shop.features & _NOT_WITH_CALENDARS))
    suppliers = {peg.order for demand in shop.demands for peg in demand.pegs}
    for order, step, mode in _modes(shop):
        where = f"together with shifts or downtime, as at step {step} of {order.product.name}"
        if mode.transfer_time and (order.steps[step].feeds or order.name in suppliers):
            yield f"transfer times {where}"
        if mode.run_time(order.need) < INSTANT:
            yield f"runs that take no time {where}"


def _breaks(shop: Shop) -> int:
    """The goal asks of each break whether the plan, or each order, ends beyond it."""
    time = WorkingTime.of(shop)
    if time.calendar.always_works:
        return 0
    breaks = sum(begin >= time.worked(shop.now) for begin, _ in time.breaks(horizon(shop, None)))
    return breaks * (1 if shop.settings.objective == "makespan" else len(shop.orders_to_make))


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
            for machine in (name for name in step.modes if shop.machines[name].kind != "unlimited"):
                count = 1 if symmetry.is_one_piece(order, step.name, machine) else order.sizing.counts[-1]
                pieces[machine] += count
                if symmetry.in_turn(order, step.name) and symmetry.is_anchored(order, step.name):
                    settled[machine] += math.comb(count, 2)
    return [math.comb(count, 2) - settled[machine] for machine, count in pieces.items()]


def _modes(shop: Shop) -> Iterator[tuple[Order, str, Mode]]:
    for order in shop.orders_to_make:
        for step in order.steps.values():
            yield from ((order, step.name, mode) for mode in step.modes.values())


def _joins(shop: Shop) -> Iterator[int]:
    """For each recipe on each batch machine, the pairs of operations that may share a load."""
    slots: Counter[Hashable] = Counter()
    for order, _, mode in _modes(shop):
        slots[mode.machine, mode.recipe] += order.sizing.counts[-1] * bool(mode.load_share)
    return (math.comb(count, 2) for count in slots.values())


def _supplies(shop: Shop) -> Iterator[int]:
    """For each demand, the pairs of one of its sublots and a delivery or a sublot of parts."""
    for demand in filter(may_wait, shop.demands):
        lots = sum(shop.orders[peg.order].sizing.counts[-1] for peg in demand.pegs if peg.order)
        lots += len([peg for peg in demand.pegs if peg.at])
        yield shop.orders[demand.order].sizing.counts[-1] * (lots + bool(demand.short))


def _hand_overs(shop: Shop) -> Iterator[int]:
    """For each scarce crew and tool, the ordered pairs of its uses that no one machine keeps apart."""
    uses: dict[str, dict[tuple[str, str], tuple[Hashable, int]]] = defaultdict(dict)
    for order, step, mode in _modes(shop):
        is_confined = len(order.steps[step].modes) == 1 and shop.machines[mode.machine].kind != "unlimited"
        for name, setup, run in mode.needs:
            has_setup = setup and not shop.resources[name].is_tool and bool(mode.setup_time or shop.changeovers)
            count = order.sizing.counts[-1] * (bool(has_setup) + bool(run))
            uses[name][order.name, step] = mode.machine if is_confined else None, count
    for name in (name for name in uses if is_scarce(shop, name)):
        counts: Counter[Hashable] = Counter()
        for machine, count in uses[name].values():
            counts[machine] += count
        confined = [math.perm(each, 2) for machine, each in counts.items() if machine]
        yield math.perm(counts.total(), 2) - sum(confined)
