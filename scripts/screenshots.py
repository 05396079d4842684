"""Takes the pictures in docs/images from the real window.

xvfb-run -s "-screen 0 2800x1600x24" python scripts/screenshots.py
xvfb-run -s "-screen 0 2800x1600x24" python scripts/screenshots.py --all --dark --scale 2 --into /tmp/look
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer, SignalInstance
from PySide6.QtWidgets import QApplication, QWidget

from lsdesk.adjust.replanning import carry_over
from lsdesk.files.examples import examples
from lsdesk.files.reading import read_problem
from lsdesk.gui.app import make_window
from lsdesk.gui.theme import apply_theme
from lsdesk.gui.window import MainWindow
from lsdesk.outputs import save_problem
from lsdesk.paths import DOCS
from lsdesk.refresh.reading import first_source
from lsdesk.solve.native.engine import compiled_engine

# What a maximised window gets of a 1366 x 768 screen, beside its title and the task bar.
WIDTH, HEIGHT = 1366, 700
IN_THE_MANUAL = ("start", "routings", "components", "wrong-cell", "settings", "board", "shop-floor", "refresh")


def wait_for(signal: SignalInstance) -> None:
    loop = QEventLoop()
    signal.connect(loop.quit)
    loop.exec()


def settle() -> None:
    timer = QTimer(singleShot=True, interval=250)
    timer.start()
    wait_for(timer.timeout)


def scenes(window: MainWindow) -> Iterator[tuple[str, QWidget]]:
    """Leads the window through a first plan, and yields a name and a widget at each stop."""
    navigation, document = window.workspace.navigation, window.document
    yield "start", window
    window.opener.open([examples()[0].path], as_copy=True)
    wait_for(document.loaded)
    navigation.page("routings").show_cell(13, "product")  # a routing with a furnace
    for key in navigation.keys:
        navigation.go_to(key).setFocus()
        yield f"unplanned-{key}" if key in ("board", "shop-floor", "refresh") else key, window

    grid = navigation.go_to("routings").editor.grid
    grid.write("Edit", {(25, 2): grid.text_at(25, 2)[:-1], (25, 3): "fast"})
    window.workspace.problems.go_to_next()
    yield "wrong-cell", window
    document.undo_stack.undo()

    compiled_engine()  # or the picture would show the slow search of a first start
    window.planning.plan.trigger()
    wait_for(document.result_changed)
    yield "planning", window
    if window.planner.is_running:
        wait_for(window.planner.finished)
    while navigation.page("board").gain.is_searching:
        settle()
    yield "board", window
    yield "shop-floor", at_noon(window)
    window.commands.manual.go_to("first-plan.md")
    yield "help", window.commands.manual
    with tempfile.TemporaryDirectory() as folder:
        yield "refresh", refresh_dialog(window, Path(folder))


def refresh_dialog(window: MainWindow, folder: Path) -> QWidget:
    """For a workbook in which two quantities have changed, one also by hand, and one order has replaced another."""
    document, book = window.document, folder / "plant.xlsx"
    save_problem(problem := document.problem, book)
    source = first_source(read_problem(book))
    first, second, *rest, last = problem.rows("orders")
    mine = problem.with_rows("orders", [{**first, "quantity": first["quantity"] + 4}, second, *rest, last])
    document.change("Edit", problem=mine, sources=(source,))
    larger = [{**row, "quantity": 2 * row["quantity"]} for row in (first, second)]
    newer = problem.with_rows("orders", [*larger, *rest, {**second, "order": "Rush 1"}])
    save_problem(newer, folder / "today.xlsx")
    window.refresher.start([folder / "today.xlsx"])
    assert window.refresher.dialog
    window.refresher.dialog.resize(1100, 360)
    return window.refresher.dialog


def at_noon(window: MainWindow) -> QWidget:
    """The checklist on the plan's first day, after a booking with scrap has come in."""
    document = window.document
    first = min(document.result.plan.operations, key=lambda op: op.end)
    booking = {"order": first.order, "step": first.step, "good": first.quantity - 2, "scrap": 2}
    booked = carry_over(document.result, document.problem.with_rows("bookings", [booking])).result
    document.change("Book", problem=booked.shop.problem, result=booked)
    page = window.workspace.navigation.go_to("shop-floor")
    page.now.set_moment(booked.shop.clock.day / 4)
    page.checklist.tick(list(page.checklist.due)[:5], True)
    return window


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--into", type=Path, default=DOCS / "images")
    parser.add_argument("--all", action="store_true", help="every page, not only those in the manual")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--scale", default="1", help="2 for a screen at 200 %%")
    options = parser.parse_args()
    options.into.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_SCALE_FACTOR=options.scale, LSDESK_SETTINGS=home, LSDESK_DATA=home)
        window = make_window()
        apply_theme("dark" if options.dark else "light")
        window.resize(WIDTH, HEIGHT)
        window.activateWindow()
        for name, widget in scenes(window):
            settle()
            if options.all or name in IN_THE_MANUAL:
                widget.grab().save(str(options.into / f"{name}.png"))
                print(f"{name}.png  {widget.width()} x {widget.height()}")
        window.document.undo_stack.setClean()
        QApplication.closeAllWindows()


if __name__ == "__main__":
    main()
