"""The rows of a sheet's XML as text.

Parsing every cell would take most of an import's time. But cells repeat, so the text is cut at the tags of rows
and cells, and only those cells go to the XML parser that have not been seen before.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Generic, TypeVar
from xml.etree.ElementTree import Element, fromstring

from lsdesk.files.importing.sources.archive import Archive

_Meaning = TypeVar("_Meaning")

_ROOT = re.compile(rb"<(?![?!])[^>]*>")
_NAMESPACE = re.compile(rb"""xmlns(?::([^\s=]+))?\s*=\s*["']([^"']*)["']""")
_MOST_KEPT = 200_000


class RowText:
    def __init__(self, archive: Archive, path: str, namespaces: tuple[bytes, ...]) -> None:
        """The tags of rows and cells are in one of `namespaces`."""
        self._archive, chunks = archive, archive.chunks(path)
        first = next(chunks)
        self._chunks = chain([first], chunks)
        declared = list(_NAMESPACE.finditer(next(_ROOT.finditer(first))[0]))
        self._opening = b"<all %s>" % b" ".join(match[0] for match in declared)
        self.prefix = min(match[1] + b":" if match[1] else b"" for match in declared if match[2] in namespaces)
        self.rest = b""  # in the end, what follows the last row

    def batches(self, row_tag: bytes, is_idle: Callable[[bytes], bool] = lambda _: False) -> Iterator[list[bytes]]:
        """Each row up to its closing tag, with whatever stands before it. Text that `is_idle` is passed over."""
        closing = b"</%s%s>" % (self.prefix, row_tag)
        for chunk in self._chunks:
            whole, _, self.rest = (self.rest + chunk).rpartition(closing)
            is_wanted = bool(whole) and not is_idle(whole)
            self._archive.count_parsed(len(whole) * is_wanted, len(self.rest))
            if is_wanted:
                yield whole.split(closing)

    def parsed(self, pieces: Iterable[bytes]) -> Element:
        """Whole elements, as the children of one."""
        return fromstring(b"".join([self._opening, *pieces, b"</all>"]))

    def attributes(self, tag: bytes) -> dict[str, str]:
        return self.parsed([tag.rstrip(b"/>"), b"/>"])[0].attrib


class CellCache(dict[bytes, _Meaning], Generic[_Meaning]):
    """What the text of each cell means. `learn` must have seen it last."""

    def __init__(
        self,
        text: RowText,
        cut_off: bytes,
        read: Callable[[Element], _Meaning],
        glance: Callable[[bytes], _Meaning | None] = lambda _: None,
    ) -> None:
        """`cut_off` is the beginning that the texts have lost. Those that `glance` knows are not parsed."""
        super().__init__()
        self._text, self._cut_off, self._read, self._glance = text, cut_off, read, glance

    def learn(self, cells: Iterable[bytes]) -> None:
        if len(self) > _MOST_KEPT:
            self.clear()
        unseen = []
        for cell in set(cells).difference(self):
            if (meaning := self._glance(cell)) is None:
                unseen.append(cell)
            else:
                self[cell] = meaning
        holders = self._text.parsed(b"<one>%s%s</one>" % (self._cut_off, cell) for cell in unseen)
        self.update(zip(unseen, (self._read(holder[0]) for holder in holders), strict=True))
