"""The sheet that explains how to fill the workbook in."""

from lsdesk.files import sheet_names
from lsdesk.files.writing.book import Book
from lsdesk.files.writing.cells import HEADING, MUTED, NOTE, PLAIN, TITLE, Style
from lsdesk.files.writing.data_sheets import tables_in_format

_ADVICE = (
    "Fill in Machines, Routings and Orders, save, and open this file in lsdesk. The other sheets are optional.",
    "A dark title marks a column that every row needs. Click a title to see what it means.",
    "Times are in the unit that their title gives. Dates and shifts need Start, on the Settings sheet.",
    'To carry a column of your own to papers and exports, give it a title such as "Customer (detail)".',
    "Keep this sheet: lsdesk knows its own workbooks by it.",
)


def add_help_sheet(book: Book, format: int) -> None:
    sheet = book.add_sheet(sheet_names.HELP, (20, 10, 120), grid=False)
    sheet.colour_tab(MUTED)
    sheet.add_row([("How to fill in this workbook", TITLE)], height=32)
    for sentence in _ADVICE:
        sheet.add_row([(sentence, PLAIN)])
    for table in tables_in_format(format):
        sheet.add_row()
        sheet.add_row([(table.title, HEADING), (table.help, PLAIN)], height=20)
        for column in table.columns:
            needed = "needed" if column.required else None
            sheet.add_row([(column.title, Style(bold=column.required)), (needed, NOTE), (column.help, NOTE)])
