"""A disk cache addressed by content. Whatever goes wrong with it only costs a recomputation."""

import contextlib
import hashlib
import os
import pickle
import sys
from collections import OrderedDict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from hullwave.errors import InputError, collecting, warn
from hullwave.files import replacing

T = TypeVar("T")
_CHECKSUM_BYTES = 32


def directory() -> Path:
    """HULLWAVE_CACHE, or the user's cache folder: never the installation, which may be read-only."""
    if chosen := os.environ.get("HULLWAVE_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.cache")) / "hullwave"


def key_of(*parts: object) -> str:
    """A hash of bytes, and of values whose repr says all about them. It holds for this build of Python only."""
    content = hashlib.sha256(sys.version.encode())
    for part in parts:
        content.update(hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest())
    return content.hexdigest()[:40]


def file_key(path: Path) -> str:
    """A hash of a file's content."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


@cache
def source_key(*packages: str) -> str:
    """A hash of these imported packages' source, so that no entry outlives the code that made it.

    It is the same on every machine, whatever its Python or its line endings.
    """
    content = hashlib.sha256()
    for name in packages:
        for file in sorted(Path(sys.modules[name].__path__[0]).rglob("*.py"), key=Path.as_posix):
            content.update(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest())
    return content.hexdigest()[:40]


def load(kind: str, key: str) -> Any:
    """The stored value, or None where it is missing or damaged."""
    try:
        content = (directory() / kind / key).read_bytes()
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if hashlib.sha256(payload).digest() == checksum else None
    except Exception:
        return None


def store(kind: str, key: str, payload: bytes) -> None:
    """Keep a pickled value, if there is anywhere to keep it."""
    with contextlib.suppress(OSError):
        directory().mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(directory() / kind / key, expendable=True) as temporary:
            temporary.write_bytes(hashlib.sha256(payload).digest() + payload)


def remembered(kind: str, key: str, compute: Callable[[], T]) -> T:
    """The value stored under this key, computed and stored if there is none. Its warnings are repeated."""
    entry = load(kind, key)
    if entry is None:
        entry = _noted(compute)
        store(kind, key, payload := pickle.dumps(entry))
        # Pickling lays arrays out anew, which changes how sums round. The first run must equal the later ones.
        with contextlib.suppress(Exception):
            entry = pickle.loads(payload)
        return entry[0]
    return _repeated(entry)


class Recent:
    """As `remembered`, but in this process's memory, and only for the last so many keys."""

    def __init__(self, most: int) -> None:
        self._most, self._entries = most, OrderedDict[object, tuple[Any, list[str]]]()

    def __call__(self, key: object, compute: Callable[[], T]) -> T:
        entry = self._entries.pop(key, None)
        fresh = entry is None
        self._entries[key] = entry = entry or _noted(compute)
        if len(self._entries) > self._most:
            self._entries.popitem(last=False)
        return entry[0] if fresh else _repeated(entry)


recent = Recent(24)


def _noted(compute: Callable[[], T]) -> tuple[T, list[str]]:
    with collecting([]) as notes:
        return compute(), notes


def _repeated(entry: tuple[T, list[str]]) -> T:
    for note in entry[1]:
        warn(note)
    return entry[0]
