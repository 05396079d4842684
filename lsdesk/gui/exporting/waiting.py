"""The dialog that shows long work, and lets the user cancel it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from lsdesk.gui.jobs import Channel
from lsdesk.gui.messages import CANCEL
from lsdesk.model.errors import LsdeskError

_PATIENCE_MS = 400  # quicker work shows no dialog


class Cancelled(LsdeskError):
    """Ends the work, and is not shown."""


class WaitingDialog(QProgressDialog):
    def __init__(self, doing: str, window: QWidget) -> None:
        super().__init__(doing, CANCEL, 0, 0, window)
        self.setWindowTitle("lsdesk")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumDuration(_PATIENCE_MS)
        self.setMinimumWidth(320)
        self.setAutoReset(False)
        self.setValue(0)

    def show_pages(self, progress: tuple[int, int]) -> None:
        self.setMaximum(progress[1])
        self.setValue(progress[0])

    def dismiss(self) -> None:
        self.reset()
        self.deleteLater()


def turn_page(channel: Channel, done: int, pages: int) -> None:
    """For work in the background to call between pages."""
    if channel.stopping.is_set():
        raise Cancelled
    channel.report((done, pages))
