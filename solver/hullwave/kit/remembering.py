"""The cache as a plugin uses it, for results that take seconds or minutes."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from hullwave import cache

T = TypeVar("T")
Progress = Callable[[float], None]
log = logging.getLogger("hullwave.solving")
_PATIENCE = 60.0  # seconds without progress, after which another process's work is taken to have died


def remembered(task: str, inputs: tuple[object, ...], compute: Callable[[Progress], T]) -> T:
    """Return the value of `compute(progress)`, cached in memory and on disk. Only one process computes it at a time.

    The cache's key is made from `inputs` and from the source of the package that defines `compute`. `inputs` are
    bytes, or values that their repr describes fully. `progress(fraction)` moves a progress bar, which is labelled
    `task`.
    """
    module = sys.modules[compute.__module__]
    file = Path(getattr(module, "__file__", None) or "")
    source = (
        cache.source_key(module.__package__) if module.__package__ else file.is_file() and file.read_bytes()
    )
    key = cache.key_of(compute.__module__, task, source, *inputs)

    def from_disk() -> T:
        with _alone(cache.directory() / "plugins" / f"{key}.lock") as still_working:

            def progress(share: float) -> None:
                still_working()
                log.info(task, extra={"share": share})

            return cache.remembered("plugins", key, lambda: compute(progress))

    return cache.recent(key, from_disk)


@contextlib.contextmanager
def _alone(lock: Path) -> Iterator[Callable[[], None]]:
    """Wait while another process holds this file. Where it cannot be made, go on regardless."""
    held = False
    with contextlib.suppress(OSError):
        cache.directory().mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.parent.mkdir(exist_ok=True)
        while not held:
            try:
                lock.touch(exist_ok=False)
                held = True
            except FileExistsError:
                with contextlib.suppress(FileNotFoundError):
                    if abs(time.time() - lock.stat().st_mtime) > _PATIENCE:
                        lock.unlink()
                time.sleep(0.05)

    def still_working() -> None:
        with contextlib.suppress(OSError):
            os.utime(lock)

    try:
        yield still_working
    finally:
        if held:
            with contextlib.suppress(OSError):
                lock.unlink()
