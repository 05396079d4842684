"""Writing a file so that it is either replaced whole or left as it was."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.protection import check_unprotected
from lsdesk.model.errors import FileError

_IN_USE = "it is open in another program. Close it there, or choose another name."
_READ_ONLY = "it or its folder is read-only. Choose another name or folder."
_FULL = "the disk is full. Free some space, or choose another disk."
_BAD_NAME = "its name is too long, or has a character that is not allowed. Choose another name."
_REASONS = {
    errno.ENAMETOOLONG: _BAD_NAME,
    errno.EINVAL: _BAD_NAME,
    errno.ENOENT: _BAD_NAME,  # as Windows answers to a path that is too long
    errno.ENOTDIR: "its folder does not exist. Create it, or choose another folder.",
    errno.EISDIR: "it is a folder. Give the name of a file.",
    errno.EACCES: _READ_ONLY,
    errno.EPERM: _READ_ONLY,
    errno.EROFS: _READ_ONLY,
    errno.EBUSY: _IN_USE,
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
}


@contextmanager
def replacing(path: Path | str, on_progress: OnProgress = unheard) -> Iterator[Path]:
    """Gives a draft to write to, with the same ending, which takes the place of `path` if all goes well.

    `on_progress` has a last chance to cancel before that. Raises FileError for an input, and where the system refuses.
    """
    check_unprotected(path)
    target = Path(os.path.realpath(path))  # through a link, the file behind it is replaced
    draft = target.with_name(f".lsdesk-{secrets.token_hex(4)}{target.suffix}")
    try:
        _check_replaceable(target)
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # a new file has no permissions to keep, and some shares have none at all
            shutil.copymode(target, draft)
        on_progress(1)
        draft.replace(target)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: Path | str) -> None:
    """Raises now the FileError that `replacing` would raise later, so that no long run ends in it."""
    check_unprotected(path)
    target = Path(os.path.realpath(path))
    try:
        _check_replaceable(target)
        if not target.exists():  # only the attempt tells whether Windows takes the name, and lets one write there
            target.touch(exist_ok=False)
            target.unlink()
    except OSError as error:
        raise _refusal(path, error) from error


def _check_replaceable(target: Path) -> None:
    if not target.parent.is_dir():
        raise OSError(errno.ENOTDIR, "no folder")
    if target.is_dir():
        raise OSError(errno.EISDIR, "a folder")
    if target.exists() and not target.is_file():
        raise OSError("it is not an ordinary file")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise OSError(errno.EACCES, "read-only")
    if target.exists():
        try:
            target.open("rb+").close()  # Windows refuses this while Excel holds the file
        except PermissionError as error:
            raise OSError(errno.EBUSY, "in use") from error


def _refusal(path: Path | str, error: OSError) -> FileError:
    reason = _REASONS.get(error.errno or 0, f"{error.strerror or error}. Choose another name or folder.")
    return FileError(f"Cannot write {path}: {reason}")
