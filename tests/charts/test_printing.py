"""The papers are really painted; what they say is taken down as the pen writes it."""

import json
import re

import pytest
import segno
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPageRanges, QPainter, QPdfWriter

from lsdesk.charts.printing import print_papers, save_pdf, tickets
from lsdesk.charts.printing.page import Pen, Row, in_parts
from lsdesk.model.sublots import sublots_of
from tests.files.results import AWKWARD_NAMES, awkward_problem, dispatched, factory, works
from tests.model.shops import MONDAY, SPLIT, order, plan_of, problem_with, result_of, route, shop_with


@pytest.fixture
def printed(qapp, tmp_path, monkeypatch):
    """Prints papers to a PDF, and gives the texts on each page."""
    pages, write = [], Pen.text

    def take_down(pen, rect, text, *args, **options):
        pages[-1].append(text)
        write(pen, rect, text, *args, **options)

    def print_(result, *papers):
        save_pdf(result, tmp_path / "papers.pdf", papers, on_page=lambda *_: pages.append([]))
        assert page_count(tmp_path / "papers.pdf") == len(pages)
        return pages

    monkeypatch.setattr(Pen, "text", take_down)
    return print_


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_a_small_plan_takes_one_page(printed):
    ((title, facts, *_),) = printed(dispatched(problem_with()), "gantt")
    assert (title, facts.split("   ")[0]) == ("Production plan", "Finishes after: 24 min")


def test_a_long_plan_goes_on_in_stretches_that_skip_the_weekend(printed):
    problem = factory().with_settings(start="2027-02-26T06:00", max_sublots=9, min_sublots=9)
    stretches = [page[1] for page in printed(dispatched(problem), "gantt")[1:]]
    assert stretches[0].startswith("Fri 26 Feb 06:00 to ")
    assert [each for each in stretches if each.startswith(("Sat", "Sun"))] == []
    assert [each for each in stretches if each.startswith("Mon 1 Mar")]


def test_many_machines_go_over_several_pages(printed):
    machines = [{"machine": f"M{n}", "group": f"G{n // 3}"} for n in range(40)]
    pages = printed(dispatched(problem_with(machines=machines, routings=[route("P", "10", "M0", 1)])), "gantt")
    assert [page[0] for page in pages] == [f"Production plan (machines, part {n} of 3)" for n in (1, 2, 3)]


def test_a_dispatch_list_has_every_operation_once_and_goes_on_overleaf(printed):
    names = [f"A{n}" for n in range(30)]
    pages = printed(dispatched(problem_with(orders=[order(name) for name in names]), sublots=1), "dispatch")
    assert [page[0] for page in pages[:3]] == [f"Dispatch list: {each}" for each in ("Saw", "Saw (continued)", "Mill")]
    assert [text for page in pages for text in page if text in names] == names * 2


def test_each_sublot_has_a_ticket_with_its_route(printed):
    result = dispatched(problem_with({"start": MONDAY}, orders=[order(due="2027-03-02")]))
    (page,) = printed(result, "tickets")
    assert [text.split() for text in page if text.startswith("Sublot")] == [
        f"Sublot {number} of 3 · Quantity {size}".split() for number, size in ((1, 4), (2, 3), (3, 3))
    ]
    assert (page.count("Saw"), page.count("Finished"), page.count("Due Tue 2 Mar")) == (3, 3, 3)


def test_what_is_done_is_not_dispatched_and_a_finished_sublot_gets_no_ticket(printed):
    plan = plan_of(*SPLIT)
    result = result_of(shop_with({"now": 12}, progress=[op._asdict() for op in plan.operations[:3]]), plan)
    dispatch, ticket = printed(result, "dispatch", "tickets")
    assert (dispatch[:2], "1 of 2" in dispatch) == (["Dispatch list: Mill", "1 operation, load 83 %"], False)
    assert ([text[:13] for text in ticket if text.startswith("Sublot")], ticket.count("Done")) == (["Sublot 2 of 2"], 2)


def test_a_very_long_route_loses_no_step(printed):
    steps = [f"S{n}" for n in range(60)]
    result = dispatched(problem_with(routings=[route("P", step, "Saw", 1) for step in steps]), sublots=1)
    assert [text for page in printed(result, "tickets") for text in page if text in steps] == steps


def test_the_code_is_painted_module_for_module(qapp):
    result = dispatched(problem_with(orders=[order("Müller 7")]))
    text = tickets.code_text(next(sublots_of(result.shop, result.plan)))
    assert json.loads(text.encode("ascii")) == {"order": "Müller 7", "step": "10", "sublot": 1, "quantity": 4}
    matrix = segno.make_qr(text, error="m").matrix
    image = QImage((QSizeF(1, 1) * (len(matrix) + 4)).toSize(), QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        tickets.paint_code(Pen(painter), text, QRectF(image.rect()))
    modules = range(len(matrix))
    assert [[image.pixelColor(x + 4, y).black() > 0 for x in modules] for y in modules] == list(map(list, matrix))


def test_names_are_printed_as_they_are(printed):
    assert set(AWKWARD_NAMES) <= {text for page in printed(dispatched(awkward_problem()), "dispatch") for text in page}


def test_a_plan_with_nothing_to_make_says_so(printed):
    result = dispatched(problem_with(products=[{"product": "P", "on_hand": 10}]))
    assert [page[0] for page in printed(result, "dispatch", "tickets")] == ["Nothing to make"]


def test_only_the_pages_asked_for_are_printed(qapp, tmp_path):
    writer = QPdfWriter(str(tmp_path / "some.pdf"))
    writer.setPageRanges(QPageRanges.fromString("2-3"))
    print_papers(dispatched(factory()), writer, ["dispatch"])
    assert page_count(tmp_path / "some.pdf") == 2


def test_a_dispatch_list_carries_loads_crews_pauses_and_parts(printed):
    saw, mill, oven, plater = (" ".join(page) for page in printed(works(), "dispatch"))
    assert "Needs Operator (setup), 0.5 × Operator (run)" in saw
    assert "Pauses Mon 1 Mar 00:10 to Mon 1 Mar 00:20" in saw
    assert "A Gear 10 1 of 1 10 13" in mill
    assert "Takes 13 × Shaft from stock or order B #1" in mill
    assert oven.count("Load 1: 2 sublots, recipe Hot, 75 % full") == 1
    assert "2 operations" in plater


def test_the_tickets_of_reported_work_hold_what_is_left(printed):
    texts = [" ".join(text.split()) for page in printed(works(), "tickets") for text in page]
    assert [text.split()[-1] for text in texts if text.startswith("Sublot")] == ["10", "10", "4", "10"]
    assert texts.count("Load 1: 2 sublots, recipe Hot, 75 % full") == 2


@pytest.mark.parametrize(("sizes", "parts"), [((3, 2, 1), [3, 3]), ((1, 6), [4, 3]), ((4, 4), [4, 4])])
def test_a_load_stays_on_one_page_if_it_fits(sizes, parts):
    blocks = [[Row([str(number)]) for number in range(size)] for size in sizes]
    assert list(map(len, in_parts(blocks, 10, 40))) == parts
