"""For an ERP, which takes one number an order: the best send-ahead quantity.

With a send-ahead quantity q, an order moves through every step in sublots of q, q, and so on, and last the rest.
"""

import math
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, cycle

from lsdesk.model.errors import NoPlanError
from lsdesk.model.figures import Figures, measure
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.solve.just_in_time import just_in_time
from lsdesk.solve.schedule.retime import retime
from lsdesk.solve.sizes import fixed_parts
from lsdesk.studies.solution_sharing import rank

Sizes = tuple[float, ...]
Split = tuple[Sizes, ...]  # for each step of an order; they differ only where work is reported

_NEARBY_COUNTS = 4  # how far from the plan's count of sublots to look
_STRETCHES = (0, 1 / 3, 2 / 3)  # from the even quantity toward the one that would save a sublot
_FINEST = 0.001  # the step of a quantity in litres or metres
_TURNS = 5


def plan_with_send_ahead(
    best: Result, seconds: float, *, threads: int | None = None, seed: int = 0, stop: Callable[[], bool] = bool
) -> Result:
    """The best plan found in which each order has one send-ahead quantity, starting from `best`.

    An order keeps its sublots where its pins, its progress or its size limits allow no such quantity.
    """
    deadline = time.monotonic() + seconds
    shop = _with_free_sizes(best.shop)
    choices = _choices(shop, best.plan)
    search = _Search(shop, best.plan, {name: options[0] for name, options in choices.items()})
    # Trying other quantities in one sequence takes turns with finding a sequence for the quantities.
    for turns_left in range(_TURNS, 0, -1):
        share = max(0.1, (deadline - time.monotonic()) / turns_left)
        if turns_left % 2:
            search.try_quantities(choices, time.monotonic() + share, stop)
        elif not stop():
            problem = shop.problem.with_rows("pins", _pins(shop, search.sizes))
            problem = problem.with_settings(steadiness="afresh", timing="early")
            start = _resized(shop, search.plan, search.sizes)
            with suppress(NoPlanError):
                found = solve(problem, seconds=share, threads=threads, seed=seed, stop=stop, start_from=start)
                search.offer(found.plan, search.sizes)
    if search.figures is None:
        raise NoPlanError("With one send-ahead quantity for each order, the rules could not be kept.", proven=False)
    return just_in_time(Result(shop, search.plan, search.figures, bound=0.0, unsplit=best.unsplit), best.plan)


class _Search:
    """Keeps the best plan so far. Until `figures` is set, `plan` is only the one to start from."""

    def __init__(self, shop: Shop, plan: Plan, sizes: Mapping[str, Split]) -> None:
        self.shop, self.plan, self.sizes = shop, plan, sizes
        self.figures: Figures | None = None
        self.offer(plan, sizes)

    def offer(self, sequence: Plan, changed: Mapping[str, Split]) -> bool:
        """Tries `sequence` with other sizes for some orders, and says whether that is the best so far."""
        try:
            plan = retime(
                self.shop, _resized(self.shop, sequence, changed if self.figures else {**self.sizes, **changed})
            )
        except NoPlanError:
            return False
        figures = measure(self.shop, plan)
        if (self.figures and rank(figures) >= rank(self.figures)) or verify(self.shop, plan):
            return False
        self.plan, self.figures, self.sizes = plan, figures, {**self.sizes, **changed}
        return True

    def try_quantities(self, choices: Mapping[str, list[Split]], deadline: float, stop: Callable[[], bool]) -> None:
        """Changes one order's quantity at a time, for as long as that helps."""
        trials = [(name, option) for name, options in choices.items() for option in options]
        untried = len(trials)
        for name, option in cycle(trials):
            if not untried or time.monotonic() > deadline or stop():
                return
            is_better = option != self.sizes[name] and self.offer(self.plan, {name: option})
            untried = len(trials) if is_better else untried - 1


def _with_free_sizes(shop: Shop) -> Shop:
    """An ERP lets the last sublot be smaller, which the rule of equal sublots would not."""
    if shop.settings.sublots != "equal":
        return shop
    return checked_shop(shop.problem.with_settings(sublots="consistent"))


def _choices(shop: Shop, plan: Plan) -> dict[str, list[Split]]:
    """For each order that has any, the sublots of the quantities worth trying, those most like its own first."""
    fixed: dict[str, list[Pin]] = defaultdict(list)
    for pin in fixed_parts(shop).values():
        fixed[pin.order].append(pin)
    choices = {
        order.name: [
            split
            for split in dict.fromkeys(_patterns(order, plan, fixed[order.name]))
            if _is_allowed(order, dict(zip(order.steps, split, strict=True)), fixed[order.name])
        ]
        for order in shop.orders_to_make
    }
    return {name: options for name, options in choices.items() if options}


