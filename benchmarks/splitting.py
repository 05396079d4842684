"""Whether the stated gain from splitting holds, and whether each split earns its keep.

    python -m benchmarks.splitting [PROBLEM]... [--seeds 5] [--seconds 10]

The stated gain is set against that over an unsplit search of the same length, with another seed. Then each pair of
neighbouring sublots is merged as on the board, to see whether that gives a better plan.
"""

import argparse
from pathlib import Path
from statistics import fmean

import lsdesk
from benchmarks.shops import plant, works
from lsdesk.adjust.resizing import merge
from lsdesk.adjust.retime import RefusalError
from lsdesk.files.importing.first_plan import sensible_split_penalty
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.unsplit import search_unsplit

SHOPS = {
    "plant, 100 orders": plant(1, 100, shifts=True, overload=1.3),
    "works, 60 orders": works(1, 60, overload=1.3),
}


def paying_merges(result: lsdesk.Result) -> int:
    paying = 0
    for order, count in result.plan.sublot_counts.items():
        step = next(iter(result.shop.orders[order].steps))
        for sublot in range(1, count):
            try:
                paying += merge(result, (order, step, sublot)).result.objective < result.objective
            except RefusalError:
                continue
    return paying


def measured(problem: lsdesk.Problem, seconds: float, seed: int) -> tuple[float, ...]:
    result = lsdesk.solve(problem, seconds=seconds, seed=seed)
    whole = lsdesk.solve(problem.with_settings(max_sublots=1), seconds=seconds, seed=1000 + seed).objective
    later = search_unsplit(problem, seconds=seconds, stop=lambda: False, start_from=result.plan)
    assert result.unsplit
    assert later
    objectives = (result.unsplit.objective, min(result.unsplit.objective, later.objective), whole)
    gains = [1 - result.objective / each if each else 0.0 for each in objectives]
    return *gains, result.figures.sublots - len(result.plan.sublot_counts), paying_merges(result)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, help="else shops are drawn from a seed")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    compiled_engine()
    print("| shop | stated gain | after the background search | over an equal search | splits | merges that pay |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, problem in ({path.stem: lsdesk.load(path) for path in options.problems} or SHOPS).items():
        problem = problem.with_settings(split_penalty=sensible_split_penalty(problem))
        runs = [measured(problem, options.seconds, seed) for seed in range(options.seeds)]
        *gains, splits, paying = map(fmean, zip(*runs, strict=True))
        print(f"| {name} | {' | '.join(f'{each:.1%}' for each in gains)} | {splits:.0f} | {paying:.1f} |", flush=True)


if __name__ == "__main__":
    main()
