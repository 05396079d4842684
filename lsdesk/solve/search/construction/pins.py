"""Reorders a solution until its pinned starts are met."""

import numpy as np

from lsdesk.solve.native.kernel import TINY, Floats
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.incumbent import Found, Incumbent

_ROUNDS = 12


def meet_pins(decoder: Decoder, solution: Solution) -> Found:
    """Each pinned op, with all that it needs, moves ahead of other work by a margin that grows while it is late."""
    encoding, best = decoder.encoding, Incumbent()
    pinned = encoding.packed_ops["pinned_start"]
    found = decoder.score(solution), solution
    if not found[0].violation or (pinned < 0).all():
        return found
    best.offer(*found)
    moments = decoder.moments(solution)
    length = moments[:, 2] - moments[:, 0]
    margin = np.zeros(len(pinned))
    for _ in range(_ROUNDS):
        late = np.where(pinned >= 0, moments[:, 1] - pinned, 0.0)
        if late.max() <= TINY:
            break
        margin += (late > TINY) * np.maximum(margin, length.mean() / 4)
        deadline = _deadlines(encoding.data, np.where(pinned >= 0, pinned, np.inf), length, margin)
        solution = make_solution(encoding, solution.size, solution.choice, np.minimum(moments[:, 1], deadline))
        best.offer(decoder.score(solution), solution)
        moments = decoder.moments(solution)
    return best.found or found


def _deadlines(data: ProblemData, pinned: Floats, length: Floats, margin: Floats) -> Floats:
    deadline, margins = (pinned - margin).tolist(), margin.tolist()
    for op in reversed(range(len(data.ops))):
        if deadline[op] < np.inf:
            row = data.ops[op]
            for source in data.flows[row.first_input : row.first_input + row.inputs]:
                margins[source] = max(margins[source], margins[op])
                deadline[source] = min(deadline[source], deadline[op] - length[source] - margins[op])
    return np.array(deadline)
