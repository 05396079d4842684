"""What the commands print. Results go to standard output; warnings, errors and progress to standard error."""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TextIO, TypeVar

from lsdesk.model.errors import Finding
from lsdesk.model.headline import caption, format_objective, headline, objective_name, plan_title, provenance_in_words
from lsdesk.model.lateness import late_orders
from lsdesk.model.result import Progress, Result
from lsdesk.model.wording import format_duration

BAD_INPUT, NO_PLAN = 2, 3

_MOST_LINES = 200
_MOST_LATE_ORDERS = 5
_STILL_IMPROVING = "The plan was still improving fast when the search ended. A longer --time should find a better one."
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # the second is what Windows answers
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class _Advancing(Protocol):
    @property
    def fraction(self) -> float: ...


_Step = TypeVar("_Step", bound=_Advancing)


def say(text: object = "") -> None:
    _write(sys.stdout, f"{_shown(text)}\n")


def complain(text: object) -> None:
    _write(sys.stderr, f"{_shown(text)}\n")


def flush() -> None:
    _write(sys.stdout, "")
    _write(sys.stderr, "")


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    errors_first = sorted(findings, key=lambda finding: not finding.is_error)
    return [f"{'Error' if finding.is_error else 'Warning'}: {finding}" for finding in errors_first]


def shortened(lines: Sequence[str]) -> str:
    more = [f"And {len(lines) - _MOST_LINES} more. `lsdesk check` lists them all."] if lines[_MOST_LINES:] else []
    return "\n".join([*lines[:_MOST_LINES], *more])


def summary(result: Result) -> str:
    shop, facts, orders = result.shop, headline(result), result.figures.orders
    title_width, value_width = max(len(fact.title) for fact in facts), max(len(fact.value) for fact in facts)
    lines = [plan_title(shop), caption(shop), ""]
    lines += [f"  {fact.title:{title_width}}   {fact.value:{value_width}}   {fact.detail}" for fact in facts]
    lines.append("")
    if late := late_orders(result):
        named = [f"{name} by {format_duration(shop.clock, orders[name].lateness)}" for name in late[:_MOST_LATE_ORDERS]]
        more = f", and {len(late) - len(named)} more" if len(late) > len(named) else ""
        lines.append(f"Late: {', '.join(named)}{more}.")
    lines.append(
        f"Objective {result.objective:.10g}, bound {result.bound:.10g}, {result.status}. "
        f"Planned for {result.seconds:.1f} s ({result.ending})."
    )
    lines += filter(None, [provenance_in_words(result), _STILL_IMPROVING if result.is_improving else ""])
    return "\n".join(lines)


@contextmanager
def progress_bar(describe: Callable[[_Step], str]) -> Iterator[Callable[[_Step], None] | None]:
    """A bar that vanishes at the end, or None if there is no terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(24), bars.TimeElapsedColumn(), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Planning", total=1)
        yield lambda now: bar.update(task, completed=now.fraction, description=describe(now), refresh=True)


def best_so_far(progress: Progress) -> str:
    if progress.best is None:
        return "Looking for a first plan"
    shop = progress.best.shop
    best = f"Best {objective_name(shop)}: {format_objective(shop, progress.best.objective)}"
    return f"{best} (preparing the search, once)" if progress.preparing else f"{best}. Ctrl+C keeps it"


def _write(stream: TextIO | None, text: str) -> None:
    """A reader that has left, as in `lsdesk solve FILE | head -1`, stops neither the work nor its exit status."""
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno not in _CLOSED_PIPE:
            raise
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())


def _shown(text: object) -> str:
    """A control character in a name is shown, not obeyed."""
    return _CONTROLS.sub(lambda match: repr(match[0])[1:-1], str(text))
