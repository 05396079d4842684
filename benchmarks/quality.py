"""Plan quality against time, beside PyJobShop and the exact model started cold: `python -m benchmarks.quality`."""

import argparse
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lsdesk
from benchmarks.peer_plans import can_model, peer_plan
from benchmarks.shops import KINDS
from lsdesk.model.result import Progress
from lsdesk.solve import milp
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native.engine import compiled_engine


@dataclass
class Row:
    name: str
    result: lsdesk.Result
    curve: list[tuple[float, float]]  # seconds and objective
    peer: float
    model: float


def problems(folder: Path | None, seeds: list[int]) -> Iterator[tuple[str, lsdesk.Problem]]:
    if folder:
        yield from ((path.stem, lsdesk.load(path)) for path in sorted(folder.glob("*.json")))
    else:
        yield from ((f"{kind} #{seed}", make(seed)) for kind, make in KINDS.items() for seed in seeds)


def compare(name: str, problem: lsdesk.Problem, options: argparse.Namespace) -> Row:
    def note(progress: Progress) -> None:
        if progress.best:
            curve.append((progress.seconds, progress.best.objective))

    curve: list[tuple[float, float]] = []
    result = lsdesk.solve(problem, seconds=options.seconds, on_progress=note)
    curve.append((result.seconds, result.objective))
    seconds = options.peer_seconds or options.seconds
    peer = SolveContext(result.shop, math.inf)  # it verifies what it is offered
    for is_split, share in ((True, 1), (False, 1 / 3)) if options.peer_python and can_model(result.shop) else ():
        if plan := peer_plan(result.shop, options.peer_python, share * seconds, is_split):
            peer.offer(plan)
    model = SolveContext(result.shop, seconds)
    if not milp.refusal(result.shop):
        milp.run(model)
    return Row(name, result, curve, peer.objective, model.objective)


def table_line(row: Row) -> str:
    def ratio(theirs: float) -> str:
        return "no plan" if theirs == math.inf else f"{row.result.objective / theirs if theirs else 1:.3f}"

    result = row.result
    cells = (row.name, f"{result.objective:,.0f}", f"{result.gap:.1%}", ratio(row.peer), ratio(row.model))
    return f"| {' | '.join(cells)} |"


def plot(rows: list[Row], peer_seconds: float, path: Path) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    import pyqtgraph as pg

    pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="k", antialias=True)
    chart: Any = pg.PlotWidget(title="Objective over lsdesk's final one. Lines: lsdesk. Dots: PyJobShop.")
    chart.addLegend(offset=(-60, 10), brush="w")
    chart.setLabel("bottom", "seconds")
    for number, row in enumerate(row for row in rows if row.result.objective):
        colour, final = pg.intColor(number, len(rows), maxValue=190), row.result.objective
        seconds, objectives = zip(*row.curve, strict=True)
        chart.plot(seconds, [each / final for each in objectives], pen=pg.mkPen(colour, width=2), name=row.name)
        if row.peer < math.inf:
            chart.plot([peer_seconds], [min(2, row.peer / final)], symbol="o", symbolBrush=colour)
    chart.setYRange(1, 2)
    chart.resize(900, 520)
    chart.grab().save(str(path))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="of problems as .json; else shops are drawn from seeds")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, help="for the peers, if they are to get more")
    parser.add_argument("--peer-python", help="a Python that has pyjobshop installed")
    parser.add_argument("--plot", type=Path, default=Path("quality.png"))
    options = parser.parse_args()
    compiled_engine()
    print("| problem | lsdesk | gap to bound | ratio to PyJobShop | ratio to cold MILP |\n|---|--:|--:|--:|--:|")
    rows = []
    for name, problem in problems(options.folder, options.seeds):
        rows.append(compare(name, problem, options))
        print(table_line(rows[-1]), flush=True)
    plot(rows, options.peer_seconds or options.seconds, options.plot)


if __name__ == "__main__":
    main()
