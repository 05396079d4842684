"""Start-up, large plants and works, the time limit and the second core: `python -m benchmarks.scale [PART]...`."""

import argparse
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import lsdesk
from benchmarks.shops import flexible_shop, plant, works
from lsdesk.model.result import Progress
from lsdesk.solve.native.engine import compiled_engine

# Prints the seconds from the program's start to its first plan, and to the search's running at full speed.
STARTING = """
import sys, time
began, marks = time.monotonic(), {}
import lsdesk
from lsdesk.solve.native import engine
def note(progress):
    for name, is_reached in (("plan", progress.best), ("speed", engine.best_engine() is not engine.INTERPRETED)):
        if is_reached:
            marks.setdefault(name, time.monotonic() - began)
lsdesk.solve(lsdesk.load(sys.argv[1]), seconds=300, on_progress=note, stop=lambda: len(marks) == 2)
print(f"first plan after {marks['plan']:.1f} s, full speed after {marks['speed']:.1f} s")
"""


def starting() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.json"
        lsdesk.save(plant(1, 100, shifts=True), path)
        for title in ("Nothing compiled", "Compiled"):
            print(f"{title}: ", end="", flush=True)
            subprocess.run(
                [sys.executable, "-c", STARTING, path], env={**os.environ, "LSDESK_CACHE": folder}, check=True
            )


def large(draw: Callable[[int, int], lsdesk.Problem], sizes: Sequence[int], seconds: float) -> None:
    """Each size in a process of its own, whose peak memory is then its own too."""
    print("| orders | operations | first plan | its lateness over the last | past the limit | peak memory |")
    for orders in sizes:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            print(fresh.submit(_large_row, draw, orders, seconds).result(), flush=True)


def _large_row(draw: Callable[[int, int], lsdesk.Problem], orders: int, seconds: float) -> str:
    def note(progress: Progress) -> None:
        if progress.best and not first:
            first.extend([time.monotonic() - began, progress.best.objective])

    compiled_engine()
    problem, began = draw(1, orders), time.monotonic()
    first: list[float] = []
    result = lsdesk.solve(problem, seconds=seconds, on_progress=note)
    first = first or [time.monotonic() - began, result.objective]
    over, memory = time.monotonic() - began - seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    ratio = f"{first[1] / result.objective:.1f}" if result.objective else "the last has none"
    cells = (orders, len(result.plan.operations), f"{first[0]:.2f} s", ratio)
    return f"| {' | '.join(map(str, cells))} | {over:+.2f} s | {memory:.0f} MB |"


def cores() -> None:
    compiled_engine()
    kinds: dict[str, Callable[[int], lsdesk.Problem]] = {
        "flexible shop": flexible_shop,
        "plant, 30 orders": lambda seed: plant(seed, 30),
        "plant, 100 orders": lambda seed: plant(seed, 100),
        "plant, 1,000 orders": lambda seed: plant(seed, 1000, overload=1.3),
    }
    for name, make in kinds.items():
        ratios = []
        for problem in map(make, range(1, 6)):
            one, two = (lsdesk.solve(problem, seconds=5, threads=threads).objective for threads in (1, 2))
            ratios.append((two + 1) / (one + 1))  # lateness may be 0
        mean, wins = statistics.geometric_mean(ratios), sum(ratio < 1 for ratio in ratios)
        print(f"{name}: two cores reach {mean:.3f} of one core's objective, and win {wins} of 5", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="starting, large, works, cores")
    parser.add_argument("--orders", nargs="+", type=int, default=[300, 3000], help="for large and works")
    parser.add_argument("--seconds", type=float, default=30, help="for large and works")
    options = parser.parse_args()
    parts: dict[str, Callable[[], None]] = {
        "starting": starting,
        "large": partial(large, partial(plant, shifts=True, overload=1.3), options.orders, options.seconds),
        "works": partial(large, works, options.orders, options.seconds),
        "cores": cores,
    }
    for name in options.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
