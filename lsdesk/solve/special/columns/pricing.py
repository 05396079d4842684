"""The subproblems: the column that the master's dual values make cheapest."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, permutations

from lsdesk.solve.special.columns.assembly import Lot
from lsdesk.solve.special.columns.master import Choice, Column, sequence_column

Prices = Mapping[Choice, float]

_ROUNDING = 1e-9


def price(column: Column, prices: Prices) -> float:
    return sum(amount for choice, amount in prices.items() if choice in column)


def cheapest_counts(lots: Sequence[Lot], prices: Prices) -> Column:
    """The lots do not interact here, so each takes its cheapest count."""
    return frozenset(min(((lot, count) for count in lot.profiles), key=prices.__getitem__) for lot in lots)


def cheap_sequence(lots: Sequence[Lot], prices: Prices) -> Column:
    """A linear ordering problem. Lots move to their cheapest place until none gains by it."""

    def passing(lot: Lot, other: Lot) -> float:
        return prices.get((other, lot), 0.0) - prices.get((lot, other), 0.0)

    sequence = sorted(lots, key=lambda lot: -sum(passing(lot, other) for other in lots))
    moved = True
    while moved:
        moved = False
        for lot in lots:
            place = sequence.index(lot)
            sequence.remove(lot)
            costs = list(accumulate((passing(lot, other) for other in sequence), initial=0.0))
            if min(costs) < costs[place] - _ROUNDING * (1 + abs(costs[place])):
                place, moved = costs.index(min(costs)), True
            sequence.insert(place, lot)
    return sequence_column(sequence)


def better_sequence(sequence: list[Lot], value: Callable[[Column], float]) -> Column:
    """Moves single lots while that lowers `value`.

    Dual values are nearly blind to the time that one lot's shape forces on the next, as that sits behind a big M.
    """
    best, moved = value(sequence_column(sequence)), True
    while moved:
        moved = False
        for source, target in permutations(range(len(sequence)), 2):
            trial = sequence.copy()
            trial.insert(target, trial.pop(source))
            if (tried := value(sequence_column(trial))) < best - _ROUNDING * (1 + abs(tried)):
                best, sequence, moved = tried, trial, True
    return sequence_column(sequence)
