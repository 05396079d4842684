"""The list of all that is wrong with the data. A click goes to the cell."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QListView

from lsdesk.gui.actions import action, button_for
from lsdesk.gui.document import Document
from lsdesk.gui.tables.grid import DECORATION, DISPLAY, ROOT, TOOLTIP, Index
from lsdesk.gui.theme import icon, is_on_low_screen, plain_tip
from lsdesk.model.errors import Finding
from lsdesk.model.wording import format_count

_BESIDE_BUTTON = 20  # room for the scroll bar
_MOST_LISTED = 2000  # a list view measures every row, and nobody reads further


class _Findings(QAbstractListModel):
    findings: tuple[Finding, ...] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.findings)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        finding = self.findings[index.row()]
        if role == DECORATION:
            return icon("mdi6.alert-circle", "error") if finding.is_error else icon("mdi6.alert", "warning")
        if role == TOOLTIP:
            return plain_tip(str(finding))
        return str(finding) if role == DISPLAY else None


class ProblemList(QListView):
    chosen = Signal(object)  # a Finding

    def __init__(self, document: Document, offer: QAction) -> None:
        """While `offer` is visible, it has a button beside the list."""
        super().__init__(uniformItemSizes=True, spacing=2)
        self._document = document
        self._model = _Findings(self)
        self.setModel(self._model)
        self.setAccessibleName("Problems")
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.toggle = action(self, "Problems", lambda: self._set_open(self.isHidden()))
        self.toggle.setCheckable(True)
        self.toggle.setToolTip("Show or hide the list of problems")
        self.next = action(self, "Go to the &next problem", self.go_to_next, "F8")
        self._offer, self.offer_button = offer, button_for(offer)
        self.offer_button.setAutoRaise(False)
        corner = QHBoxLayout(self)
        corner.setContentsMargins(0, 2, _BESIDE_BUTTON, 0)
        corner.addWidget(self.offer_button, alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)
        document.findings_changed.connect(self._refresh)
        document.loaded.connect(self._open_if_wrong)
        self._awaits_check = False
        self._refresh()
        self.hide()

    def go_to_next(self) -> None:
        if count := self._model.rowCount():
            self._set_open(True)
            self.setCurrentIndex(self._model.index((self.currentIndex().row() + 1) % count))
            self._choose(self.currentIndex())

    def _choose(self, index: Index) -> None:
        self.chosen.emit(self._model.findings[index.row()])

    def _refresh(self) -> None:
        findings = self._document.findings
        self._model.beginResetModel()
        self._model.findings = tuple(findings[:_MOST_LISTED])
        self._model.endResetModel()
        lines = min(max(len(findings), 1), 2 if is_on_low_screen(self) else 5)
        height = lines * (max(self.sizeHintForRow(0), 16) + 2 * self.spacing())
        button = self.offer_button.sizeHint() if self._offer.isVisible() else QSize(0, 0)
        self.setFixedHeight(max(height, button.height()) + 2 * self.frameWidth() + 2)
        self.setViewportMargins(0, 0, button.width() and button.width() + _BESIDE_BUTTON, 0)
        errors = sum(finding.is_error for finding in findings)
        counts = {"error": errors, "warning": len(findings) - errors}
        self.toggle.setText(", ".join(format_count(n, noun) for noun, n in counts.items() if n) or "No problems")
        symbol, tone = ("alert-circle", "error") if errors else ("alert", "warning") if findings else ("check", "good")
        self.toggle.setIcon(icon(f"mdi6.{symbol}", tone))
        self.next.setEnabled(bool(findings))
        if self._awaits_check:
            self._open_if_wrong()
        elif not findings:
            self._set_open(False)

    def _open_if_wrong(self) -> None:
        """Only for a file that has just been opened: every row that is being typed is wrong for a while."""
        self._awaits_check = self._document.is_checking
        self._set_open(any(each.is_error and each.row is not None for each in self._document.findings))

    def _set_open(self, is_open: bool) -> None:
        self.toggle.setChecked(is_open)
        self.setVisible(is_open)
