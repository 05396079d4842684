"""Solves a list of tasks with PyJobShop. It runs in an environment of its own: OR-Tools brings a second HiGHS.

Reads the JSON that `peer_plans.py` writes to standard input, and prints each task's machine and start.
"""

import json
import sys
from itertools import pairwise

from pyjobshop import Model

GOALS = {"makespan": "weight_makespan", "completion": "weight_total_flow_time", "tardiness": "weight_total_tardiness"}


def main() -> None:
    request, model = json.load(sys.stdin), Model()
    machines = {name: model.add_machine(list(map(tuple, breaks))) for name, breaks in request["machines"].items()}
    crews = {name: model.add_renewable(count) for name, count in request["crews"].items()}
    jobs = [model.add_job(**job) for job in request["jobs"]]
    link = model.add_end_at_start if request["no_wait"] else model.add_end_before_start
    tasks, mode_machines, may_pause = [], [], any(request["machines"].values())
    for task in request["tasks"]:
        tasks.append(model.add_task(jobs[task["job"]], allow_breaks=may_pause))
        for machine, (duration, needs) in task["modes"].items():
            model.add_mode(tasks[-1], [machines[machine], *map(crews.get, needs)], duration, [0, *needs.values()])
            mode_machines.append(machine)
        for source, delay in task["after"]:
            link(tasks[source], tasks[-1], delay)
    for one, two in pairwise(machines.values() if request["same_sequence"] else ()):
        model.add_same_sequence(one, two)
    openings = {}  # a task of no length stands before each machine's first setup
    for machine, before, after, duration in request["setups"]:
        if before is None and machine not in openings:
            openings[machine] = model.add_task(latest_end=0)
            model.add_mode(openings[machine], machines[machine], 0)
        model.add_setup_time(
            machines[machine], openings[machine] if before is None else tasks[before], tasks[after], duration
        )
    model.set_objective(**{GOALS[request["goal"]]: 1})
    result = model.solve(time_limit=request["seconds"], num_workers=request["threads"], display=False)
    print(json.dumps([(mode_machines[task.mode], task.start) for task in result.best.tasks[: len(tasks)]]))


if __name__ == "__main__":
    main()
