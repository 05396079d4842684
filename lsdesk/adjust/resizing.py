"""Splitting, merging and resizing sublots. Unless sublots are variable, a change holds for every step."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.pins import is_lock
from lsdesk.adjust.retime import Adjusted, RefusalError, Wish, best_of
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_count, format_number

_Task = tuple[str, str]  # an order and a step


class _Piece(NamedTuple):
    origin: int  # the sublot whose machines and place in the sequence it takes
    size: float


_Sizes = Mapping[_Task, list[_Piece]]  # the new sublots of these steps


def split(result: Result, *keys: Key) -> Adjusted:
    """Each into halves, as far as whole units and packs allow."""
    sizes: dict[_Task, list[_Piece]] = {}
    for task, numbers in _by_task(result.shop, keys).items():
        pieces, grain = _pieces(result, task, numbers), result.shop.orders[task[0]].sizing.grain
        for number in reversed(numbers):
            size = pieces[number - 1].size
            first = math.ceil(size / grain / 2 - 0.25) * grain if grain else size / 2
            if min(first, size - first) < SIZE_TOLERANCE:
                raise RefusalError(f"A sublot of {format_number(size)} is too small to split.")
            pieces[number - 1 : number] = [_Piece(number, first), _Piece(number, size - first)]
        sizes |= _at_all_steps(result.shop, task, _evened(result.shop, task, pieces))
    return _regrouped(result, sizes)


def merge(result: Result, *keys: Key) -> Adjusted:
    """Those of one order into one, in the place of the earliest. A single one merges with its neighbour."""
    sizes: dict[_Task, list[_Piece]] = {}
    for task, numbers in _by_task(result.shop, keys).items():
        pieces = _pieces(result, task, numbers)
        first, *rest = numbers if numbers[1:] else sorted([*numbers, _neighbour(result, (*task, numbers[0]))])
        pieces[first - 1] = _Piece(first, sum(pieces[number - 1].size for number in (first, *rest)))
        kept = [piece for piece in pieces if piece.origin not in rest]
        sizes |= _at_all_steps(result.shop, task, _evened(result.shop, task, kept))
    return _regrouped(result, sizes)


def make_whole(result: Result, *orders: str) -> Adjusted:
    """Each as one sublot: in the place of its first sublot, of its last, or as its units arrive, whichever is best."""
    shop, by_step = result.shop, result.plan.by_step
    tasks = [(name, step) for name in orders for step in shop.orders[name].steps]
    for task in tasks:
        _pieces(result, task, [op.sublot for op in by_step[task]])  # refuses work that has begun or is released

    def in_place_of(place: int) -> _Sizes:
        return {t: [_Piece(by_step[t][place].sublot, shop.orders[t[0]].sizing_at(t[1]).made(1))] for t in tasks}

    first, last = in_place_of(0), in_place_of(-1)
    other_wishes = [Wish(_wanted(result, first), floating={(*task, 1) for task in tasks}), Wish(_wanted(result, last))]
    return _regrouped(result, first, other_wishes)


def resize(result: Result, key: Key, size: float) -> Adjusted:
    """Its neighbour makes up the difference."""
    pieces, other = _pieces(result, key[:2], [key[2]]), _neighbour(result, key)
    together = pieces[key[2] - 1].size + pieces[other - 1].size
    if not 0 < size < together:
        limit = format_number(together)
        raise RefusalError(f"It shares {limit} units with sublot {other}, so choose a size between 0 and {limit}.")
    pieces[key[2] - 1], pieces[other - 1] = _Piece(key[2], size), _Piece(other, round(together - size, 9))
    return _regrouped(result, _at_all_steps(result.shop, key[:2], pieces))


def _steps(shop: Shop, task: _Task) -> Sequence[str]:
    """Those that have the same sublots as this one."""
    order = shop.orders[task[0]]
    return [task[1]] if order.sizing.kind == "variable" else list(order.steps)


def _by_task(shop: Shop, keys: Iterable[Key]) -> dict[_Task, list[int]]:
    """Their sublot numbers, in order. A sublot that is kept through all steps counts once."""
    numbers = defaultdict(set)
    for order, step, sublot in keys:
        numbers[order, _steps(shop, (order, step))[0]].add(sublot)
    return {task: sorted(own) for task, own in numbers.items()}


def _at_all_steps(shop: Shop, task: _Task, pieces: list[_Piece]) -> dict[_Task, list[_Piece]]:
    return {(task[0], step): pieces for step in _steps(shop, task)}


def _has_begun(shop: Shop, task: _Task, sublot: int) -> bool:
    return any((task[0], step, sublot) in shop.begun for step in _steps(shop, task))


def _pieces(result: Result, task: _Task, changing: Collection[int]) -> list[_Piece]:
    if any(is_lock(pin) and pin.order == task[0] for pin in result.shop.pins):
        raise RefusalError(f"Order {task[0]} is released, so its sizes are locked. Unlock them first.")
    for sublot in changing:
        if _has_begun(result.shop, task, sublot):
            raise RefusalError(f"Sublot {sublot} of order {task[0]} has begun, so its size is settled.")
    return [_Piece(op.sublot, op.quantity) for op in result.plan.by_step[task]]


def _neighbour(result: Result, key: Key) -> int:
    """The next sublot that has not begun, or else the one before."""
    numbers: list[int] = [*range(key[2] + 1, len(result.plan.by_step[key[:2]]) + 1), *range(key[2] - 1, 0, -1)]
    for number in numbers:
        if not _has_begun(result.shop, key[:2], number):
            return number
    raise RefusalError(f"Order {key[0]} has no other sublot{' that has not begun' if numbers else ''}. Split it first.")


def _evened(shop: Shop, task: _Task, pieces: list[_Piece]) -> list[_Piece]:
    sizing = shop.orders[task[0]].sizing
    if sizing.kind not in ("equal", "identical"):
        return pieces
    if any(_has_begun(shop, task, piece.origin) for piece in pieces):
        raise RefusalError(f"Sublots must be {sizing.kind}, and one of this order has begun.")
    return [_Piece(piece.origin, size) for piece, size in zip(pieces, sizing.even_sizes(len(pieces)), strict=True)]


def _regrouped(result: Result, sizes: _Sizes, other_wishes: Iterable[Wish] = ()) -> Adjusted:
    for (order, step), pieces in sizes.items():
        for violation in result.shop.orders[order].sizing_at(step).violations([piece.size for piece in pieces]):
            raise RefusalError(f"Then order {order} {violation}. The Rules page sets these limits.")
    problem = result.shop.problem
    for table in ("pins", "progress"):
        problem = problem.with_rows(table, _renumbered(problem.rows(table), sizes))
    shop = result.shop if problem == result.shop.problem else checked_shop(problem)
    after = best_of(result, shop, [Wish(_wanted(result, sizes)), *other_wishes])
    (order, pieces), *others = {order: pieces for (order, _), pieces in sizes.items()}.items()
    note = f"Order {order} now runs as {' · '.join(format_number(piece.size) for piece in pieces)}."
    note = f"{format_count(len(others) + 1, 'order')} have new sizes." if others else note
    return Adjusted(after, note + consequences(result, after))


def _wanted(result: Result, sizes: _Sizes) -> Plan:
    heirs = defaultdict(list)  # they take the rows of their origins, and so their turns for crews and tools
    for task, pieces in sizes.items():
        for piece, op in zip(pieces, _operations(result.shop, result.plan.by_step[task], pieces), strict=True):
            heirs[*task, piece.origin].append(op)
    return Plan(tuple(new for op in result.plan.operations for new in (heirs[op.key] if op[:2] in sizes else [op])))


def _operations(shop: Shop, old: Sequence[Operation], pieces: list[_Piece]) -> list[Operation]:
    """Halves follow each other on a single machine. Elsewhere they run together, so that a load stays whole."""
    made: list[Operation] = []
    for number, piece in enumerate(pieces, 1):
        op = old[piece.origin - 1]._replace(sublot=number, quantity=piece.size)
        if number > 1 and pieces[number - 2].origin == piece.origin and shop.machines[op.machine].kind == "single":
            middle = (op.start + op.end) / 2
            made[-1], op = made[-1]._replace(end=middle), op._replace(setup_start=middle, start=middle)
        made.append(op)
    return made


def _renumbered(rows: Sequence[Row], sizes: _Sizes) -> list[Row]:
    """Pins and progress stay with their sublots. A pin on one that is merged away goes with it."""
    heirs = {
        (*task, piece.origin): (number, piece.size)
        for task, pieces in sizes.items()
        for number, piece in reversed(list(enumerate(pieces, 1)))
    }
    kept = []
    for row in rows:
        if (row["order"], row["step"]) not in sizes:
            kept.append(row)
        elif heir := heirs.get((row["order"], row["step"], row["sublot"])):
            kept.append({**row, "sublot": heir[0], "quantity": heir[1] if "quantity" in row else None})
    return kept
