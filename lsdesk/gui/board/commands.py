"""What a scheduler can do to the plan, for the menus, the buttons and the keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from lsdesk.adjust import moving, pins, resizing
from lsdesk.adjust.dragging import as_meant
from lsdesk.adjust.progress import Report, work_ahead
from lsdesk.adjust.replanning import record, replan_after
from lsdesk.adjust.retime import Adjusted
from lsdesk.gui.actions import action, local_action
from lsdesk.gui.board.adjuster import Adjuster
from lsdesk.gui.board.replan_dialogs import BreakdownDialog, ReplanDialog, RushDialog
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.board.sublot_dialogs import ProgressDialog, ResizeDialog
from lsdesk.model.plan import Key
from lsdesk.model.result import Result


class Commands(QObject):
    replanned = Signal(bool)  # whether a search should follow if the plan has got worse

    def __init__(self, board: QWidget, chart: QWidget, state: BoardState, adjuster: Adjuster) -> None:
        super().__init__(board)
        self._board, self._state, self._adjuster = board, state, adjuster
        self.replan = action(board, "&Replan from now…", partial(self._ask, ReplanDialog), "Ctrl+R", symbol="update")
        self.rush = action(board, "R&ush order…", partial(self._ask, RushDialog), "Ctrl+U", symbol="run-fast")
        self.breakdown = action(
            board, "&Breakdown…", partial(self._ask, BreakdownDialog), "Ctrl+B", symbol="wrench-outline"
        )
        # Plain letters work on the chart alone, where nothing is typed.
        self.pin = local_action(chart, "Pin", self._toggle_pin, "P", symbol="pin-outline")
        self.pin_order = local_action(chart, "Pin order", partial(self._toggle_pin, whole_order=True), "Shift+P")
        self.unpin_all = action(board, "Unpin all", self._unpin_all, symbol="pin-off-outline")
        self.split = local_action(
            chart, "Split", partial(self._on_key, "Split", resizing.split), "S", symbol="call-split"
        )
        self.merge = local_action(
            chart, "Merge", partial(self._on_key, "Merge", resizing.merge), "M", symbol="call-merge"
        )
        self.resize = local_action(chart, "Resize…", self._ask_size, "R", symbol="arrow-expand-horizontal")
        self.done = local_action(chart, "Done as planned", self._mark_done, "D", symbol="check")
        self.progress = local_action(chart, "Progress…", self._ask_progress, "Shift+D", symbol="progress-check")
        board.addActions([self.replan, self.rush, self.breakdown])
        state.focus_changed.connect(self._enable)
        state.document.changed.connect(self._enable)
        self._enable()

    def move(self, wish: moving.Move) -> None:
        meant = as_meant(result, wish) if (result := self._state.result) else wish
        moved = "load" if meant.whole_load else "order" if meant.whole_order else "sublot"
        self._adjuster.apply(f"Move {moved}", partial(moving.move, wish=wish))

    def show_menu(self, point: QPoint) -> None:
        menu = QMenu(self._board)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (op := self._state.operation) and (result := self._state.result):
            targets = menu.addMenu("Move to")
            for machine in (name for name in result.shop.orders[op.order].steps[op.step].modes if name != op.machine):
                wish = moving.Move(op.key, machine, op.setup_start, may_wait=False)
                targets.addAction(action(menu, machine.replace("&", "&&"), partial(self.move, wish)))
            targets.setEnabled(not targets.isEmpty())
        for group in ((self.pin, self.pin_order), (self.split, self.merge, self.resize), (self.done, self.progress)):
            menu.addActions([each for each in group if each.isEnabled()])
            menu.addSeparator()
        menu.addActions([self.replan, self.rush, self.breakdown])
        menu.popup(point)

    def _enable(self) -> None:
        result, key = self._state.result, self._state.key
        for each in (self.replan, self.rush, self.breakdown):
            each.setEnabled(result is not None)
        for each in (self.done, self.progress):
            each.setEnabled(key is not None)
        self.split.setEnabled(bool(result and key and key not in result.shop.begun))
        for each in (self.merge, self.resize):
            each.setEnabled(bool(result and key and self.split.isEnabled() and len(result.plan.by_step[key[:2]]) > 1))
        self.unpin_all.setEnabled(bool(result and self._state.document.problem.rows("pins")))
        for each, whole_order, what in ((self.pin, False, ""), (self.pin_order, True, " order")):
            each.setEnabled(bool(self._keys(whole_order)))
            each.setText(f"{'Unpin' if self._is_pinned(whole_order) else 'Pin'}{what}")

    def _keys(self, whole_order: bool) -> set[Key]:
        """Of the selection, as far as it has not begun."""
        state = self._state
        keys = {state.key} if state.key and not whole_order else {op.key for op in state.order_operations}
        return keys - state.result.shop.begun.keys() if state.result else keys

    def _is_pinned(self, whole_order: bool) -> bool:
        keys, result = self._keys(whole_order), self._state.result
        return bool(keys and result and keys <= {pin.key for pin in result.shop.pins})

    def _toggle_pin(self, *, whole_order: bool = False) -> None:
        if self._adjuster.current():
            title, adjust = ("Unpin", pins.unpin) if self._is_pinned(whole_order) else ("Pin", pins.pin)
            self._adjuster.apply(title, partial(adjust, keys=self._keys(whole_order)))

    def _unpin_all(self) -> None:
        document = self._state.document
        if document.is_out_of_date:  # the pins may be just what keeps the new data from being planned
            document.change("Unpin all", problem=document.problem.with_rows("pins", ()))
        else:
            self._adjuster.apply("Unpin all", lambda result: pins.unpin(result, [pin.key for pin in result.shop.pins]))

    def _on_key(self, title: str, adjust: Callable[[Result, Key], Adjusted]) -> None:
        if self._adjuster.current() and (key := self._state.key):
            self._adjuster.apply(f"{title} sublot", lambda result: adjust(result, key))

    def _ask_size(self) -> None:
        if (result := self._adjuster.current()) and (op := self._state.operation):
            dialog = ResizeDialog(self._board, result, op)
            dialog.accepted.connect(lambda: self._on_key("Resize", partial(resizing.resize, size=dialog.units.value())))
            dialog.open()

    def _mark_done(self) -> None:
        if (result := self._adjuster.current()) and (op := self._state.operation):
            report = Report(op.key, op.machine, op.start, op.end)
            if work_ahead(result, report):
                self._ask_progress()
            else:
                self._record(op.key, report)

    def _ask_progress(self) -> None:
        if (result := self._adjuster.current()) and (op := self._state.operation):
            dialog = ProgressDialog(self._board, result, op)
            dialog.accepted.connect(lambda: self._record(op.key, dialog.report))
            dialog.open()

    def _record(self, key: Key, report: Report | None) -> None:
        self._adjuster.apply("Record progress", partial(record, key=key, report=report))

    def _ask(self, kind: type[ReplanDialog]) -> None:
        if result := self._adjuster.current(may_be_out_of_date=True):
            dialog = kind(self._board, self._state.document.problem, result)
            if isinstance(dialog, BreakdownDialog) and (op := self._state.operation):
                dialog.machine.setCurrentText(op.machine)
            dialog.accepted.connect(lambda: self._replan(dialog))
            dialog.open()

    def _replan(self, dialog: ReplanDialog) -> None:
        adjust = partial(replan_after, problem=self._state.document.problem, news=dialog.news)
        searches, rush_order = dialog.searches.isChecked(), dialog.news.rush_order
        if self._adjuster.apply(dialog.TITLE, adjust, may_be_out_of_date=True):
            name, result = rush_order and rush_order["order"], self._state.result
            self._state.select(name if name and result and name in result.shop.orders else None)
            self.replanned.emit(searches)
