"""The trade's words for sheets, columns and settings, from resources/titles.toml."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import product, zip_longest
from typing import Any

from lsdesk.files.importing.parsing.numbers import standard_form
from lsdesk.files.importing.parsing.units import PIECES, SECONDS_IN, parse_unit
from lsdesk.files.importing.parsing.words import plain, squeezed, words
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.paths import RESOURCES

ERP_FIELDS = RESOURCES / "erp-fields.toml"

# What it costs a title, against a better one, to be the bare word, a name rather than a code, misspelt,
# or only a part of a longer title.
_BARE, _NAMED, _MISSPELT, _EMBEDDED = 0.1, 0.2, 0.5, 5
_BRACKETS = re.compile(r"\(([^()]*)\)|[\[{<]([^\[\]{}<>]*)[\]}>]")
_PLURAL = re.compile(r"([^\W\d]+)\((?:s|n|e|en|es)\)")
_OF_TIME = re.compile("time|zeit|temps|tps|tiempo|dur|dauer")
_PER_PIECE = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b)\s*(\d[\d.,]*)?\s*([^\W\d]*)\.?\s*$", re.IGNORECASE)
_WORD_START = re.compile(r"(?<=[\s_,:/-])[^\s_]|(?<=[a-z])[A-Z]")
_TIMES = {"unit_time", "setup_time", "sublot_time", "transfer_time", "time", "rate", "capacity", "due", "release"}
_TIMES |= {"order_time", "subcontract_time", "wait_time", "lead_time", "break_time"}
# What may stand inside a longer title, and how many of its strings in the file.
_EMBEDDABLE = {"unit_time": 3, "setup_time": 2, "transfer_time": 2, "due": 2, "release": 2, "quantity": 2, "group": 1}
_OTHER_FORMS = {"times": "time", "tps": "temps", "tiempos": "tiempo", "tpo": "tiempo"}
_COMPOUND = re.compile(r"(\w{4,})(stunden|minuten|sekunden)", re.IGNORECASE)  # as in "Rüststunden"
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LOOKED_UP = re.compile(r".{3,}?\w\.(\w\w.*)")  # "Items.Routing No.", or a database's table and field
_CALENDARS = [(table, True) for table in ("shifts", "downtime", "overtime")]
_LONGEST = 80
_KNOWN_ANYWHERE = [table for table in TABLES.values() if table.format == 1]  # layout/own_layout.py has the others


@dataclass(frozen=True)
class Title:
    """What a column's title may mean."""

    ranks: dict[str, float]  # by concept; the lower, the surer
    unit: str = ""  # the part that names a unit, or that stands in brackets and is not understood


@cache
def _file() -> dict[str, dict[str, Any]]:
    """titles.toml, with the entries of the other files added to those of the same name and rank."""
    merged: dict[str, dict[str, Any]] = defaultdict(dict)
    for path in (
        RESOURCES / "titles.toml",
        ERP_FIELDS,
        *sorted((RESOURCES / "titles").glob("*.toml")),
    ):
        for section, entries in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for key, added in entries.items() if section != "systems" else ():
                if isinstance(added, str):
                    merged[section][key] = f"{merged[section].get(key, '')},{added}"
                else:
                    ranks = zip_longest(merged[section].get(key, ()), added, fillvalue="")
                    merged[section][key] = list(map(",".join, ranks))
    return merged


def _entries(text: str) -> list[str]:
    """ "(set|setup) time" stands for two, and "set (up|)" too."""
    spellings = (product(*(part.split("|") for part in re.split("[()]", entry))) for entry in text.split(","))
    return [spelling for each in spellings for parts in each if (spelling := "".join(parts).strip())]


@cache
def word_list(name: str) -> frozenset[str]:
    """One of the lists under [words], squeezed."""
    return frozenset(map(squeezed, _entries(_file()["words"][name])))


@cache
def _fillers() -> frozenset[str]:
    """Not squeezed, which would make "du" of "due"."""
    return frozenset(map(plain, _entries(_file()["words"]["fillers"])))


def _stem(text: str) -> str:
    said = [_OTHER_FORMS.get(word, word.replace("zeiten", "zeit")) for word in words(text)]
    last = said.pop() if said and len(said[-1]) <= 3 else ""  # at the end, "Std" and "d" are units
    return squeezed(" ".join(word for word in said if word not in _fillers()) + last or text)


def _says_nothing(text: str) -> bool:
    return _fillers().issuperset(words(text))


@cache
def _titles() -> dict[str, dict[str, float]]:
    ranks: dict[str, dict[str, float]] = defaultdict(dict)
    for concept, groups in _file()["titles"].items():
        for rank, group in enumerate(groups):
            for entry in _entries(group):
                for spelling in (_stem(entry), squeezed(entry)):
                    ranks[spelling].setdefault(concept, rank)
    for column in (column for table in _KNOWN_ANYWHERE for column in table.columns if column.format == 1):
        for spelling in (column.key, column.title):
            ranks[_stem(spelling)].setdefault(column.key, 0)
    return dict(ranks)


