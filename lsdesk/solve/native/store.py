"""Keeps the object code in the user's cache folder. Run as a program, it compiles the kernels into there."""

import gc
import hashlib
import os
import re
import subprocess
import sys
import tempfile
import textwrap
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from lsdesk.model.calendar import ROUNDING
from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.paths import cache_folder
from lsdesk.solve.native.kernel import ENTRIES

Entries = Sequence[Callable[..., Any]]

_HEARTBEAT = 1.0  # seconds between the compiling process's signs of life
_SILENCE = 15 * _HEARTBEAT
_KEEP_OTHERS = 30 * 86400  # seconds for which the code of other versions stays
_SEAL = 32  # bytes
_OWN_FILE = re.compile(r"search-[0-9a-f]{16}\.(code|busy|failed|\d+)")  # the folder may hold the user's files too
_KEEPERS = ("store", "engine", "__main__")


@cache
def _kernel_sources() -> dict[str, bytes]:
    """By module: those that define kernels, and those of this package that shape the code."""
    here = Path(__file__).parent
    sources = {path: path.read_bytes() for path in sorted(here.parent.rglob("*.py"))}
    return {
        ".".join(path.relative_to(here.parents[2]).with_suffix("").parts): source
        for path, source in sources.items()
        if (path.parent == here and path.stem not in _KEEPERS) or re.search(rb"\n@(entry|kernel|inline)\s", source)
    }


def entries() -> Entries:
    for module, source in _kernel_sources().items():
        if b"\n@entry" in source:
            import_module(module)
    return ENTRIES


def _key() -> str:
    """Of all that goes into the code: the source, the list of entries, and the constants that come from the model."""
    names = sorted(f"{each.__module__}.{each.__name__}" for each in entries())
    facts = repr((names, ROUNDING, LOAD_TOLERANCE)).encode()
    return hashlib.sha256(b"".join([facts, *_kernel_sources().values()])).hexdigest()[:16]


@cache
def code_file() -> Path:
    """In the cache folder, or else in a temporary one if only that can be written."""
    path = cache_folder() / f"search-{_key()}.code"
    if _read(path) or _can_write(path.parent):
        return path
    with suppress(OSError):
        return _private_folder() / path.name
    return path


def _can_write(folder: Path) -> bool:
    """By trying, as `os.access` knows nothing of access lists or a full disk."""
    probe = folder / f"search-{'0' * 16}.{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(bytes(_SEAL))
        probe.unlink()
    except OSError:
        return False
    return True


def _private_folder() -> Path:
    """The code in it gets run, so nobody else may write there. On Windows, each user has their own temporary folder."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), "lsdesk-cache" if user is None else f"lsdesk-cache-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(f"{folder} is not this user's alone")
    return folder


def fetch(entries: Entries) -> bytes:
    """The stored code, for which it may have to wait. With no folder or no process for that, it compiles here."""
    path = code_file()
    if code := _read(path):
        return code
    with suppress(OSError):
        path.unlink(missing_ok=True)
        _await_compiler(path)
    return _read(path) or _compiled(entries)


def last_failure() -> str:
    """Why the compiling process failed when it last ran, which may have been after its program had ended."""
    try:
        return code_file().with_suffix(".failed").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def in_a_line(error: Exception) -> str:
    return textwrap.shorten(f"{type(error).__name__}: {error}", 200, placeholder="…")


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    return content[_SEAL:] if content[:_SEAL] == _seal(content[_SEAL:]) else None


def _seal(code: bytes) -> bytes:
    """Code that is damaged, or made for another processor, would crash the program."""
    from lsdesk.solve.native.loading import processor

    return hashlib.sha256(f"{sys.platform} {processor()}".encode() + code).digest()


def _compiled(entries: Entries) -> bytes:
    from lsdesk.solve.native.compiling import object_code

    return object_code(entries)


def _await_compiler(path: Path) -> None:
    busy = path.with_suffix(".busy")
    if not _is_fresh(busy):
        path.parent.mkdir(parents=True, exist_ok=True)
        busy.touch()
        threading.Thread(target=_start_compiler(path).wait, name="lsdesk-prepare", daemon=True).start()
    while not path.exists() and _is_fresh(busy):
        time.sleep(0.1)


def _is_fresh(path: Path) -> bool:
    try:
        return abs(time.time() - path.stat().st_mtime) < _SILENCE
    except FileNotFoundError:
        return False


def _start_compiler(path: Path) -> subprocess.Popen[bytes]:
    """The process outlives a short command."""
    return subprocess.Popen(
        [sys.executable, "-m", __name__, str(path)],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _store(path: Path, entries: Entries) -> None:
    def show_life() -> None:
        while not is_done.wait(_HEARTBEAT):
            busy.touch()

    busy, unfinished, is_done = path.with_suffix(".busy"), path.with_suffix(f".{os.getpid()}"), threading.Event()
    failed, heart = path.with_suffix(".failed"), threading.Thread(target=show_life)
    heart.start()
    try:
        code = _compiled(entries)
        unfinished.write_bytes(_seal(code) + code)
        unfinished.replace(path)
        failed.unlink(missing_ok=True)
    except Exception as error:
        unfinished.unlink(missing_ok=True)
        failed.write_text(in_a_line(error), encoding="utf-8")
        raise
    finally:
        is_done.set()
        heart.join()
        busy.unlink(missing_ok=True)
    for other in path.parent.glob("search-*"):
        with suppress(OSError):
            if _OWN_FILE.fullmatch(other.name) and time.time() - other.stat().st_mtime > _KEEP_OTHERS:
                other.unlink()


if __name__ == "__main__":
    gc.set_threshold(100_000)  # compiling makes millions of objects, and few of them are garbage
    _store(Path(sys.argv[1]), entries())
