import errno
import os
import threading

import pytest
from PySide6.QtCore import QTimer

from lsdesk.files.project import Project, Scenario, read_project, write_project
from lsdesk.gui.persistence import saver
from tests.editing.shops import small_result, small_shop
from tests.gui.desk import answering, click_cell, go_to, press

ELSEWHERE = "Save under another name…"


@pytest.fixture
def edited(qtbot, window, tmp_path):
    """A window with shop.lsdesk open, and a quantity typed that has not been entered yet."""
    write_project(Project(small_shop(), small_result(), (Scenario("B", small_shop()),)), tmp_path / "shop.lsdesk")
    with qtbot.waitSignal(window.document.loaded):
        window.opener.open([tmp_path / "shop.lsdesk"])
    click_cell(go_to(window, "Orders").editor.view, 1, 2)
    press("45")
    return window


def quantity_in(path):
    return read_project(path).problem.rows("orders")[1]["quantity"]


def test_save_keeps_the_edit_the_plan_and_the_scenarios(edited, tmp_path):
    press("{Ctrl+S}")
    saved = read_project(tmp_path / "shop.lsdesk")
    assert (quantity_in(tmp_path / "shop.lsdesk"), saved.result.plan, len(saved.scenarios)) == (
        45,
        small_result().plan,
        1,
    )
    assert not edited.isWindowModified()
    press("46{Ctrl+S}")  # our own save is not taken for someone else's
    assert quantity_in(tmp_path / "shop.lsdesk") == 46


def test_a_workbook_is_never_saved_over(qtbot, window, workbook, choose_files):
    before = workbook.read_bytes()
    with qtbot.waitSignal(window.document.loaded):
        window.opener.open([workbook])
    choose_files(workbook)
    press("{Ctrl+S}")
    assert workbook.read_bytes() == before
    assert read_project(f"{workbook}.lsdesk").problem == window.document.problem


def test_a_file_changed_by_someone_else_is_not_saved_over_unasked(edited, choose_files, tmp_path):
    write_project(Project(small_shop().with_settings(name="Theirs")), tmp_path / "shop.lsdesk")
    choose_files(tmp_path / "mine.lsdesk")
    with answering(ELSEWHERE) as questions:
        press("{Ctrl+S}")
    assert "Someone else has changed shop.lsdesk" in questions[0]
    assert read_project(tmp_path / "shop.lsdesk").problem.setting("name") == "Theirs"
    assert quantity_in(tmp_path / "mine.lsdesk") == 45


@pytest.mark.parametrize(("code", "reason"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_refused_save_harms_nothing_and_offers_another_place(
    edited, choose_files, tmp_path, monkeypatch, code, reason
):
    def refuse_here(descriptor):
        if list(tmp_path.glob(".lsdesk-*")):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse_here)
    with answering("Save", "Cancel") as questions:
        assert not edited.close()
    assert reason in questions[1]
    (tmp_path / "stick").mkdir()
    choose_files(tmp_path / "stick" / "shop.lsdesk")
    with answering(ELSEWHERE):
        press("{Ctrl+S}")
    assert (quantity_in(tmp_path / "shop.lsdesk"), quantity_in(tmp_path / "stick" / "shop.lsdesk")) == (40, 45)


def test_the_window_goes_on_during_a_save_and_a_plan_that_comes_meanwhile_is_unsaved(edited, monkeypatch):
    arrived = threading.Event()

    def write_slowly(project, path):
        assert arrived.wait(10)
        write_project(project, path)

    def arrive():
        edited.document.change("Plan", result=None)
        arrived.set()

    monkeypatch.setattr(saver, "write_project", write_slowly)
    monkeypatch.setattr(saver, "fingerprint", lambda _: None)
    press("{Return}")
    QTimer.singleShot(300, arrive)
    assert edited.saver.save()
    assert edited.isWindowModified()
