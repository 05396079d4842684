"""A ruled table on paper, with columns that fit what they hold, and rows that go on over pages."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import accumulate, pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPen

from lsdesk.charts.printing.pen import Pen, text_width
from lsdesk.charts.style import font

NOTE_SIZE, NOTE_LINE = 10, 14

_NOTE_CHARACTER, _BETWEEN = 5.5, "  ·  "  # a character's usual width; what parts two notes
_SECTION, _PADDING = 21, 5
_MOST_SHRINKING, _MEASURED = 3, 8  # pixels of text size; the longest texts of a column


class Column(NamedTuple):
    title: str
    least: float = 0  # of width, for a column that is filled in by hand
    right: bool = False
    bold: bool = False


class Row(NamedTuple):
    cells: Sequence[str]
    notes: Sequence[str] = ()  # small lines under the cells, across the table
    lead: str = ""  # the beginning of the notes that is bold
    section: str = ""  # the heading that it stands under
    is_joined: bool = False  # to the row above, with no rule between them

    def height(self, of_cells: float) -> float:
        return of_cells + (NOTE_LINE * len(self.notes) + 3 if self.notes else 0)


def note_lines(notes: Iterable[str], width: float, most: int) -> list[str]:
    """For a table of this width. A note is broken only if it is longer than a line."""
    room, lines = int((width - 2 * _PADDING) / _NOTE_CHARACTER), list[str]()
    for note in filter(None, notes):
        note = " ".join(note.splitlines())
        if lines and len(lines[-1]) + len(_BETWEEN) + len(note) <= room:
            lines[-1] += _BETWEEN + note
        else:
            lines += textwrap.wrap(note, room, break_on_hyphens=False) if len(note) > room else [note]
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1]} …"]


def in_parts(blocks: Iterable[Sequence[Row]], row_height: float, room: float) -> Iterator[list[Row]]:
    """As many rows at a time as fit. A block stays together, unless it is too high for that."""
    part: list[Row] = []
    left = room
    for block in blocks:
        height = sum(row.height(row_height) for row in block)
        for row in block:
            heading = _SECTION if row.section else 0
            needed = height if row is block[0] and height + heading <= room else row.height(row_height)
            if part and needed + heading * (row.section != part[-1].section) > left:
                yield part
                part, left = [], room
            left -= row.height(row_height) + heading * (not part or row.section != part[-1].section)
            part.append(row)
    if part:
        yield part


class Table:
    """One layout for all of `rows`, so that every page of a paper looks alike."""

    def __init__(self, columns: Sequence[Column], rows: Sequence[Row], width: float, size: int) -> None:
        self._columns, self._width = columns, width
        for smaller in range(_MOST_SHRINKING + 1):
            self._size = size - smaller
            widths = [self._needed(column, {row.cells[n] for row in rows}) for n, column in enumerate(columns)]
            if sum(widths) <= width:
                break
        self._edges = list(accumulate(_shared_out(widths, width), initial=0.0))

    def paint(self, pen: Pen, left: float, top: float, rows: Sequence[Row], row_height: float) -> None:
        """Under a row of titles. Every cell is ruled, so that an empty one can be filled in."""
        edges, right = [left + edge for edge in self._edges], left + self._width
        pen.painter.fillRect(QRectF(left, top, self._width, row_height), pen.band)
        rules, tops, section = [QLineF(left, top, right, top)], [], ""
        y, ruled_from = top + row_height, top  # rules between columns run on until a heading or a note crosses them

        def rule_columns(until: float) -> None:
            if until > ruled_from:
                rules.extend(QLineF(x, ruled_from, x, until) for x in edges[1:-1])

        for number, row in enumerate(rows):
            if not (row.is_joined and number):
                rules.append(QLineF(left, y, right, y))
            if row.section != section:
                rule_columns(y)
                pen.text(QRectF(left + _PADDING, y, self._width, _SECTION), section := row.section, 12, bold=True)
                ruled_from = y = y + _SECTION
                rules.append(QLineF(left, y, right, y))
            tops.append(y)
            y += row.height(row_height)
            if row.notes:
                rule_columns(tops[-1] + row_height)
                ruled_from = y
        rule_columns(y)
        rules += [QLineF(left, y, right, y), QLineF(left, top, left, y), QLineF(right, top, right, y)]
        pen.painter.setPen(QPen(pen.rule, 0.5))
        pen.painter.drawLines(rules)
        pen.painter.setPen(pen.style.ink)
        self._write(pen, edges, [(top, [column.title for column in self._columns])], row_height, is_title=True)
        self._write(pen, edges, [(y, row.cells) for y, row in zip(tops, rows, strict=True)], row_height)
        for y, row in zip(tops, rows, strict=True):
            self._write_notes(pen, QRectF(left + _PADDING, y + row_height, self._width - 2 * _PADDING, NOTE_LINE), row)

    def _write_notes(self, pen: Pen, first_line: QRectF, row: Row) -> None:
        for index, note in enumerate(row.notes):
            line = first_line.translated(0, index * NOTE_LINE)
            if row.lead and not index and note.startswith(row.lead):
                pen.text(line, row.lead, NOTE_SIZE, bold=True)
                line.setLeft(line.left() + text_width(row.lead, NOTE_SIZE, bold=True))
                note = note.removeprefix(row.lead)
            if note and line.width() > 0:
                pen.text(line, note, NOTE_SIZE)

    def _write(
        self,
        pen: Pen,
        edges: Sequence[float],
        rows: Sequence[tuple[float, Sequence[str]]],
        height: float,
        *,
        is_title: bool = False,
    ) -> None:
        """Column by column, which changes the font least often."""
        size, chosen = self._size - is_title, None
        for n, (column, (begin, end)) in enumerate(zip(self._columns, pairwise(self._edges), strict=True)):
            if chosen != (bold := column.bold or is_title):
                pen.painter.setFont(font(size, bold=(chosen := bold)))
            left, room = edges[n] + _PADDING, end - begin - 2 * _PADDING
            for top, cells in rows:
                if cells[n]:
                    pen.write(left, top + height / 2, room, cells[n], size, bold, column.right)

    def _needed(self, column: Column, texts: Iterable[str]) -> float:
        widths = (text_width(text, self._size, bold=column.bold) for text in nlargest(_MEASURED, texts, key=len))
        return max(column.least, text_width(column.title, self._size - 1, bold=True), *widths) + 2 * _PADDING + 1


def _shared_out(widths: Sequence[float], room: float) -> list[float]:
    """Spare room goes to all columns alike. Where it is short, the widest give way."""
    if (spare := room - sum(widths)) >= 0:
        return [width + spare / len(widths) for width in widths]
    ordered = sorted(widths)
    widest = max((room - sum(ordered[:n])) / (len(widths) - n) for n in range(len(widths)))
    return [min(width, widest) for width in widths]
