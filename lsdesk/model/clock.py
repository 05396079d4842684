"""Between plan time, a number from moment 0, and the wall clock."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

SECONDS = {"s": 1, "min": 60, "h": 3600, "day": 86400}
MOST_YEARS = 100  # no time in a problem or a plan reaches further from the start

_FIRST_DATE, _LAST_DATE = datetime(2, 1, 1), datetime(9999, 1, 1)


@dataclass(frozen=True)
class Clock:
    unit: str = "min"
    start: datetime | None = None

    @property
    def unit_seconds(self) -> int:
        return SECONDS[self.unit]

    @property
    def day(self) -> float:
        return SECONDS["day"] / self.unit_seconds

    @property
    def horizon(self) -> float:
        return MOST_YEARS * 365 * self.day

    @property
    def tolerance(self) -> float:
        """Two times this close are the same."""
        return min(1e-4, 0.01 / self.unit_seconds)

    def moment(self, value: float | date) -> float:
        if not isinstance(value, date):
            return value
        if not isinstance(value, datetime):
            value = datetime.combine(value, time())
        return (value - self._origin()).total_seconds() / self.unit_seconds

    def deadline(self, value: float | date) -> float:
        """Like `moment`, but a date alone means the end of that day."""
        return self.moment(value) + (self.day if type(value) is date else 0)

    def day_ending_at(self, moment: float) -> date | None:
        """The date alone that stands for a deadline at `moment`, if that is a midnight."""
        if not self.has_date(moment) or (when := self.when(moment)).time() != time():
            return None
        return when.date() - timedelta(days=1)

    def has_date(self, moment: float) -> bool:
        """Whether the plan has a start, and the calendar reaches as far as `moment`."""
        if self.start is None:
            return False
        seconds = moment * self.unit_seconds
        return (_FIRST_DATE - self.start).total_seconds() < seconds < (_LAST_DATE - self.start).total_seconds()

    def when(self, moment: float) -> datetime:
        """The wall clock at `moment`, to the second."""
        return self._origin() + timedelta(seconds=round(moment * self.unit_seconds))

    def cell(self, moment: float) -> float | datetime:
        """`moment` as a table should hold it: a date and time where the plan has dates, and not rounded."""
        return self._origin() + timedelta(seconds=moment * self.unit_seconds) if self.has_date(moment) else moment

    def _origin(self) -> datetime:
        if self.start is None:
            raise ValueError("dates need the setting 'start'")
        return self.start
