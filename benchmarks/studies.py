"""Whether each study keeps its time, how soon Stop answers, and whether what it calls clear holds under another seed.

python -m benchmarks.studies
python -m benchmarks.studies --seeds 2 sublots machines orders
python -m benchmarks.studies --orders 300 --seconds 15 sublots machines quote
"""

import argparse
import math
import os
import platform
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations

from benchmarks.shops import plant
from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.catalogue import STUDIES, Options, run_study
from lsdesk.studies.points import Answer, Point
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.searches import Interim

Points = dict[str, Point]  # by label

STOP_AFTER = 2  # seconds


def ask(name: str, problem: Problem, runner: StudyRunner) -> Answer:
    order = problem.rows("orders")[0]
    return run_study(name, problem, runner, Options(enquiry=Enquiry(order["product"], order["quantity"])))


def timed(name: str, problem: Problem, seconds: float | None, seed: int) -> tuple[Points, tuple[float, ...]]:
    """The points of the answer, and the seconds that it announced, took to its first figure, and took in all."""
    began, announced, first = time.monotonic(), [], []

    def note(interim: Interim) -> None:
        if not announced and interim.seconds_left < math.inf:
            announced.append(time.monotonic() - began + interim.seconds_left)
        if not first and interim.report and any(row[1].text for row in interim.report.rows):
            first.append(time.monotonic() - began)

    points = ask(name, problem, StudyRunner(seconds, seed=seed, on_interim=note)).points
    times = announced[0], first[0] if first else math.nan, time.monotonic() - began
    return {point.label: point for point in points if point.result}, times


def stop_lag(name: str, problem: Problem) -> float:
    pressed = time.monotonic() + STOP_AFTER
    with suppress(LsdeskError):  # it may have no plan yet
        ask(name, problem, StudyRunner(stop=lambda: time.monotonic() > pressed))
    return time.monotonic() - pressed


def wind_down() -> None:
    """Or the searches that a study left behind would slow the next."""
    for thread in threading.enumerate():
        if thread.name.startswith("lsdesk-study"):
            thread.join()


def agreement(runs: Sequence[Points]) -> tuple[int, int]:
    """Of the pairs of points that one run calls clearly apart: how many, and how many another run has the other way."""
    clear = reversed_ = 0
    for one, other in permutations(runs, 2):
        for better, worse in permutations(one.keys() & other.keys(), 2):
            if one[better].beats(one[worse]):
                clear += 1
                reversed_ += other[better].value > other[worse].value
    return clear, reversed_


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", default=STUDIES)
    parser.add_argument("--orders", type=int, default=30)
    parser.add_argument("--goal", default="tardiness")
    parser.add_argument("--seconds", type=float, help="default: as needed")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    problem = plant(1, options.orders, shifts=True, objective=options.goal)
    compiled_engine()
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"{options.orders} orders, goal {options.goal}; {platform.machine()}, {StudyRunner().threads} cores{load}\n")
    titles = ["Study", "Planned variants", "Announced (s)", "First figure (s)", "Answer (s)", "Stop (s)"]
    titles += ["Clear differences", "Reversed by another seed"] * (options.seeds > 1)
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
    for name in options.studies:
        runs, times = zip(*(timed(name, problem, options.seconds, n) for n in range(options.seeds)), strict=True)
        wind_down()
        seconds = [*map(max, zip(*times, strict=True)), stop_lag(name, problem)]
        wind_down()
        counts = ("", "") if name == "quote" else agreement(runs)  # its points are not ranked by objective
        cells = [name, len(runs[0]), *(f"{each:.1f}" for each in seconds), *counts][: len(titles)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
