"""How long reading and writing tell their progress, and are cancelled."""

from collections.abc import Callable

from lsdesk.model.errors import LsdeskError

OnProgress = Callable[[float], None]  # takes the share that is done; may raise Cancelled


class Cancelled(LsdeskError):
    """Ends the work, and is not shown."""


def unheard(share: float) -> None:
    """For work that nobody watches."""


def portion(on_progress: OnProgress, first: float, last: float) -> OnProgress:
    """For a part of the work, which takes the whole from the share `first` to `last`."""
    return lambda share: on_progress(first + (last - first) * share)


def cancellable(on_progress: OnProgress, is_cancelled: Callable[[], bool]) -> OnProgress:
    def report(share: float) -> None:
        if is_cancelled():
            raise Cancelled
        on_progress(share)

    return report
