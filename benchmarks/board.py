"""How quickly the board answers with 20,000 bars: `python benchmarks/board.py [--bars N]`.

It drives the real board at 1366 x 768, off screen unless QT_QPA_PLATFORM says otherwise.
"""

import argparse
import os
import random
import statistics
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.settle import RefusalError
from lsdesk.charts.gantt import Rows
from lsdesk.gui.board import Board
from lsdesk.gui.document import Document
from lsdesk.gui.planner import Planner
from lsdesk.gui.theme import apply_theme
from lsdesk.model.problem import Problem
from lsdesk.solve import solve
from lsdesk.solve.search.engine import compiled_engine

CENTRES, MACHINES_EACH, STEPS, SUBLOTS = 10, 4, 5, 3


def plant(bars: int, dice: random.Random) -> Problem:
    """Two shifts on weekdays, setups, transfers, and due dates that a part of the orders misses."""
    orders = -(-bars // (STEPS * SUBLOTS))
    products = [f"P{number}" for number in range(max(1, orders // 4))]
    routings = [
        {
            "product": product,
            "step": step,
            "machine": f"WC{centre}",
            "unit_time": round(dice.uniform(0.3, 2), 2),
            "setup_time": dice.choice((10, 15, 30)),
            "transfer_time": 10,
        }
        for product in products
        for step, centre in enumerate(dice.sample(range(CENTRES), STEPS), 1)
    ]
    rules = {"start": "2027-03-01T06:00", "objective": "tardiness", "min_sublots": SUBLOTS, "max_sublots": SUBLOTS}
    return Problem.from_dict(
        {
            "settings": rules,
            "machines": [
                {"machine": f"WC{centre}-{number}", "group": f"WC{centre}", "calendar": "Two shifts"}
                for centre in range(CENTRES)
                for number in range(1, MACHINES_EACH + 1)
            ],
            "shifts": [
                {"calendar": "Two shifts", "day": day, "from": "06:00", "to": "22:00"}
                for day in ("Mon", "Tue", "Wed", "Thu", "Fri")
            ],
            "routings": routings,
            "orders": [
                {
                    "order": f"WO-{n:04}",
                    "product": dice.choice(products),
                    "quantity": dice.randrange(30, 300, 10),
                    "due": 1500 + 70 * n,
                }
                for n in range(orders)
            ],
        }
    )


def report(title: str, actions: Iterable[Callable[[], object]], then: Callable[[], object] = list) -> None:
    """Each action is timed until the board has been painted again."""
    times = []
    for act in actions:
        began = time.perf_counter()
        act()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))
        then()
    print(f"| {title} | {statistics.median(times):.0f} | {max(times):.0f} |", flush=True)


def drop(board: Board, wish: Move) -> None:
    waiting = QEventLoop()
    board.adjuster.told.connect(waiting.quit)
    board.commands.move(wish)
    waiting.exec()


def undo(document: Document) -> None:
    """Also waits for the check of the data that follows, so that it does not run into the next action."""
    document.undo_stack.undo()
    QApplication.processEvents()
    time.sleep(0.2)
    while document.is_checking:
        time.sleep(0.02)
        QApplication.processEvents()


def wishes(board: Board, dice: random.Random, days: float) -> list[Move]:
    """Drags that work, by up to `days` and to any machine that can do the step."""
    result, found = board.state.result, []
    while len(found) < 15:
        op = dice.choice(result.plan.operations)
        machine = dice.choice(list(result.shop.orders[op.order].steps[op.step].options))
        wish = Move(op.key, machine, op.setup_start + dice.uniform(-days, days) * result.shop.clock.day)
        with suppress(RefusalError):
            move(result, wish)
            found.append(wish)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bars", type=int, default=20_000)
    dice, _application = random.Random(1), QApplication([])
    apply_theme("light")
    compiled_engine()
    problem = plant(parser.parse_args().bars, dice)
    document = Document(problem, result := solve(problem, method="heuristic", threads=1, iterations=1, seconds=120))
    board = Board(document, Planner(document))
    board.resize(1366, 768)
    board.show()
    undo(document)
    chart = board.chart
    print(f"{len(result.plan.operations)} bars\n\n| action | median, ms | slowest, ms |\n|---|---|---|")
    for rows in Rows:
        chart.arrange(rows)
        chart.fit()
        report(f"pan the whole plan, rows by {rows}", [partial(chart.pan, 5), partial(chart.pan, -5)] * 20)
        report(f"zoom from the whole plan to an hour, rows by {rows}", [partial(chart.zoom, 1.15)] * 50)
    chart.arrange(Rows.MACHINE)
    chart.fit()
    chart.zoom(8)
    report("pan an eighth of the plan", [partial(chart.pan, 15)] * 40)
    chosen = dice.sample(result.plan.operations, 20)
    report("select a bar and explain its order", [partial(board.state.select_operation, op) for op in chosen])
    for title, days in (("within 2 hours", 1 / 12), ("within 3 days", 3)):
        moves = wishes(board, dice, days)
        report(f"drop {title}: re-timed, verified and measured", [partial(move, result, wish) for wish in moves])
        report(f"drop {title}: on screen", [partial(drop, board, wish) for wish in moves], then=partial(undo, document))


if __name__ == "__main__":
    main()
