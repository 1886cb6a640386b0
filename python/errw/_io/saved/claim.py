"""One writer at a time in a folder of results."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from errw._base.locks import lock, open_locked, remove_and_close

_LOCK = ".errw.lock"
_claimed: ContextVar[tuple[Path, ...]] = ContextVar("claimed", default=())


@contextmanager
def claimed(folder: Path, *, shared: bool = False) -> Iterator[None]:
    """Make `folder` and keep other writers out of it, or raise at once. If it stays empty, it is removed.

    Those who ask for it `shared` may be there together. A claim within a claim of the same folder does
    nothing.
    """
    real = folder.resolve()
    if real in _claimed.get():
        yield
        return
    made = [path for path in (real, *real.parents) if not path.exists()]
    real.mkdir(parents=True, exist_ok=True)
    try:
        descriptor = open_locked(real / _LOCK, shared=shared)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None
    if descriptor is None:
        raise ValueError(f"another run of errw is writing to {folder}; wait for it, or choose another folder")
    token = _claimed.set((*_claimed.get(), real))
    try:
        yield
    finally:
        _claimed.reset(token)
        if lock(descriptor):  # Nobody else is left.
            remove_and_close(real / _LOCK, descriptor)
        else:
            os.close(descriptor)
        with suppress(OSError):
            for path in made:
                path.rmdir()


@contextmanager
def in_turn(folder: Path, work: str) -> Iterator[None]:
    """Wait until no other run is doing this brief `work` in a `folder` that several may share."""
    name = f".errw-{work}.lock"
    while (descriptor := open_locked(folder / name)) is None:
        time.sleep(0.02)
    try:
        yield
    finally:
        remove_and_close(folder / name, descriptor)
