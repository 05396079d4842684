"""The zipped XML inside .xlsx and .ods files, read as a stream."""

from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring
from zipfile import ZipFile

from lsdesk.files.importing.sources.cells import OnProgress, check_size

MOST_UNPACKED = 1_000_000_000  # in bytes; formats on empty rows take most of such a file, and are passed over fast
MOST_PARSED = 400_000_000
_MOST_AT_ONCE = 10_000_000  # of one row, or of a part that is read whole
_CHUNK = 1 << 18

Sieve = Callable[[Iterator[bytes]], Iterator[bytes]]


class Archive:
    def __init__(self, zipped: ZipFile, name: str, on_progress: OnProgress) -> None:
        self._zipped, self._name, self._on_progress = zipped, name, on_progress
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in zipped.infolist()}
        self._size = sum(part.file_size for path, part in self._parts.items() if path.endswith(".xml"))
        self._unpacked = self._parsed = 0

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    def check_size(self, paths: list[str], limit: int = MOST_UNPACKED) -> None:
        """Refuse at once if the parts that will be read unpack to too much. Pictures and pivot caches are free."""
        check_size(self._name, sum(self._parts[path.lower()].file_size for path in paths if path in self), limit)

    def elements(self, path: str) -> list[tuple[str, dict[str, str]]]:
        """The elements of a small part, in order, as names and attributes without their namespaces."""
        if path not in self:
            return []
        self.check_size([path], 3 * _MOST_AT_ONCE)
        root = fromstring(b"".join(self._chunks(path)))
        return [(local(each.tag), {local(key): value for key, value in each.items()}) for each in root.iter()]

    def stream(
        self, path: str, wanted: Collection[str], opening: str = "", sieve: Sieve = lambda chunks: chunks
    ) -> Iterator[Element]:
        """Each `wanted` element once it is whole, and each `opening` one before its content. None is kept."""
        self.check_size([path])
        builder = TreeBuilder()
        harvest = _Harvest(builder.start("document", {}), wanted, opening)
        parser, waiting = XMLParser(target=builder), 0
        for chunk in sieve(self._chunks(path)):
            parser.feed(chunk)
            self._parsed, waiting = self._parsed + len(chunk), waiting + len(chunk)
            for element in harvest.finished():
                waiting = 0
                yield element
            check_size(self._name, self._parsed, MOST_PARSED)
            if waiting > _MOST_AT_ONCE:
                raise ValueError("no spreadsheet has a row this long")
        parser.close()
        yield from harvest.rest()

    def _chunks(self, path: str) -> Iterator[bytes]:
        with self._zipped.open(self._parts[path.lower()]) as part:
            if b"<!DOCTYPE" in part.peek(_CHUNK):  # type: ignore[attr-defined]
                raise ValueError("no spreadsheet declares entities, and they can unpack without end")
            while chunk := part.read(_CHUNK):
                self._unpacked += len(chunk)
                self._on_progress(min(1, self._unpacked / max(1, self._size)))
                yield chunk


class _Harvest:
    """Takes elements out of a tree that is still growing. Only the last child of each can be unfinished."""

    def __init__(self, root: Element, wanted: Collection[str], opening: str) -> None:
        self._root, self._wanted, self._opening = root, wanted, opening
        self._opened: Element | None = None

    def finished(self) -> Iterator[Element]:
        node = self._root
        while len(node) and local(node.tag) not in self._wanted:
            yield from self._announce(node)
            for child in node[:-1]:
                yield from self._within(child)
            del node[:-1]
            node = node[-1]

    def rest(self) -> Iterator[Element]:
        return self._within(self._root)

    def _within(self, node: Element) -> Iterator[Element]:
        if local(node.tag) in self._wanted:
            yield node
            return
        yield from self._announce(node)
        for child in node:
            yield from self._within(child)

    def _announce(self, node: Element) -> Iterator[Element]:
        if node is not self._opened and local(node.tag) == self._opening:
            self._opened = node
            yield node


@lru_cache(maxsize=512)
def local(tag: str) -> str:
    return tag.rpartition("}")[2]
