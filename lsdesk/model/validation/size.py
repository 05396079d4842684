"""Checks that the tables are within the limits on their size."""

from collections.abc import Iterator

from lsdesk.model.columns import Kind
from lsdesk.model.errors import Finding
from lsdesk.model.limits import LONGEST_TEXT, MOST_COLUMNS, MOST_ROWS
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES


def check_size(problem: Problem) -> Iterator[Finding]:
    """Any of these findings makes it too large to check further."""
    lengths = {name: len(rows) for name, rows in problem.tables.items()}
    for together in ({"changeovers": lengths.pop("changeovers", 0)}, lengths):
        if (rows := sum(together.values())) > MOST_ROWS:
            message = f"there are {rows:,} rows, and the limit is {MOST_ROWS:,}. Remove what the plan does not need."
            yield Finding(max(together, key=together.__getitem__), None, None, message)
    widths = {name: len(set().union(*rows)) or 1 for name, rows in problem.tables.items()}
    widths[SETTINGS.key] = len(problem.settings)
    if (columns := sum(widths.values())) > MOST_COLUMNS:
        message = f"there are {columns:,} columns, and the limit is {MOST_COLUMNS:,}. Remove those that are not used."
        yield Finding(max(widths, key=widths.__getitem__), None, None, message)


def check_lengths(problem: Problem) -> Iterator[Finding]:
    message = f"it has more than {LONGEST_TEXT} characters. Use a shorter name."
    if len(problem.settings.get("name", "")) > LONGEST_TEXT:
        yield Finding(SETTINGS.key, None, "name", message)
    for table in TABLES.values():
        for key in (column.key for column in table.columns if column.kind is Kind.TEXT and column.key != "pauses"):
            for number, row in enumerate(problem.rows(table.key)):
                if key in row and len(row[key]) > LONGEST_TEXT:
                    yield Finding(table.key, number, key, message)
