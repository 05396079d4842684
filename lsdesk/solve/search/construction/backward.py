"""Latest starts by backward loading: each task leaves time for the work that follows it, and for its tools' load.

A fixture that is overbooked in the last week thus makes its work pressing in the first. All times are in the working
time of one machine.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats, Ints, entry
from lsdesk.solve.schedule.data import ProblemData


class Backward(NamedTuple):
    ranking: Ints  # the tasks, each before those that supply it, and about as they end from the last back
    due: Floats  # per order
    lead: Floats  # per task: by so much it starts before the next
    work: Floats  # per task
    pace: Floats  # per resource: the time that it takes for a unit of work
    loaded_from: Floats  # per resource
    end: Floats  # per task: its latest, if there were tools enough


@entry
def load_backward(data: ProblemData, backward: Backward, latest_start: Floats, scale: float) -> None:
    """Loads count `scale` times."""
    for resource in range(len(data.resources)):
        backward.loaded_from[resource] = math.inf
    for index in backward.ranking:
        task = data.tasks[index]
        mode, end, needed = data.modes[task.first_mode], backward.due[task.order], backward.due[task.order]
        for output in range(task.first_output, task.first_output + task.outputs):
            user = data.arcs[output].task
            end, needed = min(end, backward.end[user] - backward.lead[user]), min(needed, latest_start[user])
        backward.end[index], latest_start[index] = end, needed - backward.lead[index]
        for number in range(mode.first_need, mode.first_need + mode.needs):
            need = data.needs[number]
            if data.resources[need.resource].is_tool:
                load = scale * backward.pace[need.resource] * need.run * backward.work[index]
                backward.loaded_from[need.resource] = min(end, backward.loaded_from[need.resource]) - load
                latest_start[index] = min(latest_start[index], backward.loaded_from[need.resource])
