"""What a file leaves open, with the answers to choose from."""

from dataclasses import dataclass
from enum import IntEnum

from lsdesk.files.importing.choices import Choice


class Confidence(IntEnum):
    UNSURE = 0  # nothing is imported until the user has said what is meant
    ASSUMED = 1  # the likeliest reading was taken, and the others are offered
    SURE = 2


@dataclass(frozen=True)
class Option:
    label: str  # such as "1 is the highest"
    choices: tuple[Choice, ...]

    @property
    def flags(self) -> str:
        return " ".join(choice.flag for choice in self.choices)


@dataclass(frozen=True)
class Question:
    place: str  # a cell, or a sheet's name
    text: str
    options: tuple[Option, ...]
    sheet: str = ""  # none for a question on the whole file
    title: str = ""  # none for a question on the whole sheet
    is_open: bool = True  # if not, the first option was assumed

    @property
    def confidence(self) -> Confidence:
        return Confidence.UNSURE if self.is_open else Confidence.ASSUMED

    @property
    def advice(self) -> str:
        """How to answer on the command line."""
        answers = (f"{option.label}: {option.flags}" for option in self.options[not self.is_open :])
        return "".join(f"\n    {answer}" for answer in answers)


def option(label: str, *choices: Choice) -> Option:
    return Option(label, choices)
