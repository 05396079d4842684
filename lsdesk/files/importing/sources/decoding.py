"""From the bytes of a text file to its text."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable

from lsdesk.model.errors import FileError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# What Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" mean in Western Europe and the Americas. A detector
# cannot tell these apart by the handful of letters in a table of machines, so they are tried first.
_WESTERN = ("cp1252", "cp850", "mac_roman")
_USUAL = set("äöüßàâçéèêëîïôùûœáíóúñãõåæøÄÖÜÀÂÇÉÈÊÁÍÓÚÑÅÆØ°º€µ×–’½¼¾\xa0")
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-@\[-`{-\x7f]*")
_ODD_CASE = re.compile(r"[a-z][À-ÖØ-Þ]|[^\x00-\x7f]{4}")
_VALID, _STRAY = re.compile("[\xa0-\u017f]"), re.compile("[\udc80-\udcff]")
_SAMPLE = 200_000


def decode(
    name: str, content: bytes, chosen: str | None = None, siblings: Iterable[bytes] = (), declared: str | None = None
) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed. `siblings`, saved the same way, help with the guess."""
    known = _evident(content) or (declared if declared and not chosen and _decodes(content, declared) else None)
    if not known and not chosen and (mixed := _mostly_utf8(content)):
        return mixed, "utf-8"
    encoding = known or chosen or _guess(b"\n".join([content, *(each for each in siblings if not _evident(each))]))
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise FileError(f'"{name}" is not text in the encoding {encoding}. Save it again as CSV UTF-8.') from error
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise FileError(f'"{name}" is neither a workbook nor text. Save it again as .xlsx or as CSV.')
    return text, None if known or chosen else encoding


def _evident(content: bytes) -> str | None:
    marked = next((each for mark, each in _MARKS.items() if content.startswith(mark)), None)
    return marked or _wide(content) or ("utf-8" if _decodes(content, "utf-8") else None)


def _mostly_utf8(content: bytes) -> str | None:
    """UTF-8 into which a program has put a few bytes of Windows text. Such text is hardly ever UTF-8 by chance."""
    text = content.decode("utf-8", "surrogateescape")
    valid, stray = (len(pattern.findall(text, endpos=_SAMPLE)) for pattern in (_VALID, _STRAY))
    if valid < max(stray, 1) or "\x00" in text:
        return None
    return _STRAY.sub(lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _wide(content: bytes) -> str | None:
    """UTF-16 without its mark: in mostly Latin text, every other byte is 0."""
    start = content[:400]
    for encoding, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _guess(content: bytes) -> str:
    sample = b"\n".join([line[:500] for line in content.splitlines() if not line.isascii()])[:_SAMPLE]
    oddness = {each: _oddness(sample.decode(each)) for each in _WESTERN if _decodes(content, each)}
    best = min(oddness, key=oddness.__getitem__)
    if oddness[best] <= 0.25:
        return best
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    match = from_bytes(
        sample, cp_isolation=[*_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp950"]
    ).best()
    return match.encoding if match and _decodes(content, match.encoding) else best


def _oddness(text: str) -> float:
    """The share of the words with special letters that no Western language would spell so."""
    is_odd = Counter(
        bool(_ODD_CASE.search(word)) or not all(letter.isascii() or letter in _USUAL for letter in word)
        for word in set(_WORD.findall(text))
    )
    return is_odd[True] / max(1, is_odd.total())
