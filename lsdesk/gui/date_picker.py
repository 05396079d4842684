"""The calendar in which a date is picked."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QToolButton

from lsdesk.gui.theme import icon


def date_picker() -> QCalendarWidget:
    """Qt's own red weekends and black arrows cannot be read in the dark."""
    calendar = QCalendarWidget(gridVisible=True)
    for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(day, QTextCharFormat())
    for name, side in (("prevmonth", "left"), ("nextmonth", "right")):
        if button := calendar.findChild(QToolButton, f"qt_calendar_{name}"):
            button.setIcon(icon(f"mdi6.chevron-{side}", "selected"))
    return calendar
