"""A small plant as CSV files, and a project that was planned from them."""

from lsdesk.files.importing.choices import Choices
from lsdesk.files.project import Project
from lsdesk.files.reading import read_problem
from lsdesk.refresh.reading import Request, first_source
from lsdesk.refresh.review import Review
from lsdesk.solve import solve

ROUTINGS = "Product,Step,Machine,Unit time (min)\nAxle,10,Saw,1\nAxle,20,Mill,2\nBush,10,Saw,2\n"
ORDERS = "Order,Product,Quantity,Weight\nA,Axle,60,1\nB,Bush,40,1\n"
BOOKINGS = "Order,Step,Good,Scrap\nA,10,60,0\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def planned(problem, **parts):
    return Project(problem, solve(problem, iterations=20, threads=1, method="heuristic"), **parts)


def project_in(folder, orders=ORDERS, choices=None):
    paths = [write(folder / "routings.csv", ROUTINGS), write(folder / "orders.csv", orders)]
    loaded = read_problem(paths, choices or Choices())
    return planned(loaded.problem.with_settings(max_sublots=1), sources=(first_source(loaded),))


def review(project, *given):
    return Review.of(project, Request(project.sources, given))


def refreshed(project, *given):
    found = review(project, *given)
    assert not any(each.is_unread for each in found.readings)
    return found.applied(found.proposed)[0]


def quantities(project):
    return {row["order"]: row["quantity"] for row in project.problem.rows("orders")}
