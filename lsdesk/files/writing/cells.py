"""The look of cells, and their values as a workbook stores them."""

from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

CellValue = str | float | date | None

INK, MUTED, ACCENT, ALARM = "1F2933", "616E7C", "1F4E79", "B3261E"
WHITE, TINT, RULE = "FFFFFF", "E8EFF7", "CBD2D9"

_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(days=1)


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


class ExactNumber(float):
    """XlsxWriter formats a number to 16 digits, and 17 are needed for every number to read back the same."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def format_properties(style: Style, is_odd_column: bool) -> dict[str, object]:
    """As XlsxWriter takes them."""
    colour = int(style.colour, 16)
    if is_odd_column and style.align == "right" and style.indent:
        colour ^= 1  # LibreOffice 7 drops the indent of a cell that looks like its neighbour, so they differ unseen
    properties: dict[str, object] = {
        "num_format": style.format,
        "font_size": style.size,
        "bold": style.bold,
        "font_color": f"#{colour:06X}",
        "valign": "vcenter",
        "indent": style.indent,
        "text_wrap": style.wrap,
    }
    if style.align:
        properties["align"] = style.align
    if style.fill:
        properties["bg_color"] = f"#{style.fill}"
    for side, rule in (("bottom", style.rule_below), ("left", style.rule_left)):
        if rule:
            properties |= {side: 1, f"{side}_color": f"#{rule}"}
    return properties


def serial(when: date) -> float:
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return (moment - _DAY_ZERO) / _DAY


def storable(text: str) -> str:
    """Without the halves of characters that a JSON file can hold, and UTF-8 cannot."""
    return text.encode(errors="replace").decode()
