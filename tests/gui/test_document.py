import pytest

from lsdesk.files.project import Scenario
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Job
from tests.editing.shops import small_result, small_shop


def test_a_change_of_nothing_is_no_step(qapp):
    document = Document(small_shop())
    document.change("Nothing", problem=small_shop())
    assert not document.is_modified


def test_a_new_title_leaves_the_plan_up_to_date(qapp):
    document = Document(small_shop(), small_result())
    document.change("Name", problem=small_shop().with_settings(name="Week 9"))
    assert not document.is_out_of_date


def test_scenarios_are_undone_like_all_else(qtbot):
    document = Document(small_shop())
    with qtbot.waitSignal(document.scenarios_changed):
        document.change("Add scenario", scenarios=(Scenario("A", small_shop()),))
    document.undo_stack.undo()
    assert document.scenarios == ()


def test_a_long_table_is_checked_in_the_background_and_the_last_edit_counts(qtbot):
    document = Document(small_shop())
    stops = [{"from": number, "to": number + 0.5} for number in range(2000)]
    with qtbot.waitSignal(document.findings_changed, timeout=30_000):
        for wrong in (5, 7):
            document.change("Edit", problem=small_shop().with_rows("downtime", [*stops[:wrong], {"from": 1}, *stops]))
        assert document.is_checking
    assert [finding.row for finding in document.findings] == [7]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_in_a_job_reaches_the_windows_thread(qtbot):
    document = Document()
    with qtbot.captureExceptions() as caught, qtbot.waitSignal(Job(lambda _: 1 / 0, document).ended):
        pass
    assert [kind for kind, _, _ in caught] == [ZeroDivisionError]
