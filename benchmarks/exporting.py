"""Time to write each export of a plan, and the workbook beside openpyxl merely writing the same cells.

usage: python benchmarks/exporting.py [--copies 25]

The plan is for that many copies of the pump factory's orders, in three sublots each. Times are processor seconds.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import openpyxl

import lsdesk
from lsdesk.files.examples import examples
from lsdesk.outputs import PAPERS, save_result


def large_result(copies: int) -> lsdesk.Result:
    pumps = next(example for example in examples() if example.path.stem == "pump-factory")
    problem = lsdesk.load(pumps.path).with_settings(min_sublots=3, max_sublots=3)
    orders = [{**row, "order": f"{row['order']}-{copy}"} for copy in range(copies) for row in problem.rows("orders")]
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
    parser.add_argument("--copies", type=int, default=25)
    result = large_result(parser.parse_args().copies)
    print(f"{len(result.shop.orders)} orders, {len(result.plan.operations)} operations")
    with tempfile.TemporaryDirectory() as scratch:
        times = {}
        for name in ("plan.json", "plan.csv", "plan.xlsx", "plan.png", *(f"{paper}.pdf" for paper in PAPERS)):
            path = Path(scratch, name)
            times[name] = seconds(partial(save_result, result, path, [path.stem]))
            print(f"{name:14}{times[name]:7.2f} s{path.stat().st_size / 1e6:7.1f} MB")
        sheets = [list(sheet.values) for sheet in openpyxl.load_workbook(Path(scratch, "plan.xlsx"))]
        peer = seconds(partial(write_unformatted, sheets, Path(scratch, "peer.xlsx")))
        print(f"openpyxl, the same cells unformatted: {peer:.2f} s")
        print(f"plan.xlsx / openpyxl: {times['plan.xlsx'] / peer:.2f}")


if __name__ == "__main__":
    main()
