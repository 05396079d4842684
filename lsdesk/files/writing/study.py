"""A study's report as a workbook, with a chart that Excel can edit."""

import math
from datetime import datetime

from openpyxl.chart import BarChart
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import DataPoint
from openpyxl.chart.shapes import GraphicalProperties

from lsdesk.files.writing.book import Book, Sheet
from lsdesk.files.writing.cells import NOTE, TITLE, Style
from lsdesk.files.writing.listing import DECIMAL, MOMENT, NUMBER, Field, Listing, add_listing
from lsdesk.model.report import Chart, Heading, Report, Stress
from lsdesk.palette import BAR_COLOURS

_COLUMNS, _LINE = 8, 115  # of the first sheet, and the characters that fit across them
_ROOM_FOR_VALUES = 0.12  # of the axis, beyond the bars that point the other way
_ROW_HEIGHT = 15  # points


def report_workbook(report: Report) -> Book:
    book, chart = Book(), report.chart
    front = book.add_sheet("Answer", [15] * _COLUMNS, grid=False)
    fields = [_field(report, index, heading) for index, heading in enumerate(report.headings)]
    rows = [[(cell.text or None) if cell.value is None else cell.value for cell in row] for row in report.rows]
    add_listing(book, Listing("Figures", fields, rows))
    front.add_row([(report.question, TITLE)], height=32)
    _add_paragraph(front, report.sentence, Style(size=12, wrap=True))
    for note in report.notes:
        _add_paragraph(front, note, NOTE._replace(wrap=True))
    front.add_row()
    if chart.labels:
        fields = [Field(chart.across or "Variant"), *(Field(name, DECIMAL) for name in chart.series)]
        rows = [[label, *(bars[n].value for bars in chart.series.values())] for n, label in enumerate(chart.labels)]
        front.add_chart(_drawing(chart, add_listing(book, Listing("Chart data", fields, rows))))
    return book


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
    sheet.add_row([(text, style)], height=4 + (_ROW_HEIGHT + 2) * math.ceil(len(text) / _LINE))
    sheet.merge_last_row(_COLUMNS)


def _drawing(chart: Chart, data: Sheet) -> BarChart:
    drawing, last_row = BarChart(barDir="col" if chart.across else "bar", gapWidth=60), len(chart.labels) + 1
    drawing.title, drawing.x_axis.title = _with_unit(chart.title, chart.unit), chart.across
    drawing.width, drawing.height = 27, 11 if chart.across else max(7, 3 + 0.7 * len(chart.labels))
    for column, bars in enumerate(chart.series.values(), 2):
        drawing.add_data(data.reference(column, 1, last_row), titles_from_data=True)
        series = drawing.series[-1]
        is_backdrop = column <= len(chart.series)  # all but the last are there to compare with
        fills = {each: _fill("DOUBTFUL" if is_backdrop else each.name) for each in Stress}
        if len(chart.series) > 1:
            fills = dict.fromkeys(Stress, fills[Stress.PLAIN])  # or the legend would not hold
        series.graphicalProperties, series.invertIfNegative = fills[Stress.PLAIN], False
        series.cat = AxDataSource(strRef=StrRef(str(data.reference(1, 2, last_row))))
        series.dPt = [DataPoint(n, invertIfNegative=False, spPr=fills[bar.stress]) for n, bar in enumerate(bars)]
    hidden = dict.fromkeys(("showSerName", "showCatName", "showLegendKey", "showPercent"), False)
    drawing.dataLabels = DataLabelList(showVal=True, **hidden)
    drawing.x_axis.delete, drawing.y_axis.delete = False, True  # each bar carries its value
    drawing.x_axis.tickLblPos = "low"  # clear of the bars that point the other way
    drawing.y_axis.majorGridlines = None
    values = [0, *(bar.value or 0 for bars in chart.series.values() for bar in bars)]
    drawing.y_axis.scaling.min = min(values) and min(values) - _ROOM_FOR_VALUES * (max(values) - min(values))
    if not chart.across:
        drawing.x_axis.scaling.orientation = "maxMin"  # the first on top
    if len(chart.series) == 1:
        drawing.legend = None
    for title in filter(None, (drawing.title, drawing.x_axis.title)):
        title.overlay = False
    return drawing


def _fill(stress: str) -> GraphicalProperties:
    return GraphicalProperties(solidFill=BAR_COLOURS[stress].lstrip("#"))
