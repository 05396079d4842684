"""The papers are really painted; what they say is taken down as the pen writes it."""

import errno
import re
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
import zxingcpp
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPageRanges, QPainter, QPdfWriter

from lsdesk.charts.printing import print_papers, save_pdf
from lsdesk.charts.printing.job import PrintJob, Selection
from lsdesk.charts.printing.pen import Pen
from lsdesk.charts.printing.table import Row, in_parts
from lsdesk.charts.printing.tickets import ticket_pages
from lsdesk.model.errors import FileError
from lsdesk.model.ticket_codes import read_code
from lsdesk.outputs import save_result
from tests.files.results import AWKWARD_NAMES, awkward_problem, dispatched, factory, works
from tests.model.shops import MONDAY, SPLIT, order, plan_of, problem_with, result_of, route, shop_with
from tests.model.test_tickets import all_printed, half_sawn

NOON = datetime(2027, 3, 1, 12)


@pytest.fixture
def printed(qapp, tmp_path, monkeypatch):
    """Prints papers to a PDF, and gives the texts on each page. A table's come column by column."""
    pages, write = [], Pen.write

    def take_down(pen, left, middle, room, text, *args):
        pages[-1].append(text)
        write(pen, left, middle, room, text, *args)

    def print_(result, *papers, earlier=(), **selection):
        pages.clear()
        job = PrintJob(result, Selection(**selection), earlier, NOON)
        save_pdf(job, tmp_path / "papers.pdf", papers, on_page=lambda *_: pages.append([]))
        assert page_count(tmp_path / "papers.pdf") == len(pages)
        return list(pages)

    monkeypatch.setattr(Pen, "write", take_down)
    return print_


def three_days(**tables):
    """A, B and C are sawn on Monday, Tuesday and Wednesday, and each is milled straight after."""
    orders = [order(name, release=f"2027-03-0{day}T08:00", due="2027-03-02") for day, name in enumerate("ABC", 1)]
    return dispatched(problem_with({"start": MONDAY}, **{"orders": orders, **tables}), sublots=1)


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
    assert [page[0] for page in pages[:3]] == [
        f"Dispatch list: {each}" for each in ("Saw (1 of 2)", "Saw (2 of 2)", "Mill (1 of 2)")
    ]
    assert [text for page in pages for text in page if text in names] == names * 2


def test_each_sublot_has_a_ticket_with_its_route(printed):
    result = dispatched(problem_with({"start": MONDAY}, orders=[order(due="2027-03-02")]))
    (page,) = printed(result, "tickets")
    assert [text.split() for text in page if text.startswith("Sublot")] == [
        f"Sublot {number} of 3 · Quantity {size}".split() for number, size in ((1, 4), (2, 3), (3, 3))
    ]
    assert (page.count("Saw"), page.count("Mill"), page.count("Due Tue 2 Mar")) == (3, 3, 3)


def test_what_is_done_is_not_dispatched_and_a_finished_sublot_gets_no_ticket(printed):
    plan = plan_of(*SPLIT)
    result = result_of(shop_with({"now": 12}, progress=[op._asdict() for op in plan.operations[:3]]), plan)
    dispatch, ticket = printed(result, "dispatch", "tickets")
    assert (dispatch[:2], "1 of 2" in dispatch) == (["Dispatch list: Mill", "1 operation"], False)
    assert ([text[:13] for text in ticket if text.startswith("Sublot")], ticket.count("Done")) == (["Sublot 2 of 2"], 2)


def test_a_very_long_route_loses_no_step(printed):
    steps = [f"S{n}" for n in range(60)]
    result = dispatched(problem_with(routings=[route("P", step, "Saw", 1) for step in steps]), sublots=1)
    assert [text for page in printed(result, "tickets") for text in page if text in steps] == steps


def test_a_scanner_reads_every_code_on_a_page(qapp):
    job, body = PrintJob(dispatched(problem_with(orders=[order("Müller 7")]))), QSizeF(1040, 640)
    image = QImage((body * 2).toSize(), QImage.Format.Format_Grayscale8)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(2, 2)
        next(ticket_pages(job, body)).paint(Pen(painter), QRectF(0, 0, body.width(), body.height()))
    scanned = zxingcpp.read_barcodes(np.array(image.constBits()).reshape(image.height(), -1))
    assert sorted(read_code(each.text) for each in scanned) == [
        ("Müller 7", "10", number, size, behind) for number, size, behind in ((1, 4, 6), (2, 3, 3), (3, 3, 0))
    ]


