"""The pieces of the inspector's text. All text is escaped: a name may look like markup."""

import re
from collections.abc import Callable, Iterable
from html import escape

from lsdesk.charts.style import Style, mix
from lsdesk.gui.board.descriptions import fact_table
from lsdesk.gui.messages import Message
from lsdesk.gui.theme import tone

_GAP = "<div style='font-size:4px'>&nbsp;</div>"
_UNIT_GAP = re.compile(r"(?<=\d) (?=%|(?:d|h|min|s)\b)")


class Markup:
    """Collects rich text, and what each of its links does."""

    def __init__(self, style: Style) -> None:
        self.links: list[Callable[[], object]] = []  # a link's fragment is its place here
        self._style, self._muted = style, f"color:{style.muted.name()}"
        self._parts: list[str] = []

    @property
    def html(self) -> str:
        return "".join(self._parts)

    def heading(self, text: str, *, is_large: bool = False) -> None:
        look = f"margin-top:{12 if self._parts else 0}px;{'font-size:large' * is_large}"
        self._parts.append(f"<div style='{look}'><b>{_text(text)}</b></div>")

    def verdict(self, text: str, tone_name: str) -> None:
        self._parts.append(f"<div style='color:{tone(tone_name).name()}'><b>{_text(text)}</b></div>")

    def paragraph(self, text: str, *, is_quiet: bool = False) -> None:
        if text:
            look = self._muted if is_quiet else ""
            self._parts.append(f"<div style='margin-top:3px;{look}'>{_text(text)}</div>")

    def facts(self, facts: Iterable[tuple[str, str]]) -> None:
        if facts := list(facts):
            self._parts.append(_GAP * bool(self._parts) + fact_table(facts, self._muted))

    def note(self, message: Message) -> None:
        offers = "".join(f" &nbsp;{self._link(_kept_together(title), run)}" for title, run in message.offers.items())
        ground = mix(self._style.paper, tone(message.tone), 0.08 if message.tone == "info" else 0.15).name()
        sign = "" if message.tone == "info" else "⚠&nbsp;"
        self._parts.append(
            f"<table width='100%' cellspacing='0' cellpadding='5' bgcolor='{ground}'"
            f" style='margin-top:{5 if self._parts else 0}px'>"
            f"<tr><td>{sign}{_text(message.text)}{offers}</td></tr></table>"
        )

    def durations(self, lines: Iterable[tuple[str, bool, str, Callable[[], object]]]) -> None:
        """Each has a duration, whether that stands out, its words, and what a click on them does."""
        self._parts.append("<table cellspacing='0' cellpadding='2' style='margin-top:6px'>")
        for duration, stands_out, words, run in lines:
            look = f"color:{tone('warning').name()}; font-weight:600" if stands_out else self._muted
            link = self._link(words, run, f"color:{self._style.ink.name()}; text-decoration:none")
            self._parts.append(
                f"<tr><td align='right' style='white-space:pre; padding-right:5px; {look}'>{duration}</td>"
                f"<td>{link}</td></tr>"
            )
        self._parts.append("</table>")

    def _link(self, text: str, run: Callable[[], object], look: str = "") -> str:
        self.links.append(run)
        return f"<a href='#{len(self.links) - 1}' style='{look}'>{_text(text)}</a>"


def _text(text: str) -> str:
    return _UNIT_GAP.sub("&nbsp;", escape(text))


def _kept_together(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")
