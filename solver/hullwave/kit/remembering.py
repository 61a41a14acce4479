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
_TRIES_IN_SILENCE = 40
_PATIENCE = 60.0  # seconds without progress, after which a process that still lives is taken to be stuck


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
        with _alone(cache.directory() / "plugins" / f"{key}.lock", task) as still_working:

            def progress(share: float) -> None:
                still_working()
                log.info(task, extra={"share": share})

            return cache.remembered("plugins", key, lambda: compute(progress))

    return cache.recent(key, from_disk)


@contextlib.contextmanager
def _alone(lock: Path, task: str) -> Iterator[Callable[[], None]]:
    """Wait while another process holds this file. The system frees it when that process ends, however it ends.

    Where there are no locks, go on regardless: the worst outcome is that the work is done twice.
    """

    def still_working() -> None:
        with contextlib.suppress(OSError):
            os.utime(lock)

    def remove() -> None:
        with contextlib.suppress(OSError):
            lock.unlink()

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            cache.directory().mkdir(mode=0o700, parents=True, exist_ok=True)
            lock.parent.mkdir(exist_ok=True)
            stack.callback(remove)
            file, tries = stack.enter_context(lock.open("ab")).fileno(), 0
            while not _take(file) and abs(time.time() - os.fstat(file).st_mtime) < _PATIENCE:
                if (tries := tries + 1) == _TRIES_IN_SILENCE:
                    log.info(f"{task}: waiting for another process, which is computing the same.")
                time.sleep(0.05)
            still_working()
        yield still_working


def _take(file: int) -> bool:
    """Lock an open file, unless another holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
