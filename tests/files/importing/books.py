"""A small plant as clean sheets, and the means to save and compare variations of it."""

import csv
import re
from datetime import datetime

import openpyxl

from lsdesk.model.validation import checked_shop

SETTINGS = [["Setting", "Value"], ["Time unit", "min"], ["Start", datetime(2027, 3, 1, 6)]]
MACHINES = [["Machine"], ["Säge 1"], ["Mill"], ["Paint"]]
ROUTINGS = [
    ["Product", "Step", "Machine", "Unit time", "Setup time"],
    ["00036", 10, "Säge 1", 1.5, 15],
    ["00036", 20, "Mill", 2.25, 30],
    ["00036", 100, "Paint", 0.5, 1590],
    ["Hub Ø40", 10, "Mill", 4, 45],
    ["Hub Ø40", 20, "Paint", 0.75, 90],
]
ORDERS = [
    ["Order", "Product", "Quantity", "Due"],
    ["4711", "00036", 1200, datetime(2027, 3, 9, 16)],
    ["4712", "Hub Ø40", 80, datetime(2027, 3, 25, 16)],
]
PLANT = {"Settings": SETTINGS, "Machines": MACHINES, "Routings": ROUTINGS, "Orders": ORDERS}


def plant(**sheets):
    """The plant with some sheets replaced, added, or (as None) left out."""
    return {name: rows for name, rows in {**PLANT, **sheets}.items() if rows is not None}


def routings(titles, row=lambda *cells: cells):
    return [titles.split("|"), *(list(row(*step)) for step in ROUTINGS[1:])]


def orders(titles, row=lambda *cells: cells):
    return [titles.split("|"), *(list(row(*job)) for job in ORDERS[1:])]


def column(rows, place, title, values):
    """`rows` with one column replaced or added."""
    return [[*row[:place], cell, *row[place + 1 :]] for row, cell in zip(rows, [title, *values], strict=True)]


def cell(rows, row, place, value):
    return [[*each[:place], value, *each[place + 1 :]] if n == row else each for n, each in enumerate(rows, 1)]


def save_workbook(path, sheets, edit=lambda book: None):
    """A cell may be a pair of a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                made = sheet.cell(number, place, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    made.number_format = value[1]
    edit(book)
    book.save(path)
    return path


def save_csv(folder, sheets, encoding="utf-8", separator=","):
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
    return folder


def errors(loaded):
    return [str(finding) for finding in loaded.findings if finding.is_error]


def notes(loaded):
    return "\n".join(str(finding) for finding in loaded.findings if not finding.is_error)


def values(loaded, table, key):
    assert errors(loaded) == [], errors(loaded)
    return [row.get(key) for row in loaded.problem.rows(table)]


def essence(loaded):
    """What a plan depends on, free of step names and of the order of rows."""
    assert errors(loaded) == [], errors(loaded)
    shop = checked_shop(loaded.problem)
    return (
        sorted(shop.machines),
        {name: [dict(step.modes) for step in product.steps.values()] for name, product in shop.products.items()},
        {row["order"]: (row["product"], row["quantity"], row.get("due")) for row in loaded.problem.rows("orders")},
    )


def table(text):
    """Rows with "|" between their cells. What looks like a number is one."""

    def value(cell):
        return float(cell) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", cell) else cell or None

    return [[value(cell) for cell in line.strip().split("|")] for line in text.strip().splitlines()]


def rows(loaded, name, *keys):
    return list(zip(*(values(loaded, name, key) for key in keys), strict=True))


def answer(loaded, label):
    """The choices with the answer to the one question that has this option."""
    (option,) = [each for question in loaded.report.asked for each in question.options if each.label == label]
    return loaded.choices.choosing(option.choices)
