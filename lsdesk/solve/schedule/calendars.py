"""Between the clock and a machine's working time, in which every setup and run is a plain sum."""

import math
from collections.abc import Sequence

from lsdesk.model.calendar import ROUNDING
from lsdesk.solve.native.kernel import inline, kernel
from lsdesk.solve.schedule.data import MachineRow, SpanRow


@inline
def worked_at(spans: Sequence[SpanRow], machine: MachineRow, moment: float) -> float:
    return _worked_at(spans, machine, moment) if machine.spans else moment


@inline
def finish_at(spans: Sequence[SpanRow], machine: MachineRow, worked: float) -> float:
    """The first moment at which `worked` is done."""
    return _moment_at(spans, machine, worked, -ROUNDING) if machine.spans else worked


@inline
def resume_at(spans: Sequence[SpanRow], machine: MachineRow, worked: float) -> float:
    """The moment at which work goes on once `worked` is done: after any break that follows."""
    return _moment_at(spans, machine, worked, ROUNDING) if machine.spans else worked


@kernel
def working_span(spans: Sequence[SpanRow], machine: MachineRow, moment: float) -> tuple[float, float]:
    """When the machine next works from `moment` on, and when it then stops."""
    if not machine.spans:
        return moment, math.inf
    worked = _worked_at(spans, machine, moment) + ROUNDING
    weeks = _weeks_past(machine, worked)
    span = spans[_span_holding(spans, machine, worked - weeks * machine.weekly_work)]
    opens, stops = span.begin, span.end
    if math.inf > stops >= machine.steady + machine.week - ROUNDING:  # the listed week may end in mid-shift
        following = spans[_span_holding(spans, machine, machine.listed_work - machine.weekly_work + ROUNDING)]
        stops = following.end + machine.week if following.begin <= machine.steady + ROUNDING else stops
    skipped = weeks * machine.week if weeks else 0.0
    return max(moment, opens + skipped), stops + skipped


@kernel
def unbroken_from(spans: Sequence[SpanRow], machine: MachineRow, worked: float, length: float) -> float:
    """The first working time from `worked` at which `length` fits without a pause; `worked` if it never does."""
    begin = worked
    for _ in range(2 * machine.spans):
        opens, closes = resume_at(spans, machine, begin), finish_at(spans, machine, begin + length)
        if closes - opens <= length + 10 * ROUNDING:
            return begin
        weeks = _weeks_past(machine, begin + ROUNDING)
        span = spans[_span_holding(spans, machine, begin + ROUNDING - weeks * machine.weekly_work)]
        begin = span.worked_before + span.end - span.begin + weeks * machine.weekly_work
    return worked


@kernel
def _worked_at(spans: Sequence[SpanRow], machine: MachineRow, moment: float) -> float:
    weeks = math.floor((moment - machine.steady) / machine.week) if moment > machine.steady else 0
    if weeks:
        moment -= weeks * machine.week
    index, count = machine.first_span, machine.spans
    while count > 1:
        half = count // 2
        index += half * (spans[index + half].begin <= moment)
        count -= half
    span = spans[index]
    return weeks * machine.weekly_work + span.worked_before + max(0.0, min(moment, span.end) - span.begin)


@kernel
def _moment_at(spans: Sequence[SpanRow], machine: MachineRow, worked: float, lean: float) -> float:
    weeks = _weeks_past(machine, worked + lean)
    worked -= weeks * machine.weekly_work
    span = spans[_span_holding(spans, machine, worked + lean)]
    return (weeks * machine.week if weeks else 0.0) + span.begin + max(0.0, worked - span.worked_before)


@inline
def _weeks_past(machine: MachineRow, worked: float) -> int:
    """How many weeks to step back from `worked` to land in the listed spans."""
    return math.floor((worked - machine.listed_work) / machine.weekly_work) + 1 if worked >= machine.listed_work else 0


@inline
def _span_holding(spans: Sequence[SpanRow], machine: MachineRow, worked: float) -> int:
    index, count = machine.first_span, machine.spans
    while count > 1:
        half = count // 2
        index += half * (spans[index + half].worked_before <= worked)
        count -= half
    return index
