"""Amounts that change in steps over time, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from lsdesk.model.arrays import Floats
from lsdesk.model.arrays.uses import counts_until
from lsdesk.model.resources import Availability


@dataclass(frozen=True, eq=False)
class Profile:
    moments: Floats  # rising; the amount is 0 before the first
    amounts: Floats  # from each moment on

    @classmethod
    def summed(cls, begin: Floats, end: Floats, amount: Floats) -> Self:
        """Moments are rounded, so that a hand-over shows no peak."""
        moments, place = np.unique(np.concatenate([[0.0], begin, end]).round(7), return_inverse=True)
        return cls(moments, np.bincount(place, np.concatenate([[0.0], amount, -amount])).cumsum().round(9))

    @classmethod
    def available(cls, availability: Availability, end: float) -> Self:
        """Right at least until `end`."""
        return cls(*counts_until(availability, end))

    def between(self, edges: Floats) -> Floats:
        """The amount times its duration, from each edge to the next."""
        beyond = np.maximum(0.0, edges - self.moments[-1]) * self.amounts[-1]
        return np.asarray(np.diff(np.interp(edges, self.moments, self._totals) + beyond))

    @cached_property
    def _totals(self) -> Floats:
        return np.append(0.0, np.cumsum(self.amounts[:-1] * np.diff(self.moments)))
