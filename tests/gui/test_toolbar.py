"""The method, steadiness and timing beside the goal."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from lsdesk.files.project import Project
from lsdesk.gui import planner as planner_module
from lsdesk.model.result import Ending, Method
from tests.adjust.plans import workshop
from tests.gui.desk import click, press, told


@pytest.fixture
def requests(monkeypatch):
    """What each search is asked for. It answers at once, with a plan that was still improving."""

    def search(_solve, problem, **request):
        asked.append(request)
        return replace(workshop(), ending=Ending.TIME_LIMIT, seconds=10, is_improving=True, method=Method.EXACT)

    asked = []
    monkeypatch.setattr(planner_module, "call_in_worker", search)
    return asked


def choose_exact(window):
    window.planning.method.setFocus()
    press("{End}")


def test_the_chosen_method_plans_and_more_time_is_offered(window, qtbot, requests):
    window.document.load(Project(workshop().shop.problem))
    choose_exact(window)
    with qtbot.waitSignal(window.planner.finished):
        press("{F5}")
    assert window.planning.status.text().endswith("Found by exact model (PuLP).")
    assert "still improving" in told(window)
    with qtbot.waitSignal(window.planner.finished):
        click(window.messages.buttons["Search 30 s more"])
    assert [(each["method"], each["seconds"]) for each in requests] == [("exact", 10), ("exact", 30)]
    assert window.planner.seconds == 10


def test_the_exact_model_says_why_it_cannot_take_a_shop(window, qtbot, requests):
    small = workshop().shop.problem
    large = small.with_rows("orders", [{"order": str(n), "product": "P", "quantity": 9} for n in range(400)])
    window.document.load(Project(small))
    choose_exact(window)
    window.document.change("Edit", problem=large)
    with qtbot.waitSignal(window.planner.failed):
        press("{F5}")
    assert "too large" in told(window)
    with qtbot.waitSignal(window.planner.finished):
        click(window.messages.buttons["Plan with Automatic"])
    window.document.load(Project(large))
    choose_exact(window)
    assert "too large" in told(window)
    assert (window.planning.method.currentText(), [each["method"] for each in requests]) == ("Automatic", ["auto"])


def test_steadiness_shows_once_the_plan_runs_and_everything_fits(window):
    toolbar, problem = window.commands.toolbar, workshop().shop.problem
    window.document.load(Project(problem))
    QApplication.processEvents()
    assert (toolbar.timing.isVisible(), toolbar.steadiness.isVisible()) == (True, False)
    window.document.change("Replan", problem=problem.with_settings(now=30))
    for option in (toolbar.steadiness.choices["keep"], toolbar.steadiness.spans[8]):
        option.trigger()
    for option in (toolbar.timing.choices["just_in_time"], toolbar.timing.spans[24]):
        option.trigger()
    QApplication.processEvents()
    wanted = {"now": 30, "steadiness": "keep", "frozen": 480, "timing": "just_in_time", "buffer": 1440}
    assert window.document.problem.settings == wanted
    assert toolbar.steadiness.text().strip() == "Keep all, 8 h frozen"
    assert toolbar.steadiness.isVisible()
    assert toolbar.widgetForAction(window.commands.exports.menuAction()).isVisible()
