"""Reorders a draft until its pinned starts are met."""

import numpy as np

from lsdesk.solve.search.kernels import TINY, Floats
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.sequencing import make_draft
from lsdesk.solve.search.timetable import Timetable

_ROUNDS = 12


def meet_pins(timetable: Timetable, draft: Draft) -> Found:
    """Each pinned op, with all that it needs, moves ahead of other work by a margin that grows while it is late."""
    encoding, best = timetable.encoding, Leader()
    pinned = encoding.packed_ops["pinned_start"]
    found = timetable.score(draft), draft
    if not found[0].fault or (pinned < 0).all():
        return found
    best.offer(*found)
    moments = timetable.moments(draft)
    length = moments[:, 2] - moments[:, 0]
    margin = np.zeros(len(pinned))
    for _ in range(_ROUNDS):
        late = np.where(pinned >= 0, moments[:, 1] - pinned, 0.0)
        if late.max() <= TINY:
            break
        margin += (late > TINY) * np.maximum(margin, length.mean() / 4)
        deadline = _deadlines(encoding.plant, np.where(pinned >= 0, pinned, np.inf), length, margin)
        draft = make_draft(encoding, draft.size, draft.choice, np.minimum(moments[:, 1], deadline))
        best.offer(timetable.score(draft), draft)
        moments = timetable.moments(draft)
    return best.found or found


def _deadlines(plant: Plant, pinned: Floats, length: Floats, margin: Floats) -> Floats:
    deadline, margins = (pinned - margin).tolist(), margin.tolist()
    for op in reversed(range(len(plant.ops))):
        if deadline[op] < np.inf:
            row = plant.ops[op]
            for source in plant.flows[row.first_input : row.first_input + row.inputs]:
                margins[source] = max(margins[source], margins[op])
                deadline[source] = min(deadline[source], deadline[op] - length[source] - margins[op])
    return np.array(deadline)