def implied_unit(title: str) -> str:
    """Of an ERP system's field that is always in one unit."""
    return _implied_units().get(_stem(title), "")


@cache
def _implied_units() -> dict[str, str]:
    return {_stem(title): unit for unit, text in _file()["units"].items() for title in _entries(text)}


@cache
def telltales(section: str, table: str) -> dict[str, frozenset[str]]:
    """By a column's key, the words that betray a title as possibly that column's."""
    lists = ((*name.partition("."), text) for name, text in _file()[section].items())
    return {key: frozenset(map(squeezed, _entries(text))) for owner, _, key, text in lists if owner == table}


def said_in(text: str) -> set[str]:
    """Its words, spelt as in `word_list`."""
    return set(map(squeezed, words(_HUMP.sub(" ", text))))


def _known(text: str) -> dict[str, float]:
    titles, stem = _titles(), _stem(text)
    if found := titles.get(stem) or titles.get(squeezed(text)):
        return {concept: rank + _BARE for concept, rank in found.items()}
    first, _, rest = " ".join(words(text)).partition(" ")
    for affixes, cost in ((word_list("code"), 0), (word_list("name"), _NAMED)):
        cores = [stem.removesuffix(affix) for affix in sorted(affixes) if len(affix) > 1 and stem.endswith(affix)]
        cores += [_stem(rest)] if first in affixes else []
        if found := next((titles[core] for core in cores if core in titles), None):
            return {concept: rank + cost for concept, rank in found.items() if concept != "subject"}
    return {}


@lru_cache(maxsize=4096)
def read_title(text: str, *, forgiving: bool = False) -> Title:
    """`forgiving` also takes a title with a slip of the finger, or with words around it."""
    if len(text) > _LONGEST:
        return Title({})
    text = standard_form(text)
    if ranks := _known(text):
        return Title(ranks, implied_unit(text))
    if squeezed(text) in word_list("hourly_rates"):
        return Title({"rate": 0}, "pcs/h")
    text = _PLURAL.sub(lambda match: match[1] if _is_unit_word(match[1]) else match[0], text)  # "hour(s)"
    asides = [one or other for one, other in _BRACKETS.findall(text)]
    outside = _BRACKETS.sub(" ", text).strip(" *:")
    name, unit = _without_unit(outside)
    if (per := _PER_PIECE.search(name)) and not _known(name) and (per[1] or squeezed(per[2]) in PIECES):
        name, count = name[: per.start()], per[1]
    else:
        count = None
    unit = next((aside for aside in asides if parse_unit(aside)), unit)
    if count:
        unit = f"{unit.partition('/')[0]}/{count}"
    ranks = _known_as_time(name) if name and parse_unit(unit) else _known(name)
    ranks = ranks or _in_two_parts(name) or ((_misspelt(name) or _embedded(name)) if forgiving else {})
    if (1 <= ranks.get("unit_time", 0) < _EMBEDDED or "time" in ranks) and (per or "/" in unit):
        ranks = {**ranks, "unit_time": _BARE}  # it says so itself
    if not ranks and (other := _spelt_otherwise(text, forgiving)):
        return other
    if "weight" in ranks and asides:
        ranks = {}  # kilograms, not importance
    if not set(text).isdisjoint("€$£"):
        ranks = {key: rank for key, rank in ranks.items() if key not in _TIMES}
    if unit.startswith("/") and (_OF_TIME.search(plain(name)) or "setup_time" in ranks) and parse_unit(unit[1:]):
        unit = unit[1:].strip()  # "Time / s", as in a laboratory, is no rate
    if ranks and not unit and not _known(name):  # among the words around the known ones
        unit = next((word for word in words(name) if word in SECONDS_IN and len(word) > 2 and word[-1] in "sn"), "")
    if (parsed := parse_unit(unit)) and _says_nothing(name):
        ranks = {"rate": 1} if parsed.is_rate else {"time": 1}
    elif not unit:
        unit = next((aside for aside in asides if not _is_harmless(aside)), "")
    return Title(ranks, unit)


def _known_as_time(name: str) -> dict[str, float]:
    """Beside a unit, as in "Set hours"."""
    ranks = _known(name)
    return _known(f"{name} time") or ranks if _TIMES.isdisjoint(ranks) else ranks


def _spelt_otherwise(text: str, forgiving: bool) -> Title | None:
    if source := _LOOKED_UP.fullmatch(text):
        field = read_title(source[1], forgiving=forgiving)
        return Title({key: rank + _NAMED for key, rank in field.ranks.items() if key != "subject"}, field.unit)
    first, _, rest = text.partition(" ")
    if table_named(first) in _CALENDARS and (
        when := _known(rest).keys() & {"from", "to", "date"}
    ):  # as in "Overtime start"
        return Title(dict.fromkeys(when, _BARE))
    return read_title(_HUMP.sub(" ", text), forgiving=forgiving) if _HUMP.search(text) else None


