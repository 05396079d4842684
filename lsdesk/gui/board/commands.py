"""What a scheduler can do to the plan, for the menus, the buttons and the keys."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from lsdesk.adjust import moving, pins, resizing
from lsdesk.adjust.dragging import as_meant
from lsdesk.adjust.replanning import replan_after
from lsdesk.gui.actions import action, local_action
from lsdesk.gui.board.adjuster import Adjuster
from lsdesk.gui.board.moves import move_all, moving_targets
from lsdesk.gui.board.replan_dialogs import BreakdownDialog, ReplanDialog, RushDialog
from lsdesk.gui.board.resize_dialog import ResizeDialog
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.floor.booking import Booker
from lsdesk.model.lateness import is_done
from lsdesk.model.plan import Key


class Commands(QObject):
    replanned = Signal(bool)  # whether a search should follow if the plan has got worse

    def __init__(self, board: QWidget, chart: QWidget, state: BoardState, adjuster: Adjuster) -> None:
        super().__init__(board)
        self._board, self._state, self._adjuster = board, state, adjuster
        self._booker = Booker(board, state.document, adjuster)
        self.replan = action(board, "&Replan from now…", partial(self._ask, ReplanDialog), "Ctrl+R", symbol="update")
        self.rush = action(board, "R&ush order…", partial(self._ask, RushDialog), "Ctrl+U", symbol="run-fast")
        self.breakdown = action(
            board, "&Breakdown…", partial(self._ask, BreakdownDialog), "Ctrl+B", symbol="wrench-outline"
        )
        # Plain letters work on the chart and its tables alone, where nothing is typed.
        self.pin = local_action(chart, "Pin", self._toggle_pin, "P", symbol="pin-outline")
        self.pin_order = local_action(chart, "Pin order", partial(self._toggle_pin, whole_order=True), "Shift+P")
        self.release = local_action(chart, "Release", self._toggle_release, "L", symbol="lock-outline")
        self.unpin_all = action(board, "Unpin all", self._unpin_all, symbol="pin-off-outline")
        self.split = local_action(chart, "Split", self._split, "S", symbol="call-split")
        self.merge = local_action(chart, "Merge", self._merge, "M", symbol="call-merge")
        self.resize = local_action(chart, "Resize…", self._ask_size, "R", symbol="arrow-expand-horizontal")
        self.make_whole = local_action(chart, "Make whole", self._make_whole, "Shift+M", symbol="rectangle-outline")
        self.done = local_action(chart, "Done as planned", self._mark_done, "D", symbol="check")
        self.done.setIconText("Done")
        self.progress = local_action(chart, "Book…", self._book, "Shift+D", symbol="progress-check")
        self.not_begun = local_action(chart, "Not begun after all", self._take_back)
        self.events = (self.replan, self.rush, self.breakdown)
        self.on_selection = (
            (self.done, self.progress, self.not_begun),
            (self.pin, self.pin_order, self.release),
            (self.split, self.merge, self.resize, self.make_whole),
        )
        board.addActions(self.events)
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
        if self._state.keys and (result := self._state.result):
            targets, ops = menu.addMenu("Move to"), self._state.operations
            for machine in moving_targets(result, ops):
                targets.addAction(action(menu, machine.replace("&", "&&"), partial(self._move_to, machine)))
            targets.setEnabled(not targets.isEmpty())
        for group in (*self.on_selection, self.events):
            menu.addActions([each for each in group if each.isEnabled()])
            menu.addSeparator()
        menu.popup(point)

    def _enable(self) -> None:
        state, result = self._state, self._state.result
        for each in self.events:
            each.setEnabled(result is not None)
        ops = state.operations
        self.done.setEnabled(bool(result and not all(is_done(result.shop, op.key) for op in ops)))
        self.progress.setEnabled(self.done.isEnabled() or bool(state.keys))
        self.not_begun.setEnabled(bool(result and any(op.key in result.shop.begun for op in ops)))
        open_keys = self._open_keys() if state.keys else []
        self.split.setEnabled(bool(open_keys))
        self.merge.setEnabled(bool(self._with_siblings(open_keys)))
        self.resize.setEnabled(self.merge.isEnabled() and state.key is not None)
        self.make_whole.setEnabled(bool(self._split_orders()))
        self.unpin_all.setEnabled(bool(result and state.document.problem.rows("pins")))
        for each, whole_order, what in ((self.pin, False, ""), (self.pin_order, True, " order")):
            each.setEnabled(bool(self._open_keys(whole_order)))
            each.setText(f"{'Unpin' if self._is_pinned(whole_order) else 'Pin'}{what}")
        self.release.setEnabled(self.pin_order.isEnabled())
        self.release.setText("Unlock sizes" if self._is_released() else "Release, and lock sizes")
        self.release.setIconText("Unlock" if self._is_released() else "Release")

    def _open_keys(self, whole_order: bool = False) -> list[Key]:
        """Of the selection, as far as it has not begun."""
        state = self._state
        ops = state.order_operations if whole_order else state.operations
        return [op.key for op in ops if op.key not in state.result.shop.begun] if state.result else []

    def _with_siblings(self, keys: Collection[Key]) -> list[Key]:
        result = self._state.result
        return [key for key in keys if len(result.plan.by_step[key[:2]]) > 1] if result else []

    def _split_orders(self) -> list[str]:
        """Those of the selected orders that have not begun."""
        keys = {op.key for op in self._state.order_operations}
        begun = {key[0] for key in keys.difference(self._open_keys(whole_order=True))}
        return sorted({key[0] for key in self._with_siblings(keys)} - begun)

    def _is_pinned(self, whole_order: bool) -> bool:
        keys, result = set(self._open_keys(whole_order)), self._state.result
        return bool(keys and result and keys <= {pin.key for pin in result.shop.pins if not pins.is_lock(pin)})

    def _is_released(self) -> bool:
        orders = {key[0] for key in self._open_keys(whole_order=True)}
        return bool(orders) and orders <= self._state.released

    def _toggle_release(self) -> None:
        if self._adjuster.current():
            title, adjust = ("Unlock sizes", pins.unlock_sizes) if self._is_released() else ("Release", pins.lock_sizes)
            self._adjuster.apply(title, partial(adjust, orders=self._state.orders))

    def _make_whole(self) -> None:
        if self._adjuster.current() and (orders := self._split_orders()):
            self._adjuster.apply("Make whole", lambda result: resizing.make_whole(result, *orders))

    def _move_to(self, machine: str) -> None:
        if self._adjuster.current():
            self._adjuster.apply("Move sublot", partial(move_all, keys=self._state.keys, machine=machine))

    def _toggle_pin(self, *, whole_order: bool = False) -> None:
        if self._adjuster.current():
            title, adjust = ("Unpin", pins.unpin) if self._is_pinned(whole_order) else ("Pin", pins.pin)
            self._adjuster.apply(title, partial(adjust, keys=self._open_keys(whole_order)))

    def _unpin_all(self) -> None:
        document = self._state.document
        if document.is_out_of_date:  # the pins may be just what keeps the new data from being planned
            document.change("Unpin all", problem=document.problem.with_rows("pins", ()))
        else:
            self._adjuster.apply("Unpin all", lambda result: pins.unpin(result, [pin.key for pin in result.shop.pins]))

    def _split(self) -> None:
        if self._adjuster.current() and (keys := self._open_keys()):
            self._adjuster.apply("Split sublot", lambda result: resizing.split(result, *keys))

    def _merge(self) -> None:
        if self._adjuster.current() and (keys := self._with_siblings(self._open_keys())):
            self._adjuster.apply("Merge sublot", lambda result: resizing.merge(result, *keys))

    def _ask_size(self) -> None:
        if (result := self._adjuster.current()) and (op := self._state.operation):
            dialog = ResizeDialog(self._board, result, op)
            resize = partial(resizing.resize, key=op.key)
            dialog.accepted.connect(
                lambda: self._adjuster.apply("Resize sublot", partial(resize, size=dialog.units.value()))
            )
            dialog.open()

    def _mark_done(self) -> None:
        if result := self._booker.result:
            self._booker.mark_done([op.key for op in self._state.operations if not is_done(result.shop, op.key)])

    def _book(self) -> None:
        """Of whole orders, only what is not done yet."""
        if result := self._booker.result:
            open_keys = [op.key for op in self._state.operations if not is_done(result.shop, op.key)]
            self._booker.ask(self._state.keys or open_keys)

    def _take_back(self) -> None:
        if result := self._booker.result:
            self._booker.take_back([op.key for op in self._state.operations if op.key in result.shop.begun])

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
