"""The commands of every day, in the order in which they are used."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QInputDialog, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.planning import PlanningControls
from lsdesk.gui.theme import label
from lsdesk.model.clock import SECONDS, Clock
from lsdesk.model.settings import SETTINGS
from lsdesk.model.wording import format_duration

_Value = TypeVar("_Value")
_STEADINESS = {"keep": "Keep all", "steady": "Steady", "flexible": "Flexible", "afresh": "Afresh"}
_TIMING = {"early": "Start early", "just_in_time": "Just in time"}
_USUAL_HOURS = (0, 2, 4, 8, 24, 48)
_MOST_HOURS = 24 * 365


class Toolbar(QToolBar):
    def __init__(self, groups: Iterable[Sequence[QAction]], planning: PlanningControls, export: QAction) -> None:
        """The last group, which is Undo and Redo, shows only its icons."""
        super().__init__("Main commands")
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggleViewAction().setVisible(False)
        self._document, groups = planning.document, list(groups)
        for group in groups:
            self.addActions(group)
            self.addSeparator()
        self.addActions([planning.plan, planning.stop])
        for title, choice in (("Goal", planning.goal), ("Method", planning.method), ("for", planning.time_limit)):
            caption = label(title, quiet=True)
            caption.setContentsMargins(8, 0, 5, 0)
            self.addWidget(caption)
            self.addWidget(choice)
        self.timing = SettingButton(self._document, "timing", _TIMING, "buffer", applies_to={"just_in_time"})
        self.steadiness = SettingButton(self._document, "steadiness", _STEADINESS, "frozen", applies_to=_STEADINESS)
        self.steadiness.menu().addAction(planning.plan_afresh)
        self._timing, self._steadiness = self.addWidget(self.timing), self.addWidget(self.steadiness)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addAction(export)
        for button in self.findChildren(QToolButton):
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)  # for those that have a menu
            if button.defaultAction() in (*groups[-1], planning.stop):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._document.problem_changed.connect(self._show_what_applies)
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        problem = self._document.problem
        self._timing.setVisible("timing" in problem.settings or any("due" in row for row in problem.rows("orders")))
        self._steadiness.setVisible(
            bool(problem.setting("now")) or any(map(problem.rows, ("progress", "reported", "bookings")))
        )


class SettingButton(QToolButton):
    """A menu of one setting's choices, and of the span of time that goes with some of them."""

    def __init__(
        self, document: Document, key: str, words: Mapping[str, str], span_key: str, *, applies_to: Iterable[str]
    ) -> None:
        super().__init__(autoRaise=True)
        self._document, self._words, self._applies_to = document, words, set(applies_to)
        self._column, self._span = SETTINGS.by_key[key], SETTINGS.by_key[span_key]
        self.setAccessibleName(self._column.title)
        self.setMenu(menu := QMenu(self._column.title, self))
        self.choices = self._options(
            menu, {value: (text, partial(self._set, key, value)) for value, text in self._column.choices.items()}
        )
        menu.addSeparator()
        self._span_menu = menu.addMenu(self._span.title)
        self.spans: dict[float | None, QAction] = self._options(
            self._span_menu,
            {hours: (_in_words(hours) or "None", partial(self._set_hours, hours)) for hours in _USUAL_HOURS}
            | {None: ("Other…", self._ask_hours)},
        )
        menu.aboutToShow.connect(self._show)  # a question that was called off has left its tick
        document.problem_changed.connect(self._show)
        self._show()

    @property
    def _unit_hours(self) -> float:
        return SECONDS.get(str(self._document.problem.setting("time_unit")), 60) / 3600

    @property
    def _hours(self) -> float:
        span = self._document.problem.setting(self._span.key)
        return round(span * self._unit_hours, 6) if isinstance(span, int | float) else 0

    def _options(self, menu: QMenu, entries: Mapping[_Value, tuple[str, Callable[[], None]]]) -> dict[_Value, QAction]:
        group = QActionGroup(menu)
        options = {value: group.addAction(action(menu, *entry)) for value, entry in entries.items()}
        for option in options.values():
            option.setCheckable(True)
            menu.addAction(option)
        return options

    def _show(self) -> None:
        value, hours = str(self._document.problem.setting(self._column.key)), self._hours
        if value in self.choices:
            self.choices[value].setChecked(True)
        self.spans.get(hours, self.spans[None]).setChecked(True)
        self._span_menu.setEnabled(value in self._applies_to)
        self._span_menu.setTitle(f"{self._span.title}: {_in_words(hours) or 'none'}")
        span = f", {_in_words(hours)} {self._span.key}" if hours and value in self._applies_to else ""
        self.setText(f"{self._words.get(value, self._column.title)}{span}  ")
        self.setToolTip(f"<p>{self._column.help}</p><p>{self._span.title}. {self._span.help}</p>")

    def _ask_hours(self) -> None:
        hours, is_given = QInputDialog.getDouble(self, self._span.title, "Hours", self._hours, 0, _MOST_HOURS, 1)
        if is_given:
            self._set_hours(hours)

    def _set_hours(self, hours: float) -> None:
        self._set(self._span.key, hours / self._unit_hours)

    def _set(self, key: str, value: object) -> None:
        problem, column = self._document.problem, SETTINGS.by_key[key]
        if value != problem.setting(key):
            changed = problem.with_settings(**{key: None if value == column.default else value})
            self._document.change(f"Change {column.title}", problem=changed)


def _in_words(hours: float) -> str:
    return format_duration(Clock("h"), hours) if hours else ""
