"""A study's chart, as it is drawn and as Excel gets it."""

import openpyxl
import pytest

from lsdesk.charts.bars import row_scale
from lsdesk.model.report import Bar, Cell, Chart, Heading, Report, Stress
from lsdesk.outputs import save_report


def chart_of(*bars):
    return Chart("Total time", "min", [f"Variant {bar.row}" for bar in bars], {"Change": bars})


@pytest.mark.parametrize(("stress", "ends"), [(Stress.CHOSEN, (-10, 20)), (Stress.DOUBTFUL, (-10, 900))])
def test_a_large_loss_does_not_dwarf_a_clear_gain(stress, ends):
    assert row_scale(chart_of(Bar(0, -10, "", stress), Bar(1, 900, "", Stress.WORSE))) == ends


@pytest.mark.parametrize("stress", [Stress.PLAIN, Stress.DOUBTFUL])
def test_the_workbook_says_what_grey_means(tmp_path, stress):
    chart = chart_of(Bar(0, 900, "15 h", stress))
    save_report(Report("Why?", "Because.", chart, [Heading("Variant")], [[Cell("0")]]), tmp_path / "a.xlsx")
    note = openpyxl.load_workbook(tmp_path / "a.xlsx")["Answer"]["A3"].value
    assert note == ("A grey bar shows no clear difference." if stress is Stress.DOUBTFUL else None)


def test_excel_s_chart_has_a_readable_unit_and_says_why_a_bar_is_missing(tmp_path):
    chart = chart_of(Bar(0, 900, "15 h"), Bar(1, None, "none found"))
    save_report(
        Report("Why?", "Because.", chart, [Heading("Variant")], [[Cell("0")], [Cell("1")]]), tmp_path / "a.xlsx"
    )
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Chart data"].values) == [
        ("Variant", "Change (h)"),
        ("Variant 0", 15),
        ("Variant 1 (none found)", None),
    ]
