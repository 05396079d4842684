from datetime import datetime

import pytest

from lsdesk.files.project import Project
from lsdesk.model.settings import SETTINGS
from tests.editing.shops import column, small_shop
from tests.gui.desk import click, go_to, press, told


@pytest.fixture
def rules(window):
    window.document.load(Project(small_shop()))
    return go_to(window, "Rules")


def test_every_setting_can_be_set_and_undone(window, rules):
    assert rules.fields.keys() == SETTINGS.by_key.keys()
    for key, keys in (("max_sublots", "6{Tab}"), ("start", "{Ctrl+A}8 Mar 2027 7:00{Return}"), ("no_wait", "{Space}")):
        rules.show_cell(None, key)
        press(keys)
    assert window.document.problem.settings == {"max_sublots": 6, "start": datetime(2027, 3, 8, 7), "no_wait": True}
    rules.show_cell(None, "start")
    press("{Ctrl+Z}{Ctrl+Z}{Ctrl+Z}")
    assert window.document.problem == small_shop()
    assert rules.fields["max_sublots"].text() == ""


def test_the_goal_is_the_same_on_the_toolbar_and_the_page(window, rules):
    window.planning.goal.setFocus()
    press("{Down}{Down}")
    assert rules.fields["objective"].currentText() == "On-time delivery"


def test_a_wrong_setting_says_why_beside_its_field(rules):
    rules.show_cell(None, "pack_size")
    press("-1{Return}")
    assert "too small" in rules.notes["pack_size"].text()


def test_another_time_unit_offers_to_convert_the_numbers(window, rules):
    rules.show_cell(None, "time_unit")
    press("{Up}")
    assert "now mean seconds" in told(window)
    click(window.messages.buttons["Convert them instead"])
    assert column(window.document.problem, "routings", "unit_time") == [60, 120, 30, 90]


def test_the_split_penalty_and_spans_are_typed_and_shown_with_their_unit(window, rules):
    for key, typed, minutes, text in (("split_penalty", "90", 90, "1 h 30 min"), ("frozen", "2 d", 2880, "2 d")):
        rules.show_cell(None, key)
        press(f"{typed}{{Return}}")
        assert (window.document.problem.setting(key), rules.fields[key].text()) == (minutes, text)
    window.document.change("Goal", problem=window.document.problem.with_settings(objective="cost"))
    assert rules.fields["split_penalty"].text() == "90"
    assert rules.notes["split_penalty"].text().startswith("Cost that each")
