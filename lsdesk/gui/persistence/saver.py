"""Saving the document as a project file, without losing the user's work or anyone else's."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lsdesk.files.project import ENDING, Project, fingerprint, is_project, write_project
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.gui.messages import ask
from lsdesk.gui.preferences import Preferences
from lsdesk.model.errors import FileError

_ELSEWHERE = "Save under another name…"


class Saver(QObject):
    """Each way to save says whether the work is now safe."""

    saved = Signal(object)  # the Path

    def __init__(self, document: Document, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._preferences = preferences
        self._window = window

    def save(self) -> bool:
        path = self._document.path
        if path is None or not is_project(path):
            return self.save_as()  # a workbook is never written over
        return self._write(path)

    def save_as(self) -> bool:
        known = self._document.path or self._preferences.folder / "Plan"
        offered = known.with_name(known.stem + ENDING)
        name, _ = QFileDialog.getSaveFileName(self._window, "Save project", str(offered), f"lsdesk project (*{ENDING})")
        if not name:
            return False
        path = Path(name)
        if not is_project(path):
            path = path.with_name(path.name + ENDING)  # the dialog has not asked about this name
            if path.exists() and ask(self._window, f"{path.name} exists already.", "Replace it") != "Replace it":
                return False
        return self._write(path)

    def may_discard(self) -> bool:
        """Offers to save what is unsaved, and says whether to go on."""
        if not self._document.is_modified:
            return True
        what = "the changes to {}" if is_project(self._document.path) else "your work on {} as a project"
        answer = ask(self._window, f"Save {what.format(self._document.title)}?", "Save", "Don't save")
        return answer == "Don't save" or (answer == "Save" and self.save())

    def _write(self, path: Path) -> bool:
        document = self._document
        is_open = document.inputs.is_project(path)
        if is_open and awaited(partial(fingerprint, path), self) not in (None, document.fingerprint):
            question = f"Someone else has changed {path.name} since you opened it. Saving over it loses their changes."
            answer = ask(self._window, question, _ELSEWHERE, "Save over it")
            if answer != "Save over it":
                return answer == _ELSEWHERE and self.save_as()
        project = document.project
        try:
            written = awaited(partial(_written, project, path), self)
        except FileError as error:
            question = f"{error}\n\nYour work is still open, and no file was harmed."
            return ask(self._window, question, _ELSEWHERE) == _ELSEWHERE and self.save_as()
        document.mark_saved(project, path, written)
        self._preferences.remember(path)
        self.saved.emit(path)
        return True


def _written(project: Project, path: Path) -> str | None:
    write_project(project, path)
    return fingerprint(path)
