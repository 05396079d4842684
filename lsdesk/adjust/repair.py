"""Repairs a plan for changed data: what still fits keeps its machine, size and turn."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set

from lsdesk.adjust.pins import is_lock
from lsdesk.adjust.records import row_key
from lsdesk.adjust.retime import HAIR, Wish
from lsdesk.adjust.sharing import with_consumers, with_suppliers
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing

_ANY_MACHINE = ""

Sublots = list[tuple[int | None, float]]  # by their new numbers: the number that each had, if any, and its size


def frozen_until(shop: Shop) -> float:
    """Work that was planned to start before this keeps its sequence, machines and sizes."""
    return shop.now + shop.settings.frozen


def frozen_keys(shop: Shop, plan: Plan) -> set[Key]:
    return {op.key for op in plan.operations if op.start < frozen_until(shop)} if shop.settings.frozen else set()


def carried_over(shop: Shop, old: Plan, *, new_from: float, new_sublots: int) -> Wish:
    """A wish for `shop`. New work goes in from the moment `new_from`, in about `new_sublots` sublots.

    A new order that makes parts for an old one goes in at once. No new work goes ahead of the frozen span.
    """
    awaited, earliest = with_suppliers(shop, old.sublot_counts), frozen_until(shop) + HAIR * bool(shop.settings.frozen)
    fixed: dict[str, list[Operation | Pin]] = defaultdict(list)
    pins = {pin.key: pin for pin in shop.pins}
    for key in (*pins, *shop.begun):
        fixed[key[0]].append(pins.get(key) or shop.begun[key])
    elsewhere = _run_elsewhere(shop)
    carried: dict[Key, Operation] = {}  # by the key that each had
    new: list[Operation] = []
    for order in shop.orders_to_make:
        since = earliest if order.name in awaited else max(earliest, new_from)
        for step, sublots in _sublots(order, old, elsewhere, fixed.get(order.name, ()), new_sublots):
            for number, (was, size) in enumerate(sublots, 1):
                key, old_key = (order.name, step, number), (order.name, step, was or 0)
                if op := old.by_key.get(old_key):
                    op = shop.begun.get(key, op)
                    op = op if (op.sublot, op.quantity) == (number, size) else op._replace(sublot=number, quantity=size)
                    carried[old_key] = _as_pinned(op, pins.get(key))
                    continue
                turn = _beside(old, order, step, since)
                turn = (max(turn, earliest) if shop.settings.frozen else turn) - HAIR  # before old work of that moment
                op = shop.begun.get(key) or Operation(*key, _ANY_MACHINE, size, turn, turn, turn)
                new.append(_as_pinned(op, pins.get(key)))
    rows = (*filter(None, map(carried.get, old.by_key)), *new)  # in the old plan's sequence
    moved = [op.key for op in new if op.key not in shop.begun]
    return Wish(Plan(rows, old.pauses), [key for key in moved if key not in pins or is_lock(pins[key])], moved)


def following_parts(shop: Shop, before: Shop, wish: Wish) -> Wish:
    """Orders whose parts now come otherwise take their turns once those are there, and keep no machine waiting."""
    orders = with_consumers(shop, (demand.order for demand in set(shop.demands) - set(before.demands)))
    keys = {op.key for op in wish.plan.operations if op.order in orders} - _held(shop, wish.plan)
    return wish._replace(floating={*wish.floating, *keys})


def around_downtime(shop: Shop, wish: Wish) -> Wish:
    """Work whose machine no longer works when it was planned goes to whichever suits when its turn comes."""
    held = _held(shop, wish.plan)

    def is_hit(op: Operation) -> bool:
        modes = shop.orders[op.order].steps[op.step].modes
        if op.key in held or op.machine not in modes or len(modes) == 1:
            return False
        time_left = shop.machines[op.machine].calendar.working_time(op.start, op.end)
        return time_left < shop.mode(op).run_time(op.quantity) - shop.clock.tolerance

    ops = (op._replace(machine=_ANY_MACHINE) if is_hit(op) else op for op in wish.plan.operations)
    return wish._replace(plan=Plan(tuple(ops), wish.plan.pauses))


def _held(shop: Shop, plan: Plan) -> Set[Key]:
    """The work that keeps its machine and turn."""
    return {*shop.begun, *(pin.key for pin in shop.pins if not is_lock(pin)), *frozen_keys(shop, plan)}


def _run_elsewhere(shop: Shop) -> Set[Key]:
    """The sublots that are recorded on a machine which their routing lacks, and so have left the plan."""
    rows = ((row, shop.orders.get(row.get("order", ""))) for row in shop.problem.rows("progress"))
    steps = ((row, order.steps.get(row["step"])) for row, order in rows if order and order.left)
    return {row_key(row) for row, step in steps if step and row["machine"] not in step.modes}


def _beside(old: Plan, order: Order, step: str, otherwise: float) -> float:
    """A new sublot or step of a known order stays with the rest of it."""
    if siblings := old.by_step.get((order.name, step)):
        return siblings[-1].end
    known = (op.start for name in order.steps for op in old.by_step.get((order.name, name), ()))
    return min(known, default=otherwise)


def _as_pinned(op: Operation, pin: Pin | None) -> Operation:
    if pin is None or is_lock(pin):
        return op
    by = 0.0 if pin.start is None else pin.start - op.start
    machine = pin.machine or op.machine
    return op._replace(machine=machine, setup_start=op.setup_start + by, start=op.start + by, end=op.end + by)


def _sublots(
    order: Order, old: Plan, gone: Set[Key], fixed: Sequence[Operation | Pin], new_sublots: int
) -> Iterator[tuple[str, Sublots]]:
    """For each step. Where all steps have the same sizes, those of the first that the old plan has lead."""
    for steps in [[step] for step in order.steps] if order.sizing.kind == "variable" else [list(order.steps)]:
        sizing, binding = order.sizing_at(steps[0]), [each for each in fixed if each.step in steps]
        given = {each.sublot: each.quantity for each in binding if each.quantity is not None}
        fewest = max((each.sublot for each in binding), default=1)
        known = next((ops for name in steps if (ops := old.by_step.get((order.name, name)))), [])
        known = [op for op in known if op.key not in gone] if gone else known
        sublots = _adjusted(sizing, given, known, _counted_since(order, steps[0], known))
        sizes = [size for _, size in sublots]
        if len(sizes) < fewest or min(sizes) <= 0 or any(sizing.violations(sizes)):
            wanted = len(known) or new_sublots
            sizes = sizing.around(given, fewest, wanted) or sizing.even_sizes(sizing.counts[0])
            sublots = list(enumerate(sizes, 1))
        yield from ((step, sublots) for step in steps)


def _counted_since(order: Order, step: str, known: Sequence[Operation]) -> float:
    """The units of the old sublots that have left the plan because they are counted as made."""
    if not order.left:
        return 0
    counted = order.need + order.finished - order.left[step]
    return max(0, min(counted, sum(op.quantity for op in known) - order.left[step]))


def _adjusted(sizing: Sizing, given: Mapping[int, float], known: Sequence[Operation], counted: float) -> Sublots:
    """The `given` sizes, and the old ones of the other sublots as far as the need allows. They may break its limits.

    What is counted comes off the first of those to start. Any other difference goes to the last, or to a new sublot.
    """
    free = {op.sublot: op.quantity for op in known if op.sublot not in given}
    excess = sum(free.values()) + sum(given.values()) - sizing.made(len(known) or 1)
    if abs(excess) >= SIZE_TOLERANCE and known:
        by_start = [op.sublot for op in sorted(known, key=lambda op: op.start) if op.sublot in free]
        in_front = max(0, min(counted, excess))
        free = _cut(_cut(free, by_start, in_front), list(free)[::-1], excess - in_front)
        free = {number: size for number, size in free.items() if size >= SIZE_TOLERANCE}
        if excess < 0 and free and -excess <= free[max(free)]:
            free[max(free)] = round(free[max(free)] - excess, 9)
        elif excess < 0:
            return []
    others = iter(free.items())
    numbers = range(1, len(given) + len(free) + 1)
    if max(given, default=0) > len(numbers):
        return []
    return [(number, given[number]) if number in given else next(others) for number in numbers]


def _cut(sizes: Mapping[int, float], numbers: Sequence[int], units: float) -> dict[int, float]:
    """With so many units taken off these sublots, in turn."""
    left = dict(sizes)
    for number in numbers:
        units -= (cut := max(0, min(units, left[number])))
        left[number] = round(left[number] - cut, 9)
    return left
