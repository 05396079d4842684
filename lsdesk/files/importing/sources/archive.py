"""The zipped XML inside .xlsx and .ods files, read as a stream."""

from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring
from zipfile import ZipFile

from lsdesk.files.importing.sources.cells import Budget, check_size
from lsdesk.files.progress import OnProgress

MOST_UNPACKED = 1_000_000_000  # in bytes; formats on empty rows take most of such a file, and are passed over fast
MOST_PARSED = 400_000_000
_MOST_AT_ONCE = 10_000_000  # of one row, or of a part that is read whole
_WORTH_COUNTING = 60_000_000  # less can hardly hold too many cells
_CHUNK = 1 << 18


class Archive:
    def __init__(self, zipped: ZipFile, name: str, on_progress: OnProgress) -> None:
        self._zipped, self._name, self._on_progress = zipped, name, on_progress
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in zipped.infolist()}
        self._size = sum(part.file_size for path, part in self._parts.items() if path.endswith(".xml"))
        self._unpacked = self._parsed = 0

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    @property
    def is_locked(self) -> bool:
        """By the zip format's own means, or by those of OpenDocument."""
        if any(part.flag_bits & 1 for part in self._parts.values()):
            return True
        manifest = self._parts.get("meta-inf/manifest.xml")
        return bool(
            manifest and manifest.file_size < _MOST_AT_ONCE and b"encryption-data" in self._zipped.read(manifest)
        )

    def check_size(self, paths: list[str], limit: int = MOST_UNPACKED) -> None:
        """Refuse at once if the parts that will be read unpack to too much. Pictures and pivot caches are free."""
        check_size(self._name, self._size_of(paths), limit)

    def check_cells(self, paths: list[str], count: Callable[[bytes], int]) -> None:
        """Refuse too many cells in a fraction of the time that reading them takes. `count` may miss some."""
        if self._size_of(paths) < _WORTH_COUNTING:
            return
        budget = Budget()
        for path in paths:
            for chunk in self._unpack(path):
                self._report()
                budget.spend(count(chunk), rows=0)

    def elements(self, path: str) -> list[tuple[str, dict[str, str]]]:
        """The elements of a small part, in order, as names and attributes without their namespaces.

        An element's text is its attribute "".
        """
        if path not in self:
            return []
        self.check_size([path], 3 * _MOST_AT_ONCE)
        root = fromstring(b"".join(self.chunks(path)))
        return [
            (local(each.tag), {local(key): value for key, value in (*each.items(), ("", each.text or ""))})
            for each in root.iter()
        ]

    def children(self, path: str) -> Iterator[Element]:
        """Each child of a large part's root, once it is whole. None is kept."""
        builder = TreeBuilder()
        document, parser, waiting = builder.start("document", {}), XMLParser(target=builder), 0
        for chunk in self.chunks(path):
            parser.feed(chunk)
            whole = document[0][:-1] if len(document) else []
            waiting = 0 if whole else waiting + len(chunk)
            self.count_parsed(len(chunk), waiting)
            if whole:
                del document[0][:-1]
                yield from whole
        parser.close()
        yield from document[0]

    def count_parsed(self, size: int, at_once: int) -> None:
        self._parsed += size
        check_size(self._name, self._parsed, MOST_PARSED)
        if at_once > _MOST_AT_ONCE:
            raise ValueError("no spreadsheet has a row this long")

    def chunks(self, path: str) -> Iterator[bytes]:
        for chunk in self._unpack(path):
            self._unpacked += len(chunk)
            self._report()
            yield chunk

    def _unpack(self, path: str) -> Iterator[bytes]:
        self.check_size([path])
        with self._zipped.open(self._parts[path.lower()]) as part:
            if b"<!DOCTYPE" in part.peek(_CHUNK):  # type: ignore[attr-defined]
                raise ValueError("no spreadsheet declares entities, and they can unpack without end")
            while chunk := part.read(_CHUNK):
                yield chunk

    def _size_of(self, paths: list[str]) -> int:
        return sum(self._parts[path.lower()].file_size for path in paths if path in self)

    def _report(self) -> None:
        self._on_progress(min(1, self._unpacked / max(1, self._size)))


def local(tag: str) -> str:
    return tag.rpartition("}")[2]
