"""The time that a study needs, and the clock that holds it to the time that it has."""

import math
import time
from collections.abc import Callable

from lsdesk.model.clock import Clock
from lsdesk.model.errors import LsdeskError
from lsdesk.model.wording import format_duration
from lsdesk.studies import DEFAULT_SECONDS

_SEARCH_PER_ORDER = 0.01  # seconds; a shorter search is mostly spent on getting ready
_USEFUL_CORES = 4  # getting ready holds Python's lock, so further cores make better plans, not a quicker study
_LONGEST = 600.0
_OVERTIME = 1.08  # times the allowance: work is planned to end on time, and is broken off only here
_LAST_WORDS = 0.3  # seconds in which searches that were told to end may still hand in their plans


class OutOfTimeError(LsdeskError):
    def __init__(self) -> None:
        super().__init__("The study ended before it had a plan. Run it again, and give it more time.")


def needed_seconds(searches: int, orders: int, threads: int) -> float:
    """A round figure."""
    seconds = searches * orders * _SEARCH_PER_ORDER / min(threads, _USEFUL_CORES)
    step = DEFAULT_SECONDS if seconds < 60 else 60
    return min(_LONGEST, max(1, round(seconds / step)) * step)


def format_seconds(seconds: float) -> str:
    return format_duration(Clock("s"), math.ceil(seconds))


class Allowance:
    def __init__(self, given: float | None, needed: float, stop: Callable[[], bool]) -> None:
        self.seconds, self._needed, self._stop = given or needed, needed, stop
        self._began, self._up_since = time.monotonic(), math.inf

    @property
    def warning(self) -> str | None:
        """What the user should know beforehand."""
        if self._needed <= DEFAULT_SECONDS or self.seconds > self._needed:
            return None
        needs = f"For a shop of this size, the study needs about {format_seconds(self._needed)}."
        return needs if self.seconds == self._needed else f"{needs} In {format_seconds(self.seconds)} it may not tell."

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    def is_up(self) -> bool:
        if self._up_since == math.inf and (self._stop() or self.elapsed > _OVERTIME * self.seconds):
            self.end()
        return self._up_since < math.inf

    def end(self) -> None:
        self._up_since = min(self._up_since, self.elapsed)

    def check(self) -> None:
        """Raises OutOfTimeError once there is no more waiting for anything."""
        if self.is_up() and self.elapsed > self._up_since + _LAST_WORDS:
            raise OutOfTimeError
