"""The files that were read, with what each supplies or what is wrong with it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from lsdesk.gui.theme import icon, label, plain_tip, tone
from lsdesk.refresh.reading import Reading
from lsdesk.refresh.wording import supplied


class FileList(QWidget):
    newer_wanted = Signal()
    find_wanted = Signal(object)  # the missing Path
    forget_wanted = Signal(object)  # a Path
    preview_wanted = Signal(object)  # a Reading

    def __init__(self, readings: Sequence[Reading]) -> None:
        super().__init__()
        self.buttons: dict[tuple[str, str], QPushButton] = {}  # by a file's name and the button's text
        self._grid = QGridLayout(self)
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(4)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(2, 1)
        for number, reading in enumerate(each for each in readings if each.source.paths):
            self._add(number, reading)
        self.newer = QPushButton(icon("mdi6.plus"), "Add a &newer file…", autoDefault=False)
        self.newer.setToolTip("Today's order list or bookings. It takes the place of the file that it follows.")
        self.newer.clicked.connect(self.newer_wanted)

    def _add(self, row: int, reading: Reading) -> None:
        source, trouble = reading.source, _trouble(reading)
        symbol, name = label(), label(source.name, bold=True)
        symbol.setPixmap((icon("mdi6.alert", "warning") if trouble else icon("mdi6.file-outline")).pixmap(18))
        name.setToolTip(plain_tip("\n".join(map(str, source.paths))))
        state = label(trouble or supplied(reading) or "No rows", quiet=not trouble, wrap=True)
        if reading.warnings:
            state.setToolTip(plain_tip("\n".join(map(str, reading.warnings))))
        if trouble:
            state.setStyleSheet(f"color: {tone('warning').name()}")
        for column, widget in enumerate((symbol, name, state)):
            self._grid.addWidget(widget, row, column)
        if reading.missing:
            self._add_button(row, 3, source.name, "Find it…", partial(self.find_wanted.emit, reading.missing[0]))
        elif reading.loaded and reading.loaded.report:
            text = "Answer…" if reading.doubts else "Mapping…"
            self._add_button(row, 3, source.name, text, partial(self.preview_wanted.emit, reading))
        if reading.missing or len(source.paths) == 1:
            forget = partial(self.forget_wanted.emit, (*reading.missing, *source.paths)[0])
            self._add_button(row, 4, source.name, "Forget", forget).setToolTip("It is read no more. Its rows stay.")

    def _add_button(self, row: int, column: int, name: str, text: str, run: Callable[[], None]) -> QPushButton:
        self.buttons[name, text] = button = QPushButton(text, autoDefault=False)
        button.setAccessibleDescription(name)
        button.clicked.connect(lambda: run())
        self._grid.addWidget(button, row, column)
        return button


def _trouble(reading: Reading) -> str:
    if reading.missing:
        return f"Not read: there is no {reading.missing[0].name} in {reading.missing[0].parent}."
    if reason := reading.error or next(map(str, reading.doubts), ""):
        return f"Not read: {reason}"
    more = f" And {len(reading.warnings) - 1} more." if reading.warnings[1:] else ""
    return next(map(str, reading.warnings), "") + more
