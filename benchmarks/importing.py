"""Time and peak memory of importing large files, beside openpyxl merely reading the same cells.

usage: python benchmarks/importing.py [--rows 50000] [--repeats 3]

Each measurement runs in a process of its own, and the best of the repeats counts. An import includes finding the
tables, converting the values and validating the problem. With LibreOffice on the path, .ods and .xls are measured too.
Peak memory needs Linux or macOS.
"""

import argparse
import csv
import random
import resource
import shutil
import string
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path

import openpyxl

from lsdesk.files.importing.choices import Choices
from lsdesk.files.reading import read_problem
from lsdesk.model.errors import FileError
from lsdesk.model.limits import MOST_ROWS

STEPS = 9
LAST_ROW = 1_048_576

Sheets = dict[str, list[list[object]]]


def plant(rows: int) -> Sheets:
    """Nine tenths routing rows of eight cells, one tenth orders."""
    rng, count = random.Random(1), rows // (STEPS + 1)
    machines = [f"Machine {number}" for number in range(60)]
    titles = ["Part No.", "Op", "Work Center", "Cycle time [s]", "Setup (h)", "Move Time", "Description", "Planner"]
    routings = [
        [f"{part:07}", 10 * step, machine, rng.randint(50, 9000) / 10, rng.randint(1, 12) / 4, 15, f"Op {part}", "P1"]
        for part in range(count)
        for step, machine in enumerate(rng.sample(machines, STEPS), 1)
    ]
    orders = [
        [f"WO-{part}", f"{part:07}", rng.randint(10, 900), datetime(2027, 3, 1) + timedelta(hours=rng.randrange(2000))]
        for part in range(count)
    ]
    return {"Routings": [titles, *routings], "Orders": [["Order", "Part No.", "Quantity", "Due"], *orders]}


def order_book(rows: int) -> Sheets:
    """The slowest kind: nearly all rows are orders, and hardly a cell repeats."""
    rng, sheets = random.Random(1), plant(rows // 10)
    parts = [row[1] for row in sheets["Orders"][1:]]

    def order(number: int) -> list[object]:
        release = datetime(2027, 3, 1) + timedelta(minutes=rng.randrange(100_000))
        due = release + timedelta(minutes=rng.randrange(1, 100_000))
        return [f"WO-{number}", rng.choice(parts), rng.randint(1, 90), release, due, f"Customer {number}"]

    titles: list[object] = ["Order", "Part No.", "Quantity", "Release", "Due", "Customer"]
    return {**sheets, "Orders": [titles, *map(order, range(rows - len(sheets["Routings"])))]}


def save_workbook(path: Path, sheets: Sheets) -> Path:
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def save_german_csv(folder: Path, sheets: Sheets) -> Path:
    def spelled(cell: object) -> object:
        if isinstance(cell, datetime):
            return f"{cell:%d.%m.%Y %H:%M}"
        return str(cell).replace(".", ",") if isinstance(cell, float) else cell

    folder.mkdir()
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", encoding="cp1252", newline="") as file:
            csv.writer(file, delimiter=";").writerows(map(spelled, row) for row in rows)
    return folder


def with_more_rows(source: Path, path: Path, numbers: range, cells: str) -> Path:
    """A copy whose first sheet goes on with rows of `cells`, in which {0} is the row's number."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            before, end, after = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as part:
                part.write(before)
                for number in numbers if name.endswith("sheet1.xml") else ():
                    part.write(f'<row r="{number}">{cells.format(number)}</row>'.encode())
                part.write(end + after)
    return path


def files(folder: Path, rows: int) -> Iterator[tuple[str, Path]]:
    sheets = plant(rows)
    workbook = save_workbook(folder / "plant.xlsx", sheets)
    yield f"{rows:,} rows, .xlsx", workbook
    yield f"{rows:,} rows, German CSV", save_german_csv(folder / "csv", sheets)
    for ending in ("ods", "xls") if shutil.which("soffice") else ():
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", str(folder), str(workbook)]
        subprocess.run(command, check=True, capture_output=True)
        yield f"{rows:,} rows, .{ending}", workbook.with_suffix(f".{ending}")
    orders = order_book(rows)
    yield f"{rows:,} rows, mostly orders, .xlsx", save_workbook(folder / "orders.xlsx", orders)
    yield f"{rows:,} rows, mostly orders, German CSV", save_german_csv(folder / "orders", orders)
    small, below = save_workbook(folder / "small.xlsx", plant(100)), range(200, LAST_ROW + 1)
    formatted = "".join(f'<c r="{letter}{{0}}" s="1"/>' for letter in "ABCDEFGH")
    yield "100 rows, formatted to the last row", with_more_rows(small, folder / "formatted.xlsx", below, formatted)
    filled = '<c r="A{0}"><v>{0}</v></c><c r="B{0}"><v>1</v></c>'
    yield "a million rows (refused)", with_more_rows(small, folder / "full.xlsx", below, filled)
    wide = "".join(f'<c r="{letter}{{0}}"><v>{{0}}.{n}</v></c>' for n, letter in enumerate(string.ascii_uppercase))
    yield "four million cells (refused)", with_more_rows(small, folder / "full too.xlsx", below[:160_000], wide)
    yield f"{MOST_ROWS - 1000:,} rows, German CSV", save_german_csv(folder / "most", plant(MOST_ROWS - 1000))


def with_lsdesk(path: Path) -> None:
    """So many rows are years of work, which would be asked about."""
    try:
        errors = [finding for finding in read_problem(path, Choices(accept="size")).findings if finding.is_error]
    except FileError as error:
        errors = [] if path.stem.startswith("full") else [error]
    if errors:
        raise SystemExit(f"{path.name}: {errors[0]}")


def with_openpyxl(path: Path) -> None:
    for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True):
        list(sheet.values)


def timed(read: Callable[[Path], None], path: Path) -> tuple[float, float]:
    began = time.perf_counter()
    read(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=50_000)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    # A child starts with its parent's peak memory, so children come from a server that never holds the test data.
    pool = ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1)
    pool.submit(int).result()
    print("| file | seconds | peak MB | time against openpyxl |\n|---|---|---|---|")
    with pool, tempfile.TemporaryDirectory() as folder:
        for name, path in files(Path(folder), args.rows):
            readers = (with_lsdesk, with_openpyxl) if path.name == "plant.xlsx" else (with_lsdesk,)
            (seconds, megabytes), *peer = (
                min(pool.submit(timed, read, path).result() for _ in range(args.repeats)) for read in readers
            )
            ratio = f"{seconds / peer[0][0]:.2f}" if peer else ""
            print(f"| {name} | {seconds:.1f} | {megabytes:.0f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
