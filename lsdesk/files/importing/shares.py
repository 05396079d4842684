"""Whether the plain numbers of a scrap, a yield or an efficiency are shares or percentages."""

from collections.abc import Iterable

from lsdesk.files.importing.choices import DETAIL, Choice, Choices
from lsdesk.files.importing.layout.blocks import Block, figure
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, as_text
from lsdesk.files.importing.vocabulary import implied_unit, said_in

PERCENT, SHARE = "%", "share"

_LARGEST_SHARE = 10  # of an efficiency
_LEAST_PERCENTAGE = 0.25  # a scrap column that stays under this may hold shares, whatever its title says


def is_share(table: str, key: str) -> bool:
    return key in ("scrap", "yield", "efficiency") and table not in ("bookings", "progress")


def is_signed(cell: Cell) -> bool:
    return as_text(cell).endswith("%")


def share_unit(block: Block, key: str, cells: Iterable[Cell], choices: Choices, report: Report) -> str:
    sheet, title = block.region.sheet, block.title(key)
    if chosen := choices.unit_for(sheet.name, title) or implied_unit(title):
        return PERCENT if chosen == PERCENT else SHARE
    numbers = [number for cell in cells if not is_signed(cell) and (number := figure(cell)) > 0]
    is_titled = "%" in title or not said_in(title).isdisjoint(("pct", "percent", "percentage", "prozent"))
    if sheet.is_ours or not numbers:
        return SHARE
    if key != "scrap":
        return PERCENT if 2 * sum(number > _LARGEST_SHARE for number in numbers) > len(numbers) else SHARE
    if is_titled and max(numbers) >= _LEAST_PERCENTAGE:
        return PERCENT
    if not is_titled and 2 * sum(number >= 1 for number in numbers) <= len(numbers):
        return SHARE
    most = max(numbers)
    percent = option(f"{most:g} %", Choice("unit", PERCENT, sheet.name, title))
    if is_titled:
        other = option(f"{100 * most:g} %", Choice("unit", SHARE, sheet.name, title))
    else:
        other = option("Something else, such as pieces", Choice("column", DETAIL, sheet.name, title))
    report.ask(Question(block.heading(key), f'what is {most:g} under "{title}"?', (percent, other), sheet.name, title))
    return PERCENT
