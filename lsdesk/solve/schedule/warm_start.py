"""From a plan that exists, perhaps for other data, to a solution."""

from collections.abc import Collection

import numpy as np

from lsdesk.model.features import Feature
from lsdesk.model.plan import Key, Plan
from lsdesk.solve.native.kernel import NONE, Floats, Ints, floats, ints
from lsdesk.solve.schedule.data import VARIABLE
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import Turns, even_split, make_solution
from lsdesk.solve.schedule.solution import Solution


def ops_of(encoding: Encoding, plan: Plan) -> tuple[Ints, Ints]:
    """The rows of `plan` that the encoding has room for, and their ops."""
    rows, tasks = plan.arrays, encoding.table("tasks")
    task = np.array([encoding.tasks.get(name, NONE) for name in rows.tasks], np.int64)[rows.task]
    slots = encoding.table("orders")["slots"][tasks["order"][task]]
    known = np.flatnonzero((task != NONE) & (rows.sublot >= 1) & (rows.sublot <= slots))
    return known, tasks["first_op"][task[known]] + rows.sublot[known].astype(np.int64) - 1


def solution_from_plan(
    decoder: Decoder, plan: Plan, floating: Collection[Key] = (), moved: Collection[Key] = (), new_from: float = 0.0
) -> Solution:
    """Keeps all of `plan` that still fits the shop, in the order of its starts.

    A `floating` operation takes its turn later if its units arrive later. So does an order that the plan lacks, which
    comes unsplit and not before the moment `new_from`. An operation on no machine of its routing gets the one that
    suits when its turn comes. Those with the same times on a batch machine share a load. Crews and tools go first to
    what comes first in the plan's rows. The row says nothing of a `moved` operation, nor of a floating one that is
    late: these get them when their turn comes.
    """
    encoding, rows, table = decoder.encoding, plan.arrays, decoder.encoding.table("ops")
    known, ops = ops_of(encoding, plan)
    size, choice, ties = floats(len(table)), ints(len(table), NONE), floats(len(table), np.inf)
    size[ops], choice[ops] = (
        rows.quantity[known],
        encoding.modes(table["task"][ops], rows.machines, rows.machine[known]),
    )
    is_floating, is_moved = (np.isin(np.arange(len(table)), list(map(encoding.op, keys))) for keys in (floating, moved))
    recipes = encoding.table("modes")["recipe"][choice[ops]]
    is_loaded = (recipes != NONE) & (choice[ops] != NONE)
    is_unlimited = np.isin(rows.machines, [name for name, m in encoding.shop.machines.items() if m.kind == "unlimited"])
    frees = np.where(is_unlimited[rows.machine], rows.start, rows.end)  # its machine
    by_end = np.lexsort((is_loaded & ~is_floating[ops], rows.machine[known], frees[known]))
    ties[ops[by_end]] = np.arange(len(ops))
    draws_at_setup = table["is_pooled"][ops] & (not encoding.packed.rules.detached)
    draws_at_setup |= is_loaded  # all members of a load alike
    begins = np.where(draws_at_setup, np.fmin(rows.setup_start, rows.start)[known], rows.start[known])
    last_begins = floats(len(encoding.tasks), -np.inf)
    np.maximum.at(last_begins, table["task"][ops], begins)
    is_new = np.isneginf(last_begins)[table["task"]]
    priority = np.where(is_new, np.maximum(table["release"], new_from), last_begins[table["task"]])
    priority[ops] = begins
    first_ops = np.arange(len(table)) - table["slot"] * encoding.table("tasks")["one_machine"][table["task"]]
    choice = np.where(table["pinned_mode"] == NONE, choice[first_ops], table["pinned_mode"])
    loads, ends, seniority = ints(len(table), NONE), floats(len(table), np.inf), None
    if encoding.packed.rules.has_loads:
        differs = [np.diff(each[known[by_end]], prepend=NONE) != 0 for each in (rows.machine, rows.start, rows.end)]
        loads[ops[by_end]] = np.where(is_loaded[by_end], np.cumsum(np.any(differs, axis=0)), NONE)
        ends[ops] = rows.end[known]
    if encoding.features & {Feature.CREWS, Feature.TOOLS}:
        seniority = floats(len(table), np.inf)
        seniority[ops] = known
    turns = Turns(ties, (is_floating | is_new).astype(np.int64), is_moved, loads, ends, seniority)
    return make_solution(decoder, _fitted(encoding, size), choice, priority, turns)


def _fitted(encoding: Encoding, size: Floats) -> Floats:
    """Sizes that break an order's limits give way to even ones."""
    sizes, first, sublots, even = size.tolist(), 0, 0, encoding.even_sizes
    rows = encoding.table("orders")[["slots", "sublots", "is_pinned"]].tolist()
    for order, (slots, kind, is_pinned) in zip(encoding.orders, rows, strict=True):
        firsts = range(first, first := first + slots * len(order.steps), slots)
        steps = {step: sizes[op : op + slots] for step, op in zip(order.steps, firsts, strict=True)}
        is_alike = kind != VARIABLE and sizes[firsts[0] : first - slots] == sizes[firsts[0] + slots : first]
        checked = list(steps.items())[: 1 if is_alike and not is_pinned else None]
        count = max(slots - each.count(0) for _, each in checked)
        if not ((is_alike or kind == VARIABLE) and all(even.fit(order, step, each) for step, each in checked)):
            evened = [even.of(order, step, count) for step in order.steps]
            size[firsts[0] : first] = [units for each in evened for units in (*each, *[0] * (slots - len(each)))]
            count = max(map(len, evened))
        sublots += count
    return even_split(encoding, 1) if sublots > encoding.packed.rules.total_sublots > 0 else size
