"""Keeps the object code in the user's cache folder. Run as a program, it compiles the kernels into there."""

import gc
import hashlib
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from lsdesk.model.calendar import ROUNDING
from lsdesk.paths import cache_folder
from lsdesk.solve.native.kernel import ENTRIES

Entries = Sequence[Callable[..., Any]]

_HEARTBEAT = 1.0  # seconds between the compiling process's signs of life
_SILENCE = 15 * _HEARTBEAT
_KEEP_OTHERS = 30 * 86400  # seconds for which the code of other versions stays
_SEAL = 32  # bytes


@cache
def _kernel_sources() -> dict[str, bytes]:
    """By module: those that define kernels, and this package."""
    here = Path(__file__).parent
    sources = {path: path.read_bytes() for path in sorted(here.parent.rglob("*.py"))}
    return {
        ".".join(path.relative_to(here.parents[2]).with_suffix("").parts): source
        for path, source in sources.items()
        if path.parent == here or re.search(rb"\n@(entry|kernel|inline)\s", source)
    }


def entries() -> Entries:
    for module, source in _kernel_sources().items():
        if b"\n@entry" in source:
            import_module(module)
    return ENTRIES


@cache
def code_file() -> Path:
    """Named after all the source that goes into it."""
    digest = hashlib.sha256(b"".join([repr(ROUNDING).encode(), *_kernel_sources().values()]))
    return cache_folder() / f"search-{digest.hexdigest()[:16]}.code"


def fetch(entries: Entries) -> bytes:
    """The stored code, for which it may have to wait. With no folder or no process for that, it compiles here."""
    path = code_file()
    if code := _read(path):
        return code
    with suppress(OSError):
        path.unlink(missing_ok=True)
        _await_compiler(path)
    return _read(path) or _compiled(entries)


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
    heart = threading.Thread(target=show_life)
    heart.start()
    try:
        code = _compiled(entries)
        unfinished.write_bytes(_seal(code) + code)
        unfinished.replace(path)
    finally:
        is_done.set()
        heart.join()
        busy.unlink(missing_ok=True)
    for other in path.parent.glob("search-*"):
        with suppress(OSError):
            if time.time() - other.stat().st_mtime > _KEEP_OTHERS:
                other.unlink()


if __name__ == "__main__":
    gc.set_threshold(100_000)  # compiling makes millions of objects, and few of them are garbage
    _store(Path(sys.argv[1]), entries())
