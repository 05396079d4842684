"""The main window: it holds the parts, and connects them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, QUrl
from PySide6.QtGui import QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from lsdesk.files.protection import protect
from lsdesk.gui.actions import action, button_for
from lsdesk.gui.commands import Commands, Parts
from lsdesk.gui.document import Document
from lsdesk.gui.exporting import Exporter
from lsdesk.gui.floor.scanner import Scanner
from lsdesk.gui.messages import Message, MessageBar
from lsdesk.gui.persistence.opener import Opener
from lsdesk.gui.persistence.recoverer import Recoverer
from lsdesk.gui.persistence.recovery import Autosave
from lsdesk.gui.persistence.saver import Saver
from lsdesk.gui.planner import Planner
from lsdesk.gui.planning import PlanningControls
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.refresh import Refresher
from lsdesk.gui.start_page import StartPage
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.gui.workspace import Workspace
from lsdesk.model.errors import LsdeskError

_ROOMY = QSize(1500, 900)


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.document = Document()
        self.document.setParent(self)
        self.planner = Planner(self.document)
        self.autosave = Autosave(self.document)
        self.saver = Saver(self.document, preferences, self)
        self.opener = Opener(self.document, preferences, self.may_discard, self)
        self.refresher = Refresher(self.document, self.planner, self.opener.choose, self)
        self.recoverer = Recoverer(self.autosave, self.may_discard, self)
        self.exporter = Exporter(self.document, self, preferences)
        self.messages = MessageBar()
        self.scanner = Scanner(self)
        self.planning = PlanningControls(self.document, self.planner, preferences, self)
        self.workspace = Workspace(self.document, self.planner, self._make_what_if)
        self.workspace.floor_imports.append(
            action(self, "Import bookings…", self.refresher.import_command.trigger, symbol="tray-arrow-down")
        )
        self.commands = Commands(
            self,
            Parts(
                preferences,
                self.document,
                self.planner,
                self.planning,
                self.opener,
                self.refresher,
                self.saver,
                self.recoverer,
                self.exporter,
                self.workspace,
            ),
        )
        commands = self.commands
        self.start_page = StartPage(commands.open, self.exporter.template, commands.new, preferences.recent)
        self._lay_out()
        self._connect()
        self.setAcceptDrops(True)
        self.setWindowTitle("lsdesk")
        if not self.restoreGeometry(QByteArray.fromHex(preferences.geometry.encode())):
            self.resize(self.screen().availableSize().boundedTo(_ROOMY) * 0.95)
        self.recoverer.offer()

    def may_discard(self) -> bool:
        commit_typing(self)
        self.planner.stop_now()
        return self.saver.may_discard()

    def show_written(self, path: Path) -> None:
        self.messages.tell(
            Message(
                "good", f"Written to {path}", {"Open it": partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path))}
            )
        )

    def show_error(self, error: LsdeskError) -> None:
        self.messages.tell(Message("error", str(error)))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_discard():
            event.ignore()
            return
        self.autosave.close()
        self.preferences.geometry = bytes(self.saveGeometry().data()).hex()
        self.preferences.save()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _files(event.mimeData()):
            event.acceptProposedAction()
            self.opener.open(paths)

    def _lay_out(self) -> None:
        self._faces = QStackedWidget()
        self._faces.addWidget(self.start_page)
        self._faces.addWidget(self.workspace)
        self.setCentralWidget(self._faces)
        self.messages.float_over(self.start_page)
        status = self.statusBar()
        status.addWidget(self.planning.bar)
        status.addWidget(self.planning.status, stretch=1)
        status.addPermanentWidget(button_for(self.workspace.left_out.reminder))
        status.addPermanentWidget(button_for(self.workspace.problems.toggle))
        status.setContentsMargins(8, 0, 0, 0)
        self.planning.bar.hide()
        status.hide()

    def _connect(self) -> None:
        for part in (self.opener, self.refresher, self.recoverer, self.planning, self.workspace):
            part.told.connect(self.messages.tell)
        self.opener.refresh_wanted.connect(self.refresher.start)
        self.document.inputs_changed.connect(protect)
        self.document.changed.connect(self.messages.clear)  # what a message offers holds for one state only
        self.planner.running_changed.connect(self._clear_for_planning)
        self.document.changed.connect(self._show_title)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.document.loaded.connect(self._show_workspace)
        self.saver.saved.connect(self._show_saved)
        self.autosave.failed.connect(self._warn_of_autosave)
        self.exporter.exported.connect(self.show_written)
        self.exporter.remarked.connect(self.messages.add_remark)
        self.exporter.warned.connect(lambda text: self.messages.tell(Message("warning", text)))
        self.exporter.failed.connect(self.show_error)
        self.planning.refused.connect(self.workspace.explain_refusal)
        self.scanner.scanned.connect(lambda code: self.workspace.tickets.take(code))
        self.start_page.recent_chosen.connect(lambda path: self.opener.open([path]))
        self.start_page.example_chosen.connect(lambda path: self.opener.open([path], as_copy=True))

    def _make_what_if(self) -> QWidget:
        from lsdesk.gui.what_if import WhatIfPage  # with the studies, which the start page should not wait for

        page = WhatIfPage(self.document, self.planner, self.preferences)
        page.told.connect(self.messages.tell)
        return page

    def _show_workspace(self) -> None:
        self._faces.setCurrentWidget(self.workspace)
        self.messages.float_over(self.workspace.page_area)
        self.statusBar().show()
        self.recoverer.offer()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – lsdesk")
        self.setWindowModified(self.document.is_modified)

    def _show_saved(self, path: Path) -> None:
        self._show_title()
        self.planning.status.setText(f"Saved to {path.name}.")

    def _clear_for_planning(self, is_running: bool) -> None:
        if is_running:
            self.messages.clear()

    def _warn_of_autosave(self, error: LsdeskError) -> None:
        self.messages.tell(Message("warning", f"Your work is not being kept safe from a crash, so save it. {error}"))


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
