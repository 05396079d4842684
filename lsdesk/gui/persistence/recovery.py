"""A running copy of unsaved work, and finding it again after a crash.

Each window has a folder of its own and holds a lock on it. A folder that nobody holds was left by a crash.
"""

import json
import shutil
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from lsdesk.files.atomic import replacing
from lsdesk.files.project import Project, read_project, write_project
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Job, chore, wait_for_jobs
from lsdesk.model.errors import FileError, LsdeskError
from lsdesk.paths import data_folder

AUTOSAVE_MS = 1000
_WORK, _ORIGIN, _LOCK = "work.lsdesk", "origin.json", "lock"


@dataclass(frozen=True)
class Leftover:
    folder: Path
    saved_at: datetime
    path: Path | None  # the file that the work came from
    fingerprint: str | None
    inputs: tuple[Path, ...]  # all that was read for it

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def leftovers() -> list[Leftover]:
    """The newest first."""
    found = []
    for work in (data_folder() / "recovery").glob(f"*/{_WORK}"):
        if lock := _take_lock(work.parent):
            lock.unlock()
            path, fingerprint, inputs = None, None, []
            with suppress(OSError, ValueError, TypeError):
                name, fingerprint, *names = json.loads((work.parent / _ORIGIN).read_bytes())
                path, inputs = Path(name) if name else None, list(map(Path, names))
            saved_at = datetime.fromtimestamp(work.stat().st_mtime)
            found.append(Leftover(work.parent, saved_at, path, fingerprint, tuple(inputs)))
    return sorted(found, key=lambda each: each.saved_at, reverse=True)


class Autosave(QObject):
    failed = Signal(object)  # an LsdeskError, once for each run of failures

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._folder = data_folder() / "recovery" / uuid.uuid4().hex
        self._lock: QLockFile | None = None
        self._writing: Job | None = None
        self._is_failing = False
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._schedule)

    def write(self) -> None:
        """Brings the copy up to date, in the background."""
        if self._writing:
            self._timer.start()
        elif not self._document.is_modified:
            self._remove()
        elif self._hold_folder():
            folder, document = self._folder, self._document
            inputs = map(str, (*document.inputs.files, *document.inputs.folders))
            project, origin = document.project, [str(document.path or ""), document.fingerprint, *inputs]
            self._writing = chore(lambda: _write(folder, project, origin), self)
            self._writing.ended.connect(self._end_writing)
            self._writing.succeeded.connect(self._succeed)
            self._writing.failed.connect(self._fail)

    def recover(self, leftover: Leftover) -> None:
        """Opens the work as unsaved, and takes its folder over, so that it is never without a copy."""
        project = read_project(leftover.folder / _WORK)
        if not (lock := _take_lock(leftover.folder)):
            raise FileError("Another lsdesk window has recovered this work already.")
        self._drop_copy()
        self._document.load(project, leftover.path, leftover.fingerprint, leftover.inputs)
        self._document.undo_stack.resetClean()
        self._folder, self._lock = leftover.folder, lock

    def close(self) -> None:
        """For when the user has saved the work or let it go."""
        self._document.changed.disconnect(self._schedule)
        self._document.undo_stack.cleanChanged.disconnect(self._schedule)
        self._drop_copy()

    def _drop_copy(self) -> None:
        self._timer.stop()
        if self._writing:
            self._writing.abandon()
            self._writing = None
            wait_for_jobs(2)
        self._remove()

    def _schedule(self) -> None:
        if not self._document.is_modified and not self._writing:
            self._remove()
        if not self._timer.isActive():  # steady typing must not put it off for ever
            self._timer.start()

    def _hold_folder(self) -> bool:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self._fail(FileError(f"Cannot write to {self._folder.parent}: {error.strerror}."))
            return False
        self._lock = self._lock or _take_lock(self._folder)
        return True

    def _remove(self) -> None:
        if self._lock:
            with suppress(OSError):
                (self._folder / _WORK).unlink()  # first, so that no other window takes it for a leftover
            self._lock.unlock()
            self._lock = None
            shutil.rmtree(self._folder, ignore_errors=True)

    def _end_writing(self) -> None:
        self._writing = None

    def _succeed(self) -> None:
        self._is_failing = False

    def _fail(self, error: LsdeskError) -> None:
        if not self._is_failing:
            self.failed.emit(error)
        self._is_failing = True


def _take_lock(folder: Path) -> QLockFile | None:
    lock = QLockFile(str(folder / _LOCK))
    lock.setStaleLockTime(0)  # a lock is stale when its process is gone, never by its age
    return lock if lock.tryLock(0) else None


def _write(folder: Path, project: Project, origin: list[str | None]) -> None:
    with replacing(folder / _ORIGIN) as draft:
        draft.write_text(json.dumps(origin), encoding="utf-8")
    write_project(project, folder / _WORK)
