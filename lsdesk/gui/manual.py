"""The pages of the manual that ship with the program, cut into sections that can be searched."""

import re
from functools import cache
from typing import NamedTuple

from lsdesk.paths import DOCS

# In the order in which a new user needs them. Other pages follow, and those for developers come last.
_FOR_SCHEDULERS = (
    *("first-plan", "daily-routine", "installing", "importing", "import-preview", "workbook", "tables", "rules"),
    *("board", "shop-floor", "replanning", "refresh", "what-if", "exports", "project-file", "limits", "glossary"),
    "command-line",
)
_FOR_DEVELOPERS = ("architecture", "releasing")
_HEADING = re.compile(r"^#{2,} +(.*)$", re.MULTILINE)
_LINK_TARGET = re.compile(r"\]\([^)]*\)")


class Section(NamedTuple):
    page: str  # the file's name
    title: str  # the page's
    heading: str  # empty for the top of the page
    text: str  # in lower case

    @property
    def label(self) -> str:
        return f"{self.title} > {self.heading}" if self.heading else self.title


def contents() -> list[Section]:
    """The top of each page."""
    return [section for section in _sections() if not section.heading]


def search(query: str) -> list[Section]:
    """Those with all the words: on schedulers' pages first, then by the words in their headings and in their text."""
    words = query.casefold().split()

    def rank(section: Section) -> tuple[bool, int, int]:
        heading = (section.heading or section.title).casefold()
        is_technical = section.page.removesuffix(".md") not in _FOR_SCHEDULERS
        return is_technical, -sum(word in heading for word in words), -sum(map(section.text.count, words))

    return sorted((section for section in _sections() if all(word in section.text for word in words)), key=rank)


def slug(heading: str) -> str:
    """What a link to that heading has after the #."""
    return "".join(letter for letter in heading.lower().replace(" ", "-") if letter.isalnum() or letter in "-_")


@cache
def _sections() -> list[Section]:
    sections = []
    for page in sorted(DOCS.glob("*.md"), key=lambda page: _place(page.stem)):
        text = _LINK_TARGET.sub("]", page.read_text(encoding="utf-8"))
        title = text.partition("\n")[0].lstrip("# ")
        parts = ["", *_HEADING.split(text)]
        for heading, body in zip(parts[::2], parts[1::2], strict=True):
            sections.append(Section(page.name, title, heading.replace("`", ""), f"{heading}\n{body}".casefold()))
    return sections


def _place(name: str) -> tuple[int, bool, str]:
    number = _FOR_SCHEDULERS.index(name) if name in _FOR_SCHEDULERS else len(_FOR_SCHEDULERS)
    return number, name in _FOR_DEVELOPERS, name
