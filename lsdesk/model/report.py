"""A question's answer as a sentence, a chart and a table, for the window, the terminal and files to show alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple


class Cell(NamedTuple):
    text: str
    value: float | datetime | None = None  # what a spreadsheet gets in place of the text


class Heading(NamedTuple):
    title: str
    unit: str | None = None  # of its cells' values: a time unit, "%", or "" for plain numbers; None for text


class Stress(Enum):
    PLAIN = auto()
    CHOSEN = auto()  # what the sentence points to
    WORSE = auto()
    DOUBTFUL = auto()  # too small a difference to trust


class Bar(NamedTuple):
    row: int  # of the table
    value: float | None  # None if there is no plan
    caption: str
    stress: Stress = Stress.PLAIN


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    labels: Sequence[str]
    series: Mapping[str, Sequence[Bar]]  # each has a bar for every label
    across: str | None = None  # what the labels count, if the bars stand side by side; else they lie in a ranking


@dataclass(frozen=True)
class Report:
    question: str
    sentence: str
    chart: Chart
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
