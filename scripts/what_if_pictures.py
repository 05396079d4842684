"""Takes the pictures of docs/what-if.md from the real window.

xvfb-run -s "-screen 0 2800x1600x24" python scripts/what_if_pictures.py
xvfb-run -s "-screen 0 2800x1600x24" python scripts/what_if_pictures.py --dark --into /tmp/look machines quote
"""

import argparse
import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication
from screenshots import HEIGHT, WIDTH, settle, wait_for

from lsdesk.files.examples import examples
from lsdesk.gui.app import make_window
from lsdesk.gui.theme import apply_theme
from lsdesk.paths import DOCS


def wait_for_answer(page):
    while page.runner.owner:
        wait_for(page.runner.running_changed)


def scenes(window, studies):
    """Yields a name at each stop."""
    document = window.document
    window.opener.open([examples()[0].path], as_copy=True)
    wait_for(document.loaded)
    document.change("Change Goal", problem=document.problem.with_settings(objective="makespan"))
    page = window.workspace.navigation.go_to("what-if")
    for name in studies:
        page.questions.setCurrentRow(list(page.studies).index(name))
        page.studies[name].run.click()
        wait_for_answer(page)
        yield f"what-if-{name}"
    page.studies[studies[-1]].keep.click()
    page.questions.setCurrentRow(len(page.studies))
    page.scenarios.plan.click()
    wait_for_answer(page)
    yield "what-if-scenarios"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", default=["sublots", "machines"], help="the last one makes the scenario")
    parser.add_argument("--into", type=Path, default=DOCS / "images")
    parser.add_argument("--dark", action="store_true")
    options = parser.parse_args()
    options.into.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(LSDESK_SETTINGS=home, LSDESK_DATA=home)
        window = make_window()
        apply_theme("dark" if options.dark else "light")
        window.resize(WIDTH, HEIGHT)
        for name in scenes(window, options.studies):
            settle()
            window.grab().save(str(options.into / f"{name}.png"))
            print(f"{name}.png")
        window.document.undo_stack.setClean()
        QApplication.closeAllWindows()


if __name__ == "__main__":
    main()
