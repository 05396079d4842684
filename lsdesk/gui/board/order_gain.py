"""Working out in the background what the selected order's split gains."""

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.adjust.split_gain import SplitGain, split_gain
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.jobs import Job, chore

_PAUSE_MS = 120  # someone who steps through the orders does not wait for each


class OrderGain(QObject):
    found = Signal()

    def __init__(self, state: BoardState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._known: dict[str, SplitGain] = {}
        self._job: Job | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._work_out)
        state.plan_changed.connect(self._forget)
        state.focus_changed.connect(self._pause.start)

    @property
    def applies(self) -> bool:
        """Whether one order is selected, which is split and has not begun."""
        state = self._state
        if not state.result or state.result.plan.sublot_counts.get(state.order or "", 0) < 2:
            return False
        return not any(op.key in state.result.shop.begun for op in state.order_operations)

    @property
    def gain(self) -> SplitGain | None:
        """None until `found` tells that it is known."""
        return self._known.get(self._state.order or "")

    def _forget(self) -> None:
        self._known = {}
        self._abandon()

    def _work_out(self) -> None:
        result, order = self._state.result, self._state.order
        self._abandon()
        if result and order and self.applies and not self.gain and not self._state.is_live:
            self._job = chore(lambda: {order: split_gain(result, order)}, self)
            self._job.ended.connect(self._abandon)
            self._job.succeeded.connect(self._take)

    def _abandon(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None

    def _take(self, gains: dict[str, SplitGain]) -> None:
        self._known |= gains
        self.found.emit()
