"""How long a refresh takes before the search begins: 3,000 orders, and 5,000 bookings that follow their plan.

python -m benchmarks.refresh [--orders N] [--bookings N] [--works] [--keep FOLDER] [--profile]
"""

import argparse
import cProfile
import csv
import random
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TypeVar

import lsdesk
from benchmarks.shops import plant, works
from lsdesk.adjust.replanning import News
from lsdesk.editing.units import clock_of
from lsdesk.files.project import Project, read_project, write_project
from lsdesk.files.reading import read_problem
from lsdesk.model.problem import Problem
from lsdesk.refresh.reading import Request, first_source
from lsdesk.refresh.replanning import replanned
from lsdesk.refresh.review import Review
from lsdesk.refresh.wording import summary

Answer = TypeVar("Answer")


def prepare(folder: Path, problem: Problem, bookings: int) -> None:
    """Yesterday's workbook and project, and today's two files."""
    when, orders = clock_of(problem).when, len(problem.rows("orders"))
    dated = [{**row, "due": when(row["due"])} if "due" in row else row for row in problem.rows("orders")]
    lsdesk.save(problem.with_rows("orders", dated), folder / "monday.xlsx")
    loaded = read_problem(folder / "monday.xlsx")
    result = lsdesk.solve(loaded.problem, seconds=5)
    write_project(Project(loaded.problem, result, sources=(first_source(loaded),)), folder / "week.lsdesk")

    rng = random.Random(0)
    done = sorted(result.plan.operations, key=lambda op: op.end)[:bookings]
    slip = timedelta(minutes=7)
    booked = (
        (op.order, op.step, op.quantity - scrap, scrap, op.machine, when(op.start) + slip, when(op.end) + slip)
        for op in done
        for scrap in [int(op.quantity > 1 and rng.random() < 0.01)]
    )
    write_csv(folder / "bookings.csv", ("Order", "Step", "Good", "Scrap", "Machine", "Start", "End"), booked)

    listed = []
    for order in result.shop.orders.values():
        if result.figures.orders[order.name].completion > done[-1].end or rng.random() < 0.5:
            quantity = order.quantity + 10 * (rng.random() < 0.02)
            listed.append((order.name, order.product.name, quantity, order.due and when(order.due)))
    listed += [(f"New {number}", *rng.choice(listed)[1:]) for number in range(max(1, orders - len(listed)))]
    write_csv(folder / "orders.csv", ("Order", "Product", "Quantity", "Due"), listed)


def write_csv(path: Path, titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([titles, *rows])


def timed(what: str, work: Callable[[], Answer]) -> Answer:
    wall, processor = time.perf_counter(), time.process_time()
    answer = work()
    print(f"{what:<44}{time.perf_counter() - wall:>8.2f}{time.process_time() - processor:>12.2f}", flush=True)
    return answer


def refresh(project: Project, folder: Path) -> str:
    request = Request(project.sources, (folder / "orders.csv", folder / "bookings.csv"))
    review = timed("  read three files and compare", partial(Review.of, project, request))
    assert not any(each.is_unread for each in review.readings)
    merged, _ = timed("  take the changes", partial(review.applied, review.proposed))
    _, note = timed("  replan from now", partial(replanned, merged, News(review.now, went_as_planned=False)))
    return f"{summary(review.proposed)}\n{note}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=3000)
    parser.add_argument("--bookings", type=int, default=5000)
    parser.add_argument("--works", action="store_true", help="with assemblies, crews, tools and ovens")
    parser.add_argument("--keep", type=Path, help="a folder in which the files are kept for the next run")
    parser.add_argument("--profile", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).absolute()
        if not (folder / "orders.csv").exists():
            folder.mkdir(parents=True, exist_ok=True)
            make = works if args.works else partial(plant, shifts=True)
            prepare(folder, make(0, args.orders, objective="tardiness"), args.bookings)
        print(f"{'seconds':<44}{'wall':>8}{'processor':>12}")
        project = timed("opening the project", partial(read_project, folder / "week.lsdesk"))
        with cProfile.Profile() if args.profile else nullcontext() as profile:
            print(timed("the refresh in all", partial(refresh, project, folder)))
        if profile:
            profile.print_stats("cumulative")


if __name__ == "__main__":
    main()
