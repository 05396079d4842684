"""Units of time, and rates such as pieces per hour."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from lsdesk.files.importing.parsing.words import plain

# fmt: off
_TIME_WORDS = {
    Fraction(1, 1000): "ms msec millisecond milliseconds",
    Fraction(3, 5): "cmin",
    Fraction(1): "s ss sec secs second seconds sek sekunde sekunden seconde secondes seg segs segundo segundos "
    "secondo secondi",
    Fraction(36): "ch centiheure centiheures industrieminute industrieminuten",
    Fraction(60): "m mm mn min mins minute minutes minuten minuto minutos minuti",
    Fraction(3600): "h hh hr hrs hour hours hur std stdn stunde stunden heure heures hora horas ora ore",
    Fraction(86400): "d day days tag tage tagen tg j jour jours dia dias gg giorno giorni",
    Fraction(604800): "wk wks week weeks woche wochen semaine semaines semana semanas settimana settimane",
}
_PIECES = (
    "p pc pcs pce pces piece pieces part parts unit units item items ea each u un unite unites qty cycle "
    "st stk stck stuck stueck teil teile einheit me pz pza pzas pzs pieza piezas ud uds und unidad unidades kg l "
    "peca pecas unidade pezzo pezzi unita"
)
_LOTS = "lot batch sublot setup order op operation los charge auftrag lote lotto ordem ordine"
# fmt: on
SECONDS_IN = {word: seconds for seconds, spellings in _TIME_WORDS.items() for word in spellings.split()}
PIECES = frozenset(_PIECES.split())

_PER = frozenset(["/", "per", "pro", "je", "par", "por", "an", "al", "all"])
_IDLE = frozenset(["in", "en", "em", "'", "decimal", "decimales", "dezimal"])
_NUMERALS = {
    **dict.fromkeys(["dozen", "doz", "dz", "dutzend", "douzaine", "docena", "duzia", "dozzina"], "12"),
    **dict.fromkeys(["hundred", "hundert", "cento"], "100"),
    **dict.fromkeys(["thousand", "tausend", "mille", "mil"], "1000"),
}
_CHINESE = {
    "秒[钟鐘]?": "s",
    "分[钟鐘]?": "min",
    "小?[时時]": "h",
    "[天日]": "d",
    "[件个個只台]": "pcs",
    "每": "/",
    "批": "lot",
}
_TOKEN = re.compile(r"\d[\d.,]*|[a-z]+|/|[^\s._()\[\]-]", re.ASCII)
_COUNT = re.compile(r"1(0*|0{0,2}[.,]000)|[1-9]\d{0,3}")
_SHORT_FORMS = {"pph": "pcs/h", "uph": "pcs/h", "ppm": "pcs/min", "upm": "pcs/min"}
_CLOCK = re.compile(r"\[?(h+|std|m+|min)\]?:(m+|min|s+|sec|sek)(:(s+|sec|sek))?")


class Unit(NamedTuple):
    seconds: Fraction  # in one unit; for a rate, in the time that it counts pieces over
    is_rate: bool = False
    is_clock: bool = False  # 2:30 is 2 of the unit and 30 sixtieths
    is_per_lot: bool = False


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """Such as "h", "min/pc", "Std. je 100 Stück", "pieces per hour" or "mm:ss"."""
    text = plain(text).strip()
    for spelling, word in () if text.isascii() else _CHINESE.items():
        text = re.sub(spelling, f" {word} ", text)
    if clock := _CLOCK.fullmatch(text.replace(" ", "")):
        return Unit(Fraction(60 if clock[1][0] == "m" else 3600), is_clock=True)
    tokens = _TOKEN.findall(_SHORT_FORMS.get(text, text))
    tokens = [_NUMERALS.get(token, token) for token in tokens if token not in _IDLE]
    if tokens[1:] == ["each"]:
        tokens.insert(1, "per")
    cut = next((place for place, token in enumerate(tokens) if token in _PER), len(tokens))
    above, below = " ".join(tokens[:cut]), tokens[cut + 1 :]
    if (not above or above in PIECES) and len(below) == 1 and below[0] in SECONDS_IN:
        return Unit(SECONDS_IN[below[0]], is_rate=True)
    if above not in SECONDS_IN:
        return None
    if len(below) == 1 and below[0] in _LOTS.split():
        return Unit(SECONDS_IN[above], is_per_lot=True)
    count = pieces_meant(below)
    return Unit(SECONDS_IN[above] / count) if count else None


def pieces_meant(tokens: list[str]) -> int | None:
    """1 for "piece" or nothing, 100 for "100 pcs"."""
    tokens = tokens[:-1] if tokens and tokens[-1] in PIECES else tokens
    if not tokens:
        return 1
    return int(re.sub("[.,]", "", tokens[0])) if len(tokens) == 1 and _COUNT.fullmatch(tokens[0]) else None
