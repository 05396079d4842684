"""Both of Cheng's schemes in turn, each started from the other's best plan.

One generates sequences and lets its master choose the counts. The other generates counts and lets its master choose
the sequence. Each adds columns while the relaxed master gains by them, and then solves the master in integers.
"""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from lsdesk.model.errors import NoPlanError
from lsdesk.model.features import Feature
from lsdesk.model.result import Method
from lsdesk.model.shop import Pin
from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.highs import Listener, Solver
from lsdesk.solve.milp.program import Values, total
from lsdesk.solve.schedule.retime import retime
from lsdesk.solve.special.columns.assembly import Lot, lots_of
from lsdesk.solve.special.columns.master import Choice, Column, Master, sequence_column, sequence_of
from lsdesk.solve.special.columns.pricing import better_sequence, cheap_sequence, cheapest_counts, price

MOST_COLUMNS = 10  # that one turn adds, as in the dissertation
_SHARE_OF_TIME = 0.5  # of what is left, for one integer master or one round of moves
_GAIN = 1e-7  # any less is rounding


class Generation:
    def __init__(self, context: SolveContext) -> None:
        self._context, self._lots = context, lots_of(context.shop)
        self._best: set[Choice] = set()
        self._value = math.inf

    def run(self) -> None:
        first = _first_sequences(self._lots)
        self._solve(
            Master(self._context.shop, self._lots, sequences=first[:1])
        )  # an early plan, in case the time is short
        self._take_turn(list(dict.fromkeys(map(self._improved, first))))
        before = math.inf
        while self._value < before - _GAIN * abs(self._value) and not self._context.is_over:
            before = self._value
            self._take_turn([frozenset(choice for choice in self._best if isinstance(choice[1], int))], of_counts=True)
            self._take_turn([self._improved(self._best)])

    def _improved(self, chosen: Collection[Choice]) -> Column:
        context, master = self._context, Master(self._context.shop, self._lots)
        optimum = Solver(master).relaxation(_SHARE_OF_TIME * context.seconds_left)
        sequence = sequence_of(self._lots, chosen)
        return better_sequence(
            sequence, lambda column: math.inf if context.is_over else optimum(master.decisions(column))
        )

    def _take_turn(self, columns: list[Column], *, of_counts: bool = False) -> None:
        context, subproblem = self._context, cheapest_counts if of_counts else cheap_sequence
        sequences, counts = (None, columns) if of_counts else (columns, None)
        for _ in range(MOST_COLUMNS):
            master = Master(context.shop, self._lots, sequences=sequences, counts=counts)
            if context.is_over or (duals := Solver(master).prices(context.seconds_left)) is None:
                return
            prices = {choice: duals[row] for choice, row in master.link_rows.items()}
            column, cheapest = subproblem(self._lots, prices), min(price(each, prices) for each in columns)
            if price(column, prices) >= cheapest - _GAIN * (1 + abs(cheapest)):
                break
            columns.append(column)
        self._solve(Master(context.shop, self._lots, sequences=sequences, counts=counts))

    def _solve(self, master: Master) -> None:
        context, solver = self._context, Solver(master)

        def keep(values: Values) -> None:
            polished = solver.polish(values, total(master.starts.values()), context.seconds_left)
            if polished is not None and (value := master.value(master.lp.objective, polished)) < self._value:
                self._best, self._value = master.chosen(polished), value
                context.offer(plan := master.plan(polished), Method.COLUMNS)
                if Feature.WIP_COST in context.shop.features:  # with assembly held, parts are made just in time
                    last = (op for op in plan.operations if not context.shop.orders[op.order].steps[op.step].feeds)
                    held = tuple(Pin(*op.key, None, None, op.start) for op in last)
                    with suppress(NoPlanError):  # rounding can miss a pin
                        context.offer(retime(replace(context.shop, pins=held), plan), Method.COLUMNS)

        start = solver.complete(master.decisions(self._best), context.seconds_left) if self._best else None
        listener = Listener(lambda: context.is_over, on_solution=keep)
        seconds = context.seconds_left * (_SHARE_OF_TIME if self._best else 1)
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
