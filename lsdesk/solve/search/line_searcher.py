"""Runs iterated greedy in short slices, between drafts and the rankings of a line."""

import math
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from lsdesk.solve.search.annealer import quickest_timing
from lsdesk.solve.search.arrays import floats, ints, new_dice
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.engine import INTERPRETED
from lsdesk.solve.search.kernels.annealing import BY_WINDOW
from lsdesk.solve.search.kernels.greedy import Choices, Greedy
from lsdesk.solve.search.kernels.line import Line
from lsdesk.solve.search.kernels.plant import CONSISTENT, MAKESPAN, VARIABLE, OrderRow, Plant
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import Found
from lsdesk.solve.search.starts import task_work
from lsdesk.solve.search.timetable import Timetable

_HEAT = 0.05  # in units of a typical step's time
_RESIZINGS = 6


def can_rank(encoding: Encoding) -> bool:
    """Whether all orders pass the machines in one direction, so that a good ranking of them is a good plan."""
    plant, rules = encoding.plant, encoding.plant.rules
    return (
        rules.goal == MAKESPAN
        and not (rules.holds_back or rules.tallies or rules.sublots == VARIABLE)
        and not (encoding.has_calendars or encoding.shop.now or len(plant.changeovers))
        and all(task.options == 1 for task in plant.tasks)
        and all(_is_chain(plant, order) and not order.is_pinned for order in plant.orders)
        and _flows_one_way(plant)
    )


def is_line(encoding: Encoding) -> bool:
    """Of a shop that can be ranked: whether its plans are no more than a ranking and sizes."""
    orders = encoding.plant.orders
    return quickest_timing(encoding) == BY_WINDOW and all(order.is_block or order.slots == 1 for order in orders)


def _flows_one_way(plant: Plant) -> bool:
    flow: TopologicalSorter[int] = TopologicalSorter()
    for one, two in pairwise(plant.tasks):
        if one.order == two.order:
            flow.add(plant.options[two.first_option].machine, plant.options[one.first_option].machine)
    try:
        flow.prepare()
    except CycleError:
        return False
    return True


def _is_chain(plant: Plant, order: OrderRow) -> bool:
    tasks = plant.tasks[order.first_task : order.first_task + order.tasks]
    feeders = [plant.links[task.first_feeder : task.first_feeder + task.feeders].tolist() for task in tasks]
    return feeders == [[], *([order.first_task + step] for step in range(order.tasks - 1))]


class LineSearcher:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable, self._dice = timetable, new_dice(seed)
        plant, ops = timetable.encoding.plant, timetable.encoding.packed_ops
        first_ops = np.array([plant.tasks[order.first_task].first_op for order in plant.orders])
        self._orders = ops["order"]
        self._first_steps = first_ops[ops["order"]] + ops["slot"]  # each op's sublot at the first step
        self._turns = ops["slot"] * ~np.array([order.is_block for order in plant.orders])[ops["order"]]
        self._options = np.array([task.first_option for task in plant.tasks])
        self._choice = self._options[ops["task"]]

    def improve(self, draft: Draft, effort: Effort) -> Iterator[Found]:
        """Yields each best draft."""
        plant, line = self._timetable.encoding.plant, self._line(draft)
        orders, may_resize = len(plant.orders), plant.rules.sublots == CONSISTENT and not plant.rules.budget
        greedy = Greedy(
            kept=Choices(line.ranking.copy(), line.size.copy()),
            best=Choices(line.ranking.copy(), line.size.copy()),
            turns=np.arange(orders, dtype=np.int64),
            work=floats(len(line.row)),
            counters=ints(2),
            makespans=floats(2, math.inf),
            dice=self._dice,
            temperature=_HEAT * float(task_work(plant).mean()),
            resizings=_RESIZINGS if may_resize and len(plant.ops) > len(plant.tasks) else 0,
        )
        best, row_work = math.inf, len(plant.ops) / orders / 12
        while not effort.is_spent:
            engine, tables = self._timetable.kit()
            work = min(effort.allowance, 200 if engine is INTERPRETED else 400_000)
            makespan = engine.iterate(tables, line, greedy, math.ceil(work / row_work), best)
            effort.spend(math.ceil(work))
            if makespan < best:
                best, found = makespan, self._draft(greedy.best)
                yield self._timetable.score(found), found

    def _line(self, draft: Draft) -> Line:
        plant = self._timetable.encoding.plant
        options, width = [plant.options[option] for option in self._options], len(plant.machines) + 1
        in_turn = np.lexsort((draft.place, self._timetable.encoding.packed_ops["task"]))
        return Line(
            ranking=np.array(list(dict.fromkeys(self._orders[draft.sequence].tolist())), np.int64),
            size=draft.size[in_turn],
            run=floats(len(plant.ops)),
            machine=np.array([option.machine for option in options], np.int64),
            lead=np.array([option.setup_time for option in options], np.float64),
            transfer=np.array([option.transfer_time for option in options], np.float64),
            heads=floats(width * (len(plant.orders) + 1)),
            tails=floats(width * (len(plant.orders) + 1)),
            row=floats(width),
            counters=np.array([len(plant.orders), 0, 0], np.int64),
        )

    def _draft(self, choices: Choices) -> Draft:
        sequence = np.lexsort((self._turns, np.argsort(choices.ranking)[self._orders]))
        return Draft(sequence, np.argsort(sequence), choices.size[self._first_steps], self._choice.copy())
