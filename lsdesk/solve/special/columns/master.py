"""The master problem: when each lot runs, for a sequence and counts that are variables or mixes of columns."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.milp.horizon import horizon
from lsdesk.solve.milp.program import Linear, Program, Values, is_variable, total
from lsdesk.solve.special.columns.assembly import Lot

Choice = tuple[Lot, Lot] | tuple[Lot, int]  # this lot runs before that one; or it has this many sublots
Column = frozenset[Choice]  # a whole sequence, or a count for every lot


class Master(Program):
    """`sequences` or `counts` lists the columns to choose from. What is None is left free."""

    def __init__(
        self,
        shop: Shop,
        lots: Sequence[Lot],
        *,
        sequences: Collection[Column] | None = None,
        counts: Collection[Column] | None = None,
    ) -> None:
        super().__init__()
        self._shop, self._lots, self._horizon = shop, lots, horizon(shop, None)
        self._tags = {lot: f"o{number}" for number, lot in enumerate(lots, 1)}
        self.choices: dict[Choice, Linear] = {}
        self.link_rows: dict[Choice, int] = {}  # the rows whose dual values price a new column
        self.starts = {
            (lot, machine): self.real(f"start_{self._tags[lot]}_{number}", self._horizon, low=lot.order.release)
            for lot in lots
            for number, machine in enumerate((*lot.parts, lot.assembler))
        }
        self._add_sequence(sequences)
        self._add_counts(counts)
        self._lengths = {
            (lot, machine): self._by_count(lot, {n: each.lengths[machine] for n, each in lot.profiles.items()})
            for lot, machine in self.starts
        }
        self._done = {lot: self.starts[lot, lot.assembler] + self._lengths[lot, lot.assembler] for lot in lots}
        self._keep_flow()
        self._keep_machines()
        self.minimise(self._goal())

    def chosen(self, values: Values) -> set[Choice]:
        return {choice for choice, term in self.choices.items() if self.value(term, values) > 0.5}

    def decisions(self, chosen: Collection[Choice]) -> dict[int, float]:
        """The variables' values for a sequence, or counts, or both."""
        kinds = {type(second) for _, second in chosen}
        return {
            self.columns[term.name]: choice in chosen
            for choice, term in self.choices.items()
            if is_variable(term) and type(choice[1]) in kinds
        }

    def plan(self, values: Values) -> Plan:
        chosen = self.chosen(values)
        operations: list[Operation] = []
        for lot in sequence_of(self._lots, chosen):
            count = next(count for count in lot.profiles if (lot, count) in chosen)
            starts = {machine: self.value(start, values) for (its, machine), start in self.starts.items() if its is lot}
            operations += lot.operations(count, starts)
        return Plan(tuple(operations))

    def _add_sequence(self, columns: Collection[Column] | None) -> None:
        pairs = list(combinations(self._lots, 2))
        self._add_choices("before", pairs, columns)
        self.choices |= {(b, a): 1 - self.choices[a, b] for a, b in pairs}
        for a, b, c in combinations(self._lots, 3) if columns is None else ():
            self.at_most(self.choices[a, b] + self.choices[b, c] + self.choices[c, a], 2)
            self.at_most(self.choices[b, a] + self.choices[c, b] + self.choices[a, c], 2)

    def _add_counts(self, columns: Collection[Column] | None) -> None:
        self._add_choices("count", [(lot, count) for lot in self._lots for count in lot.profiles], columns)
        for lot in self._lots if columns is None else ():
            self.equal(total(self.choices[lot, count] for count in lot.profiles), 1)

    def _add_choices(self, name: str, choices: Iterable[Choice], columns: Collection[Column] | None) -> None:
        if columns is None:
            self.choices |= {choice: self.binary(f"{name}_{n}") for n, choice in enumerate(choices)}
            return
        weights = {column: self.binary(f"column_{n}") for n, column in enumerate(columns)}
        self.equal(total(weights.values()), 1)
        for number, choice in enumerate(choices):
            self.choices[choice] = self.real(f"{name}_{number}", None, low=None)  # a limit would hide part of its price
            self.link_rows[choice] = self.lp.numConstraints()
            self.equal(self.choices[choice], total(weight for column, weight in weights.items() if choice in column))

    def _by_count(self, lot: Lot, amounts: Mapping[int, float]) -> Linear:
        return total(amount * self.choices[lot, count] for count, amount in amounts.items())

    def _keep_flow(self) -> None:
        for lot in self._lots:
            for machine in lot.parts:
                lag = self._by_count(lot, {count: each.lags[machine] for count, each in lot.profiles.items()})
                self.at_most(self.starts[lot, machine] + lag, self._done[lot])

    def _keep_machines(self) -> None:
        for (lot, machine), start in self.starts.items():
            others = [other for other in self._lots if other is not lot and (other, machine) in self.starts]
            for other in others:
                end = self.starts[other, machine] + self._lengths[other, machine]
                self.at_most(end, start + self._horizon * self.choices[lot, other])
            # Implied, but with big M alone any sequence mixed with its reverse costs nothing, and prices vanish.
            least = {other: min(each.lengths[machine] for each in other.profiles.values()) for other in others}
            self.at_most(total(length * self.choices[other, lot] for other, length in least.items()), start)

    def _goal(self) -> Linear:
        settings, makespan, lateness = self._shop.settings, self.real("makespan", self._horizon), []
        for lot, done in self._done.items():
            self.at_most(done, makespan)
            if lot.order.due is not None:
                late = self.real(f"late_{self._tags[lot]}", max(0, self._horizon - lot.order.due))
                self.at_most(done - lot.order.due, late)
                lateness.append(lot.order.weight * late)
        waiting = total(
            lot.order.need * (done - self.starts[lot, machine])
            for lot, done in self._done.items()
            for machine in lot.parts
        )
        fixed = total(self._by_count(lot, {n: each.cost for n, each in lot.profiles.items()}) for lot in self._lots)
        timing = settings.makespan_cost * makespan + settings.late_cost * total(lateness)
        goals = {
            "makespan": makespan,
            "completion": total(lot.order.weight * done for lot, done in self._done.items()),
            "tardiness": total(lateness),
            "cost": timing + settings.wip_cost * waiting + fixed,
        }
        return goals[settings.objective]


def sequence_column(sequence: Sequence[Lot]) -> Column:
    return frozenset(combinations(sequence, 2))


def sequence_of(lots: Sequence[Lot], chosen: Collection[Choice]) -> list[Lot]:
    return sorted(lots, key=lambda lot: sum((other, lot) in chosen for other in lots))
