"""The dialog that shows long work, and lets the user cancel it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from lsdesk.gui.messages import CANCEL

_PATIENCE_MS = 400  # quicker work shows no dialog


class WaitingDialog(QProgressDialog):
    def __init__(self, doing: str, window: QWidget) -> None:
        super().__init__(doing, CANCEL, 0, 0, window)
        self.setWindowTitle("lsdesk")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumDuration(_PATIENCE_MS)
        self.setMinimumWidth(320)
        self.setAutoReset(False)
        self.setValue(0)

    def show_share(self, share: float) -> None:
        self.setMaximum(100)
        self.setValue(round(100 * share))

    def dismiss(self) -> None:
        self.reset()
        self.deleteLater()
