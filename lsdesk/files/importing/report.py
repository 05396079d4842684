"""What an import made of each sheet and column, and what it has to tell the user."""

from dataclasses import dataclass, field

from lsdesk.files.importing.questions import Confidence, Question
from lsdesk.model.errors import Finding

QUALIFIER = "qualifier"  # in place of a key, for a column that says something about another


@dataclass(frozen=True)
class ColumnReport:
    letter: str
    title: str
    key: str | None  # None if it is not used
    meaning: str  # in words
    unit: str | None  # of a duration's plain numbers; None for other kinds
    samples: tuple[str, ...]  # as the file has them
    results: tuple[str, ...] = ()  # what they became
    confidence: Confidence = Confidence.SURE
    values: tuple[str, ...] = ()  # all that it holds, if they are few enough to choose rows by


@dataclass(frozen=True)
class SheetReport:
    name: str
    table: str | None  # a table's key or MATRIX; None if it is not used
    rows: int
    columns: tuple[ColumnReport, ...]
    confidence: Confidence = Confidence.SURE  # of its least sure part


@dataclass
class Report:
    names_options: bool = False
    sheets: list[SheetReport] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)  # those that validation cannot find again
    is_quantity_remaining: bool = False  # the orders give what is left to make, not what was ordered
    asked: list[Question] = field(default_factory=list)  # each is among the findings too, or has its cells there

    @property
    def questions(self) -> set[str]:
        """The kinds of choice that would settle the open questions."""
        options = (option for question in self.asked if question.is_open for option in question.options)
        return {choice.kind for option in options for choice in option.choices}

    def ask(self, question: Question, *, is_listed: bool = True) -> None:
        if question not in self.asked:
            self.asked.append(question)
            if is_listed:
                self._add(self.finding_for(question))

    def revise(self, question: Question, revised: Question) -> None:
        """An assumption with no other option is a plain note."""
        index, listed = self.asked.index(question), self.finding_for(question)
        self.asked[index : index + 1] = [revised] if revised.is_open or len(revised.options) > 1 else []
        self.findings = [self.finding_for(revised) if each == listed else each for each in self.findings]

    def finding_for(self, question: Question) -> Finding:
        message = question.text + question.advice * self.names_options
        return Finding(question.place, None, None, message, is_error=question.is_open, cell=question.place)

    def confidence(self, sheet: str, title: str | None = None) -> Confidence:
        """Of a sheet's column, or without a `title` of the whole sheet."""
        own = (each for each in self.asked if each.sheet == sheet and title in (None, each.title))
        return min((each.confidence for each in own), default=Confidence.SURE)

    def note(self, place: str, message: str, option: str = "") -> None:
        """Something that was assumed or skipped."""
        self._add(Finding(place, None, None, self.worded(message, option), is_error=False, cell=place))

    def refuse(self, place: str, message: str, option: str = "") -> None:
        self._add(Finding(place, None, None, self.worded(message, option), cell=place))

    def worded(self, message: str, option: str) -> str:
        """`option` is a sentence for the command line only."""
        return f"{message} {option}" if option and self.names_options else message

    def _add(self, finding: Finding) -> None:
        if finding not in self.findings[-200:]:
            self.findings.append(finding)


def listed(items: list[str], most: int = 6) -> str:
    """Such as "4, 9 and 12", or "4, 9 and 20 more"."""
    *first, last = items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(first)} and {last}" if first else last


def quoted(items: list[str]) -> str:
    return listed([f'"{item}"' for item in items])
