"""Carrying out an adjustment, as one undo step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from lsdesk.adjust.replanning import NeedsSearch
from lsdesk.adjust.retime import Adjusted
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.gui.planner import Planner
from lsdesk.model.errors import LsdeskError
from lsdesk.model.result import Result


class Adjuster(QObject):
    told = Signal(str, str)  # a sentence, and its tone

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner

    def current(self, *, may_be_out_of_date: bool = False) -> Result | None:
        """The plan to work on. A search ends here, or it would pull that plan away."""
        self._planner.stop_now()
        if self._document.is_out_of_date and not may_be_out_of_date:
            self.told.emit("The data has changed since this plan was made. Press Plan or Replan first.", "warning")
            return None
        return self._document.result

    def apply(
        self, title: str, adjust: Callable[[Result], Adjusted | NeedsSearch], *, may_be_out_of_date: bool = False
    ) -> bool:
        """Says whether it worked. Keys and clicks that come meanwhile wait, and then act on the new plan."""
        if (result := self.current(may_be_out_of_date=may_be_out_of_date)) is None:
            return False
        problem = self._document.problem
        try:
            outcome = awaited(partial(adjust, result), self)
        except LsdeskError as error:
            first, *more = str(error).splitlines()
            self.told.emit(f"{first} And {len(more)} more." if more else first, "error")
            return False
        if self._document.problem is not problem:  # a file that was being read has come in
            return False
        if isinstance(outcome, NeedsSearch):
            self._document.change(title, problem=outcome.problem)
            self._planner.start()
        else:
            self._document.change(title, problem=outcome.result.shop.problem, result=outcome.result)
        self.told.emit(outcome.note, "info")
        return True
