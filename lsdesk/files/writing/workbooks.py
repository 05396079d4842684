"""Which sheets make up each workbook."""

from lsdesk.files.progress import OnProgress
from lsdesk.files.writing import reports
from lsdesk.files.writing.book import Book
from lsdesk.files.writing.data_sheets import add_data_sheets
from lsdesk.files.writing.gantt_sheet import add_gantt_sheet
from lsdesk.files.writing.help_sheet import add_help_sheet
from lsdesk.files.writing.listing import add_listing
from lsdesk.files.writing.summary_sheet import add_summary_sheet
from lsdesk.model.details import without_details
from lsdesk.model.problem import FORMAT, Problem
from lsdesk.model.result import Result


def problem_workbook(problem: Problem, on_progress: OnProgress) -> Book:
    """With the sheets and columns of the problem's own format. Without any data it is the template, which has all."""
    format = _format_of(problem) if problem.tables else FORMAT
    book = Book(_rows_in(problem), on_progress)
    add_help_sheet(book, format)
    add_data_sheets(book, problem, format, empty_too=True)
    return book


def result_workbook(result: Result, on_progress: OnProgress) -> Book:
    """The reports, then the data that they were planned from, so that the file can be opened and checked again."""
    shop = result.shop
    reported = 2 * len(result.plan.operations) + result.figures.sublots + len(shop.orders)
    book = Book(reported + _rows_in(shop.problem), on_progress)
    add_summary_sheet(book, result)
    add_gantt_sheet(book, result)
    for report in (
        reports.order_results,
        reports.sublot_plan,
        reports.schedule,
        reports.dispatch,
        reports.machine_load,
    ):
        add_listing(book, report(result))
    add_data_sheets(book, shop.problem, format := _format_of(shop.problem), empty_too=False)
    add_help_sheet(book, format)
    return book


def _format_of(problem: Problem) -> int:
    """A column of customers is no reason to show a simple shop the sheets for crews and parts."""
    return without_details(problem).format


def _rows_in(problem: Problem) -> int:
    return sum(map(len, problem.tables.values()))
