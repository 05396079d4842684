"""Runs iterated greedy in short slices, between solutions and the rankings of a line."""

import math
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from lsdesk.model.features import SIZE_RULES, Feature
from lsdesk.solve.native.kernel import floats, ints
from lsdesk.solve.schedule.data import CONSISTENT, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.budget import Budget, slice_of
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.incumbent import Found
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.rng import new_rng
from lsdesk.solve.search.special.flow_line import Line
from lsdesk.solve.search.special.iterated_greedy import Choices, Greedy, iterate

SUPPORTED = SIZE_RULES.union(
    {Feature.RELEASES, Feature.SETUPS, Feature.DETACHED_SETUPS, Feature.SAME_SEQUENCE, Feature.NO_INTERMINGLING}
)


def can_rank(encoding: Encoding) -> bool:
    """Whether all orders pass the machines in one direction, so that a good ranking of them is a good plan."""
    return encoding.features <= SUPPORTED and _flows_one_way(encoding.data)


def is_line(encoding: Encoding) -> bool:
    """Of a shop that can be ranked: whether its plans are no more than a ranking and sizes."""
    data, products = encoding.data, {order.product.name for order in encoding.orders}
    saves_setups = Feature.SETUPS in encoding.features and len(products) < len(data.orders)
    return data.rules.same_sequence and not saves_setups and all(o.is_block or o.slots == 1 for o in data.orders)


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


class LineSearcher:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._parameters, self._rng = decoder, parameters, new_rng(seed)
        data, ops = decoder.encoding.data, decoder.encoding.table("ops")
        first_ops = np.array([data.tasks[order.first_task].first_op for order in data.orders])
        self._orders = ops["order"]
        self._first_steps = first_ops[ops["order"]] + ops["slot"]  # each op's sublot at the first step
        self._turns = ops["slot"] * ~np.array([order.is_block for order in data.orders])[ops["order"]]
        self._modes = np.array([task.first_mode for task in data.tasks])
        self._choice = self._modes[ops["task"]]

    def improve(self, solution: Solution, budget: Budget) -> Iterator[Found]:
        """Yields each best solution."""
        data, line = self._decoder.encoding.data, self._line(solution)
        orders, may_resize = len(data.orders), data.orders[0].sublots == CONSISTENT and not data.rules.total_sublots
        greedy = Greedy(
            kept=Choices(line.ranking.copy(), line.size.copy()),
            best=Choices(line.ranking.copy(), line.size.copy()),
            turns=np.arange(orders, dtype=np.int64),
            work=floats(len(line.row)),
            counters=ints(2),
            makespans=floats(2, math.inf),
            rng=self._rng,
            temperature=self._parameters.greedy_heat * float(task_work(data).mean()),
            resizings=self._parameters.resizings if may_resize and len(data.ops) > len(data.tasks) else 0,
        )
        best, row_work = math.inf, len(data.ops) / orders / 12
        while not budget.is_spent:
            work = min(budget.allowance, slice_of(self._parameters.slice_work))
            makespan = self._decoder.run(iterate, line, greedy, math.ceil(work / row_work), best)
            budget.spend(math.ceil(work))
            if makespan < best:
                best, found = makespan, self._solution(greedy.best)
                yield self._decoder.score(found), found

    def _line(self, solution: Solution) -> Line:
        data = self._decoder.encoding.data
        modes, width = [data.modes[mode] for mode in self._modes], len(data.machines) + 1
        in_turn = np.lexsort((solution.place, self._decoder.encoding.table("ops")["task"]))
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
        return Solution(
            sequence, np.argsort(sequence), choices.size[self._first_steps], self._choice.copy(), ints(len(sequence))
        )
