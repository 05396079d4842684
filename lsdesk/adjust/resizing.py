"""Splitting, merging and resizing sublots. Unless sublots are variable, a change holds for every step."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.retime import Adjusted, RefusalError, timed, verified
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_number


class _Piece(NamedTuple):
    origin: int  # the sublot whose machines and place in the sequence it takes
    size: float


def split(result: Result, key: Key) -> Adjusted:
    """Into halves, as far as whole units and packs allow."""
    pieces, place = _pieces(result, key), key[2] - 1
    size, grain = pieces[place].size, result.shop.orders[key[0]].sizing.grain
    first = math.ceil(size / grain / 2 - 0.25) * grain if grain else size / 2
    if min(first, size - first) < SIZE_TOLERANCE:
        raise RefusalError(f"A sublot of {format_number(size)} is too small to split.")
    pieces[place : place + 1] = [_Piece(key[2], first), _Piece(key[2], size - first)]
    return _regrouped(result, key, _evened(result.shop, key, pieces))


def merge(result: Result, key: Key) -> Adjusted:
    """With its neighbour, in the place of the earlier of the two."""
    pieces = _pieces(result, key)
    first, second = sorted((key[2] - 1, _neighbour(result, key) - 1))
    pieces[first] = _Piece(first + 1, pieces[first].size + pieces[second].size)
    del pieces[second]
    return _regrouped(result, key, _evened(result.shop, key, pieces))


def resize(result: Result, key: Key, size: float) -> Adjusted:
    """Its neighbour makes up the difference."""
    pieces, other = _pieces(result, key), _neighbour(result, key)
    together = pieces[key[2] - 1].size + pieces[other - 1].size
    if not 0 < size < together:
        limit = format_number(together)
        raise RefusalError(f"It shares {limit} units with sublot {other}, so choose a size between 0 and {limit}.")
    pieces[key[2] - 1], pieces[other - 1] = _Piece(key[2], size), _Piece(other, round(together - size, 9))
    return _regrouped(result, key, pieces)


def _steps(shop: Shop, key: Key) -> Sequence[str]:
    order = shop.orders[key[0]]
    return [key[1]] if order.sizing.kind == "variable" else list(order.steps)


def _has_begun(shop: Shop, key: Key, sublot: int) -> bool:
    return any((key[0], step, sublot) in shop.begun for step in _steps(shop, key))


def _pieces(result: Result, key: Key) -> list[_Piece]:
    if _has_begun(result.shop, key, key[2]):
        raise RefusalError(f"Sublot {key[2]} has begun, so its size is settled.")
    return [_Piece(op.sublot, op.quantity) for op in result.plan.by_step[key[:2]]]


def _neighbour(result: Result, key: Key) -> int:
    """The next sublot that has not begun, or else the one before."""
    numbers: list[int] = [*range(key[2] + 1, len(result.plan.by_step[key[:2]]) + 1), *range(key[2] - 1, 0, -1)]
    for number in numbers:
        if not _has_begun(result.shop, key, number):
            return number
    raise RefusalError(f"Order {key[0]} has no other sublot{' that has not begun' if numbers else ''}. Split it first.")


def _evened(shop: Shop, key: Key, pieces: list[_Piece]) -> list[_Piece]:
    sizing = shop.orders[key[0]].sizing
    if sizing.kind not in ("equal", "identical"):
        return pieces
    if any(_has_begun(shop, key, piece.origin) for piece in pieces):
        raise RefusalError(f"Sublots must be {sizing.kind}, and one of this order has begun.")
    return [_Piece(piece.origin, size) for piece, size in zip(pieces, sizing.even_sizes(len(pieces)), strict=True)]


def _regrouped(result: Result, key: Key, pieces: list[_Piece]) -> Adjusted:
    order, steps, sizes = key[0], _steps(result.shop, key), [piece.size for piece in pieces]
    for violation in result.shop.orders[order].sizing_at(key[1]).violations(sizes):
        raise RefusalError(f"Then order {order} {violation}. The Rules page sets these limits.")
    heirs = defaultdict(list)  # they take the rows of their origins, and so their turns for crews and tools
    for step in steps:
        for piece, op in zip(pieces, _operations(result.shop, result.plan.by_step[order, step], pieces), strict=True):
            heirs[order, step, piece.origin].append(op)
    rows = (heirs[op.key] if op.order == order and op.step in steps else [op] for op in result.plan.operations)
    wanted = [op for ops in rows for op in ops]
    problem = result.shop.problem
    for table in ("pins", "progress"):
        problem = problem.with_rows(table, _renumbered(problem.rows(table), order, steps, pieces))
    shop = result.shop if problem == result.shop.problem else checked_shop(problem)
    note = f"Order {order} now runs as {' · '.join(map(format_number, sizes))}."
    after = verified(result, shop, timed(shop, Plan(tuple(wanted))))
    return Adjusted(after, note + consequences(result, after))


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


def _renumbered(rows: Sequence[Row], order: str, steps: Sequence[str], pieces: list[_Piece]) -> list[Row]:
    """Pins and progress stay with their sublots. A pin on one that is merged away goes with it."""
    heirs = {piece.origin: (number, piece.size) for number, piece in reversed(list(enumerate(pieces, 1)))}
    kept = []
    for row in rows:
        if row["order"] != order or row["step"] not in steps:
            kept.append(row)
        elif row["sublot"] in heirs:
            number, size = heirs[row["sublot"]]
            kept.append({**row, "sublot": number, "quantity": size if "quantity" in row else None})
    return kept
