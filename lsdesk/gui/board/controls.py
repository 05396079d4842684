"""The line above the chart: search, what the rows and colours stand for, zoom, and the day's events."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from lsdesk.charts.details import Detail
from lsdesk.charts.gantt import Colouring, Rows
from lsdesk.gui.actions import button_for, local_action
from lsdesk.gui.board import ranges
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.menus import Chooser, FilterButton
from lsdesk.gui.search import SearchField
from lsdesk.gui.theme import icon, label
from lsdesk.model.left_out import left_out

_ZOOM_STEP = 1.5
_ICON_BUTTON, _ROOMY = 28, 1050  # pixels
_RANGES = (
    (ranges.today, "Today", "Show &today", ("1",)),
    (ranges.week, "Week", "Show a wee&k", ("7",)),
    (ranges.whole_plan, "All", "Show the &whole plan", ("0", "Home")),
)


class Controls(QWidget):
    def __init__(self, chart: Chart, events: Iterable[QAction]) -> None:
        super().__init__()
        self._chart, state = chart, chart.state
        self.search = SearchField("Find")
        self.search.setToolTip("Find an order, a product, a detail or a machine (Ctrl+F)")
        self.search.textChanged.connect(state.search)
        self.search.returnPressed.connect(state.select_next_match)
        local_action(self.search, "End the search", self._end_search, "Esc")
        self.found, self.filter = label(quiet=True), FilterButton(state)
        self.ranges = {each[0]: self._range_action(*each) for each in _RANGES}

        zoom_in = local_action(
            chart, "Zoom &in", partial(chart.zoom, _ZOOM_STEP), "+", "=", symbol="magnify-plus-outline"
        )
        zoom_out = local_action(
            chart, "Zoom &out", partial(chart.zoom, 1 / _ZOOM_STEP), "-", symbol="magnify-minus-outline"
        )
        to_order = local_action(chart, "&Zoom to the order", lambda: chart.zoom_to(state.order_operations), "Z")
        fold = local_action(chart, "Fold or &unfold all rows", chart.fold_all, "F")
        self.chain = local_action(
            chart, "Show the c&hain of waits", lambda: state.show_chain(self.chain.isChecked()), "W"
        )
        self.chain.setCheckable(True)
        self.chain.setIcon(icon("mdi6.link-variant"))
        narrow = local_action(
            chart,
            "Draw &nights and weekends narrow",
            lambda: chart.narrow_breaks(narrow.isChecked()),
            "N",
            symbol="arrow-collapse-horizontal",
        )
        narrow.setCheckable(True)
        narrow.setChecked(True)
        self.rows = Chooser[Rows]("Rows", chart.arrange)
        self.rows.offer({each: each.value for each in Rows})
        self.colours = Chooser[Colouring | Detail]("Colour", chart.colour)
        self.labels = Chooser[Detail | None]("Label", chart.label)
        zooms = (zoom_in, zoom_out, *self.ranges.values(), to_order)
        menus = (each.menu().menuAction() for each in (self.rows, self.colours, self.labels))
        self.view_actions = [*zooms, fold, narrow, self.chain, *menus]

        layout = row(self, spacing=1, margins=(8, 3, 6, 3))
        layout.addWidget(self.search, stretch=3)
        layout.addSpacing(4)
        for widget in (self.found, self.filter, self.rows, self.colours, self.labels):
            layout.addWidget(widget)
        layout.addStretch(1)
        for button in (*map(button_for, self.ranges.values()), *map(_icon_button, (zoom_out, zoom_in, narrow))):
            layout.addWidget(button)
        layout.addStretch(1)
        self._events = [button_for(event) for event in events]
        for button in self._events:
            button.setMinimumWidth(_ICON_BUTTON)  # or the window could not get narrow enough to drop their words
            layout.addWidget(button)
        self.labels.hide()  # the View menu has it
        state.plan_changed.connect(self._offer_details)
        state.matches_changed.connect(self._show_found)
        chart.moved.connect(self._show_range)
        self._offer_details()
        self._enable(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        style = Qt.ToolButtonStyle
        for button in self._events:
            button.setToolButtonStyle(
                style.ToolButtonTextBesideIcon if self.width() >= _ROOMY else style.ToolButtonIconOnly
            )

    def showEvent(self, event: QShowEvent) -> None:
        self._enable(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._enable(False)

    def _enable(self, is_in_sight: bool) -> None:
        for command in self.view_actions:
            command.setEnabled(is_in_sight)

    def _range_action(self, wanted: ranges.Range, word: str, text: str, keys: tuple[str, ...]) -> QAction:
        command = local_action(self._chart, text, partial(self._chart.set_range, wanted), *keys)
        command.setIconText(word)
        command.setCheckable(True)
        return command

    def _show_range(self) -> None:
        for wanted, command in self.ranges.items():
            command.setChecked(wanted is self._chart.range)

    def _offer_details(self) -> None:
        state = self._chart.state
        details = {each: each.label for each in state.details.columns} if state.result else {}
        self.colours.offer({each: each.value for each in Colouring} | details)
        self.labels.offer({None: "order"} | details)
        self.labels.menu().menuAction().setVisible(bool(details))
        self.filter.setVisible(bool(details or state.query.values))

    def _show_found(self) -> None:
        state, words = self._chart.state, ""
        if state.matches:
            text = state.query.text
            missing = sum(text in name.casefold() for name in left_out(state.document.problem)) if text else 0
            words = f"{len(state.matches.orders)} found{f', {missing} left out' if missing else ''}  "
        self.found.setText(words)

    def _end_search(self) -> None:
        """What was found stays selected."""
        state = self._chart.state
        selection = state.orders, state.keys
        self.search.clear()
        state.select_many(*selection)
        self._chart.setFocus()


def _icon_button(command: QAction) -> QToolButton:
    button = button_for(command)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
    return button
