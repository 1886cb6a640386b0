"""The cores that are there, and giving an idle one something to do."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from errw._base.progress import silenced

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.1


def usable_cores() -> int:
    """The cores that this process may use, which under a batch system are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_background(work: Callable[[], _Result], *, threads: int | None) -> Callable[[], _Result]:
    """Start `work` on another thread, if `threads` allows one, and return a function for its result."""
    if threads == 1:
        return work
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            with silenced():
                future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # A daemon, unlike a pool's thread, does not hold up the exit after Ctrl-C.
    threading.Thread(target=run, daemon=True).start()
    return lambda: wait_for(future)


def wait_for(future: Future[_Result]) -> _Result:
    """The result of `future`. Ctrl-C ends the wait."""
    # Once Polars is loaded, Ctrl-C no longer ends a plain wait, and is only noticed after it.
    while not future.done():
        wait([future], timeout=_POLL_SECONDS)
    return future.result()
