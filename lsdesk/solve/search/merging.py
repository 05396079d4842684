"""Tries each merge of two neighbouring sublots, so that no split is left that saves nothing."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lsdesk.solve.native.kernel import Ints
from lsdesk.solve.schedule.data import CONSISTENT, VARIABLE
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.objective import is_better
from lsdesk.solve.schedule.sequencing import with_sequence
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.incumbent import Found


def merged(decoder: Decoder, solution: Solution, budget: Budget) -> Found:
    """Goes round the orders until none of them has a merge that gains."""
    solution, orders = decoder.frozen(solution), len(decoder.encoding.orders)
    score, index, untried = decoder.score(solution), 0, orders
    while untried and not budget.is_spent:
        for trial in _merges(decoder, solution, index):
            budget.spend(len(solution.size))
            if is_better(found := decoder.score(trial), score):
                score, solution, untried = found, trial, orders
                break
        else:
            index, untried = (index + 1) % orders, untried - 1
    return score, solution


def _merges(decoder: Decoder, solution: Solution, index: int) -> Iterator[Solution]:
    """The order made whole, also behind all other work; then each pair merged, in the place of the one or the other."""
    encoding = decoder.encoding
    order, row = encoding.orders[index], encoding.data.orders[index]
    first = encoding.data.tasks[row.first_task].first_op
    ops = np.arange(first, first + row.tasks * row.slots).reshape(row.tasks, row.slots)
    sizes, turns = solution.size[ops], solution.place[ops].argsort(axis=1, kind="stable")
    used = [[slot for slot in turn if size[slot]] for size, turn in zip(sizes, turns.tolist(), strict=True)]
    most = max(map(len, used))
    ranges = [(0, most)] * (most > 2) + [(low, high + 1) for low, high in pairwise(range(most))]
    for (low, stop), taker in ((each, taker) for each in ranges for taker in (0, -1)):
        trial = sizes.copy()
        for task, step in enumerate(order.steps):
            if len(slots := used[task if row.sublots == VARIABLE else 0][low:stop]) > 1:
                trial[task, slots], trial[task, slots[taker]] = 0, sizes[task, slots].sum()
            if row.sublots < CONSISTENT:
                trial[task, trial[task] > 0] = order.sizing_at(step).even_sizes(int((trial[task] > 0).sum()))
        if all(encoding.even_sizes.fit(order, *each) for each in zip(order.steps, trial.tolist(), strict=True)):
            size = solution.size.copy()
            size[ops] = trial
            yield solution._replace(size=size)
            if (low, stop, taker) == (0, most, 0):
                yield _sent_back(solution._replace(size=size), ops)


def _sent_back(solution: Solution, ops: Ints) -> Solution:
    return with_sequence(solution, solution.sequence[np.isin(solution.sequence, ops).argsort(kind="stable")])
