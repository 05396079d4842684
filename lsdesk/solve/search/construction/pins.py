"""Reorders a solution until its pinned starts are met."""

import numpy as np

from lsdesk.solve.native.kernel import TINY
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.construction.priority_rules import pin_deadlines
from lsdesk.solve.search.incumbent import Found, Incumbent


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
