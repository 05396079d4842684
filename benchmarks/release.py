"""Operations timed per second, and the objective reached, beside another checkout such as the last release.

    python -m benchmarks.release OTHER_CHECKOUT [--seeds 3]

Both sides use the public API alone: the same number of iterations on one thread, taking turns. An iteration is a
thousand operations timed. The speed is the best of the seeds, by processor time, and the objective is their mean.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean

from benchmarks.shops import flexible_shop, flow_line, job_shop, plant
from lsdesk import Problem

RUN = """
import json, sys, time, lsdesk
problem, iterations, seed = json.load(sys.stdin)
problem = lsdesk.Problem.from_dict(problem)
def run(iterations):
    began = time.process_time()
    result = lsdesk.solve(problem, method="heuristic", threads=1, seconds=600, iterations=iterations, seed=seed)
    return time.process_time() - began, result.objective
run(1)
(overhead, _), (seconds, objective) = run(1), run(iterations)
print(json.dumps([1000 * iterations / (seconds - overhead), objective]))
"""
ITERATIONS = 100_000
SHOPS = {
    "plant, 30 orders, shifts": plant(1, 30, shifts=True, overload=1.3),
    "plant, 300 orders, shifts": plant(1, 300, shifts=True, overload=1.3),
    "plant, 30 orders, variable sublots": plant(1, 30, overload=1.3, sublots="variable"),
    "job shop, makespan": job_shop(1, 10, 10, setups=True),
    "flexible shop, completion": flexible_shop(1, 15, objective="completion"),
    "flow line, completion": flow_line(1, 20, 5, 3, objective="completion"),
}


def measured(checkout: Path, problem: Problem, seed: int) -> list[float]:
    call, environment = json.dumps([problem.to_dict(), ITERATIONS, seed]), {**os.environ, "PYTHONPATH": str(checkout)}
    output = subprocess.check_output([sys.executable, "-c", RUN], input=call, text=True, cwd=checkout, env=environment)
    return list(json.loads(output))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    checkouts = Path(__file__).parents[1], options.other.resolve()
    print("| shop | million operations a second | speed, as a ratio | objective, as a ratio |\n|---|--:|--:|--:|")
    for name, problem in SHOPS.items():
        runs = [[measured(checkout, problem, seed) for checkout in checkouts] for seed in range(options.seeds)]
        ours, theirs = ((max(run[side][0] for run in runs), fmean(run[side][1] for run in runs)) for side in (0, 1))
        print(f"| {name} | {ours[0] / 1e6:.1f} | {ours[0] / theirs[0]:.2f} | {ours[1] / theirs[1]:.3f} |", flush=True)


if __name__ == "__main__":
    main()
