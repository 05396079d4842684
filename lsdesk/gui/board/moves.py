"""Moving every selected sublot to another machine, as one change."""

from collections.abc import Collection, Sequence

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.retime import Adjusted
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count


def moving_targets(result: Result, ops: Sequence[Operation]) -> list[str]:
    """The machines that can take all of them, and do not have them all."""
    shared = set(result.shop.machines).intersection(*(result.shop.orders[op.order].steps[op.step].modes for op in ops))
    return [name for name in result.shop.machines if name in shared and any(op.machine != name for op in ops)]


def move_all(result: Result, keys: Collection[Key], machine: str) -> Adjusted:
    """Each at the time that it has now. If one is refused, none moves."""
    ops = sorted((op for key in keys if (op := result.plan.by_key[key]).machine != machine), key=lambda op: op.start)
    moved = Adjusted(result, "")
    for op in ops:
        if moved.result.plan.by_key[op.key].machine != machine:  # a step that keeps to one machine moves as a whole
            moved = move(moved.result, Move(op.key, machine, op.setup_start, may_wait=False))
    note = f"Moved {format_count(len(ops), 'sublot')} to {machine}.{consequences(result, moved.result)}"
    return moved if len(ops) == 1 else moved._replace(note=note)
