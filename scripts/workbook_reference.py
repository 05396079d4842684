"""Writes docs/workbook.md from the declarations of the tables and settings."""

from lsdesk.model.columns import Column, Kind
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.paths import DOCS

PAGE = DOCS / "workbook.md"

INTRODUCTION = """\
# The workbook

A problem is a set of settings and tables. In a workbook each is a sheet, with the titles below. In JSON they go by
their keys: `{"format": 1, "settings": {...}, "machines": [{...}], ...}`. The template on the start page has every
sheet, with drop-down lists and help. [Importing](importing.md) covers files that are laid out differently.

Machines, Routings and Orders are required, and so is each column in **bold**. A problem that fills anything marked ²
is written as `"format": 2`, which earlier releases refuse. Any other is written as format 1.

| Kind | Holds |
|---|---|
| text | A name. `007` stays `007`. |
| number | 0 or more. |
| count | A whole number from 1. |
| duration | A number in the problem's time unit, or in the unit that the column's title gives. |
| moment | A local date and time, which needs Start, or a duration counted from the start. Every day has 24 hours. |
| date | A day, such as `2027-03-01`. |
| time of day | `HH:MM`, up to `24:00`. |
| steps | Step names with commas between them, or `none`. A name that holds a comma needs a list: `["1,5", "20"]`. |
"""

KINDS = {Kind.DATETIME: "date and time", Kind.CLOCK: "time of day", Kind.FLAG: "yes or no"}


def reference() -> str:
    lines = [INTRODUCTION]
    for table in (SETTINGS, *TABLES.values()):
        lines += [f"## {table.title}", "", f"{table.help} Its key is `{table.key}`{mark(table.format)}.", ""]
        lines += ["| Title | Key | Kind | Default | Meaning |", "|---|---|---|---|---|", *map(line, table.columns), ""]
    return "\n".join([*lines, "This page is written by `scripts/workbook_reference.py`.\n"])


def line(column: Column) -> str:
    title = f"**{column.title}**" if column.required else column.title
    kind = KINDS.get(column.kind, column.kind.name.lower())
    choices = "; ".join(f"`{key}`: {words}" for key, words in column.choices.items())
    meaning = f"{column.help} {choices}." if choices else column.help
    return f"| {title} | `{column.key}`{mark(column.format)} | {kind} | {default(column)} | {meaning} |"


def mark(format: int) -> str:
    return " ²" if format > 1 else ""


def default(column: Column) -> str:
    if isinstance(column.default, bool):
        return "yes" if column.default else "no"
    return "" if column.default is None else f"`{column.default}`"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
