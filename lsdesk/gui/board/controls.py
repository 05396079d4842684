"""The line above the chart: search, what the rows and colours stand for, zoom, and the day's events."""

from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QHideEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QToolButton, QWidget

from lsdesk.charts.gantt import Colouring, Rows
from lsdesk.gui.actions import action, button_for, local_action
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.theme import icon, label

_ZOOM_STEP = 1.5
_Choice = TypeVar("_Choice", bound=StrEnum)


class Controls(QWidget):
    def __init__(self, board: QWidget, chart: Chart, events: Iterable[QAction]) -> None:
        super().__init__()
        self._chart, state = chart, chart.state
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.setAccessibleName("Find order or product")
        self.search.setToolTip("Find an order or product (Ctrl+F)")
        self.search.setMaximumWidth(210)
        self.search.addAction(icon("mdi6.magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(state.select_next_match)
        local_action(self.search, "End the search", self._end_search, "Esc")
        self.found = label(quiet=True)

        find = local_action(board, "&Find on the board", self._begin_search, "Ctrl+F", symbol="magnify")
        zoom_in = local_action(
            chart, "Zoom &in", partial(chart.zoom, _ZOOM_STEP), "+", "=", symbol="magnify-plus-outline"
        )
        zoom_out = local_action(
            chart, "Zoom &out", partial(chart.zoom, 1 / _ZOOM_STEP), "-", symbol="magnify-minus-outline"
        )
        fit = local_action(chart, "Fit the &whole plan", chart.fit, "0", "Home", symbol="fit-to-screen-outline")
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
        self.rows = self._chooser("Rows", Rows, chart.arrange)
        self.colours = self._chooser("Colour", Colouring, chart.colour)
        menus = [self.rows.menu().menuAction(), self.colours.menu().menuAction()]
        self.view_actions = [find, zoom_in, zoom_out, fit, to_order, fold, narrow, self.chain, *menus]

        layout = row(self, spacing=2, margins=(8, 3, 6, 3))
        layout.addWidget(self.search, stretch=3)
        layout.addSpacing(4)
        for widget in (self.found, self.rows, self.colours, *map(_icon_button, (zoom_out, zoom_in, fit, narrow))):
            layout.addWidget(widget)
        layout.addStretch(1)
        for event in events:
            layout.addWidget(button_for(event))
        self._enable(False)

    def showEvent(self, event: QShowEvent) -> None:
        self._enable(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._enable(False)

    def _enable(self, is_in_sight: bool) -> None:
        for command in self.view_actions:
            command.setEnabled(is_in_sight)

    def _chooser(self, title: str, choices: type[_Choice], choose: Callable[[_Choice], None]) -> QToolButton:
        button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        menu, group = QMenu(f"{title} by", self), QActionGroup(self)

        def take(choice: _Choice) -> None:
            button.setText(f"{title}: {choice}  ")
            choose(choice)

        for choice in choices:
            option = group.addAction(action(self, choice.capitalize(), partial(take, choice)))
            option.setCheckable(True)
        menu.addActions(group.actions())
        button.setMenu(menu)
        button.setText(f"{title}: {next(iter(choices))}  ")
        group.actions()[0].setChecked(True)
        return button

    def _search(self, query: str) -> None:
        state = self._chart.state
        state.search(query)
        self.found.setText("" if state.matches is None else f"{len(state.matches)} found  ")

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _end_search(self) -> None:
        """The order that was found stays selected."""
        state, order = self._chart.state, self._chart.state.order
        self.search.clear()
        state.select(order)
        self._chart.setFocus()


def _icon_button(command: QAction) -> QToolButton:
    button = button_for(command)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
    return button
