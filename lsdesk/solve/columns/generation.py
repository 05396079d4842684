"""Both of Cheng's schemes in turn, each started from the other's best plan.

One generates sequences and lets its master choose the counts. The other generates counts and lets its master choose
the sequence. Each adds columns while the relaxed master gains by them, and then solves the master in integers.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from lsdesk.solve.columns.assembly import Lot, lots_of
from lsdesk.solve.columns.just_in_time import just_in_time
from lsdesk.solve.columns.master import Choice, Column, Master, sequence_column, sequence_of
from lsdesk.solve.columns.pricing import Prices, better_sequence, cheap_sequence, cheapest_counts, price
from lsdesk.solve.exact.highs import Listener, Solver, Values
from lsdesk.solve.exact.program import total
from lsdesk.solve.race import Race

MOST_COLUMNS = 10  # that one turn adds, as in the dissertation
_SHARE_OF_TIME = 0.5  # of what is left, for one integer master or one round of moves
_GAIN = 1e-7  # any less is rounding


@dataclass(frozen=True)
class _Scheme:
    master: Callable[[Sequence[Column]], Master]
    subproblem: Callable[[Sequence[Lot], Prices], Column]


def generate(race: Race) -> None:
    _Generation(race).run()


class _Generation:
    def __init__(self, race: Race) -> None:
        self._race, self._lots = race, lots_of(race.shop)
        self._best: set[Choice] = set()
        self._value = math.inf

    def run(self) -> None:
        shop, lots = self._race.shop, self._lots
        over_sequences = _Scheme(lambda columns: Master(shop, lots, sequences=columns), cheap_sequence)
        over_counts = _Scheme(lambda columns: Master(shop, lots, counts=columns), cheapest_counts)
        first = _first_sequences(lots)
        self._solve(over_sequences.master(first[:1]))  # an early plan, in case the time is short
        self._take_turn(over_sequences, list(dict.fromkeys(map(self._improved, first))))
        before = math.inf
        while self._value < before - _GAIN * abs(self._value) and not self._race.is_over:
            before = self._value
            self._take_turn(over_counts, [frozenset(choice for choice in self._best if isinstance(choice[1], int))])
            self._take_turn(over_sequences, [self._improved(self._best)])

    def _improved(self, chosen: Collection[Choice]) -> Column:
        race, master = self._race, Master(self._race.shop, self._lots)
        optimum = Solver(master).relaxation(_SHARE_OF_TIME * race.seconds_left)
        sequence = sequence_of(self._lots, chosen)
        return better_sequence(sequence, lambda column: math.inf if race.is_over else optimum(master.decisions(column)))

    def _take_turn(self, scheme: _Scheme, columns: list[Column]) -> None:
        race, master = self._race, scheme.master(columns)
        for _ in range(MOST_COLUMNS):
            if race.is_over or (duals := Solver(master).prices(race.seconds_left)) is None:
                return
            prices = {choice: duals[row] for choice, row in master.link_rows.items()}
            column, cheapest = scheme.subproblem(self._lots, prices), min(price(each, prices) for each in columns)
            if price(column, prices) >= cheapest - _GAIN * (1 + abs(cheapest)):
                break
            columns.append(column)
            master = scheme.master(columns)
        self._solve(master)

    def _solve(self, master: Master) -> None:
        race, solver = self._race, Solver(master)

        def keep(values: Values) -> None:
            polished = solver.polish(values, total(master.starts.values()), race.seconds_left)
            if polished is not None and (value := master.value(master.lp.objective, polished)) < self._value:
                self._best, self._value = master.chosen(polished), value
                plan = master.plan(polished)
                race.offer(plan)
                if race.shop.settings.wip_cost:
                    race.offer(just_in_time(race.shop, plan))

        start = solver.complete(master.decisions(self._best), race.seconds_left) if self._best else None
        listener = Listener(lambda: race.is_over, on_solution=keep)
        seconds = race.seconds_left * (_SHARE_OF_TIME if self._best else 1)
        if (values := solver.search(seconds, listener, start).values) is not None:
            keep(values)


def _first_sequences(lots: Sequence[Lot]) -> list[Column]:
    """By due date, shortest first, and by Johnson's rule for two stages."""

    def stages(lot: Lot) -> tuple[float, float]:
        lengths = next(iter(lot.profiles.values())).lengths
        return max(lengths[machine] for machine in lot.parts), lengths[lot.assembler]

    def johnson(lot: Lot) -> tuple[bool, float]:
        parts, assembly = stages(lot)
        return (False, parts) if parts < assembly else (True, -assembly)

    sequences = (
        sorted(lots, key=lambda lot: math.inf if lot.order.due is None else lot.order.due),
        sorted(lots, key=lambda lot: sum(stages(lot))),
        sorted(lots, key=johnson),
    )
    return list(dict.fromkeys(map(sequence_column, sequences)))
