"""The unsplit search that goes on after Plan."""

from dataclasses import replace

import pytest

from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.resizing import split
from lsdesk.gui import planner
from lsdesk.gui.board import gain
from tests.adjust.plans import workshop
from tests.gui.desk import press


@pytest.mark.parametrize(("settings", "is_offered"), [({}, True), ({"now": 1}, False)])
def test_a_better_unsplit_plan_corrects_the_gain_and_is_offered(scheduler, qtbot, monkeypatch, settings, is_offered):
    whole = workshop(settings)
    planned = replace(split(whole, ("A", "10", 1)).result, unsplit=whole.figures)
    better = move(whole, Move(("B", "20", 1), "Mill 2", 120)).result
    monkeypatch.setattr(planner, "call_in_worker", lambda *_, **__: planned)
    monkeypatch.setattr(gain, "call_in_worker", lambda *_, **__: better)
    scheduler.open(whole)
    with qtbot.waitSignal(scheduler.window.planner.finished):
        press("{F5}")
    assert scheduler.figures[1] == "7.1 % sooner"
    qtbot.waitUntil(lambda: scheduler.figures[1] == "None in this plan")
    assert ("Use it" in scheduler.details, scheduler.document.undo_stack.count()) == (is_offered, 1)
    press("{Ctrl+Z}{Ctrl+Y}")
    assert scheduler.figures[1] == "None in this plan"
    if is_offered:
        scheduler.follow("Use it")
        assert (scheduler.result.objective, "Use it" in scheduler.details) == (better.objective, False)


def test_planning_again_never_forgets_a_better_unsplit_plan(scheduler, qtbot, monkeypatch):
    whole = workshop()
    planned = replace(split(whole, ("A", "10", 1)).result, unsplit=whole.figures)
    worse = replace(whole.figures, objective=900, makespan=900)
    monkeypatch.setattr(planner, "call_in_worker", lambda *_, **__: replace(planned, unsplit=worse))
    scheduler.open(planned)
    with qtbot.waitSignal(scheduler.window.planner.finished):
        press("{F5}")
    assert scheduler.result.unsplit == whole.figures
