"""Solves a list of tasks with PyJobShop. It runs in an environment of its own: OR-Tools brings a second HiGHS.

Reads the JSON that `quality.py` writes to standard input, and prints each task's mode and start.
"""

import json
import sys

from pyjobshop import Model

GOALS = {"makespan": "weight_makespan", "completion": "weight_total_flow_time", "tardiness": "weight_total_tardiness"}


def main() -> None:
    request, model = json.load(sys.stdin), Model()
    machines = {name: model.add_machine() for name in request["machines"]}
    jobs = [model.add_job(**job) for job in request["jobs"]]
    tasks, mode_machines = [], []
    for task in request["tasks"]:
        tasks.append(model.add_task(jobs[task["job"]]))
        for machine, duration in task["modes"].items():
            model.add_mode(tasks[-1], machines[machine], duration)
            mode_machines.append(machine)
        for source, delay in task["after"]:
            model.add_end_before_start(tasks[source], tasks[-1], delay)
    model.set_objective(**{GOALS[request["goal"]]: 1})
    result = model.solve(time_limit=request["seconds"], num_workers=request["threads"], display=False)
    print(json.dumps([(mode_machines[task.mode], task.start) for task in result.best.tasks]))


if __name__ == "__main__":
    main()
