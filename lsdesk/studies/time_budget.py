"""The time that a study needs, and the clock that holds it to the time that it has."""

import math
import time
from collections.abc import Callable

from lsdesk.model.clock import Clock
from lsdesk.model.errors import LsdeskError
from lsdesk.model.wording import format_duration
from lsdesk.studies import DEFAULT_SECONDS

_GOOD_SEARCH = 6  # times as long as a search takes to get ready
_TOO_LITTLE = 0.5  # of the time needed: searches then end near their starts, and agree without being right
_USEFUL_CORES = 4  # getting ready holds Python's lock, so further cores make better plans, not a quicker study
_LONGEST = 600.0
_OVERRUN = 1.08  # times the budget: work is planned to end on time, and is broken off only here
_PATIENCE = 4.0  # the same where no limit is given: on a busy computer, a late answer is better than none
_GRACE = 0.3  # seconds in which searches that were told to end may still hand in their plans


class OutOfTimeError(LsdeskError):
    def __str__(self) -> str:
        return "The study ended before it had a plan. Run it again, and give it more time."


def needed_seconds(searches: int, getting_ready: float, threads: int) -> float:
    return searches * _GOOD_SEARCH * getting_ready / min(threads, _USEFUL_CORES)


def _rounded(seconds: float) -> float:
    """Rather up than down."""
    step = DEFAULT_SECONDS if seconds < 60 else 60
    return max(1, math.ceil(seconds / step - 0.25)) * step


def format_seconds(seconds: float) -> str:
    return format_duration(Clock("s"), seconds)


class TimeBudget:
    def __init__(self, given: float | None, stop: Callable[[], bool]) -> None:
        self.needed: float | None = None  # once it has been measured
        self._given, self._stop = given, stop
        self._began, self._up_since = time.monotonic(), math.inf

    @property
    def seconds(self) -> float:
        return self._given or (math.inf if self.needed is None else min(_LONGEST, _rounded(self.needed)))

    @property
    def is_too_little(self) -> bool:
        return self.seconds < _TOO_LITTLE * (self.needed or 0)

    @property
    def warning(self) -> str | None:
        """What the user should know beforehand."""
        if self.needed is None:
            return None
        needs = f"For this shop on this computer, the study needs about {format_seconds(_rounded(self.needed))}."
        if self.is_too_little:
            return f"{needs} In {format_seconds(self.seconds)} it gives only rough figures."
        return needs if not self._given and self.seconds > DEFAULT_SECONDS else None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    def allows(self, seconds: float) -> bool:
        """Whether work that takes so long would end before it is broken off."""
        latest = self._given or min(_LONGEST, _PATIENCE * self.seconds) if self.seconds < math.inf else math.inf
        return self.elapsed + seconds <= _OVERRUN * latest

    def is_up(self) -> bool:
        if self._up_since == math.inf and (self._stop() or not self.allows(0)):
            self.end()
        return self._up_since < math.inf

    def end(self) -> None:
        self._up_since = min(self._up_since, self.elapsed)

    def check(self) -> None:
        """Raises OutOfTimeError once there is no more waiting for anything."""
        if self.is_up() and self.elapsed > self._up_since + _GRACE:
            raise OutOfTimeError
