"""The buttons above the chart that open a menu: a choice of one, and the filter by details."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton

from lsdesk.charts.details import Detail
from lsdesk.gui.actions import action
from lsdesk.gui.board.state import BoardState

_Choice = TypeVar("_Choice")
_MOST_VALUES = 30
_LONGEST_ENTRY, _LONGEST_TITLE = 50, 14


class Chooser(QToolButton, Generic[_Choice]):
    def __init__(self, title: str, choose: Callable[[_Choice], None]) -> None:
        super().__init__(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._title, self._choose = title, choose
        self._choices: Mapping[_Choice, str] = {}
        self._chosen: _Choice | None = None
        self._group = QActionGroup(self)
        self.setMenu(QMenu(f"{title} by", self))

    def offer(self, choices: Mapping[_Choice, str]) -> None:
        """What is chosen stays so if it is among them. Otherwise the first is."""
        if choices == self._choices:
            return
        self._choices = choices
        if self._chosen not in choices:
            self._take(next(iter(choices)))
        self.menu().clear()
        for choice, words in choices.items():
            option = action(self.menu(), _entry(words[:1].upper() + words[1:]), partial(self._take, choice))
            self._group.addAction(option).setCheckable(True)
            option.setChecked(choice == self._chosen)
            self.menu().addAction(option)

    def _take(self, choice: _Choice) -> None:
        self._chosen = choice
        self.setText(f"{self._title}: {_entry(self._choices[choice], _LONGEST_TITLE)}  ")
        self._choose(choice)


class FilterButton(QToolButton):
    """For each detail, a tick for each of its values. A shop without details does not see it."""

    def __init__(self, state: BoardState) -> None:
        super().__init__(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._state = state
        self.setToolTip("Keep only the orders and operations with certain details")
        self.setMenu(QMenu("Filter by", self))
        self.menu().aboutToShow.connect(self._list_details)
        state.matches_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        count, font = len(self._state.query.values), self.font()
        font.setBold(count > 0)
        self.setFont(font)
        self.setText(f"Filter: {count} on  " if count else "Filter  ")

    def _list_details(self) -> None:
        state, menu = self._state, self.menu()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        for detail in state.details.columns if state.result else ():
            ticked = state.query.values.get(detail, frozenset())
            self._list_values(menu.addMenu(_entry(detail.label) + (f" ({len(ticked)})" if ticked else "")), detail)
        menu.addSeparator()
        menu.addAction(everything := action(menu, "Show everything", state.clear_filter))
        everything.setEnabled(bool(state.query.values))

    def _list_values(self, menu: QMenu, detail: Detail) -> None:
        state, ticked = self._state, self._state.query.values.get(detail, frozenset())
        assert state.result
        tasks = {(op.order, op.step, op.machine) for op in state.result.plan.operations}
        counts = Counter(state.details.text(detail, *task) for task in tasks)
        for value in sorted({*ticked, *(text for text, _ in counts.most_common(_MOST_VALUES))}, key=str.casefold):
            option = action(menu, _entry(value or "(empty)"), partial(state.filter, detail, ticked ^ {value}))
            option.setCheckable(True)
            option.setChecked(value in ticked)
            menu.addAction(option)
        if len(counts) > _MOST_VALUES:
            menu.addAction(f"{len(counts) - _MOST_VALUES} rarer ones: type them into Find").setEnabled(False)


def _entry(text: str, longest: int = _LONGEST_ENTRY) -> str:
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("&", "&&")
