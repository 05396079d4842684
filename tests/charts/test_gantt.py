import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from lsdesk.charts.export import save_gantt
from lsdesk.charts.gantt import Colouring, Gantt, View, paint_gantt
from lsdesk.charts.gantt.colouring import GREY
from lsdesk.charts.style import Style
from tests.model.shops import MONDAY, order, plan_of, result_of, route, shifts, shop_with

pytestmark = pytest.mark.usefixtures("qapp")
STYLE = Style.for_paper()


@pytest.fixture
def overnight():
    """The Saw is set up from 08:00 to 09:00, and runs until 10:00 the next day. A is due at noon."""
    shop = shop_with(
        {"start": MONDAY, "time_unit": "h"},
        machines=[{"machine": "Saw", "calendar": "Days"}],
        shifts=shifts("Days", "Mon Tue", "08:00", "16:00"),
        routings=[route("P", "10", "Saw", 0.9, setup_time=1)],
        orders=[order(due=12)],
    )
    return result_of(shop, plan_of("A 10 1 Saw 10 8 9 34"))


def painted(gantt, view):
    image = QImage(view.frame.size().toSize(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_gantt(painter, gantt, view, STYLE)
    return lambda moment, depth: image.pixelColor(round(view.x(moment)), round(view.y(depth))).name()


def test_a_run_is_solid_a_setup_hatched_a_night_shaded_and_lateness_underlined(overnight):
    gantt = Gantt(overnight)
    at, colour = painted(gantt, View(QRectF(0, 0, 1200, 100), 0, 40, 100)), gantt.colour_of("A", STYLE).name()
    assert at(15, 8) == at(33, 8) == colour
    assert len({at(8.1 + n / 30, 12) for n in range(20)} - {colour}) == 2
    assert at(20, 8) == at(4, 8) not in (colour, STYLE.paper.name())
    assert at(37, 8) == STYLE.paper.name()
    assert at(15, 27) == STYLE.alarm.name()


def test_nights_are_drawn_narrow_and_working_time_evenly(overnight):
    timeline = Gantt(overnight).working_timeline
    assert timeline.place(16.0) - timeline.place(8.0) == pytest.approx(8)
    assert timeline.place(32.0) - timeline.place(16.0) < 2
    assert [timeline.is_narrow(moment) for moment in (8, 12, 20, 32)] == [False, False, True, False]
    moments = np.array([-5, 0, 12, 20, 33, 1e5])
    assert [timeline.moment(place) for place in timeline.place(moments)] == pytest.approx(moments)


def test_in_a_crowd_every_bar_still_shows_in_its_colour():
    shop = shop_with(routings=[route("P", "10", "Saw", 0.3)], orders=[order(f"O{n}") for n in range(600)])
    gantt = Gantt(result_of(shop, plan_of(*(f"O{n} 10 1 Saw 10 {3 * n} {3 * n + 3}" for n in range(600)))))
    at = painted(gantt, View(QRectF(0, 0, 1900, 120), 0, 1800, 100))
    assert [at(3 * n + 1, 15) for n in range(600)] == [gantt.colour_of(f"O{n}", STYLE).name() for n in range(600)]


@pytest.mark.parametrize(
    ("colouring", "shades"), [("order", [0, 1, 2]), ("product", [0, 0, 0]), ("lateness", [0, 1, GREY])]
)
def test_colours_follow_the_order_its_product_or_its_lateness(colouring, shades):
    shop = shop_with(routings=[route("P", "10", "Saw", 1)], orders=[order("A", due=10), order("B", due=10), order("C")])
    result = result_of(shop, plan_of("A 10 1 Saw 10 0 10", "B 10 1 Saw 10 10 20", "C 10 1 Saw 10 20 30"))
    assert Gantt(result, colouring=Colouring(colouring)).shades.of_orders.tolist() == shades


def test_the_chart_is_saved_as_a_picture(overnight, tmp_path):
    save_gantt(overnight, tmp_path / "plan.png")
    image, colour = QImage(str(tmp_path / "plan.png")), STYLE.series[0].rgb()
    assert any(image.pixel(image.width() // 3, y) == colour for y in range(image.height()))
