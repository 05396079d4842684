"""Sending a paper to a printer."""

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QWidget

from lsdesk.charts.printing import print_papers, usual_layout
from lsdesk.charts.printing.job import PrintJob
from lsdesk.files.progress import Cancelled
from lsdesk.gui.exporting.waiting import WaitingDialog
from lsdesk.model.headline import plan_title


def ask_and_print(job: PrintJob, paper: str, window: QWidget) -> None:
    """Prints on the window's thread, as macOS demands. Raises Cancelled unless the pages went out."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(usual_layout())
    printer.setDocName(plan_title(job.result.shop))
    dialog = QPrintDialog(printer, window)
    if paper == "tickets":  # all of them will count as printed
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    if not is_accepted:
        raise Cancelled
    waiting = WaitingDialog("Printing…", window)

    def on_page(done: int, pages: int) -> None:
        waiting.show_share(done / pages)
        if waiting.wasCanceled():
            printer.abort()
            raise Cancelled

    try:
        print_papers(job, printer, [paper], on_page)
    finally:
        waiting.dismiss()
