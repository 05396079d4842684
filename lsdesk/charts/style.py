"""The colours and fonts of every chart."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Self

from PySide6.QtGui import QColor, QFont, QPalette

from lsdesk.palette import ORDER_COLOURS


@dataclass(frozen=True)
class Style:
    paper: QColor
    ink: QColor
    accent: QColor

    @classmethod
    def of(cls, palette: QPalette) -> Self:
        active, role = QPalette.ColorGroup.Active, QPalette.ColorRole
        return cls(*(palette.color(active, each) for each in (role.Base, role.Text, role.Highlight)))

    @classmethod
    def for_paper(cls) -> Self:
        return cls(QColor("white"), QColor("#1C2430"), QColor("#2563EB"))

    @property
    def is_dark(self) -> bool:
        return self.paper.lightness() < 128

    @property
    def muted(self) -> QColor:
        """For text of second rank."""
        return self.tint(0.68)

    @property
    def alarm(self) -> QColor:
        return QColor("#FF7B72" if self.is_dark else "#C62828")

    @cached_property
    def series(self) -> list[QColor]:
        return [mix(QColor(name), self.paper, 0.1 if self.is_dark else 0) for name in ORDER_COLOURS]

    def tint(self, share: float) -> QColor:
        """The paper with `share` of ink in it."""
        return mix(self.paper, self.ink, share)


def mix(colour: QColor, other: QColor, share: float) -> QColor:
    return QColor(_mixed(colour.rgb(), other.rgb(), share))


@lru_cache(maxsize=1000)
def _mixed(rgb: int, other: int, share: float) -> int:
    pairs = zip(rgb.to_bytes(4), other.to_bytes(4), strict=True)
    return int.from_bytes(bytes(round(own + (theirs - own) * share) for own, theirs in pairs))


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def ink_on(colour: QColor) -> QColor:
    brightness = 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF()
    return QColor("#10161F" if brightness > 0.48 else "white")


@cache
def font(pixels: int, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that text scales with the painter on any device."""
    made = QFont()
    made.setPixelSize(pixels)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made
