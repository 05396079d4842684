"""Telling a scanner from a typist. A scanner is a keyboard that types a ticket's code very quickly, and then Enter."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from lsdesk.model.ticket_codes import may_be_code, read_code

# Silence is counted in ticks, not by the clock: while the window is busy, keys wait unseen.
_TICK_MS = 20
_TICKS_TO_TYPING, _TICKS_TO_END = 5, 25
_SURELY_A_SCAN = 8  # keys

_Key = Qt.Key
_ENDS = (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Tab)
_MODIFIERS = (_Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_AltGr, _Key.Key_CapsLock)
_CTRL, _ALT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier


class Scanner(QObject):
    """Holds keys back while they may be a code, and hands them on as soon as they are not."""

    scanned = Signal(object)  # a TicketCode, or None for a code that came in damaged

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._held: list[QKeyEvent] = []
        self._has_just_ended = self._is_handing_on = False
        self._silent_ticks = 0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._window = window
        # A filter on the whole application would bring every event of every widget through Python.
        window.installEventFilter(self)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._watch)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind not in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride) or self._is_handing_on:
            return False
        assert isinstance(event, QKeyEvent)
        if not self._wants(event):
            return False
        if kind == QEvent.Type.KeyPress:
            self._take(event)
        event.accept()  # so that it comes as a key, and sets off no shortcut
        return True

    def _watch(self, _: QWidget | None, focus: QWidget | None) -> None:
        if focus and self._is_ours(focus):
            focus.installEventFilter(self)
            if isinstance(focus, QLineEdit) and (completer := focus.completer()) and (choices := completer.popup()):
                choices.installEventFilter(self)  # while it is open, the keys go to it

    def _is_ours(self, widget: QWidget | None) -> bool:
        """The window's dialogs are too: there a code would be typed into a field, and its Enter would confirm it."""
        return widget is not None and (widget is self._window or self._is_ours(widget.parentWidget()))

    def _wants(self, key: QKeyEvent) -> bool:
        if key.key() in _MODIFIERS:
            return False
        if self._held or (self._has_just_ended and (key.key() in _ENDS or key.text() == "\n")):
            return True
        return bool(_letter(key).strip()) and may_be_code(_letter(key))

    def _take(self, key: QKeyEvent) -> None:
        self._silent_ticks = 0
        self._timer.start()
        if key.key() in _ENDS and len(self._held) >= _SURELY_A_SCAN:
            self._end()
        elif self._held or _letter(key):  # or it is the second half of a scanner's Enter
            self._held.append(QKeyEvent(key.type(), key.key(), key.modifiers(), key.text()))
            if len(self._held) <= _SURELY_A_SCAN and not (_letter(key) and may_be_code(self._text())):
                self._hand_on()

    def _tick(self) -> None:
        self._silent_ticks += 1
        is_scan = len(self._held) >= _SURELY_A_SCAN
        if is_scan and self._silent_ticks >= _TICKS_TO_END:
            self._end()  # a scanner that sends no Enter
        elif not is_scan and self._silent_ticks >= _TICKS_TO_TYPING:
            self._hand_on()

    def _text(self) -> str:
        return "".join(map(_letter, self._held))

    def _end(self) -> None:
        code = read_code(self._text())
        self._held, self._has_just_ended, self._silent_ticks = [], True, 0
        self.scanned.emit(code)

    def _hand_on(self) -> None:
        self._timer.stop()
        keys, self._held, self._has_just_ended, self._is_handing_on = self._held, [], False, True
        try:
            for key in keys:  # one may open a cell, which then takes the next
                target = QApplication.activePopupWidget() or QApplication.focusWidget() or self._window
                QApplication.sendEvent(target, key)
        finally:
            self._is_handing_on = False


def _letter(key: QKeyEvent) -> str:
    """Empty for a command. Ctrl and Alt together are the AltGr with which many keyboards type a brace."""
    is_command = (key.modifiers() & (_CTRL | _ALT)) in (_CTRL, _ALT)
    return key.text() if key.text().isprintable() and not is_command else ""
