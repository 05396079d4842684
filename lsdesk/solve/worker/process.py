"""Starting and ending planning processes. One is kept waiting between calls."""

import atexit
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from lsdesk.solve.worker.protocol import Answer, receive, send

_PATIENCE = 0.3  # seconds to wait for a process that is winding down, which is quicker than starting another
_WINDOWS_FLAGS = getattr(subprocess, "CREATE_NO_WINDOW", 0) | getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)


class Process:
    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, *(["-B"] if sys.dont_write_bytecode else []), "-m", __package__],
            cwd=Path(__file__).parents[3],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=_WINDOWS_FLAGS,
        )
        self.is_ready = False

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def tell(self, message: object) -> None:
        """If the process has gone, `listen` says so."""
        assert self._child.stdin
        with suppress(OSError):
            send(message, self._child.stdin)

    def listen(self) -> "queue.SimpleQueue[Any]":
        """What it says, up to its next Answer, or up to a None if it has gone."""

        def read() -> None:
            assert self._child.stdout
            while True:
                heard.put(message := receive(self._child.stdout))
                if message is None or isinstance(message, Answer):
                    return

        heard: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=read, name="lsdesk-listen", daemon=True).start()
        return heard

    def end(self) -> None:
        self._child.kill()
        self._child.wait()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                pipe.close()


_waiting: queue.Queue[Process] = queue.Queue(maxsize=1)


def take() -> Process:
    """Raises OSError if none can be started."""
    with suppress(queue.Empty):
        if (process := _waiting.get(timeout=_PATIENCE)).is_alive:
            return process
        process.end()
    return Process()


def keep(process: Process) -> None:
    try:
        _waiting.put_nowait(process)
    except queue.Full:
        process.end()


def start_one() -> None:
    """So that the next call need not wait for it."""
    if _waiting.empty():
        with suppress(OSError):
            keep(Process())


@atexit.register
def _end_waiting() -> None:
    with suppress(queue.Empty):
        _waiting.get_nowait().end()
