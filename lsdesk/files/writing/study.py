"""A study's report as a workbook, with a chart that Excel can edit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from lsdesk.files.writing.book import Book, Sheet
from lsdesk.files.writing.cells import NOTE, TITLE, Style
from lsdesk.files.writing.listing import DECIMAL, MOMENT, NUMBER, Field, Listing, add_listing
from lsdesk.model.clock import Clock
from lsdesk.model.report import Bar, Chart, Heading, Report, Stress
from lsdesk.palette import BAR_COLOURS

_COLUMNS, _LINE = 8, 115  # of the first sheet, and the characters that fit across them
_ROOM_FOR_VALUES = 0.12  # of the axis, beyond the bars that point the other way
_READABLE = 10  # units in the longest bar, at least
_ROW_HEIGHT = 15  # points
_WIDTH, _HEIGHT, _LEAST_HEIGHT, _FRAME, _BAR = 1020, 416, 265, 113, 26  # pixels


def report_workbook(report: Report) -> Book:
    book, chart = Book(), _in_readable_unit(report.chart)
    front = book.add_sheet("Answer", [15] * _COLUMNS, grid=False)
    fields = [_field(report, index, heading) for index, heading in enumerate(report.headings)]
    rows = [[(cell.text or None) if cell.value is None else cell.value for cell in row] for row in report.rows]
    add_listing(book, Listing("Figures", fields, rows))
    front.add_row([(report.question, TITLE)], height=32)
    _add_paragraph(front, report.sentence, Style(size=12, wrap=True))
    for note in [*report.notes, *_key(chart)]:
        _add_paragraph(front, note, NOTE._replace(wrap=True))
    front.add_row()
    if chart.labels:
        fields = [
            Field(chart.across or "Variant"),
            *(Field(_with_unit(name, chart.unit), DECIMAL) for name in chart.series),
        ]
        data = [_chart_row(label, bars) for label, *bars in zip(chart.labels, *chart.series.values(), strict=True)]
        front.add_chart(_drawing(book, chart, add_listing(book, Listing("Chart data", fields, data))))
    return book


def _in_readable_unit(chart: Chart) -> Chart:
    """21,132 minutes are 14.7 days."""
    if not chart.unit:
        return chart
    given = Clock(chart.unit).unit_seconds
    longest = given * max((abs(bar.value or 0) for bars in chart.series.values() for bar in bars), default=0)
    unit = next((unit for unit in ("day", "h", "min") if longest >= _READABLE * Clock(unit).unit_seconds), chart.unit)
    factor = given / Clock(unit).unit_seconds
    series = {
        name: [bar._replace(value=bar.value and bar.value * factor) for bar in bars]
        for name, bars in chart.series.items()
    }
    return replace(chart, unit=unit, series=series)


def _key(chart: Chart) -> list[str]:
    """Excel's legend names series, and not the colours within one."""
    stresses = {bar.stress for bars in chart.series.values() for bar in bars}
    return ["A grey bar shows no clear difference."] if len(chart.series) == 1 and Stress.DOUBTFUL in stresses else []


def _chart_row(label: str, bars: Sequence[Bar]) -> list[str | float | None]:
    """Excel writes nothing where a bar is missing, so the label says why."""
    missing = [bar.caption for bar in bars if bar.value is None]
    return [f"{label} ({missing[0]})" if missing else label, *(bar.value for bar in bars)]


def _field(report: Report, index: int, heading: Heading) -> Field:
    if heading.unit is None:
        return Field(heading.title)
    if any(isinstance(row[index].value, datetime) for row in report.rows):
        return Field(heading.title, MOMENT)
    if heading.unit == "%":
        return Field(heading.title, "0.0%")
    return Field(_with_unit(heading.title, heading.unit), DECIMAL if heading.unit else NUMBER)


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _add_paragraph(sheet: Sheet, text: str, style: Style) -> None:
    sheet.add_paragraph(text, style, height=4 + (_ROW_HEIGHT + 2) * math.ceil(len(text) / _LINE))


def _drawing(book: Book, chart: Chart, data: Sheet) -> Any:
    drawing, last_row = book.make_chart({"type": "column" if chart.across else "bar"}), len(chart.labels)
    for column, bars in enumerate(chart.series.values(), 1):
        is_backdrop = column < len(chart.series)  # all but the last are there to compare with
        fill = _fill("DOUBTFUL" if is_backdrop else Stress.PLAIN.name)
        series = {
            "name": data.reference(column, 0, 0),
            "values": data.reference(column, 1, last_row),
            "categories": data.reference(0, 1, last_row),
            "gap": 60,
            "data_labels": {"value": True},
            **fill,
        }
        if len(chart.series) == 1:  # with more, the legend would not hold
            series["points"] = [_fill(bar.stress.name) for bar in bars]
        drawing.add_series(series)
    values = [0, *(bar.value or 0 for bars in chart.series.values() for bar in bars)]
    least = min(values) and min(values) - _ROOM_FOR_VALUES * (max(values) - min(values))
    # Labels stand low, clear of the bars that point the other way. Each bar carries its value, so that axis is hidden.
    label_axis = {"name": chart.across, "label_position": "low", "reverse": not chart.across}
    value_axis = {"visible": False, "major_gridlines": {"visible": False}, "min": least}
    drawing.set_x_axis(label_axis if chart.across else value_axis)
    drawing.set_y_axis(value_axis if chart.across else label_axis)
    drawing.set_title({"name": _with_unit(chart.title, chart.unit), "name_font": {"size": 13}})
    drawing.set_legend({"none": len(chart.series) == 1})
    height = _HEIGHT if chart.across else max(_LEAST_HEIGHT, _FRAME + _BAR * len(chart.labels))
    drawing.set_size({"width": _WIDTH, "height": height})
    return drawing


def _fill(stress: str) -> dict[str, object]:
    return {"fill": {"color": BAR_COLOURS[stress]}}
