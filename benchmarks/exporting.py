"""Time to write each export of a plan, and the workbook beside openpyxl merely writing the same cells.

usage: python benchmarks/exporting.py [--orders 3000] [--sublots 3] [--only tickets.pdf]

The plan is for copies of the pump factory's orders. Times are processor seconds.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import openpyxl

import lsdesk
from lsdesk.files.examples import examples
from lsdesk.outputs import PAPERS, save_result

FILES = ("plan.json", "plan.csv", "plan.xlsx", "plan.png", *(f"{paper}.pdf" for paper in PAPERS))


def large_result(count: int, sublots: int) -> lsdesk.Result:
    pumps = next(example for example in examples() if example.path.stem == "pump-factory")
    problem = lsdesk.load(pumps.path).with_settings(min_sublots=sublots, max_sublots=sublots)
    orders = [
        {**row, "order": f"{row['order']}-{copy}"}
        for copy, row in islice(enumerate(cycle(problem.rows("orders"))), count)
    ]
    return lsdesk.solve(problem.with_rows("orders", orders), seconds=2, method="heuristic")


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def write_unformatted(sheets: list[list[tuple[object, ...]]], path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--orders", type=int, default=3000)
    parser.add_argument("--sublots", type=int, default=3)
    parser.add_argument("--only", choices=FILES, action="append")
    args = parser.parse_args()
    result = large_result(args.orders, args.sublots)
    print(f"{args.orders} orders, {result.figures.sublots} sublots, {len(result.plan.operations)} operations")
    with tempfile.TemporaryDirectory() as scratch:
        times = {}
        for name in args.only or FILES:
            path = Path(scratch, name)
            times[name] = seconds(partial(save_result, result, path, [path.stem]))
            print(f"{name:14}{times[name]:7.2f} s{path.stat().st_size / 1e6:7.1f} MB")
        if "plan.xlsx" not in times:
            return
        sheets = [list(sheet.values) for sheet in openpyxl.load_workbook(Path(scratch, "plan.xlsx"))]
        peer = seconds(partial(write_unformatted, sheets, Path(scratch, "peer.xlsx")))
        print(f"openpyxl, the same cells unformatted: {peer:.2f} s")
        print(f"plan.xlsx / openpyxl: {times['plan.xlsx'] / peer:.2f}")


if __name__ == "__main__":
    main()
