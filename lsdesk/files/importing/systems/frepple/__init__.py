"""A frePPLe workbook, rearranged into sheets that have lsdesk's tables.

frePPLe spreads a routing over operations, their owners and their resources. It counts time in seconds, and makes the
orders for parts itself.
"""

from dataclasses import replace

from lsdesk.files.importing.choices import SKIP, Choice, Choices
from lsdesk.files.importing.layout.kinds import columns_of
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Sheet, as_text
from lsdesk.files.importing.systems.frepple.lines import Line, field_name, lines_of
from lsdesk.files.importing.systems.frepple.model import Model
from lsdesk.model.columns import Kind


def is_frepple(sheets: list[Sheet], choices: Choices) -> bool:
    sheet = next((each for each in sheets if _kind(each) == "operation"), None)
    if sheet is None or choices.table_for(sheet.name) not in (None, "routings"):
        return False
    titles = {field_name(as_text(cell)) for cell in next(iter(sheet.rows.values())).values()}
    return {"name", "type"} <= titles and not titles.isdisjoint(("duration", "durationperunit"))


def rearranged(sheets: list[Sheet], choices: Choices, report: Report) -> tuple[list[Sheet], Choices]:
    """Each new sheet keeps the name of the one that it mostly comes from. The choices say what it holds."""
    originals = {_kind(sheet): sheet for sheet in sheets}
    model = Model({kind: lines_of(sheet) for kind, sheet in originals.items()})
    made: dict[str, Sheet] = {}
    implied: list[Choice] = []
    for kind, table, lines in model.tables():
        like = originals.get(kind) or replace(originals["operation"], name=kind)
        if lines:
            made[like.name] = _as_sheet(like, table, lines, implied)
    implied += (Choice("sheet", SKIP, sheet.name) for sheet in sheets if sheet.name not in made)
    name = originals["operation"].name
    report.note(name, "read as a frePPLe model. Its sheets were rearranged, so rows and columns are numbered anew.")
    for remark in dict.fromkeys(model.remarks):
        report.note(name, remark)
    all_sheets = {sheet.name: sheet for sheet in sheets} | made
    return list(all_sheets.values()), replace(choices, sheets={}, columns={}, units={}).choosing([*implied, *choices])


def _kind(sheet: Sheet) -> str:
    name = field_name(sheet.name.partition(" [")[0])
    return {"salesorder": "demand", "inventory": "buffer"}.get(name, name)


def _as_sheet(like: Sheet, table: str, lines: list[Line], implied: list[Choice]) -> Sheet:
    keys = list(dict.fromkeys(key for line in lines for key, cell in line.items() if cell != ""))
    known = {} if table == "settings" else columns_of(table)
    titles = {key: known[key].title if key in known else key for key in keys}
    implied.append(Choice("sheet", table, like.name))
    for key in known.keys() & keys:
        implied.append(Choice("column", key, like.name, titles[key]))
        if known[key].kind is Kind.DURATION:
            implied.append(Choice("unit", "s", like.name, titles[key]))
    head: Line = {**titles}
    rows = ({place: line[key] for place, key in enumerate(keys) if line.get(key, "") != ""} for line in (head, *lines))
    return replace(like, rows=dict(enumerate(filter(None, rows), 1)), widths={})
