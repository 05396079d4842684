"""Workbooks of Excel 97 to 2003 (.xls)."""

import io
from functools import cache, lru_cache
from typing import Any

import xlrd

from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    EPOCH_1904,
    Budget,
    Cell,
    ErrorValue,
    Sheet,
    tidy,
    truth,
    without_blanks,
)
from lsdesk.files.importing.sources.formats import BUILT_IN, cell_maker
from lsdesk.files.progress import OnProgress


def read_xls(content: bytes, budget: Budget, on_progress: OnProgress) -> list[Sheet]:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    maker = cache(lambda code: cell_maker(code, epoch))

    @lru_cache(maxsize=100_000)
    def convert(kind: int, value: Any, style: int) -> Cell:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = book.xf_list[style].format_key
            return maker(book.format_map[key].format_str or BUILT_IN.get(key, ""))(float(value))
        if kind == xlrd.XL_CELL_ERROR:
            return ErrorValue(xlrd.error_text_from_code.get(value, "#N/A"))
        return truth(value) if kind == xlrd.XL_CELL_BOOLEAN else tidy(value)

    sheets = []
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, is_hidden=bool(source.visibility), epoch=epoch)
        # xlrd's public way to the styles makes an object of every cell, which takes as long as reading the file.
        for row, styles in enumerate(source._cell_xf_indexes):
            if cells := without_blanks(enumerate(map(convert, source.row_types(row), source.row_values(row), styles))):
                budget.spend(len(cells))
                sheet.rows[row + 1] = cells
        sheet.spread((column, top + 1, bottom) for top, bottom, column, _ in source.merged_cells)
        sheets.append(sheet)
        book.unload_sheet(index)
        on_progress((index + 1) / book.nsheets)
    return sheets