def _is_allowed(order: Order, by_step: Mapping[str, Sizes], pins: Sequence[Pin]) -> bool:
    def holds(pin: Pin, sizes: Sizes) -> bool:
        return pin.sublot <= len(sizes) and (
            pin.quantity is None or abs(sizes[pin.sublot - 1] - pin.quantity) <= SIZE_TOLERANCE
        )

    keeps_limits = not any(any(order.sizing_at(step).violations(sizes)) for step, sizes in by_step.items())
    return keeps_limits and all(holds(pin, by_step[pin.step]) for pin in pins if pin.step in by_step)


def _patterns(order: Order, plan: Plan, pins: Sequence[Pin]) -> Iterator[Split]:
    def sent_ahead(quantity: float) -> Split:
        return tuple(_sent_ahead(order.sizing_at(step), quantity) for step in order.steps)

    sizing, planned = order.sizing, plan.sublot_counts[order.name]
    for count in sorted(sizing.counts, key=lambda count: abs(count - planned))[: 2 * _NEARBY_COUNTS + 1]:
        if count == 1 or sizing.kind == "identical":
            yield tuple(tuple(order.sizing_at(step).even_sizes(count)) for step in order.steps)
            continue
        even, grain = sizing.need / count, sizing.grain or _FINEST
        for stretch in _STRETCHES:
            wanted = even + stretch * (sizing.need / (count - 1) - even)
            yield sent_ahead(round(math.ceil(wanted / grain - 1e-9) * grain, 9))
    yield from (sent_ahead(size) for pin in pins if (size := pin.quantity) and size * sizing.max_count >= sizing.need)


def _sent_ahead(sizing: Sizing, quantity: float) -> Sizes:
    full = math.ceil(sizing.need / quantity - 1e-9) - 1
    return (*[quantity] * full, round(sizing.need - full * quantity, 9))


def _pins(shop: Shop, sizes: Mapping[str, Split]) -> list[Mapping[str, object]]:
    """The problem's own pins, and those that hold each order to its sizes."""
    rows = {(row["order"], row["step"], row["sublot"]): row for row in shop.problem.rows("pins")}
    for name, split in sizes.items():
        steps = list(zip(shop.orders[name].steps, split, strict=True))
        for step, own in steps if shop.orders[name].sizing.kind == "variable" else steps[:1]:
            for sublot, size in enumerate(own, 1):
                pin = rows.get((name, step, sublot), {"order": name, "step": step, "sublot": sublot})
                rows[name, step, sublot] = {**pin, "quantity": size}
    return list(rows.values())


def _resized(shop: Shop, plan: Plan, sizes: Mapping[str, Split]) -> Plan:
    """Its times only give the sequence. A new sublot takes the row of an old one, and so its claim to crews."""
    successors: dict[Key, list[Operation]] = defaultdict(list)
    for name, split in sizes.items():
        steps = [plan.by_step[name, step] for step in shop.orders[name].steps]
        # The search may have run the rest first, where an ERP runs it last: go by turn, not by number.
        for old, own in zip(steps, split, strict=True):
            leaders = old if shop.orders[name].sizing.kind == "variable" else steps[0]
            in_turn = [old[op.sublot - 1] for op in sorted(leaders, key=lambda op: op.start)]
            for key, op in _regrouped(shop, in_turn, own):
                successors[key].append(op)
    operations = (each for op in plan.operations for each in (successors[op.key] if op.order in sizes else [op]))
    return Plan(tuple(shop.begun.get(op.key, op) for op in operations))


def _regrouped(shop: Shop, old: Sequence[Operation], sizes: Sizes) -> Iterator[tuple[Key, Operation]]:
    """Each new sublot takes the machine and the moment, or the load, of the old one that made its middle unit."""
    firsts = list(accumulate((op.quantity for op in old[:-1]), initial=0.0))
    for sublot, (size, last) in enumerate(zip(sizes, accumulate(sizes), strict=True), 1):
        middle = last - size / 2
        index = bisect_right(firsts, middle) - 1
        op = old[index]
        new = op._replace(sublot=sublot, quantity=size)
        moment = op.start + (op.end - op.start) * min(1, (middle - firsts[index]) / op.quantity)
        is_load = shop.machines[op.machine].kind == "batch"
        yield op.key, new if is_load else new._replace(setup_start=moment, start=moment, end=moment)
