"""How long each study of 30 orders takes, and whether what it calls clear holds under another seed.

python benchmarks/studies.py
python benchmarks/studies.py --seeds 3 machines orders
"""

import argparse
import os
import platform
import time
from itertools import permutations

from shops import plant

from lsdesk.solve.search.engine import compiled_engine
from lsdesk.studies import DEFAULT_SECONDS
from lsdesk.studies.catalogue import STUDIES, Options, run_study
from lsdesk.studies.lab import Lab
from lsdesk.studies.promising import Enquiry


def timed(name, problem, seconds, seed):
    """The points of the answer, the seconds until its first figure, and the seconds in all."""
    order, began, first = problem.rows("orders")[0], time.monotonic(), []

    def note(interim):
        if not first and interim.answer and any(point.result for point in interim.answer.points):
            first.append(time.monotonic() - began)

    options = Options(enquiry=Enquiry(order["product"], order["quantity"]))
    answer = run_study(name, problem, Lab(seconds, seed=seed, on_interim=note), options)
    return {point.label: point for point in answer.points if point.result}, first[0], time.monotonic() - began


def agreement(runs):
    """Of the pairs of points that one run calls clearly apart: how many, and how many another run has the other way."""
    clear = reversed_ = 0
    for one, other in permutations(runs, 2):
        for better, worse in permutations(one.keys() & other.keys(), 2):
            if one[better].beats(one[worse]):
                clear += 1
                reversed_ += other[better].value > other[worse].value
    return clear, reversed_


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", default=STUDIES)
    parser.add_argument("--orders", type=int, default=30)
    parser.add_argument("--goal", default="tardiness")
    parser.add_argument("--seconds", type=float, default=DEFAULT_SECONDS)
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    problem = plant(1, options.orders, shifts=True, objective=options.goal)
    compiled_engine()
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"{options.orders} orders, goal {options.goal}; {platform.machine()}, {Lab().threads} cores{load}\n")
    print("| Study | Variants | First figure (s) | Answer (s) | Clear differences | Reversed by another seed |")
    print("|---|---|---|---|---|---|")
    for name in options.studies:
        runs, firsts, totals = zip(
            *(timed(name, problem, options.seconds, n) for n in range(options.seeds)), strict=True
        )
        clear, reversed_ = ("", "") if name == "quote" else agreement(runs)  # its points are not ranked by objective
        print(
            f"| {name} | {len(runs[0])} | {max(firsts):.1f} | {max(totals):.1f} | {clear} | {reversed_} |", flush=True
        )


if __name__ == "__main__":
    main()
