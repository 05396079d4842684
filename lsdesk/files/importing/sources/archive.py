"""The zipped XML inside .xlsx and .ods files, read as a stream."""

from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from lsdesk.files.importing.sources.cells import OnProgress, check_size

_CHUNK = 1 << 18

Attributes = dict[str, str]


class Archive:
    def __init__(self, zipped: ZipFile, name: str, on_progress: OnProgress) -> None:
        self._zipped, self._name, self._on_progress = zipped, name, on_progress
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in zipped.infolist()}
        self._size = sum(part.file_size for path, part in self._parts.items() if path.endswith(".xml"))
        self._done = 0

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    def check_size(self, paths: list[str]) -> None:
        """Refuse at once if the parts that will be read unpack to too much. Pictures and pivot caches are free."""
        check_size(self._name, sum(self._parts[path.lower()].file_size for path in paths if path in self))

    def parse(
        self,
        path: str,
        on_start: Callable[[str, Attributes], None],
        on_end: Callable[[str], None] | None = None,
        on_text: Callable[[str], None] | None = None,
    ) -> None:
        self.check_size([path])
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = on_start, on_end, on_text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with self._zipped.open(self._parts[path.lower()]) as part:
            while chunk := part.read(_CHUNK):
                parser.Parse(chunk)
                self._done += len(chunk)
                self._on_progress(min(1, self._done / max(1, self._size)))
        parser.Parse(b"", True)

    def elements(self, path: str) -> list[tuple[str, Attributes]]:
        """The elements of a small part, in order, named without their prefixes."""
        found: list[tuple[str, Attributes]] = []

        def on_start(tag: str, attributes: Attributes) -> None:
            found.append((local(tag), {local(key): value for key, value in attributes.items()}))

        if path in self:
            check_size(self._name, self._parts[path.lower()].file_size, limit=30_000_000)
            self.parse(path, on_start)
        return found


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no spreadsheet declares entities, and they can unpack without end")
