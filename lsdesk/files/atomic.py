"""Writing a file so that it is either replaced whole or left as it was."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.protection import check_unprotected
from lsdesk.model.errors import FileError

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.0)  # seconds between attempts, while a virus scanner may hold a file

_IN_USE = "it is open in another program. Close it there, or choose another name."
_READ_ONLY = "it or its folder is read-only. Choose another name or folder."
_NO_RIGHT = "you do not have the right to write there. Choose another folder, or ask for the right."
_LOST = "its drive or network folder cannot be reached. Connect it and try again, or choose a folder on this computer."
_FULL = "the disk is full. Free some space, or choose another disk."
_BAD_NAME = "its name is too long, or has a character that is not allowed. Choose another name."
_REASONS = {
    **dict.fromkeys((errno.ENAMETOOLONG, errno.EINVAL, errno.ENOENT), _BAD_NAME),  # the last is Windows' "too long"
    errno.ENOTDIR: "its folder does not exist. Create it, or choose another folder.",
    errno.EISDIR: "it is a folder. Give the name of a file.",
    **dict.fromkeys((errno.EACCES, errno.EPERM), _NO_RIGHT),
    errno.EROFS: _READ_ONLY,
    errno.EBUSY: _IN_USE,
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), _FULL),
    **dict.fromkeys((errno.ESTALE, errno.ENOTCONN, errno.ETIMEDOUT, errno.ECONNRESET), _LOST),
    **dict.fromkeys((errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENETUNREACH), _LOST),
}
_WINDOWS_REASONS = {  # by the codes of winerror.h, which say more than the errno that Python makes of them
    **dict.fromkeys((32, 33, 1224), _IN_USE),  # a sharing or lock violation, a mapped file
    19: _READ_ONLY,
    **dict.fromkeys((39, 112, 1295), _FULL),
    **dict.fromkeys((21, 51, 53, 55, 59, 64, 67, 121, 1222, 1231), _LOST),  # not ready, and the network's errors
}


@contextmanager
def replacing(path: Path | str, on_progress: OnProgress = unheard) -> Iterator[Path]:
    """Gives a draft to write to, with the same ending, which takes the place of `path` if all goes well.

    `on_progress` has a last chance to cancel before that. Raises FileError for an input, and where the system refuses.
    """
    with _replaceable(path) as target:
        draft = target.with_name(f".lsdesk-{secrets.token_hex(4)}{target.suffix}")
        draft.touch(exist_ok=False)
        try:
            yield draft
            _patiently(lambda: _flush(draft), draft)
            with suppress(OSError):  # a new file has no permissions to keep, and some shares have none at all
                shutil.copymode(target, draft)
            on_progress(1)
            _patiently(lambda: draft.replace(target), target)
        finally:
            with suppress(OSError):
                _patiently(draft.unlink, draft)


def check_writable(path: Path | str) -> None:
    """Raises now the FileError that `replacing` would raise later, so that no long run ends in it."""
    with _replaceable(path) as target:
        if not target.exists():  # only the attempt tells whether Windows takes the name, and lets one write there
            target.touch(exist_ok=False)
            _patiently(target.unlink, target)


@contextmanager
def _replaceable(path: Path | str) -> Iterator[Path]:
    """Gives the file to replace: behind a link, the one that it leads to. An OSError within becomes a FileError."""
    folder = Path(Path(path).anchor or ".")  # what was last known to be there
    try:
        check_unprotected(path)
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise OSError(errno.ENOTDIR, "no folder")
        folder = target.parent
        _check_replaceable(target)
        yield target
    except OSError as error:
        raise FileError(f"Cannot write {path}: {_reason(error, folder)}") from error


def _check_replaceable(target: Path) -> None:
    if target.is_dir():
        raise OSError(errno.EISDIR, "a folder")
    if target.exists() and not target.is_file():
        raise OSError("it is not an ordinary file")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise OSError(errno.EROFS, "read-only")
    if target.exists():
        _patiently(lambda: target.open("rb+").close(), target)  # Windows refuses this while Excel holds the file


def _flush(draft: Path) -> None:
    with draft.open("rb+") as written:
        os.fsync(written.fileno())


def _patiently(attempt: Callable[[], object], file: Path) -> None:
    """Windows denies access for as long as a scanner or the indexer has a file open, which is not long."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            attempt()
            return
        time.sleep(pause)
    try:
        attempt()
    except PermissionError as error:
        if error.errno == errno.EPERM or getattr(error, "winerror", None) in _WINDOWS_REASONS or not file.exists():
            raise
        file.rename(file)  # "access denied" may be an open file or a missing right, and this fails with the very cause
        raise OSError(errno.EBUSY, "in use") from error


def _reason(error: OSError, folder: Path) -> str:
    if reason := _WINDOWS_REASONS.get(getattr(error, "winerror", 0)):
        return reason
    if not os.path.isdir(folder):  # noqa: PTH112 (it never raises). A lost share can arrive as any error.
        return _LOST
    return _REASONS.get(error.errno or 0, f"{error.strerror or error}. Choose another name or folder.")
