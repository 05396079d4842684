"""How quickly the board answers with 20,000 bars, in a window of 1366 x 700.

xvfb-run -a -s "-screen 0 1920x1080x24" python -m benchmarks.board [looking] [dropping] [load] [FILE]

A problem in JSON takes the place of the generated plant.
"""

import json
import random
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QAbstractButton

from benchmarks.shops import plant
from benchmarks.stopwatch import report, rest, show, timed, wait, window_with
from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.resizing import resize
from lsdesk.adjust.retime import RefusalError
from lsdesk.charts.gantt import Rows
from lsdesk.files.project import Project
from lsdesk.gui.window import MainWindow
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.solve import solve
from lsdesk.solve.native.engine import compiled_engine

ORDERS = 1360  # of about 5 steps, in 3 sublots


def large_plan(file: str | None) -> Result:
    compiled_engine()
    if file:
        problem = Problem.from_dict(json.loads(Path(file).read_text(encoding="utf-8")))
    else:
        problem = plant(1, ORDERS, shifts=True, min_sublots=3, min_sublot_size=None)
    return solve(problem, method="heuristic", threads=1, iterations=1, seconds=120)


def looking(window: MainWindow) -> None:
    board = window.workspace.navigation.page("board")
    chart, operations = board.chart, board.state.result.plan.operations
    for rows in Rows:
        chart.arrange(rows)
        timed(chart.fit)
        show(f"  pan the whole plan, rows by {rows}", [timed(partial(chart.pan, by)) for by in (5, -5) * 20])
        show(f"  zoom from there to an hour, rows by {rows}", [timed(partial(chart.zoom, 1.15)) for _ in range(50)])
    chart.arrange(Rows.MACHINE)
    chart.fit()
    timed(partial(chart.zoom, 8))
    show("  pan an eighth of the plan", [timed(partial(chart.pan, 15)) for _ in range(40)])
    if crews := next((lane for lane in chart.gantt.lanes if lane.resource), None):
        chart.fit()
        show("  scroll to the crews and tools", [timed(partial(chart.verticalScrollBar().setValue, int(crews.top)))])
        show("  pan the whole plan there", [timed(partial(chart.pan, by)) for by in (5, -5) * 20])
    chosen = random.Random(1).sample(operations, 20)
    show("  select a bar and explain its order", [timed(partial(board.state.select_operation, op)) for op in chosen])


def wishes(result: Result, days: float) -> list[Move]:
    """Drags that work, by up to `days` and to any machine that can do the step."""
    dice, found = random.Random(1), []
    while len(found) < 15:
        op = dice.choice(result.plan.operations)
        machine = dice.choice(list(result.shop.orders[op.order].steps[op.step].modes))
        wish = Move(op.key, machine, op.setup_start + dice.uniform(-days, days) * result.shop.clock.day)
        with suppress(RefusalError):
            move(result, wish)
            found.append(wish)
    return found


def dropping(window: MainWindow) -> None:
    board = window.workspace.navigation.page("board")
    result = board.state.result
    for title, days in (("within 2 hours", 1 / 12), ("within 3 days", 3)):
        moves, on_screen = wishes(result, days), []
        rest(window)
        show(f"  a drop {title}: re-timed and verified", [timed(partial(move, result, wish)) for wish in moves])
        for wish in moves:
            timed(partial(board.state.select_operation, result.plan.by_key[wish.key]))
            on_screen.append(timed(partial(board.commands.move, wish)))
            window.document.undo_stack.undo()
            rest(window)
        show(f"  a drop {title}: on screen", on_screen)
    large = [op for op in result.plan.operations if op.quantity > 10][:5]
    smaller = [partial(resize, result, op.key, op.quantity - 1) for op in large]
    show("  a resize, for which the whole plan is timed anew", list(map(timed, smaller)))


def load(window: MainWindow) -> None:
    page = window.workspace.navigation.go_to("load")

    def survey(button: QAbstractButton) -> None:
        button.click()
        while page.is_busy:
            wait(seconds=0.005)

    rest(window)
    for basis, button in page.bases.items():
        show(f"  the Load page: {basis.lower()}", [timed(partial(survey, button)) for _ in range(3)])
    window.workspace.navigation.go_to("board")


def main() -> None:
    parts = {part.__name__: part for part in (looking, dropping, load)}
    result = large_plan(next((name for name in sys.argv[1:] if name not in parts), None))
    with report(), window_with(Project(result.shop.problem, result)) as window:
        print(f"{len(result.plan.operations):,} bars")
        for name in [name for name in sys.argv[1:] if name in parts] or parts:
            parts[name](window)


if __name__ == "__main__":
    main()
