"""The best plan of a tiny problem, by trying all sizes, machines, loads and sequences. No method shares its code."""

import math
from itertools import combinations, islice, pairwise, permutations, product

from lsdesk.model.features import Feature
from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation
from lsdesk.model.verify import verify
from tests.solve.brute_timing import Timing


def is_exhaustive(shop):
    """Whether no plan can beat `best_objective`, which tries whole sizes and starts everything as early as it may."""
    return (
        all(
            order.sizing.whole or order.sizing.spread == 0 or order.sizing.max_count == 1
            for order in shop.orders_to_make
        )
        and not shop.features & {Feature.WIP_COST, Feature.CALENDARS, Feature.RESOURCE_CALENDARS}
        and not (Feature.VARIABLE_SUBLOTS in shop.features and (shop.pins or shop.begun))
    )


def best_objective(shop, most_plans=3000):
    """Infinite if none of the plans is valid, and None if they are too many to try."""
    waiting = [(*candidate, ()) for candidate in islice(_candidates(shop), most_plans + 1)]
    if len(waiting) > most_plans:
        return None
    best = math.inf
    for _ in range(3 * most_plans):
        if not waiting:
            return best
        *candidate, hand_overs = waiting.pop()
        timing = Timing(shop, *candidate, hand_overs)
        if not (plan := timing.plan()):
            continue
        if clash := timing.overbooking():  # some two of these uses must not overlap
            waiting += [
                (*candidate, (*hand_overs, (a, b))) for a, b in permutations(clash, 2) if b.key not in shop.begun
            ]
        elif not verify(shop, plan):
            best = min(best, measure(shop, plan).objective)
    return None


def _candidates(shop):
    """Each has every machine's queue of loads, the order in which sublots take components, and who is set up again."""
    for splits in product(*map(_splits, shop.orders_to_make)):
        work = [each for split in splits for each in split if each[:3] not in shop.begun]
        takers = {(demand.order, demand.step) for demand in shop.demands}
        turns = [list(permutations(each[:3] for each in work if each[:2] == task)) for task in sorted(takers)]
        for machines in product(*(shop.orders[order].steps[step].modes for order, step, _, _ in work)):
            ops = [
                Operation(*each[:3], machine, each[3], 0, 0, 0) for each, machine in zip(work, machines, strict=True)
            ]
            for queues in product(*(_queues(shop, machine, ops) for machine in shop.machines.values())):
                yield from product([queues], product(*turns), _subsets(_tool_keepers(shop, queues)))


def _queues(shop, machine, ops):
    ops = [op for op in ops if op.machine == machine.name]
    if machine.kind == "unlimited":
        return [[(op,) for op in ops]]
    splits = _loads(shop, ops) if machine.kind == "batch" else [[(op,) for op in ops]]
    return (queue for loads in splits for queue in permutations(loads))


def _loads(shop, ops):
    """Every way to share loads."""
    if not ops:
        yield []
        return
    first, *rest = ops
    for others in _subsets([op for op in rest if shop.mode(op).recipe == shop.mode(first).recipe]):
        if not others or sum(shop.mode(op).load_share * op.quantity for op in (first, *others)) < 1 + 1e-6:
            yield from ([(first, *others), *more] for more in _loads(shop, [op for op in rest if op not in others]))


def _tool_keepers(shop, queues):
    """The operations that save their setup only by holding a tool."""
    return [
        op.key
        for queue in filter(None, queues)
        for (before, *_), (op, *_) in pairwise([(shop.last_begun.get(queue[0][0].machine),), *queue])
        if before
        and (shop.orders[before.order].product, before.step) == (shop.orders[op.order].product, op.step)
        and shop.machines[op.machine].kind == "single"
        and shop.mode(op).setup_time
        and any(shop.resources[need.resource].is_tool for need in shop.mode(op).needs)
    ]


def _subsets(items):
    return (chosen for count in range(len(items) + 1) for chosen in combinations(items, count))


def _splits(order):
    allowed = [list(_sizes(order.sizing_at(step))) for step in order.steps]
    is_variable = order.sizing.kind == "variable"
    for by_step in product(*allowed) if is_variable else ([each] * len(allowed) for each in allowed[0]):
        yield [
            (order.name, step, number, size)
            for step, sizes in zip(order.steps, by_step, strict=True)
            for number, size in enumerate(sizes, 1)
        ]


def _sizes(sizing):
    for count in range(sizing.min_count, sizing.max_count + 1):
        for sizes in {*_whole_parts(sizing.made(count), count), *permutations(sizing.even_sizes(count))}:
            if len(sizes) == count and not any(sizing.violations(sizes)):
                yield sizes


def _whole_parts(units, count):
    for heads in product(range(1, math.ceil(units)), repeat=count - 1):
        yield *heads, units - sum(heads)
