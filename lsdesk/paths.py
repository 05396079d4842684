"""Where the program's own files are, and where it may write."""

import os
from pathlib import Path

import appdirs  # no longer maintained, so no other module imports it

_PACKAGE = Path(__file__).resolve().parent
_USER = appdirs.AppDirs("lsdesk", appauthor=False)

# A wheel carries the folder inside the package; a checkout has it beside the package.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def cache_folder() -> Path:
    """Holds what can be made again, such as the compiled search."""
    return Path(os.environ.get("LSDESK_CACHE") or _USER.user_cache_dir)


def settings_folder() -> Path:
    """Holds the user's preferences and list of recent files."""
    return Path(os.environ.get("LSDESK_SETTINGS") or _USER.user_config_dir)
