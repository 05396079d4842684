"""Stretches of time that belong to a plan's rows, such as pauses."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from lsdesk.model.arrays import Floats, Indices
from lsdesk.model.calendar import Span


class Spans(NamedTuple):
    """Stretches of time, each of one row of the plan."""

    row: Indices
    begin: Floats
    end: Floats

    @classmethod
    def of(cls, spans_by_row: Mapping[int, Sequence[Span]]) -> Self:
        """By row, and then by time."""
        flat = np.array([(row, *span) for row, spans in spans_by_row.items() for span in spans], float).reshape(-1, 3)
        row, begin, end = flat[np.lexsort((flat[:, 1], flat[:, 0]))].T
        return cls(row.astype(np.intp), begin, end)

    def within(self, begin: Floats, end: Floats) -> "Spans":
        """Each cut down to its row's `begin` and `end`. Those that lie outside are left with no length."""
        first, last = begin[self.row], end[self.row]
        return Spans(self.row, self.begin.clip(first, last), self.end.clip(first, last))
