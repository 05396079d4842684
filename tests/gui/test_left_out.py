from lsdesk.files.project import Project
from lsdesk.model.left_out import left_out
from tests.editing.shops import small_shop
from tests.gui.desk import click, go_to, press, select, shown


def with_a_faulty_order():
    problem = small_shop()
    return problem.with_rows("orders", [*problem.rows("orders"), {"order": "X1", "product": "Cog", "quantity": 5}])


def test_a_refused_plan_offers_to_go_on_without_the_faulty_order(qtbot, window):
    window.document.load(Project(with_a_faulty_order()))
    window.planner.seconds = 0.5
    press("{F5}")
    with qtbot.waitSignal(window.planner.finished, timeout=60_000):
        click(window.messages.buttons["Plan without order X1"])
    assert set(window.document.result.plan.sublot_counts) == {"A10", "A9"}
    reminder = window.workspace.left_out.reminder
    assert (reminder.isVisible(), reminder.text()) == (True, "Not planned: order X1")
    reminder.trigger()
    assert shown(window.workspace.navigation.page("orders").editor.view, 0) == ["X1", ""]
    click(window.messages.buttons["Take all back"])
    assert not reminder.isVisible()


def test_orders_are_left_out_from_the_list_of_problems_or_by_selection(window):
    window.document.load(Project(with_a_faulty_order()))
    click(window.workspace.problems.offer_button)
    assert not any(finding.is_error for finding in window.document.findings)
    view = go_to(window, "Orders").editor.view
    select(view, (0, 0), (1, 0))
    next(each for each in view.actions() if each.iconText() == "Leave out").trigger()
    assert left_out(window.document.problem) == ["A10", "A9", "X1"]