def _without_unit(text: str) -> tuple[str, str]:
    """ "Setup hours" and "Zeit in min/Stk" in their two parts."""
    if _known(text):
        return text, ""
    if compound := _COMPOUND.fullmatch(text):
        return f"{compound[1]}zeit", compound[2]
    for start in (0, *(match.start() for match in _WORD_START.finditer(text))):
        name, unit = text[:start], parse_unit(text[start:].replace("_", " "))
        if unit and (_says_nothing(name) or _known(_PER_PIECE.sub("", name)).keys() & _TIMES or len(text) - start > 2):
            return name.strip(" _,:/-"), text[start:].replace("_", " ")
    first, _, rest = text.partition(" ")
    return (rest, first) if parse_unit(first) and _known(rest).keys() & _TIMES else (text, "")


def _in_two_parts(name: str) -> dict[str, float]:
    """One title in two languages, as "Menge / Quantity", or after its table, as "Operations/Work Center"."""
    first, _, second = name.partition("/")
    ranks = _known(second) if second else {}
    shared = {concept: rank for concept, rank in ranks.items() if concept in _known(first)}
    return shared or (ranks if ranks and table_named(first)[1] else {})


def _is_unit_word(word: str) -> bool:
    return plain(word) in SECONDS_IN or plain(word) in PIECES


def _is_harmless(aside: str) -> bool:
    """Such as "te", "per piece" or "planned"."""
    harmless = PIECES | _fillers() | {"per", "pro", "je", "par", "por", "optional", "required"}
    return bool(_known(aside)) or table_named(aside)[1] or all(word in harmless for word in words(aside))


def _misspelt(name: str) -> dict[str, float]:
    stem = _stem(name)
    is_numbered = not stem.isalpha() or any(len(word) == 1 for word in words(name))  # as in "Machine A"
    if len(stem) < 6 or is_numbered or stem in word_list("unused") or table_named(name)[1]:
        return {}
    alike = [title for title in _titles() if abs(len(title) - len(stem)) <= 1 and title[0] == stem[0]]
    near = get_close_matches(stem, alike, n=1, cutoff=0.87)
    return {concept: rank + _MISSPELT for concept, rank in _titles()[near[0]].items()} if near else {}


def _embedded(name: str) -> dict[str, float]:
    """ "Customer due date" or "Machine setup time". "Setup" alone could be about anything, so it takes two words."""
    said = [squeezed(word) for word in words(name)]
    vetoes = word_list("misleading") | word_list("amounts") | word_list("code") | (word_list("unused") - {"customer"})
    if not vetoes.isdisjoint(said) or any(map(str.isdigit, said)):
        return {}
    for length in (3, 2, 1):
        for start in range(len(said) - length + 1):
            phrase = " ".join(said[start : start + length])
            ranks = {key: rank + _EMBEDDED for key, rank in _known(phrase).items() if rank < _EMBEDDABLE.get(key, 0)}
            if ranks and (length > 1 or "zeit" in phrase or ranks.keys() & {"due", "quantity"}):
                return ranks
    return {}


def is_title(text: str) -> bool:
    return bool(read_title(text.strip()).ranks)


def is_among(title: str, name: str) -> bool:
    """Whether a list under [words] has `title`, with or without a word such as "No."."""
    said = [word for word in words(title) if word not in word_list("code")]
    return squeezed("".join(said)) in word_list(name)


def is_unused(title: str) -> bool:
    """Such as "Description", "List price" or "Drawing no."."""
    said = [squeezed(word) for word in words(_BRACKETS.sub(" ", title))]
    return not said or "".join(said) in word_list("unused") or said[-1] in word_list("amounts") | word_list("code")


@cache
def _own_and_listed(section: str) -> dict[str, str]:
    tables = [table for table in TABLES.values() if table.key != "resources"]  # to most plants, those are machines
    own = SETTINGS.columns if section == "settings" else (SETTINGS, *tables)
    listed = {_stem(entry): key for key, text in _file()[section].items() for entry in _entries(text)}
    return listed | {_stem(spelling): each.key for each in own for spelling in (each.key, each.title)}


def setting_named(text: str) -> str | None:
    return _own_and_listed("settings").get(_stem(text)) if len(text) <= _LONGEST else None


@lru_cache(maxsize=256)
def table_named(sheet: str) -> tuple[str | None, bool]:
    """The table that a sheet's name speaks of, and whether the name says nothing else."""
    names = _own_and_listed("sheets")
    if key := names.get(_stem(sheet)):
        return key, True
    said = words(sheet)
    phrases = (" ".join(said[start : start + length]) for length in (3, 2, 1) for start in range(len(said)))
    return next((names[_stem(each)] for each in phrases if len(each) > 2 and _stem(each) in names), None), False
