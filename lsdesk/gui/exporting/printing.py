"""Sending a paper to a printer."""

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QWidget

from lsdesk.charts.printing import print_papers, usual_layout
from lsdesk.files.progress import Cancelled
from lsdesk.gui.exporting.waiting import WaitingDialog
from lsdesk.model.headline import plan_title
from lsdesk.model.result import Result


def ask_and_print(result: Result, paper: str, window: QWidget) -> None:
    """Prints on the window's thread, as macOS demands. The dialog keeps the window alive between pages."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(usual_layout())
    printer.setDocName(plan_title(result.shop))
    if QPrintDialog(printer, window).exec() != QDialog.DialogCode.Accepted:
        return
    waiting = WaitingDialog("Printing…", window)

    def on_page(done: int, pages: int) -> None:
        waiting.show_share(done / pages)
        if waiting.wasCanceled():
            printer.abort()
            raise Cancelled

    try:
        print_papers(result, printer, [paper], on_page)
    finally:
        waiting.dismiss()
