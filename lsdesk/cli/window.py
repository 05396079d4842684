"""`lsdesk [FILE]`: open the window, or say why it cannot open."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from lsdesk.model.errors import FileError, LsdeskError, suggestion

_SCREENS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_WITHOUT_WINDOW = "`lsdesk solve FILE` plans without the window; `lsdesk --help` lists the commands."


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, _SCREENS))


def run(words: Sequence[str], commands: Iterable[str]) -> int:
    file = words[0] if words else None
    if file is not None and not os.path.exists(file):  # noqa: PTH110 (Path.exists raises on an impossible name)
        advice = suggestion(file, commands) or "Check its name and its folder, or see `lsdesk --help`."
        raise FileError(f'There is no file or command "{file}". {advice}')
    if words[1:]:
        raise LsdeskError(f"The window opens one file, and takes no flags. {_WITHOUT_WINDOW}")
    if not has_screen():  # Qt would abort
        raise LsdeskError(f"There is no screen to open the window on. {_WITHOUT_WINDOW}")
    try:
        from lsdesk.gui.app import run as run_window
    except ImportError as error:
        raise LsdeskError(f"The window needs Qt, which does not load ({error}). {_WITHOUT_WINDOW}") from error
    return run_window(Path(file) if file else None)
