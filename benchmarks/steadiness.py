"""What a breakdown does to a running plan, at each steadiness.

    python -m benchmarks.steadiness [PROBLEM]... [--seeds 3] [--seconds 10]

The first day goes as planned. Then the machine with the most work in the next ten hours stops for that long.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import lsdesk
from benchmarks.shops import plant, works
from lsdesk.adjust.replanning import Adjusted, News, replan_after
from lsdesk.model.plan import Plan
from lsdesk.solve.native.engine import compiled_engine

SHOPS = {"plant, 60 orders": plant(1, 60, shifts=True, overload=1.3), "works, 60 orders": works(1, 60, overload=1.3)}
LEVELS = ("keep", "steady", "flexible")


def broken_down(result: lsdesk.Result) -> lsdesk.Problem:
    shop = result.shop
    now, repaired = shop.clock.day, shop.clock.day * (1 + 10 / 24)
    singles = {name: ops for name, ops in result.plan.by_machine.items() if shop.machines[name].kind == "single"}
    machine = max(
        singles, key=lambda name: sum(max(0, min(op.end, repaired) - max(op.start, now)) for op in singles[name])
    )
    news = News(now, went_as_planned=True, breakdown={"machine": machine, "from": now, "to": repaired})
    outcome = replan_after(result, shop.problem, news)
    return outcome.result.shop.problem if isinstance(outcome, Adjusted) else outcome.problem


def changes(old: Plan, new: lsdesk.Result) -> tuple[float, float]:
    """The shares of the open orders with other sizes, and of the open operations on another machine."""
    pairs = [(op, new.plan.by_key.get(op.key)) for op in old.operations if op.key not in new.shop.begun]
    resized = {op.order for op, now in pairs if not now or now.quantity != op.quantity}
    moved = fmean(bool(now and now.machine != op.machine) for op, now in pairs)
    return len(resized) / len({op.order for op, _ in pairs}), moved


def measured(problem: lsdesk.Problem, seconds: float, seed: int) -> Iterator[tuple[float, float, float]]:
    old = lsdesk.solve(problem, seconds=seconds, seed=seed)
    problem = broken_down(old)
    scratch = lsdesk.solve(problem, seconds=seconds, seed=seed)
    for level in LEVELS:
        new = lsdesk.solve(problem.with_settings(steadiness=level), seconds=seconds, seed=seed, start_from=old.plan)
        yield *changes(old.plan, new), new.objective / (scratch.objective or 1)
    yield *changes(old.plan, scratch), 1.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, help="else shops are drawn from a seed")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    compiled_engine()
    print("| shop | steadiness | orders split anew | operations moved | objective over a plan from scratch |")
    print("|---|---|--:|--:|--:|")
    for name, problem in ({path.stem: lsdesk.load(path) for path in options.problems} or SHOPS).items():
        runs = [list(measured(problem, options.seconds, seed)) for seed in range(options.seeds)]
        for level, rows in zip((*LEVELS, "from scratch"), zip(*runs, strict=True), strict=True):
            resized, moved, ratio = map(fmean, zip(*rows, strict=True))
            print(f"| {name} | {level} | {resized:.0%} | {moved:.0%} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    main()