def test_names_are_printed_as_they_are(printed):
    assert set(AWKWARD_NAMES) <= {text for page in printed(dispatched(awkward_problem()), "dispatch") for text in page}


def test_a_plan_with_nothing_to_make_says_so(printed):
    result = dispatched(problem_with(products=[{"product": "P", "on_hand": 10}]))
    assert [page[0] for page in printed(result, "dispatch", "tickets")] == ["Nothing to make"]


def test_only_the_pages_asked_for_are_printed(qapp, tmp_path):
    writer = QPdfWriter(str(tmp_path / "some.pdf"))
    writer.setPageRanges(QPageRanges.fromString("2-3"))
    print_papers(PrintJob(dispatched(factory())), writer, ["dispatch"])
    assert page_count(tmp_path / "some.pdf") == 2


def test_a_dispatch_list_carries_loads_crews_pauses_and_parts(printed):
    saw, mill, oven, plater = (" ".join(page) for page in printed(works(), "dispatch"))
    assert "Needs Operator (setup), 0.5 × Operator (run)" in saw
    assert "Pauses Mon 1 Mar 00:10 to 00:20" in saw
    assert "A Gear 10 1 of 1 10 13 00:39 Order B Oven" in mill
    assert "Takes 13 × Shaft from stock or order B #1" in mill
    assert oven.count("Load 1: 2 sublots, recipe Hot, 75 % full") == 1
    assert "2 operations" in plater


def test_the_tickets_of_reported_work_hold_what_is_left(printed):
    texts = [" ".join(text.split()) for page in printed(works(), "tickets") for text in page]
    assert [text.split()[-1] for text in texts if text.startswith("Sublot")] == ["10", "10", "4", "10"]
    assert "Takes 13 × Shaft from stock or order B #1" in texts
    assert next(text for text in texts if "Goes to" in text).endswith("Goes to Order A")


@pytest.mark.parametrize(("sizes", "parts"), [((3, 2, 1), [3, 3]), ((1, 6), [4, 3]), ((4, 4), [4, 4])])
def test_a_load_stays_on_one_page_if_it_fits(sizes, parts):
    blocks = [[Row([str(number)]) for number in range(size)] for size in sizes]
    assert list(map(len, in_parts(blocks, 10, 40))) == parts


def test_a_dispatch_list_says_when_it_was_printed_what_is_due_and_where_work_comes_from(printed):
    saw, mill = printed(three_days(), "dispatch")
    assert {"Printed Mon 1 Mar 2027 12:00", "Monday 1 March", "Wednesday 3 March"} <= set(saw)
    assert [text for text in saw if text.startswith("Tue 2")] == ["Tue 2 Mar", "Tue 2 Mar", "Tue 2 Mar !"]
    assert (saw.count("Stores"), mill.count("Saw")) == (3, 3)


def test_units_that_were_reported_come_from_their_step(printed):
    oven = printed(works(), "dispatch")[2]
    assert "Saw, Step 10 (done)" in oven


def test_details_are_printed_as_text_unless_they_are_hidden(printed):
    result = three_days(
        orders=[{**order(), "detail:Customer": "=A1"}],
        products=[{"product": "P", "detail:Description": "Shaft", "detail:Drawing": "007"}],
        routings=[{**route("P", "10", "Saw", 1), "detail:Description": "Cut to length"}],
        machines=[{"machine": "Saw", "detail:Make": "<b>Kasto</b>", "detail:Rate GBP/h": "38"}],
    )
    dispatch, ticket = printed(result, "dispatch", "tickets")
    assert dispatch[1].endswith("Make: <b>Kasto</b>")
    assert "Shaft – Cut to length  ·  Drawing: 007  ·  Customer: =A1" in "".join(dispatch)
    assert {"P  ·  Shaft", "Drawing: 007  ·  Customer: =A1", "Cut to length"} <= set(ticket)
    assert "38" not in dispatch[1]
    assert "=A1" not in str(printed(result, "dispatch", "tickets", hidden_details=frozenset({"Customer"})))


