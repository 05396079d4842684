"""Comparing text as a reader would, whatever its case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")
_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o"})


class Ambiguous(ValueError):
    """A value has two readings. `topic` names the field of Choices that settles it."""

    def __init__(self, topic: str, message: str) -> None:
        super().__init__(message)
        self.topic = topic


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> list[str]:
    return _WORD.findall(plain(text))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """One spelling for "Rüst-Zeit", "RUESTZEIT" and "rust zeit"."""
    return "".join(words(text)).replace("ae", "a").replace("oe", "o").replace("ue", "u")


def name_key(name: str) -> str:
    """Names are the same whatever their case and spacing, but accents and punctuation tell them apart."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
