"""Where the program's own files are, and where it may write."""

import os
from pathlib import Path

import appdirs  # no longer maintained, so no other module imports it

_PACKAGE = Path(__file__).resolve().parent
_USER = appdirs.AppDirs("lsdesk", appauthor=False)

# A wheel carries these folders inside the package; a checkout has them beside the package.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = _HOME / "resources"
DOCS = _HOME / "docs"


def cache_folder() -> Path:
    """Holds what can be made again, such as the compiled search."""
    return Path(os.environ.get("LSDESK_CACHE") or _USER.user_cache_dir)


def settings_folder() -> Path:
    """Holds the user's preferences and list of recent files."""
    return Path(os.environ.get("LSDESK_SETTINGS") or _USER.user_config_dir)


def data_folder() -> Path:
    """Holds unsaved work, for recovery after a crash."""
    return Path(os.environ.get("LSDESK_DATA") or _USER.user_data_dir)


def log_folder() -> Path:
    return data_folder() / "log" if os.environ.get("LSDESK_DATA") else Path(_USER.user_log_dir)
