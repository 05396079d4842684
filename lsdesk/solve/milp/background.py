"""HiGHS can take seconds to notice a stop, so it works on a thread that is left to wind down by itself."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

_POLL_SECONDS = 0.02


def run_in_background(method: Callable[[], None], stop: Callable[[], bool]) -> None:
    """Returns when `method` does or `stop` is true, whichever is first."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="lsdesk-highs")
    work = pool.submit(method)
    pool.shutdown(wait=False)
    while not work.done() and not stop():
        wait([work], _POLL_SECONDS)
    if work.done():
        work.result()
