"""Work on a background thread, with its answers delivered on the window's thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from lsdesk.model.errors import LsdeskError

Answer = TypeVar("Answer")

_THREAD_NAME = "lsdesk-job"
_POLL_MS = 8
_BUSY_AFTER_MS = 200  # sooner, the pointer would flicker at each drop
_chores = threading.Lock()


class Channel:
    """All that the work shares with the window. It holds nothing of Qt, so the work may outlive the window."""

    def __init__(self) -> None:
        self.stopping = threading.Event()
        self.latest: Any = None

    def report(self, progress: object) -> None:
        self.latest = progress


class Job(QObject):
    """Runs `work(channel)` once. Progress that comes faster than the window can show it is skipped."""

    progressed = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)  # an LsdeskError; any other exception is raised again on the window's thread
    ended = Signal()  # before either of the two, and also after an unexpected exception

    def __init__(self, work: Callable[[Channel], object], parent: QObject) -> None:
        super().__init__(parent)
        self.channel = Channel()
        self._shown: object = None
        self._outcome: Future[object] = Future()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self.destroyed.connect(self.channel.stopping.set)
        threading.Thread(target=_run, args=(work, self.channel, self._outcome), name=_THREAD_NAME, daemon=True).start()

    def abandon(self) -> None:
        """Asks the work to stop, and drops whatever it still answers."""
        self.channel.stopping.set()
        self._timer.stop()
        self.deleteLater()

    def _poll(self) -> None:
        if self._outcome.done():
            self.abandon()
            self.ended.emit()
            try:
                answer = self._outcome.result()
            except LsdeskError as error:
                self.failed.emit(error)
            else:
                self.succeeded.emit(answer)
        elif (latest := self.channel.latest) is not self._shown:
            self._shown = latest
            self.progressed.emit(latest)


def chore(work: Callable[[], object], parent: QObject) -> Job:
    """A job that nobody waits for. Chores take turns: two busy threads can keep the window from the interpreter."""

    def in_turn(channel: Channel) -> object:
        with _chores:
            return None if channel.stopping.is_set() else work()

    return Job(in_turn, parent)


def awaited(work: Callable[[], Answer], parent: QObject) -> Answer:
    """For work that the next step depends on. Meanwhile the window is painted, and keys and clicks are held back."""
    outcome: Future[Any] = Future()
    loop = QEventLoop()
    Job(lambda channel: _run(lambda _: work(), channel, outcome), parent).ended.connect(loop.quit)
    patience = QTimer(singleShot=True)
    patience.timeout.connect(lambda: QGuiApplication.setOverrideCursor(Qt.CursorShape.BusyCursor))
    patience.start(_BUSY_AFTER_MS)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    patience.stop()
    QGuiApplication.restoreOverrideCursor()
    answer: Answer = outcome.result()
    return answer


def wait_for_jobs(seconds: float) -> bool:
    """Gives abandoned work time to return, and says whether all of it has."""
    deadline = time.monotonic() + seconds
    threads = [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))
    return not any(thread.is_alive() for thread in threads)


def _run(work: Callable[[Channel], object], channel: Channel, outcome: Future[object]) -> None:
    try:
        outcome.set_result(work(channel))
    except Exception as error:
        outcome.set_exception(error)
