"""The list of all that is wrong with the data. A click goes to the cell."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, Qt, Signal
from PySide6.QtWidgets import QFrame, QListView

from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.tables.grid import DECORATION, DISPLAY, ROOT, TOOLTIP, Index
from lsdesk.gui.theme import icon, plain_tip
from lsdesk.model.errors import Finding
from lsdesk.model.wording import format_count

_LINES = 5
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

    def __init__(self, document: Document) -> None:
        super().__init__(uniformItemSizes=True, spacing=2)
        self._document = document
        self._model = _Findings(self)
        self.setModel(self._model)
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_LINES * (self.fontMetrics().height() + 5))
        self.toggle = action(self, "Problems", self._show_or_hide)
        self.toggle.setCheckable(True)
        self.toggle.setToolTip("Show or hide the list of problems")
        self.next = action(self, "Go to the &next problem", self.go_to_next, "F8")
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)
        document.findings_changed.connect(self._refresh)
        self._had_errors = False
        self._refresh()

    def go_to_next(self) -> None:
        if count := self._model.rowCount():
            self.toggle.setChecked(True)
            self._show_or_hide()
            self.setCurrentIndex(self._model.index((self.currentIndex().row() + 1) % count))
            self._choose(self.currentIndex())

    def _choose(self, index: Index) -> None:
        self.chosen.emit(self._model.findings[index.row()])

    def _refresh(self) -> None:
        findings = self._document.findings
        self._model.beginResetModel()
        self._model.findings = tuple(findings[:_MOST_LISTED])
        self._model.endResetModel()
        errors = sum(finding.is_error for finding in findings)
        counts = {"error": errors, "warning": len(findings) - errors}
        self.toggle.setText(", ".join(format_count(n, noun) for noun, n in counts.items() if n) or "No problems")
        symbol, tone = ("alert-circle", "error") if errors else ("alert", "warning") if findings else ("check", "good")
        self.toggle.setIcon(icon(f"mdi6.{symbol}", tone))
        self.next.setEnabled(bool(findings))
        if bool(errors) != self._had_errors or not findings:
            self.toggle.setChecked(bool(errors))
        self._had_errors = bool(errors)
        self._show_or_hide()

    def _show_or_hide(self) -> None:
        self.setVisible(self.toggle.isChecked() and self.parent() is not None)
