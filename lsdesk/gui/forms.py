"""What the small dialogs are made of."""

from datetime import datetime

from PySide6.QtCore import QDateTime, Qt, QTimeZone, Signal
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from lsdesk.gui.date_picker import date_picker
from lsdesk.gui.messages import CANCEL
from lsdesk.gui.theme import label, tone
from lsdesk.model.clock import Clock

_PATTERN = "ddd d MMM yyyy  HH:mm"


class Form(QDialog):
    """It stays open, with the reason, while `objection` has one."""

    def __init__(self, parent: QWidget, title: str, introduction: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self.rows = QFormLayout(verticalSpacing=8, horizontalSpacing=12)
        self.complaint = label(wrap=True)
        self.complaint.setStyleSheet(f"color: {tone('error').name()}")
        buttons = QDialogButtonBox()
        buttons.addButton(CANCEL, QDialogButtonBox.ButtonRole.RejectRole)
        self.confirm = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.introduction = label(introduction, wrap=True)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.addWidget(self.introduction)
        layout.addLayout(self.rows)
        layout.addWidget(self.complaint)
        layout.addWidget(buttons)
        self.complaint.hide()
        self.confirm.setDefault(True)  # only now that it is in the dialog

    def objection(self) -> str | None:
        return None

    def accept(self) -> None:
        if objection := self.objection():
            self.complaint.setText(objection)
            self.complaint.show()
            self.adjustSize()
        else:
            super().accept()


class MomentEdit(QWidget):
    """A date and time, or a number in a plan without dates."""

    changed = Signal()

    def __init__(self, clock: Clock, moment: float) -> None:
        super().__init__()
        self._clock = clock
        self.editor: QDateTimeEdit | QDoubleSpinBox
        if clock.start:
            self.editor = QDateTimeEdit(calendarPopup=True, displayFormat=_PATTERN)
            self.editor.setCalendarWidget(date_picker())
            self.editor.setTimeZone(QTimeZone.utc())  # a plan's clock knows no daylight saving
            self.editor.dateTimeChanged.connect(self.changed)
        else:
            self.editor = number_box(moment, most=1e9, whole=False)
            self.editor.setSuffix(f" {clock.unit}")
            self.editor.valueChanged.connect(self.changed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.editor)
        self.setFocusProxy(self.editor)
        self._given = (moment, moment)
        self.set_moment(moment)

    @property
    def moment(self) -> float:
        """Exactly what was set, for as long as the user leaves it alone."""
        exact, shown = self._given
        return exact if self._shown() == shown else self._shown()

    def set_moment(self, moment: float) -> None:
        self.blockSignals(True)
        if isinstance(self.editor, QDateTimeEdit):
            text = f"{self._clock.when(moment):%Y-%m-%dT%H:%M}:00Z"
            self.editor.setDateTime(QDateTime.fromString(text, Qt.DateFormat.ISODate))
        else:
            self.editor.setValue(moment)
        self.blockSignals(False)
        self._given = (moment, self._shown())
        self.changed.emit()

    def _shown(self) -> float:
        if isinstance(self.editor, QDoubleSpinBox):
            return self.editor.value()
        return self._clock.moment(datetime.fromisoformat(self.editor.dateTime().toString("yyyy-MM-ddTHH:mm")))


def number_box(value: float, *, most: float, whole: bool) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=0 if whole else 3, maximum=most)
    box.setValue(value)
    return box
