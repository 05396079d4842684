"""What the window remembers from one day to the next."""

import json
import logging
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from lsdesk.files.atomic import replacing
from lsdesk.model.errors import FileError
from lsdesk.paths import settings_folder
from lsdesk.solve import DEFAULT_SECONDS

log = logging.getLogger(__name__)

_RECENT_FILES = 8


@dataclass
class Preferences:
    theme: str = "system"
    seconds: float = float(DEFAULT_SECONDS)
    geometry: str = ""
    recent: list[str] = field(default_factory=list)
    print_days: int = 0  # a place in the print dialog's list
    unprinted_details: list[str] = field(default_factory=list)

    @classmethod
    def load(cls) -> Self:
        """What is missing or damaged takes its default: no preference is worth an error message."""
        try:
            saved = dict(json.loads(_path().read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()
        loaded = cls(**{key: saved[key] for key, usual in asdict(cls()).items() if type(saved.get(key)) is type(usual)})
        for texts in (loaded.recent, loaded.unprinted_details):
            texts[:] = [text for text in texts if isinstance(text, str)]
        return loaded

    @property
    def folder(self) -> Path:
        """Where a file dialog should begin."""
        return Path(self.recent[0]).parent if self.recent else Path.home()

    def remember(self, path: Path) -> None:
        self.recent = list(dict.fromkeys([str(path.absolute()), *self.recent]))[:_RECENT_FILES]
        self.save()

    def save(self) -> None:
        try:
            settings_folder().mkdir(parents=True, exist_ok=True)
            with replacing(_path()) as draft:
                draft.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")
        except (OSError, FileError) as error:
            log.warning("The preferences were not saved. %s", error)


def _path() -> Path:
    return settings_folder() / "window.json"
