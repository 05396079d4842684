"""The look of cells, and their XML. Every cell passes through here, so text always stays text.

openpyxl makes the workbook and its styles. Rows are written here, since it takes several times as long over them.
"""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

CellValue = str | float | date | None

INK, MUTED, ACCENT, ALARM = "1F2933", "616E7C", "1F4E79", "B3261E"
WHITE, TINT, RULE = "FFFFFF", "E8EFF7", "CBD2D9"

_DAY_ZERO = datetime(1899, 12, 30)
_LONGEST_TEXT = 32_767  # Excel calls a file with more in one cell damaged
# What XML cannot hold, and the underscore of text that only looks like such an escape.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Style(NamedTuple):
    format: str = "General"
    bold: bool = False
    size: int = 11
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    indent: int = 0
    wrap: bool = False
    rule_below: str | None = None  # the colours of the borders
    rule_left: str | None = None


PLAIN = Style()
TITLE = Style(bold=True, size=18, colour=ACCENT)
HEADING = Style(bold=True, size=13, colour=ACCENT)
NOTE = Style(colour=MUTED)
HEADER = Style(bold=True, colour=WHITE, fill=ACCENT)


def style_number(sheet: Worksheet, style: Style, is_odd_column: bool) -> int:
    """Enters `style` in the workbook of `sheet`."""
    if is_odd_column and style.align == "right" and style.indent:
        # LibreOffice 7 drops the indent of a cell that looks like its neighbour, so they differ by an unseen shade.
        style = style._replace(colour=f"{int(style.colour, 16) ^ 1:06X}")
    scratch = Cell(sheet, 1, 1)
    below, left = (Side("thin", colour) if colour else Side() for colour in (style.rule_below, style.rule_left))
    scratch.number_format = style.format
    scratch.font = Font(name="Calibri", size=style.size, bold=style.bold, color=style.colour)
    scratch.alignment = Alignment(horizontal=style.align, vertical="center", indent=style.indent, wrap_text=style.wrap)
    scratch.border = Border(left=left, bottom=below)
    scratch.fill = PatternFill("solid", fgColor=style.fill) if style.fill else PatternFill()
    return scratch.style_id


def cell_xml(column: int, row: int, style: int, value: CellValue) -> str:
    opening = f'<c r="{get_column_letter(column)}{row}" s="{style}"'
    if value is None:
        return f"{opening}/>"
    if isinstance(value, str):
        return f'{opening} t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is></c>'
    return f"{opening}><v>{_serial(value) if isinstance(value, date) else value}</v></c>"


def _serial(when: date) -> float:
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return (moment - _DAY_ZERO) / timedelta(days=1)


@lru_cache(maxsize=20_000)
def _escaped(text: str) -> str:
    return escape(_NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_LONGEST_TEXT]))
