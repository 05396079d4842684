"""Offering the work that a crash has left."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.messages import Message
from lsdesk.gui.persistence.recovery import Autosave, Leftover, leftovers
from lsdesk.model.errors import LsdeskError


class Recoverer(QObject):
    told = Signal(object)  # a Message

    def __init__(self, autosave: Autosave, may_discard: Callable[[], bool], window: QWidget) -> None:
        super().__init__(window)
        self._autosave, self._may_discard = autosave, may_discard
        self.command = action(window, "Recover &unsaved work", self.offer)

    def offer(self) -> None:
        """The newest that there is."""
        found = leftovers()
        self.command.setVisible(bool(found))
        for leftover in found[:1]:
            what = f"your unsaved work on {leftover.path.name}" if leftover.path else "your unsaved work"
            text = f"lsdesk was not closed properly. It kept {what}, as of {leftover.saved_at:%d %b %H:%M}."
            offers = {"Recover": partial(self._recover, leftover), "Discard": partial(self._discard, leftover)}
            self.told.emit(Message("warning", text, offers))

    def _recover(self, leftover: Leftover) -> None:
        try:
            if self._may_discard():
                self._autosave.recover(leftover)
                self.told.emit(Message("good", "Your work is back. Save it to keep it."))
                self.command.setVisible(bool(leftovers()))
        except LsdeskError as error:
            self.told.emit(Message("error", str(error)))

    def _discard(self, leftover: Leftover) -> None:
        leftover.discard()
        self.offer()
