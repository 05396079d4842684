import numpy as np
import pytest
from PySide6.QtCore import QRectF

from lsdesk.charts.gantt import Arrangement, Focus, Gantt, Rows, View
from lsdesk.charts.gantt.stacking import layers, tracks
from lsdesk.model.validation import checked_shop
from lsdesk.outputs import save_result
from tests.charts.test_gantt import STYLE, painted
from tests.model.shops import begun, crew, plan_of, result_of, two_orders
from tests.model.works_plan import planned_works

pytestmark = pytest.mark.usefixtures("qapp")
VIEW = View(QRectF(0, 0, 1300, 400), 0, 24, 100)


@pytest.fixture
def gantt():
    return Gantt(planned_works())


def lane(gantt, title):
    return next(each for each in gantt.lanes if each.title == title)


def rect(gantt, *key):
    return gantt.rect(gantt.result.plan.by_key[key], VIEW)


def test_crews_and_tools_follow_the_machines_and_fold_away(gantt):
    assert [each.title for each in gantt.lanes] == ["Lathe", "Oven", "Plater", "Crews", "Operator", "Tools", "Chuck"]
    folded = Gantt(gantt.result, Arrangement(collapsed=frozenset({"Crews"})))
    assert [each.title for each in folded.lanes][3:] == ["Crews", "Tools", "Chuck"]


def test_a_resource_shows_what_is_taken_against_what_there_is(gantt):
    at, operator, chuck = painted(gantt, VIEW), lane(gantt, "Operator"), lane(gantt, "Chuck")
    away, free, all_taken = (at(moment, operator.top + 8) for moment in (10.5, 15.5, 12.5))
    assert away == STYLE.paper.name()
    assert at(10.5, chuck.top + 8) == free
    assert len({away, free, all_taken, at(13.5, chuck.top + 22)}) == 4
    assert gantt.usage.share("Operator") == pytest.approx(5 / 7)


def test_running_work_that_overbooks_a_crew_is_marked_from_now_on():
    progress = [begun(), begun("B", machine="Mill")]
    shop = checked_shop(two_orders({"now": 4}, progress=progress, **crew()))
    gantt = Gantt(result_of(shop, plan_of("A 10 1 Saw 10 0 10", "B 10 1 Mill 10 0 10")))
    at, depth = painted(gantt, VIEW), lane(gantt, "Operator").top + 8
    before, after = ({at(moment + n / 50, depth) for n in range(20)} for moment in (2.2, 6.2))
    assert STYLE.alarm.name() in after - before


def test_an_absence_is_no_downtime_of_the_machines(gantt):
    assert not gantt.downtime


def test_a_pause_is_drawn_pale(gantt):
    at, colour = painted(gantt, VIEW), gantt.colour_of("S", STYLE).name()
    assert at(9.5, 15) == at(13.5, 15) == colour != at(10.5, 15)


def test_members_fill_a_load_from_the_bottom_and_each_can_be_hit(gantt):
    top, bottom = gantt.room_in(lane(gantt, "Oven"))
    shaft, pin = rect(gantt, "S", "20", 1), rect(gantt, "T", "10", 1)
    assert shaft.bottom() == VIEW.y(bottom)
    assert (shaft.height(), pin.height()) == pytest.approx(((bottom - top) / 2, (bottom - top) / 4), abs=1)
    hits = (gantt.operation_at(15, depth, 0) for depth in (bottom - 2, VIEW.depth(pin.center().y()), top))
    assert [op.order for op in hits] == ["S", "T", "T"]


def test_many_small_members_stay_within_their_load():
    top, thickness = layers(np.array([0, 1] * 30), np.array([0.01, 1 / 30] * 30))
    assert (top.min(), (top + thickness).max(), thickness.sum()) == pytest.approx((0, 1, 2))


@pytest.mark.parametrize("rows", Rows)
def test_work_on_an_unlimited_machine_does_not_overlap(gantt, rows):
    gantt = Gantt(gantt.result, Arrangement(rows))
    first, second = (rect(gantt, "G", "10", sublot) for sublot in (1, 2))
    assert not first.intersects(second)
    assert [gantt.operation_at(18, VIEW.depth(each.center().y()), 0).sublot for each in (first, second)] == [1, 2]


def test_a_track_is_used_again_once_it_is_free():
    assert tracks([0, 1, 2, 3, 9], [2, 9, 4, 5, 10], 1e-4) == [0, 1, 0, 2, 0]


@pytest.mark.parametrize(("orders", "count"), [(None, 1), ("S", 2), ("G", 2), ("T", 0), ("SG", 0)])
def test_arrows_lead_from_parts_to_their_parent(gantt, orders, count):
    links = gantt.part_links(Focus(orders and frozenset(orders)))
    assert [(part.key, parent.order) for part, parent in links] == [(("S", "20", 1), "G")] * count


def test_an_oven_that_never_stops_leaves_the_nights_narrow(gantt):
    assert gantt.working_timeline.is_narrow(20)


@pytest.mark.parametrize(("name", "opening"), [("works.pdf", b"%PDF"), ("works.png", b"\x89PNG")])
def test_a_works_is_saved(gantt, tmp_path, name, opening):
    save_result(gantt.result, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(opening)
