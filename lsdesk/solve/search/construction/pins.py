"""Meets pinned starts: by reordering a solution, or by planning their orders first and the others around them."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays import Flags
from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, allocate, ints
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution, copied
from lsdesk.solve.search.construction.priority_rules import pin_deadlines
from lsdesk.solve.search.construction.serial import Filling, fill_around
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.sorting import sorted_by_start

_SETUP_ROUNDS = 3


def meet_pins(decoder: Decoder, solution: Solution, rounds: int) -> Found:
    """Each pinned op, with all that it needs, moves ahead of other work by a margin that grows while it is late."""
    encoding, best = decoder.encoding, Incumbent()
    pinned = encoding.table("ops")["pinned_start"]
    found = decoder.score(solution), solution
    if not found[0].violation or (pinned < 0).all():
        return found
    best.offer(*found)
    moments = decoder.moments(solution)
    length = moments[:, 2] - moments[:, 0]
    margin = np.zeros(len(pinned))
    for _ in range(rounds):
        late = np.where(pinned >= 0, moments[:, 1] - pinned, 0.0)
        if late.max() <= TINY:
            break
        margin += (late > TINY) * np.maximum(margin, length.mean() / 4)
        deadline = pin_deadlines(encoding.data, np.where(pinned >= 0, pinned, np.inf), length, margin)
        solution = make_solution(decoder, solution.size, solution.choice, np.minimum(moments[:, 1], deadline))
        best.offer(decoder.score(solution), solution)
        moments = decoder.moments(solution)
    return best.found or found


def pinned_orders(encoding: Encoding) -> Flags:
    """Per op: its order has a pinned start, or supplies one that has."""
    data, ops = encoding.data, encoding.table("ops")
    is_pinned = np.isin(range(len(data.orders)), ops["order"][ops["pinned_start"] >= 0])
    for task in reversed(data.tasks if data.rules.has_parts else ()):
        for arc in data.arcs[task.first_output : task.first_output + task.outputs]:
            is_pinned[task.order] |= is_pinned[data.tasks[arc.task].order]
    return np.asarray(is_pinned[ops["order"]])


def only(solution: Solution, is_kept: Flags) -> Solution:
    """The other ops are unused, unless they have begun, and in no sequence."""
    sequence = solution.sequence[is_kept[solution.sequence]]
    return _in_sequence(solution._replace(size=solution.size * (is_kept | (solution.place == NONE))), sequence)


def filled_around(decoder: Decoder, core: Solution, rest: Solution) -> Iterator[Solution]:
    """`core` holds the pinned orders, and `rest` gives the others their sizes and turns.

    First the others take the gaps before the pins. Where holding work back upsets that, they all come after the core.
    """
    is_core, turns = core.place != NONE, decoder.moments(rest)[:, 0]
    core = _by_time(decoder, decoder.frozen(core))
    turns = np.where(is_core & (rest.size == 0), decoder.moments(core)[:, 0], turns)
    size, choice, joins = (np.where(is_core, ours, theirs) for ours, theirs in zip(core[2:], rest[2:], strict=True))
    sequence = np.concatenate([core.sequence, rest.sequence[~is_core[rest.sequence]]])
    appended = _in_sequence(Solution(sequence, sequence, size, choice, joins), sequence)
    yield _filled(decoder, appended, _needed_for_pins(decoder, core), turns)
    yield appended


def _filled(decoder: Decoder, given: Solution, is_reserved: Flags, turns: Floats) -> Solution:
    """The reserved ops keep their times. The others keep their loads, and choose their machines again."""
    encoding, used = decoder.encoding, given.sequence[given.size[given.sequence] > 0]
    leaders = used[_group_starts(encoding, given, used)]
    ranking = used[np.argsort(np.where(is_reserved[leaders], -np.inf, turns[leaders]), kind="stable")]
    rank = ints(len(given.size), NONE)
    rank[ranking] = _group_starts(encoding, given, ranking)
    members = {"ranking": ranking, "reserved": int(is_reserved[used].sum()), "rank": rank, "turn": turns[ranking]}
    filling = allocate(Filling, len(decoder.times.end) + 3, **members)

    ops, tasks, modes = map(encoding.table, ("ops", "tasks", "modes"))
    is_bound = is_reserved | tasks["one_machine"][ops["task"]] | (modes["recipe"][given.choice] != NONE)
    solution = copied(given)._replace(choice=np.where(is_bound, given.choice, ops["pinned_mode"]))
    solution.place[given.sequence[~is_reserved[given.sequence]]] = len(given.sequence)
    decoder.score(only(given, is_reserved))
    decoder.run(fill_around, solution, decoder.times, filling)
    priority = solution.place.astype(np.float64)
    return make_solution(decoder, given.size, solution.choice, priority)._replace(joins=given.joins)


def _needed_for_pins(decoder: Decoder, core: Solution) -> Flags:
    """The pinned ops with all that supplies them, and as much of the work ahead of them as saves a setup in time."""
    data, violation = decoder.encoding.data, decoder.score(core).violation
    used = core.sequence[core.size[core.sequence] > 0]
    groups = np.split(used, np.unique(_group_starts(decoder.encoding, core, used))[1:])
    previous, place = decoder.times.previous.copy(), core.place.tolist()
    is_needed = decoder.encoding.table("ops")["pinned_start"] >= 0
    for _ in range(_SETUP_ROUNDS):
        for group in (group for group in reversed(groups) if is_needed[group].any()):
            is_needed[group] = True
            for op in group.tolist():
                is_needed[[other for other in _awaited(data, op) if place[other] < place[op]]] = True
        if decoder.score(only(core, is_needed)).violation <= violation:
            return np.asarray(is_needed & (core.place != NONE))
        ahead = previous[used[is_needed[used] & (decoder.times.setup[used] > 0)]]
        is_needed[ahead[ahead != NONE]] = True
    return np.asarray(core.place != NONE)


def _awaited(data: ProblemData, op: int) -> Iterator[int]:
    """The ops that may supply it, or draw on the same units."""
    row = data.ops[op]
    for arc in data.arcs[row.first_input : row.first_input + row.inputs]:
        yield from range(*linked(arc, op))
    yield from range(op - row.slot, op - row.slot + data.orders[row.order].slots * row.is_pooled)


def _group_starts(encoding: Encoding, solution: Solution, ops: Ints) -> Ints:
    """For each of these ops, the index among them at which its unit or load begins."""
    units = encoding.table("ops")["unit"][ops]
    is_tied = (units[1:] == units[:-1]) | (solution.joins[ops[1:]] > 0)
    return np.maximum.accumulate(np.arange(len(ops)) * np.append(True, ~is_tied)[: len(ops)])


def _by_time(decoder: Decoder, core: Solution) -> Solution:
    """Sorted by starts, unless that is worse."""
    violation, by_start = decoder.score(core).violation, sorted_by_start(decoder, core)
    return by_start if decoder.score(by_start).violation <= violation else core


def _in_sequence(solution: Solution, sequence: Ints) -> Solution:
    place = ints(len(solution.size), NONE)
    place[sequence] = np.arange(len(sequence))
    return solution._replace(sequence=sequence, place=place)
