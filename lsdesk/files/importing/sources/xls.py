"""Workbooks of Excel 2 to 2003 (.xls)."""

import io
import re
from functools import cache, lru_cache
from pathlib import PurePath
from typing import Any

import xlrd

from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    EPOCH_1904,
    Budget,
    Cell,
    ErrorValue,
    Sheet,
    locked,
    tidy,
    truth,
    without_blanks,
)
from lsdesk.files.importing.sources.formats import BUILT_IN, cell_maker
from lsdesk.files.progress import OnProgress

_BARE_SHEET = re.compile(rb"\x09\x08..\x00[\x00-\x05]\x10\x00", re.DOTALL)
_AS_EXCEL_4 = b"\x09\x04"


def read_xls(name: str, content: bytes, budget: Budget, on_progress: OnProgress) -> list[Sheet]:
    """Scripts write loose chains of sectors, a sheet with no workbook and styles that are never defined."""
    book = _open(name, _AS_EXCEL_4 + content[2:] if _BARE_SHEET.match(content) else content)
    codes = [book.format_map[xf.format_key].format_str or BUILT_IN.get(xf.format_key, "") for xf in book.xf_list]
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    maker = cache(lambda code: cell_maker(code, epoch))

    @lru_cache(maxsize=100_000)
    def convert(kind: int, value: Any, style: int) -> Cell:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return maker(codes[style] if style < len(codes) else "")(float(value))
        if kind == xlrd.XL_CELL_ERROR:
            return ErrorValue(xlrd.error_text_from_code.get(value, "#N/A"))
        return truth(value) if kind == xlrd.XL_CELL_BOOLEAN else tidy(value)

    sheets = []
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(
            source.name if book.biff_version > 40 else PurePath(name).stem,
            is_hidden=bool(source.visibility),
            epoch=epoch,
        )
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


def _open(name: str, content: bytes) -> Any:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    try:
        return xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked(name) from error
        raise
