"""Workbooks of Excel 97 to 2003 (.xls)."""

import io
from functools import cache

import xlrd

from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    EPOCH_1904,
    Broken,
    Budget,
    Cell,
    OnProgress,
    Sheet,
    tidy,
    truth,
)
from lsdesk.files.importing.sources.formats import BUILT_IN, cell_maker


def read_xls(content: bytes, budget: Budget, on_progress: OnProgress) -> list[Sheet]:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)
    maker = cache(lambda code: cell_maker(code, EPOCH_1904 if book.datemode else EPOCH_1900))

    def convert(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = book.xf_list[cell.xf_index].format_key
            return maker(book.format_map[key].format_str or BUILT_IN.get(key, ""))(float(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return truth(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else tidy(cell.value)

    sheets = []
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, is_hidden=bool(source.visibility))
        for number, row in enumerate(source.get_rows(), 1):
            if cells := {column: cell for column, cell in enumerate(map(convert, row)) if cell != ""}:
                budget.spend(len(cells))
                sheet.rows[number] = cells
        sheet.spread((column, top + 1, bottom) for top, bottom, column, _ in source.merged_cells)
        sheets.append(sheet)
        book.unload_sheet(index)
        on_progress((index + 1) / book.nsheets)
    return sheets
