"""Gaps to published optima and records, by family, beside PyJobShop's: `python -m benchmarks.published FOLDER`.

FOLDER has a folder for each family. Each holds problems and an `expected.csv` with the columns `file` and `value`.
"""

import argparse
import csv
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import lsdesk
from benchmarks.peer_plans import can_model, peer_plan
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native.engine import compiled_engine

SMALLEST_BASE = 100  # a gap is a share of at least this, so that a lateness near 0 does not swamp the mean


class Gaps(NamedTuple):
    own: float
    peer: float | None  # None if it did not run, and infinite if it found no plan


def gap(objective: float, published: float) -> float:
    return (objective - published) / max(published, SMALLEST_BASE)


def compare(path: Path, published: float, options: argparse.Namespace) -> Gaps:
    """One after the other, each on all cores. Both plans are verified."""
    result = lsdesk.solve(lsdesk.load(path), seconds=options.seconds, seed=options.seed)
    if not (options.peer_python and can_model(result.shop)):
        return Gaps(gap(result.objective, published), None)
    peer = SolveContext(result.shop, math.inf)
    if plan := peer_plan(result.shop, options.peer_python, options.peer_seconds or options.seconds, is_split=True):
        peer.offer(plan)
    return Gaps(gap(result.objective, published), gap(peer.objective, published))


def family(folder: Path, options: argparse.Namespace) -> Iterator[Gaps]:
    with (folder / "expected.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        gaps = compare(folder / row["file"], float(row["value"]), options)
        print(f"{folder.name}/{row['file']}: {' | '.join(cells([gaps]))}", file=sys.stderr, flush=True)
        yield gaps


def cells(gaps: list[Gaps]) -> list[str]:
    return [mean_gap([each.own for each in gaps]), mean_gap([each.peer for each in gaps if each.peer is not None])]


def mean_gap(gaps: list[float]) -> str:
    found = [each for each in gaps if each < math.inf]
    if not found:
        return "no plan" if gaps else "not run"
    lacking = f" (no plan for {len(gaps) - len(found)})" if len(found) < len(gaps) else ""
    return f"{100 * fmean(found):z.1f} %{lacking}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="the families whose name holds this")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peer-seconds", type=float, help="for PyJobShop, if it is to get more")
    parser.add_argument("--peer-python", help="a Python that has pyjobshop installed")
    options = parser.parse_args()
    folders = [path.parent for path in sorted(options.folder.glob("*/expected.csv"))]
    if not (folders := [folder for folder in folders if options.only in folder.name]):
        parser.error(f"{options.folder} holds no such family")
    compiled_engine()
    print("| family | problems | lsdesk's mean gap | PyJobShop's |\n|---|--:|--:|--:|")
    for folder in folders:
        gaps = list(family(folder, options))
        print(f"| {folder.name} | {len(gaps)} | {' | '.join(cells(gaps))} |", flush=True)


if __name__ == "__main__":
    main()
