"""Takes the pictures of docs/what-if.md from the real window.

xvfb-run -s "-screen 0 2800x1600x24" python scripts/what_if_pictures.py
xvfb-run -s "-screen 0 2800x1600x24" python scripts/what_if_pictures.py --dark --scale 2 --into look machines quote
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtWidgets import QScrollArea
from screenshots import HEIGHT, WIDTH, settle, wait_for

from lsdesk.files.examples import examples
from lsdesk.gui.app import make_window
from lsdesk.gui.theme import apply_theme
from lsdesk.gui.what_if.page import WhatIfPage
from lsdesk.gui.window import MainWindow
from lsdesk.paths import DOCS


def wait_for_answer(page: WhatIfPage) -> None:
    while page.runner.owner:
        wait_for(page.runner.running_changed)


def scenes(window: MainWindow, studies: list[str]) -> Iterator[str]:
    """Yields a name at each stop."""
    document = window.document
    window.opener.open([examples()[0].path], as_copy=True)
    wait_for(document.loaded)
    document.change("Change Goal", problem=document.problem.with_settings(objective="completion"))
    page = window.workspace.navigation.go_to("what-if")
    for name in studies:
        page.questions.setCurrentRow(list(page.studies).index(name))
        if name == "machines":  # it has the most variants, and a busy computer should still give advice
            page.studies[name].time_limit.setCurrentText("1 min")
        page.studies[name].run.click()
        wait_for_answer(page)
        yield f"what-if-{name}"
    last = page.studies[studies[-1]]
    if not last.keep.isEnabled():
        last.table.selectRow(1)
    last.keep.click()
    page.questions.setCurrentRow(len(page.studies))
    page.scenarios.plan.click()
    wait_for_answer(page)
    settle()
    for area in page.scenarios.comparison.findChildren(QScrollArea):
        area.verticalScrollBar().setValue(area.verticalScrollBar().maximum() // 2)  # where the two charts meet
    yield "what-if-scenarios"


def take_pictures(studies: list[str], folder: Path, theme: str) -> None:
    window = make_window()
    apply_theme(theme)
    window.resize(WIDTH, HEIGHT)
    for name in scenes(window, studies):
        settle()
        window.grab().save(str(folder / f"{name}.png"))
        print(f"{name}.png")
    window.document.undo_stack.setClean()
    window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", default=["sublots", "machines"], help="the last one makes the scenario")
    parser.add_argument("--into", type=Path, default=DOCS / "images")
    parser.add_argument("--dark", dest="theme", action="store_const", const="dark", default="light")
    parser.add_argument("--scale", default="1", help="2 for a screen at 200 %%")
    options = parser.parse_args()
    options.into.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_SCALE_FACTOR=options.scale, LSDESK_SETTINGS=home, LSDESK_DATA=home)
        take_pictures(options.studies, options.into, options.theme)


if __name__ == "__main__":
    main()
