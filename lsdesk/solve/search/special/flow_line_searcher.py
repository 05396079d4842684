"""Runs iterated greedy in short slices, between solutions and the rankings of a line."""

import math
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from lsdesk.solve.native.engine import INTERPRETED
from lsdesk.solve.schedule.data import CONSISTENT, MAKESPAN, VARIABLE, OrderRow, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import quickest_timing
from lsdesk.solve.search.annealing import BY_WINDOW
from lsdesk.solve.search.arrays import floats, ints, new_rng
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.incumbent import Found
from lsdesk.solve.search.special.flow_line import Line
from lsdesk.solve.search.special.iterated_greedy import Choices, Greedy

_HEAT = 0.05  # in units of a typical step's time
_RESIZINGS = 6


def can_rank(encoding: Encoding) -> bool:
    """Whether all orders pass the machines in one direction, so that a good ranking of them is a good plan."""
    data, rules = encoding.data, encoding.data.rules
    return (
        rules.goal == MAKESPAN
        and not (rules.holds_back or rules.tallies or rules.sublots == VARIABLE)
        and not (encoding.has_calendars or encoding.shop.now or len(data.changeovers))
        and all(task.modes == 1 for task in data.tasks)
        and all(_is_chain(data, order) and not order.is_pinned for order in data.orders)
        and _flows_one_way(data)
    )


def is_line(encoding: Encoding) -> bool:
    """Of a shop that can be ranked: whether its plans are no more than a ranking and sizes."""
    orders = encoding.data.orders
    return quickest_timing(encoding) == BY_WINDOW and all(order.is_block or order.slots == 1 for order in orders)


def _flows_one_way(data: ProblemData) -> bool:
    flow: TopologicalSorter[int] = TopologicalSorter()
    for one, two in pairwise(data.tasks):
        if one.order == two.order:
            flow.add(data.modes[two.first_mode].machine, data.modes[one.first_mode].machine)
    try:
        flow.prepare()
    except CycleError:
        return False
    return True


def _is_chain(data: ProblemData, order: OrderRow) -> bool:
    tasks = data.tasks[order.first_task : order.first_task + order.tasks]
    feeders = [data.links[task.first_feeder : task.first_feeder + task.feeders].tolist() for task in tasks]
    return feeders == [[], *([order.first_task + step] for step in range(order.tasks - 1))]


class LineSearcher:
    def __init__(self, decoder: Decoder, seed: int) -> None:
        self._decoder, self._rng = decoder, new_rng(seed)
        data, ops = decoder.encoding.data, decoder.encoding.packed_ops
        first_ops = np.array([data.tasks[order.first_task].first_op for order in data.orders])
        self._orders = ops["order"]
        self._first_steps = first_ops[ops["order"]] + ops["slot"]  # each op's sublot at the first step
        self._turns = ops["slot"] * ~np.array([order.is_block for order in data.orders])[ops["order"]]
        self._modes = np.array([task.first_mode for task in data.tasks])
        self._choice = self._modes[ops["task"]]

    def improve(self, solution: Solution, budget: Budget) -> Iterator[Found]:
        """Yields each best solution."""
        data, line = self._decoder.encoding.data, self._line(solution)
        orders, may_resize = len(data.orders), data.rules.sublots == CONSISTENT and not data.rules.total_sublots
        greedy = Greedy(
            kept=Choices(line.ranking.copy(), line.size.copy()),
            best=Choices(line.ranking.copy(), line.size.copy()),
            turns=np.arange(orders, dtype=np.int64),
            work=floats(len(line.row)),
            counters=ints(2),
            makespans=floats(2, math.inf),
            rng=self._rng,
            temperature=_HEAT * float(task_work(data).mean()),
            resizings=_RESIZINGS if may_resize and len(data.ops) > len(data.tasks) else 0,
        )
        best, row_work = math.inf, len(data.ops) / orders / 12
        while not budget.is_spent:
            engine, tables = self._decoder.kit()
            work = min(budget.allowance, 200 if engine is INTERPRETED else 400_000)
            makespan = engine.iterate(tables, line, greedy, math.ceil(work / row_work), best)
            budget.spend(math.ceil(work))
            if makespan < best:
                best, found = makespan, self._solution(greedy.best)
                yield self._decoder.score(found), found

    def _line(self, solution: Solution) -> Line:
        data = self._decoder.encoding.data
        modes, width = [data.modes[mode] for mode in self._modes], len(data.machines) + 1
        in_turn = np.lexsort((solution.place, self._decoder.encoding.packed_ops["task"]))
        return Line(
            ranking=np.array(list(dict.fromkeys(self._orders[solution.sequence].tolist())), np.int64),
            size=solution.size[in_turn],
            run=floats(len(data.ops)),
            machine=np.array([mode.machine for mode in modes], np.int64),
            lead=np.array([mode.setup_time for mode in modes], np.float64),
            transfer=np.array([mode.transfer_time for mode in modes], np.float64),
            heads=floats(width * (len(data.orders) + 1)),
            tails=floats(width * (len(data.orders) + 1)),
            row=floats(width),
            counters=np.array([len(data.orders), 0, 0], np.int64),
        )

    def _solution(self, choices: Choices) -> Solution:
        sequence = np.lexsort((self._turns, np.argsort(choices.ranking)[self._orders]))
        return Solution(sequence, np.argsort(sequence), choices.size[self._first_steps], self._choice.copy())
