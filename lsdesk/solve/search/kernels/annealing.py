"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), aimed mostly at ops that hold the objective up."""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.moves import MOVES, make_move
from lsdesk.solve.search.kernels.plant import COMPLETION, COST, MAKESPAN, Plant
from lsdesk.solve.search.kernels.scoring import Score, evaluate, is_better
from lsdesk.solve.search.kernels.state import (
    FIRST,
    LAST,
    TOUCHED,
    Draft,
    Edit,
    Times,
    chance,
    copy_draft,
    pick,
    settle,
)


class Walk(NamedTuple):
    draft: Draft  # on which moves are tried
    kept: Draft  # the same, but for the move being tried
    best: Draft
    focus: Ints  # the ops on critical paths
    odds: Floats  # per move: the running sum of their probabilities
    tried: Floats  # per move: ops timed
    gained: Floats  # per move: how far its accepted tries have changed the energy


class Climate(NamedTuple):
    temperature: float
    penalty: float  # per unit of fault
    pull: float  # per unit of mean completion, which tilts the plateaus of the objective
    aim: float  # the share of moves made on critical ops


@kernel
def anneal(plant: Plant, walk: Walk, times: Times, edit: Edit, climate: Climate, tries: int, best: Score) -> Score:
    """Walks on from `walk.draft`. Returns the score of `walk.best`, which comes in as `best`."""
    draft, length = walk.draft, len(walk.draft.sequence)
    copy_draft(draft, walk.kept)
    score = evaluate(plant, draft, times, 0)
    energy, focused, stale = _energy(score, climate), _find_focus(plant, walk, times, edit, score), length
    is_unsaved = is_better(score, best)
    best = score if is_unsaved else best
    for _ in range(tries):
        is_aimed = focused and chance(edit.dice) < climate.aim
        op = walk.focus[pick(edit.dice, focused)] if is_aimed else draft.sequence[pick(edit.dice, length)]
        while not draft.size[op]:
            op = draft.sequence[pick(edit.dice, length)]
        move = _pick_move(walk, edit)
        walk.tried[move] += 5
        if not make_move(plant, draft, times, edit, move, op) or edit.extent[LAST] < 0:
            settle(walk.kept, draft, edit)
            continue
        first = edit.extent[FIRST]
        trial = evaluate(plant, draft, times, min(first, stale))
        walk.tried[move] += length - min(first, stale)
        rise = _energy(trial, climate) - energy
        if rise > -climate.temperature * math.log(chance(edit.dice)) or trial.fault == math.inf:
            settle(walk.kept, draft, edit)
            stale = first
            continue
        if is_better(trial, best):
            best, is_unsaved = trial, True
        elif is_unsaved:  # copying waits until the walk leaves its best
            copy_draft(walk.kept, walk.best)
            is_unsaved = False
        if abs(rise) > TINY or edit.extent[TOUCHED]:
            focused = _find_focus(plant, walk, times, edit, trial)
        settle(draft, walk.kept, edit)
        walk.gained[move] += min(abs(rise), 10 * climate.temperature) / climate.temperature
        energy, stale = _energy(trial, climate), length
    if is_unsaved:
        copy_draft(draft, walk.best)
    return best


@inline
def _energy(score: Score, climate: Climate) -> float:
    return score.objective + climate.penalty * score.fault + climate.pull * score.completion


@inline
def _pick_move(walk: Walk, edit: Edit) -> int:
    drawn, move = chance(edit.dice) * walk.odds[MOVES - 1], 0
    while walk.odds[move] < drawn:
        move += 1
    return move


@kernel
def _find_focus(plant: Plant, walk: Walk, times: Times, edit: Edit, score: Score) -> int:
    """Lists the ops whose waits lead to a missed pin, or else to a completion that counts. Returns their number."""
    count, goal = 0, plant.rules.goal
    if score.fault == math.inf:
        return 0
    for op in range(len(plant.ops) if score.fault else 0):
        if plant.ops[op].pinned_start >= 0:
            count = _trace(walk, times, edit, op, count)
    for index in range(0 if score.fault else len(plant.orders)):
        done = times.completion[index]
        is_last, is_late = done >= score.makespan - TINY, done > plant.orders[index].due
        if goal in (COMPLETION, COST) or (is_last if goal == MAKESPAN or not score.objective else is_late):
            count = _trace(walk, times, edit, times.closer[index], count)
    for index in range(count):
        edit.marked[walk.focus[index]] = False
    return count


@inline
def _trace(walk: Walk, times: Times, edit: Edit, op: int, count: int) -> int:
    while op != NONE and not edit.marked[op] and walk.draft.place[op] != NONE:
        walk.focus[count], edit.marked[op] = op, True
        op, count = times.cause[op], count + 1
    return count
