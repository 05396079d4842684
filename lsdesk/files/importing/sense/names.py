"""Machines called "3" or "0.75", which tend to be a count, a step or a time that was taken for a name."""

import re
from collections import Counter

from lsdesk.files.importing.choices import DETAIL, SKIP, Choice, Choices
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.questions import Confidence, Option, Question, option
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import ColumnReport, quoted
from lsdesk.files.importing.sense.doubts import NAMES, accepting, column_behind
from lsdesk.files.importing.vocabulary import read_title

_NUMBER = re.compile(r"(0|[1-9]\d*)([.,]\d+)?")
_MOST_OFFERS = 3


def doubt_names(origin: Origin, choices: Choices) -> Question | None:
    machines = origin.tables.get("machines", [])
    numbered = [each for each in machines if _NUMBER.fullmatch(_name(each))]
    if not numbered or not (column := column_behind(origin.report, numbered[0], "machine")):
        return None
    sheet = numbered[0].sheet.name
    if choices.column_for(sheet, column.title) or not (cause := _cause(numbered, column, origin)):
        return None
    names = list(dict.fromkeys(map(_name, numbered)))
    text = f"{'a machine is' if len(names) == 1 else 'machines are'} called {quoted(names)}. {cause}"
    others = _other_readings(numbered[0], column, origin) if len(numbered) == len(machines) else []
    right = option("The names are right", accepting(choices, NAMES))
    return Question(numbered[0].address("machine"), text, (*others, right), sheet, column.title)


def _name(record: Record) -> str:
    return str(record.values.get("machine", ""))


def _cause(numbered: list[Record], column: ColumnReport, origin: Origin) -> str | None:
    """None for machines that are numbered from 0 or 1, that have codes such as 350, or that a list vouches for."""
    names, routings = set(map(_name, numbered)), origin.tables.get("routings", [])
    groups = Counter(each.values.get("group") for each in numbered)
    is_listed = bool(routings) and all(
        each.sheet is not numbered[0].sheet or each.row != numbered[0].row for each in routings
    )
    if is_listed and not names.isdisjoint(map(_name, routings)):
        return None
    if not all(map(str.isdigit, names)):
        return f'"{column.title}" may be a time or a cost, and not the machine.'
    numbers = sorted(map(int, names))
    if None not in groups and max(groups.values()) == 1 and numbers[0] < 100:
        return f'"{column.title}" may count the machines of each work centre.'
    if len(numbered) < len(origin.tables["machines"]):
        return "The others have names, so a cell may be in the wrong column." if numbers[0] < 10 else None
    is_titled = column.confidence is Confidence.SURE and read_title(column.title).ranks.keys() & {"machine", "group"}
    is_series = len(numbers) > 1 and numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    if is_series or (is_titled and numbers[0] >= 10):
        return None
    return f'"{column.title}" may be a count or a step, and not the machine.'


def _other_readings(record: Record, column: ColumnReport, origin: Origin) -> list[Option]:
    sheet = next(each for each in origin.report.sheets if column in each.columns)
    counts = sheet.table == "machines"
    if group := column_behind(origin.report, record, "group"):
        label = "It counts the machines" if counts else f'Each "{group.title}" is one machine'
        return [option(label, Choice("column", "count" if counts else SKIP, sheet.name, column.title))]
    unused = [each for each in sheet.columns if each.title and each.samples and each.key in (None, DETAIL)]
    return [
        option(
            f'"{each.title}" is the machine',
            Choice("column", "machine", sheet.name, each.title),
            Choice("column", SKIP, sheet.name, column.title),
        )
        for each in unused
        if sheet.table != "machines" and not any(map(_NUMBER.fullmatch, each.samples))
    ][:_MOST_OFFERS]
