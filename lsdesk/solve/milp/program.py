"""A thin layer over PuLP in which a decision that the data already settles is a plain number."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pulp
from numpy.typing import NDArray

Linear: TypeAlias = Any  # a number, a PuLP variable or a PuLP expression
Values = NDArray[np.float64]  # one for each of a program's variables

_ROUNDING = 1e-9


def total(terms: Iterable[Linear]) -> Linear:
    expression = pulp.lpSum(terms)
    return expression if any(expression.values()) else expression.constant


def is_settled(term: Linear) -> bool:
    return isinstance(term, int | float)


def is_variable(term: Linear) -> bool:
    return isinstance(term, pulp.LpVariable)


class Program:
    def __init__(self) -> None:
        self.lp = pulp.LpProblem("lsdesk")
        self.columns: dict[str, int] = {}
        self.variables: list[Linear] = []
        self._one = self.real("one", 1, low=1)  # carries constants, which the file formats would drop

    def real(self, name: str, high: float | None, *, low: float | None = 0) -> Linear:
        """The solver scales it by `high`, so only one that stays small may go without."""
        return self._add(name, low, high, pulp.LpContinuous)

    def integer(self, name: str, high: float) -> Linear:
        return self._add(name, 0, high, pulp.LpInteger)

    def binary(self, name: str) -> Linear:
        return self.integer(name, 1)

    def at_most(self, smaller: Linear, larger: Linear) -> None:
        excess = total((smaller, -larger))
        if not is_settled(excess):
            self.lp.addConstraint(excess <= 0)
        elif excess > _ROUNDING:
            self.lp.addConstraint(self._one <= 0)

    def equal(self, left: Linear, right: Linear) -> None:
        difference = total((left, -right))
        if is_settled(difference):
            self.at_most(abs(difference), 0)
        else:
            self.lp.addConstraint(difference == 0)

    def largest(self, name: str, options: Sequence[tuple[float, Linear]]) -> Linear:
        """The largest of the amounts whose flag is 1, or 0. No flag is 1 without the first."""
        (least, always), *others = options
        terms = [least * always]
        amounts = sorted({least, *(amount for amount, _ in others if amount > least)})
        for number, (lower, amount) in enumerate(pairwise(amounts), 1):
            flags, reaches = [flag for each, flag in others if each >= amount], self.real(f"{name}_{number}", 1)
            for flag in flags:
                self.at_most(flag, reaches)
            self.at_most(reaches, total(flags))
            terms.append((amount - lower) * reaches)
        return total(terms)

    def product(self, name: str, amount: Linear, flag: Linear, most: float) -> Linear:
        """`amount`, which lies between 0 and `most`, if `flag` is 1; else 0."""
        if is_settled(amount) or is_settled(flag):
            return total([amount * flag])
        result = self.real(name, most)
        self.at_most(amount - most * (1 - flag), result)
        self.at_most(result, amount)
        self.at_most(result, most * flag)
        return result

    def minimise(self, goal: Linear) -> None:
        expression = pulp.lpSum([goal])
        self.lp.setObjective(expression - expression.constant + expression.constant * self._one)

    def value(self, term: Linear, values: Values) -> float:
        expression = pulp.lpSum([term])
        return float(expression.constant + sum(by * values[self.columns[v.name]] for v, by in expression.items()))

    def write(self, path: Path) -> None:
        (self.lp.writeMPS if path.suffix.lower() == ".mps" else self.lp.writeLP)(str(path))

    def _add(self, name: str, low: float | None, high: float | None, category: str) -> Linear:
        self.columns[name] = len(self.variables)
        self.variables.append(self.lp.add_variable(name, low, high, category))
        return self.variables[-1]
