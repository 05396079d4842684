"""What lsdesk.exe and lsdesk-window.exe run."""

import ctypes
import io
import sys
import traceback
from pathlib import Path

_ERROR_ICON = 0x10


def run() -> int:
    try:
        from lsdesk.cli import main
    except KeyboardInterrupt:
        return 130

    if hasattr(ctypes.windll.ntdll, "wine_get_version"):
        from PySide6.QtGui import QGuiApplication

        QGuiApplication.setDesktopSettingsAware(False)  # Qt aborts if it asks Wine 8 for the desktop's colours
    return main()


def run_without_console() -> int:
    """Shows in a box what a failure would have printed."""
    sys.stdout = sys.stderr = printed = io.StringIO()
    try:
        status = run()
    except Exception:
        print(f"lsdesk could not start. `lsdesk doctor` checks the installation.\n\n{traceback.format_exc(-1)}")
        status = 1
    if status:
        ctypes.windll.user32.MessageBoxW(None, printed.getvalue(), "lsdesk", _ERROR_ICON)
    return status


sys.executable = str(Path(__file__).with_name("python.exe"))  # lsdesk starts it to plan, and to compile the search
sys.exit(run() if sys.stderr else run_without_console())
