"""Implied limits: an operation starts after the work ahead of it, and the plan ends after the work behind it.

The either-or rows say the same only once their binaries are whole. These bite earlier, and so steer the branching
to the sequence and away from the sizes.
"""

from collections.abc import Hashable
from itertools import groupby

from lsdesk.solve.milp.constraints.sizes import most_made
from lsdesk.solve.milp.model import Model, Piece, Slot
from lsdesk.solve.milp.program import Linear, total


def add_work_ahead(model: Model) -> None:
    shared: dict[Hashable, Linear] = {}
    for machine, pieces in model.pieces.items():
        anchored = [piece for piece in pieces if model.symmetry.is_anchored(piece.first.order, piece.first.step.name)]
        in_turn = [piece for piece in anchored if model.symmetry.in_turn(piece.first.order, piece.first.step.name)]
        tasks = [list(group) for _, group in groupby(in_turn, key=lambda piece: piece.first.task)]
        for first, last in anchored if len(tasks) > 1 else ():
            ahead, behind = [], []
            for task in tasks:
                slots = model.tasks[task[0].first.task]
                unit_time = slots[0].step.modes[machine].unit_time
                if slots[0].task == first.task:
                    ahead.append(unit_time * _units(slots[: first.number - 1]))
                    behind.append(unit_time * _units(slots[last.number :]))
                else:
                    later = _units_behind(model, shared, first, task, machine)
                    ahead.append(unit_time * (_units(slots) - later))
                    behind.append(unit_time * later)
            model.at_most(total(ahead), first.setup_start)
            if model.makespan is not None:
                model.at_most(last.end + total(behind), model.makespan)


def _units(slots: list[Slot]) -> Linear:
    return total(slot.sublot.size for slot in slots)


def _units_behind(model: Model, shared: dict[Hashable, Linear], slot: Slot, task: list[Piece], machine: str) -> Linear:
    """How many units of another order's step, whose pieces run in turn, come after `slot`."""
    slots, sizing = model.tasks[task[0].first.task], task[0].first.sizing
    follows = [model.precedence[slot, piece.first, machine] for piece in task]
    key = slots[0].sublot.tag, *map(str, follows)  # under same_sequence all machines have the same answer
    if key not in shared:
        most = most_made(sizing)
        shared[key] = units = model.real(f"behind_{slot.tag}_{slots[0].tag}", most)
        model.at_most(units, _units(slots))
        for piece, does_follow in zip(task, follows, strict=True):
            model.at_most(_units(slots[piece.first.number - 1 :]) - most * (1 - does_follow), units)
            model.at_most(units, _units(slots[piece.last.number :]) + most * does_follow)
    return shared[key]
