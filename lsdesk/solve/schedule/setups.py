"""How long a setup and a run take."""

import math

from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.solve.native.kernel import NONE, inline
from lsdesk.solve.schedule.data import ProblemData


@inline
def setup_between(data: ProblemData, before: int, after: int) -> float:
    """The setup for the mode `after` on a machine that last ran the mode `before`."""
    if before == after:
        return 0.0
    new = data.modes[after]
    if before != NONE and new.changeover_to != NONE and data.modes[before].product != new.product:
        changeover: float = data.changeovers[data.modes[before].changeover_from + new.changeover_to]
        if changeover >= 0:
            return changeover
    is_same_recipe = (
        data.rules.shares and new.recipe != NONE and before != NONE and data.modes[before].recipe == new.recipe
    )
    return 0.0 if is_same_recipe else new.setup_time


@inline
def loading_time(data: ProblemData, mode: int, size: float) -> float:
    """The sublot time, which a batch machine takes for each load that the sublot fills or begins."""
    row = data.modes[mode]
    if data.rules.shares and row.recipe != NONE:
        return row.sublot_time * max(1, math.ceil(size * row.load_share - LOAD_TOLERANCE))
    return row.sublot_time


@inline
def run_time(data: ProblemData, mode: int, size: float) -> float:
    return loading_time(data, mode, size) + data.modes[mode].unit_time * size
