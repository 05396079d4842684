import subprocess
import sys
from pathlib import Path

import pytest

from lsdesk.files.project import Project, read_project, write_project
from lsdesk.gui.persistence.recovery import leftovers
from lsdesk.paths import data_folder
from tests.editing.shops import column, small_result, small_shop
from tests.gui.desk import answering, click, press, told


def copies():
    return list(data_folder().glob("recovery/*/work.lsdesk"))


def edit(window):
    window.document.load(Project(small_shop()))
    window.document.change("Edit", problem=small_shop().with_settings(max_sublots=2))
    window.autosave.write()


@pytest.mark.parametrize("moment", ["editing", "saving", "autosaving"])
def test_work_survives_a_killed_process(open_window, tmp_path, moment):
    project = tmp_path / "shop.lsdesk"
    write_project(Project(small_shop(), small_result()), project)
    command = [sys.executable, "-m", "tests.gui.persistence.doomed_window", project, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[3]) as doomed:
        try:
            assert doomed.stdout.readline() == "ready\n"
            assert leftovers() == []  # the work of a window that is alive is not offered to another
        finally:
            doomed.kill()
    assert read_project(project).problem == small_shop()

    window = open_window()
    assert "unsaved work on shop.lsdesk" in told(window)
    click(window.messages.buttons["Recover"])
    assert column(window.document.problem, "orders", "quantity") == [60, 45]
    assert window.document.result.plan == small_result().plan
    assert window.isWindowModified()
    assert len(copies()) == 1
    press("{Ctrl+S}")
    assert read_project(project).problem == window.document.problem
    assert copies() == []


def test_a_proper_close_leaves_nothing_to_recover(qtbot, window):
    edit(window)
    qtbot.waitUntil(lambda: len(copies()) == 1)
    with answering("Don't save"):
        window.close()
    assert list(data_folder().glob("recovery/*")) == []


def test_a_damaged_copy_is_reported_and_can_be_discarded(open_window):
    (data_folder() / "recovery" / "old").mkdir(parents=True)
    (data_folder() / "recovery" / "old" / "work.lsdesk").write_text("{")
    window = open_window()
    click(window.messages.buttons["Recover"])
    assert "damaged" in told(window)
    window.recoverer.command.trigger()
    click(window.messages.buttons["Discard"])
    assert (copies(), told(window)) == ([], "")


def test_the_user_hears_if_autosave_cannot_work(window):
    (data_folder() / "recovery").write_text("a file in the way")
    edit(window)
    assert "not being kept safe" in told(window)
