"""Operations timed per second by the timing core, beside that of the last release.

    python -m benchmarks.core RELEASE_CHECKOUT [--turns 25]

Both get the same plan, time it in full, and anneal it at the same heat. They take short turns, since a machine's speed
wanders, and the figure is the median ratio of a turn to the other side's next one.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

import lsdesk
from benchmarks.release import SHOPS

START = """
import json, sys, time, lsdesk
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.validation import checked_shop
problem, operations = json.loads(input())
shop, plan = checked_shop(lsdesk.Problem.from_dict(problem)), Plan(tuple(Operation(*op) for op in operations))
"""
TODAY = """
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.schedule import decoder, encoding, tables, warm_start
from lsdesk.solve.search import annealer, annealing, budget, incumbent, parameters
compiled_engine()
core = decoder.Decoder(encoding.encode(shop, tables.Restriction(8)))
solution, walker = warm_start.solution_from_plan(core, plan), annealer.Annealer(core, parameters.Parameters(), 1)
rule = walker._usual_rule._replace(temperature=0.2 * walker.scale, sublot_weight=0)
def advance(timing, work):
    timing *= annealer.search_timing(core.encoding, parameters.Parameters())
    walk, left = walker.walk(solution, timing), budget.Budget(1e9, work, bool)
    while not left.is_spent:
        walker._advance(walk, rule, left, incumbent.UNSCORED)
"""
RELEASE = """
from lsdesk.solve.search import adoption, annealer, effort, encoding, engine, leader, timetable
engine.compiled_engine()
core = timetable.Timetable(encoding.encode(shop, most_sublots=8))
solution, walker = adoption.plan_draft(core.encoding, plan), annealer.Annealer(core, 1)
pull = 0.05 * walker._worth * (shop.settings.objective == "tardiness")
rule = annealer.Climate(0.2 * walker.scale, 0, pull, 0, 0, 0.7)
def advance(timing, work):
    timing *= annealer.quickest_timing(core.encoding)
    walk, left = walker._walk(solution, timing), effort.Effort(1e9, work, bool)
    while not left.is_spent:
        walker._advance(walk, rule, left, leader.UNSCORED)
"""
TURNS = """
for line in sys.stdin:
    began = time.process_time()
    advance(int(line), 3_000_000)
    print(3_000_000 / (time.process_time() - began), flush=True)
"""


def started(checkout: Path, program: str, call: str) -> subprocess.Popen[str]:
    environment, pipe = {**os.environ, "PYTHONPATH": str(checkout)}, subprocess.PIPE
    command = [sys.executable, "-c", START + program + TURNS]
    side = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=checkout, env=environment)
    print(call, file=side.stdin, flush=True)
    return side


def speed(side: subprocess.Popen[str], is_incremental: bool) -> float:
    assert side.stdout
    print(int(is_incremental), file=side.stdin, flush=True)
    return float(side.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path)
    parser.add_argument("--turns", type=int, default=25)
    options = parser.parse_args()
    print("| shop | speed in full, as a ratio | as the search times a move |\n|---|--:|--:|")
    for name, problem in SHOPS.items():
        plan = lsdesk.solve(problem, method="heuristic", threads=1, iterations=10_000).plan
        call = json.dumps([problem.to_dict(), plan.operations])
        with started(Path(__file__).parents[1], TODAY, call) as ours, started(options.release, RELEASE, call) as theirs:
            ratios = [
                median(speed(ours, timing) / speed(theirs, timing) for _ in range(options.turns))
                for timing in (False, True)
            ]
        print(f"| {name} | {ratios[0]:.2f} | {ratios[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
