"""A window that edits a project, says when it has come to the moment named, and waits there to be killed."""

import sys
import time
from pathlib import Path

from PySide6.QtTest import QTest

from lsdesk.gui.app import make_window
from lsdesk.paths import data_folder
from tests.gui.desk import activate, click_cell, go_to, press


def wait_until(condition):
    while not condition():
        QTest.qWait(10)
        time.sleep(0.01)


def await_the_end():
    print("ready", flush=True)
    time.sleep(120)


def write_half(path, text, **_):
    is_project = "lsdesk_project" in text
    path.write_bytes(text[: len(text) // 2 if is_project else None].encode())
    if is_project:
        await_the_end()


def main(project, moment):
    window = make_window()
    activate(window)
    window.opener.open([Path(project)])
    wait_until(lambda: window.document.path)
    click_cell(go_to(window, "Orders").editor.view, 1, 2)
    press("45{Return}")
    wait_until(lambda: list(data_folder().glob("recovery/*/work.lsdesk")))
    Path.write_text = write_half
    if moment == "editing":
        press("{Up}9")
        await_the_end()
    press("{Ctrl+S}" if moment == "saving" else "{Up}46{Return}")
    wait_until(lambda: False)


if __name__ == "__main__":
    main(*sys.argv[1:])
