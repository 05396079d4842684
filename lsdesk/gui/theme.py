"""Light and dark colours, icons, and the few text styles that all pages share."""

import html
from functools import cache
from pathlib import Path

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from lsdesk.paths import RESOURCES

THEMES = {"system": "As the system", "light": "Light", "dark": "Dark"}

_Role = QPalette.ColorRole
_COLOURS = {  # role: (light, dark)
    _Role.Window: ("#f3f4f6", "#32363d"),
    _Role.WindowText: ("#1c2128", "#e4e7eb"),
    _Role.Base: ("#ffffff", "#1a1c20"),
    _Role.AlternateBase: ("#f7f8fa", "#202328"),
    _Role.Text: ("#1c2128", "#e4e7eb"),
    _Role.PlaceholderText: ("#646d78", "#a6aeb8"),
    _Role.Button: ("#f6f7f9", "#3b4048"),
    _Role.ButtonText: ("#1c2128", "#e4e7eb"),
    _Role.Highlight: ("#1f66c1", "#2f6fc4"),
    _Role.Accent: ("#1f66c1", "#2f6fc4"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#1a5cb0", "#7db4f7"),
    _Role.ToolTipBase: ("#ffffff", "#32363d"),
    _Role.ToolTipText: ("#1c2128", "#e4e7eb"),
    _Role.Mid: ("#d3d7dd", "#4b515a"),
}
_TONES = {  # (light, dark)
    "error": ("#c0262d", "#ff8a85"),
    "warning": ("#946200", "#f0c050"),
    "good": ("#1c7a3e", "#6fd08c"),
    "info": _COLOURS[_Role.Link],
    "selected": _COLOURS[_Role.HighlightedText],
    "plain": ("#3b434d", "#d0d5dc"),
    "disabled": ("#9aa1ab", "#7d8590"),
}
# Icons read these each time that they are painted, so changing them in place recolours every icon.
_INKS = {name: QColor(light) for name, (light, _) in _TONES.items()}


def apply_theme(theme: str) -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = theme == "dark" or (theme == "system" and system_is_dark)
    for name, colours in _TONES.items():
        _INKS[name].setRgba(QColor(colours[dark]).rgba())
    palette = QPalette(QColor(_COLOURS[_Role.Button][dark]), QColor(_COLOURS[_Role.Window][dark]))
    for role, colours in _COLOURS.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, _INKS["disabled"])
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")  # the one style that follows a palette on every system
    QApplication.setPalette(palette)


def tone(name: str, alpha: int = 255) -> QColor:
    """The colour of "error", "warning", "good" or "info". With a low `alpha` it tints a background."""
    colour = QColor(_INKS[name])
    colour.setAlpha(alpha)
    return colour


def icon(name: str, tone_name: str = "plain") -> QIcon:
    """A QtAwesome icon, such as "mdi6.pin", that follows light and dark."""
    return QIcon(
        _icon_font().icon(
            name, color=_INKS[tone_name], color_disabled=_INKS["disabled"], color_selected=_INKS["selected"]
        )
    )


@cache
def _icon_font() -> qtawesome.IconicFont:
    """Left to itself, QtAwesome loads twelve fonts, and on Windows installs them for the user."""
    folder = Path(qtawesome.__file__).with_name("fonts")
    (font,), (names,) = (folder.glob(f"materialdesignicons6-*.{ending}") for ending in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font.name, names.name, str(folder)))


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "lsdesk.svg"))


def is_on_low_screen(widget: QWidget) -> bool:
    """Such as one of 1080 lines at 200 %."""
    return widget.screen().availableSize().height() < 600


def label(text: str = "", *, scale: float = 1, bold: bool = False, quiet: bool = False, wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    made.setFont(font)
    if quiet:
        made.setForegroundRole(_Role.PlaceholderText)
    return made


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and shows `text` as it is even if that looks like markup."""
    return f"<p>{html.escape(text)}</p>"


def sentence(message: str) -> str:
    """A finding's message, which is written to follow its place, made to stand alone."""
    return message[:1].upper() + message[1:]
