"""The commands in the menus."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QWidget

from lsdesk.files.examples import examples
from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.exporting import Exporter
from lsdesk.gui.help import FIRST_PAGE, HelpWindow
from lsdesk.gui.persistence.opener import Opener
from lsdesk.gui.persistence.recoverer import Recoverer
from lsdesk.gui.persistence.saver import Saver
from lsdesk.gui.planner import Planner
from lsdesk.gui.planning import PlanningControls
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.refresh import Refresher
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.gui.tables.view import GridView
from lsdesk.gui.theme import THEMES, apply_theme, icon
from lsdesk.gui.toolbar import Toolbar
from lsdesk.gui.workspace import Workspace
from lsdesk.model.tables import TABLES
from lsdesk.paths import DOCS
from lsdesk.version import __version__

if TYPE_CHECKING:
    from lsdesk.gui.board import Board

# Any other page has the help that is named after its key.
_HELP_PAGES = {"settings": "rules.md", "load": "board.md", **dict.fromkeys(TABLES, "tables.md")}


class Parts(NamedTuple):
    """What the commands act on."""

    preferences: Preferences
    document: Document
    planner: Planner
    planning: PlanningControls
    opener: Opener
    refresher: Refresher
    saver: Saver
    recoverer: Recoverer
    exporter: Exporter
    workspace: Workspace


class Commands(QObject):
    def __init__(self, window: QMainWindow, parts: Parts) -> None:
        super().__init__(window)
        self._window, self._parts = window, parts
        opener, stack = parts.opener, parts.document.undo_stack
        self.new = action(window, "&New", opener.new, "Ctrl+N", symbol="file-outline")
        self.open = action(window, "&Open…", opener.choose_and_open, "Ctrl+O", symbol="folder-open-outline")
        self.save = action(
            window, "&Save", partial(self._save, parts.saver.save), "Ctrl+S", symbol="content-save-outline"
        )
        self.save_as = action(window, "Save &as…", partial(self._save, parts.saver.save_as), "Ctrl+Shift+S")
        self.undo, self.redo = stack.createUndoAction(window, "&Undo"), stack.createRedoAction(window, "&Redo")
        for command, name, keys in ((self.undo, "Undo", ["Ctrl+Z"]), (self.redo, "Redo", ["Ctrl+Y", "Ctrl+Shift+Z"])):
            command.setShortcuts([QKeySequence(key) for key in keys])
            command.setIcon(icon(f"mdi6.{name.lower()}"))
            command.setIconText(name)
            command.triggered.disconnect()
        self.undo.triggered.connect(self._undo)
        self.redo.triggered.connect(self._redo)
        self.refreshing = [parts.refresher.command, parts.refresher.import_command]
        self.exports = _menu(window, "&Export", "tray-arrow-up")
        self.exports.addActions(parts.exporter.actions)
        self._table_commands: list[QAction] = []
        self._add_file_menu()
        self._add_other_menus()
        files, steps = [self.open, self.save, parts.refresher.command], [self.undo, self.redo]
        self.toolbar = Toolbar((files, steps), parts.planning, self.exports.menuAction())
        window.addToolBar(self.toolbar)
        self._set_open(False)
        parts.document.loaded.connect(partial(self._set_open, True))
        parts.workspace.board_made.connect(self._add_board_commands)

    @cached_property
    def manual(self) -> HelpWindow:
        return HelpWindow(self._window)

    def _add_file_menu(self) -> None:
        window, parts, opener = self._window, self._parts, self._parts.opener
        menu = window.menuBar().addMenu("&File")
        review = action(window, "Open with a pre&view…", partial(opener.choose_and_open, review=True))
        menu.addActions([self.new, self.open, review])
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open an e&xample")
        for example in examples():
            samples.addAction(action(window, example.title, partial(opener.open, [example.path], as_copy=True)))
        menu.addActions([parts.recoverer.command, parts.exporter.template])
        menu.addSeparator()
        menu.addActions([self.save, self.save_as])
        menu.addSeparator()
        menu.addActions([*self.refreshing, self.exports.menuAction(), *parts.exporter.print_actions])
        menu.addSeparator()
        menu.addAction(action(window, "&Quit", window.close, "Ctrl+Q"))

    def _add_other_menus(self) -> None:
        window, parts, bar, planning = self._window, self._parts, self._window.menuBar(), self._parts.planning
        self._edit = bar.addMenu("&Edit")
        self._edit.addActions([self.undo, self.redo, parts.workspace.find_action, parts.workspace.problems.next])
        self._edit.addSeparator()
        self._edit.aboutToShow.connect(self._offer_table_commands)
        self._view = bar.addMenu("&View")
        self._pages = self._view.addMenu("&Go to")
        self._pages.addActions(parts.workspace.navigation.actions())
        themes = QActionGroup(self)
        for key, words in THEMES.items():
            choice = themes.addAction(action(window, words, partial(self._set_theme, key)))
            choice.setCheckable(True)
            choice.setChecked(key == parts.preferences.theme)
        self._view.addMenu("Appearanc&e").addActions(themes.actions())
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._plan = bar.addMenu("&Plan")
        self._plan.addActions([planning.plan, planning.plan_afresh, planning.stop])
        self.help = action(window, "&Help for this page", self._show_help, "F1", symbol="help-circle-outline")
        first_plan = action(window, "Your &first plan", lambda: self.manual.go_to(FIRST_PAGE))
        bar.addMenu("&Help").addActions([self.help, first_plan, action(window, "&About lsdesk", self._about)])

    def _add_board_commands(self, board: Board) -> None:
        for menu, commands in ((self._view, board.view_actions), (self._plan, board.plan_actions)):
            menu.addSeparator()
            menu.addActions(commands)

    def _offer_table_commands(self) -> None:
        for command in self._table_commands:
            self._edit.removeAction(command)
        views = [view for view in self._window.findChildren(GridView) if view.isVisible()]
        self._table_commands = views[0].actions() if views else []
        self._edit.addActions(self._table_commands)

    def _set_open(self, is_open: bool) -> None:
        self.toolbar.setVisible(is_open)
        planning, menus = self._parts.planning, (self.exports, self._edit, self._pages, self._plan)
        commands: list[QAction] = [self.save, self.save_as, planning.plan, planning.plan_afresh]
        for command in (*commands, *self.refreshing, *self._pages.actions(), *(m.menuAction() for m in menus)):
            command.setEnabled(is_open)

    def _undo(self) -> None:
        parts = self._parts
        commit_typing(self._window)
        parts.planner.stop_now()  # so that a run that is undone can be redone
        parts.document.undo_stack.undo()
        parts.planning.status.setText(f"Undone: {parts.document.undo_stack.redoText()}")

    def _redo(self) -> None:
        self._parts.document.undo_stack.redo()
        self._parts.planning.status.setText(f"Redone: {self._parts.document.undo_stack.undoText()}")

    def _save(self, save: Callable[[], bool]) -> None:
        commit_typing(self._window)
        save()

    def _list_recent(self) -> None:
        self._recent.clear()
        for name in self._parts.preferences.recent:
            open_it = partial(self._parts.opener.open, [Path(name)])
            self._recent.addAction(action(self._recent, name.replace("&", "&&"), open_it))
        if self._recent.isEmpty():
            self._recent.addAction("Nothing yet").setEnabled(False)

    def _set_theme(self, theme: str) -> None:
        self._parts.preferences.theme = theme
        apply_theme(theme)

    def _follow_system(self) -> None:
        apply_theme(self._parts.preferences.theme)

    def _show_help(self) -> None:
        key = self._parts.workspace.navigation.current or ""
        page = _HELP_PAGES.get(key, f"{key}.md")
        self.manual.go_to(page if (DOCS / page).is_file() else FIRST_PAGE)

    def _about(self) -> None:
        text = (
            f"lsdesk {__version__}\n\nA production planner that splits orders into sublots so that their steps overlap."
            "\n\nIt uses Qt under the GNU LGPL, version 3. The folder of an installed lsdesk has the licences of all"
            " its libraries, in THIRD-PARTY-LICENCES.txt."
        )
        QMessageBox.about(self._window, "About lsdesk", text)


def _menu(window: QWidget, title: str, symbol: str) -> QMenu:
    menu = QMenu(title, window)
    menu.setIcon(icon(f"mdi6.{symbol}"))
    return menu