@pytest.mark.parametrize(
    ("selection", "lists", "tickets"),
    [
        ({"days": (date(2027, 3, 2), date(2027, 3, 2))}, ["B", "B"], "B"),
        ({"days": (date(2027, 3, 2), date(2027, 3, 9)), "machines": frozenset({"Mill"})}, ["BC"], "BC"),
        ({"orders": frozenset({"A", "C"})}, ["AC", "AC"], "AC"),
    ],
)
def test_only_the_chosen_days_machines_and_orders_are_printed(printed, selection, lists, tickets):
    pages = printed(three_days(), "dispatch", **selection)
    assert ["".join(text for text in page if text in ("A", "B", "C")) for page in pages] == lists
    texts = [text for page in printed(three_days(), "tickets", **selection) for text in page]
    assert "".join(text[-1] for text in texts if text.startswith("Order ")) == tickets


def test_a_chart_takes_as_many_pages_as_the_chosen_machines_need(printed):
    machines = [{"machine": f"M{n}", "group": f"G{n // 3}"} for n in range(40)]
    result = three_days(machines=machines, routings=[route("P", "10", "M0", 1)])
    (page,) = printed(result, "gantt", machines=frozenset({"M0", "M20", "M39"}), days=(NOON.date(), NOON.date()))
    assert page[1] == "Monday 1 March"


def test_days_without_work_say_so(printed):
    pages = printed(three_days(), "gantt", "dispatch", "tickets", days=(date(2027, 4, 1), date(2027, 4, 2)))
    assert [page[0] for page in pages] == ["Nothing to print"]


def test_only_changed_tickets_are_printed_again_after_a_list_of_the_void_ones(printed):
    before, orders = dispatched(problem_with(orders=[order("A"), order("B")])), [order("A"), order("B", quantity=11)]
    earlier, after = PrintJob(before).remembered(), dispatched(problem_with(orders=orders))
    void, new = printed(after, "tickets", earlier=earlier, only_new_tickets=True)
    assert (void[0], void.count("Its quantity is now 4")) == ("Void tickets", 1)
    assert [" ".join(text.split()) for text in new if text.startswith(("Order", "Sublot"))] == [
        *("Order B", "Sublot 2 of 3 · Quantity 4")
    ]
    assert "Printed Mon 1 Mar 2027 12:00, in place of an earlier ticket" in new
    assert not PrintJob(after, Selection(orders=frozenset({"A"})), earlier).void_tickets


@pytest.mark.parametrize("name", ["plan.pdf", "plan.png"])
def test_a_name_without_a_glyph_gives_a_warning(qapp, tmp_path, name):
    unassigned = "A\u0378"
    (warning,) = save_result(dispatched(problem_with(orders=[order(unassigned), order("Müller")])), tmp_path / name)
    assert f'of "{unassigned}", so they show as boxes' in warning
    assert save_result(dispatched(problem_with(orders=[order("Müller")])), tmp_path / name) == []


@pytest.mark.parametrize("name", ["plan.pdf", "plan.png"])
def test_a_full_disk_names_the_file_and_the_cause(qapp, tmp_path, monkeypatch, name):
    def write_bytes(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(FileError, match=f"{name}: the disk is full"):
        save_result(dispatched(problem_with()), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_running_work_stands_under_a_heading_of_its_own(printed):
    plan = plan_of(*SPLIT)
    running = {**plan.operations[0]._asdict(), "end": None}
    saw, _ = printed(result_of(shop_with({"start": MONDAY, "now": 1}, progress=[running]), plan), "dispatch")
    assert [text for text in saw if "1 March" in text] == ["Running since Monday 1 March", "Monday 1 March"]


def test_a_dispatch_list_gives_the_tickets_number_of_a_renumbered_sublot(printed):
    saw, mill = printed(result_of(*half_sawn()), "dispatch", earlier=all_printed())
    assert [text for text in saw + mill if "ticket" in text] == [f"Its ticket says sublot {n}" for n in (2, 3)]
