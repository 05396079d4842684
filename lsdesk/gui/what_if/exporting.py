"""Writing a report to a file that the user chooses."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from lsdesk.gui.messages import CANCEL, Message, ask
from lsdesk.model.errors import FileError
from lsdesk.model.report import Report
from lsdesk.outputs import save_report

_KINDS = {"Excel workbook with the chart (*.xlsx)": ".xlsx", "PNG image (*.png)": ".png"}


def export_report(report: Report, parent: QWidget, opened: Path | None) -> Message | None:
    """What to tell the user, unless they cancel."""
    stem = re.sub(r"[^\w ,+-]", "", report.question).strip()
    offered = (opened.parent if opened else Path.home()) / f"{stem}.xlsx"
    name, kind = QFileDialog.getSaveFileName(parent, "Export", str(offered), ";;".join(_KINDS))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in _KINDS.values():  # then the dialog has not asked about the name that is used
        path = Path(name + _KINDS.get(kind, ".xlsx"))
        if path.exists() and ask(parent, f"{path.name} exists already.", "Replace it") == CANCEL:
            return None
    if opened and path.resolve() == opened.resolve():
        return Message("error", f"{path.name} is the file that is open, and would be lost. Choose another name.")
    try:
        save_report(report, path)
    except FileError as error:
        return Message("error", str(error))
    return Message(
        "good", f"Written to {path}", {"Open it": partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path))}
    )
