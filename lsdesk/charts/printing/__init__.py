"""The printed papers: the Gantt chart over pages, dispatch lists and travel tickets. They need no screen."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from lsdesk.charts.offscreen import ensure_application
from lsdesk.charts.printing.dispatch import dispatch_pages
from lsdesk.charts.printing.gantt import gantt_pages
from lsdesk.charts.printing.glyphs import glyph_warnings, names_in, texts_in
from lsdesk.charts.printing.job import PrintJob
from lsdesk.charts.printing.page import Page, body_size, paint_page
from lsdesk.charts.printing.pen import Pen
from lsdesk.charts.printing.saving import written_to
from lsdesk.charts.printing.tickets import ticket_pages
from lsdesk.model.errors import FileError
from lsdesk.model.headline import plan_title

_PAGINATORS = {"gantt": gantt_pages, "dispatch": dispatch_pages, "tickets": ticket_pages}
_DOTS_PER_INCH = 96  # of the lengths in all charts
_MARGIN_MM = 10
_SMALLEST = QSizeF(720, 620)  # on smaller paper, a page is laid out at this size and shrunk

OnPage = Callable[[int, int], None]  # takes the pages done and in all; may raise to cancel


def usual_layout() -> QPageLayout:
    is_american = QLocale().measurementSystem() is QLocale.MeasurementSystem.ImperialUSSystem
    size = QPageSize(QPageSize.PageSizeId.Letter if is_american else QPageSize.PageSizeId.A4)
    margins = QMarginsF(*[_MARGIN_MM] * 4)
    return QPageLayout(size, QPageLayout.Orientation.Landscape, margins, QPageLayout.Unit.Millimeter)


def save_pdf(job: PrintJob, path: Path, papers: Sequence[str], on_page: OnPage | None = None) -> None:
    ensure_application()
    with written_to(path) as device:
        writer = QPdfWriter(device)
        writer.setTitle(plan_title(job.result.shop))
        writer.setCreator("lsdesk")
        writer.setResolution(_DOTS_PER_INCH)
        writer.setPageLayout(usual_layout())
        print_papers(job, writer, papers, on_page)


def paper_warnings(job: PrintJob, papers: Sequence[str]) -> list[str]:
    return glyph_warnings((names_in if set(papers) == {"gantt"} else texts_in)(job.result.shop))


def print_papers(
    job: PrintJob, device: QPagedPaintDevice, papers: Sequence[str], on_page: OnPage | None = None
) -> None:
    """Fills whatever paper `device` has, and prints only its page ranges, if it has any."""
    scale = min(
        device.logicalDpiX() / _DOTS_PER_INCH, device.width() / _SMALLEST.width(), device.height() / _SMALLEST.height()
    )
    size = QSizeF(device.width(), device.height()) / scale
    pages = [page for paper in papers for page in _PAGINATORS[paper](job, body_size(size))] or [_empty_page(job)]
    ranges = device.pageRanges()
    wanted = [number for number in range(1, len(pages) + 1) if ranges.isEmpty() or ranges.contains(number)]
    painter = QPainter()
    if not painter.begin(device):
        raise FileError("Printing could not begin. Check the printer, or the file's name and folder.")
    try:
        painter.scale(scale, scale)
        pen = Pen(painter)
        for done, number in enumerate(wanted):
            if on_page:
                on_page(done, len(wanted))
            if done and not device.newPage():
                raise FileError("Printing broke off. Check the printer, or the room on the disk.")
            paint_page(pen, size, pages[number - 1], job, f"Page {number} of {len(pages)}")
    finally:
        painter.end()


def _empty_page(job: PrintJob) -> Page:
    if job.review.unfinished:
        return Page("Nothing to print", "No work is planned within what was chosen.", lambda pen, body: None)
    return Page("Nothing to make", "Every order is finished, or covered by stock.", lambda pen, body: None)
