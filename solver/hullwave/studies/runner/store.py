"""Finished runs by key, in one SQLite file. Values are NumPy archives without pickles, so reading runs no code."""

import io
import json
import sqlite3
import zipfile
from pathlib import Path

import numpy as np

from hullwave.errors import ComputationError, InputError, warn
from hullwave.files import check_writable, unused_beside
from hullwave.studies.runner.tasks import Outcome

STORE_VERSION = 1
_APPLICATION = int.from_bytes(b"HuWa")


def store_beside(output: str | Path) -> Path:
    """Where the runs behind an output file are kept."""
    return Path(output).with_suffix(".runs")


class Store:
    """Each run is committed as it is put, so a killed process loses none. Without a path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._path, self._database = path, None
        if path is not None:
            check_writable(path)
            if path.exists():
                try:
                    self._database = _opened(path)
                except sqlite3.OperationalError as error:
                    raise ComputationError(f"Cannot open the stored runs {path}: {error}.") from None
                except sqlite3.DatabaseError:
                    aside = path.rename(unused_beside(path, "damaged"))
                    warn(
                        f"The stored runs {path} are damaged, and are made again. The file is now {aside.name}."
                    )

    def get(self, key: str) -> Outcome | None:
        """The run with this key, if it is there and whole: the archive has its own checksums."""
        if self._database is None:
            return None
        try:
            row = self._database.execute("SELECT arrays, warnings FROM runs WHERE key = ?", (key,)).fetchone()
            if row is None:
                return None
            with np.load(io.BytesIO(row[0]), allow_pickle=False) as archive:
                return Outcome(dict(archive), warnings=tuple(json.loads(row[1])), reused=True)
        except (
            sqlite3.DatabaseError,
            zipfile.BadZipFile,
            ValueError,
            EOFError,
            OSError,
            NotImplementedError,
        ):
            return None

    def put(self, key: str, outcome: Outcome) -> None:
        """Keep a run."""
        if self._path is None:
            return
        archive = io.BytesIO()
        np.savez(archive, **outcome.values)  # type: ignore[arg-type]
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._database = self._database or _opened(self._path)
            row = key, archive.getvalue(), json.dumps(outcome.warnings)
            self._database.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?)", row)
        except (sqlite3.Error, OSError) as error:
            warn(
                f"Cannot store runs in {self._path}: {error}. The study goes on, but could not resume from here."
            )
            self._path = None

    def close(self) -> None:
        """Let go of the file."""
        if self._database is not None:
            self._database.close()


def _opened(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=60, isolation_level=None)
    try:
        if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            database.executescript(
                f"BEGIN IMMEDIATE; PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {STORE_VERSION};"
                "CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, arrays BLOB, warnings TEXT); COMMIT"
            )
        application, version = (
            database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
        )
        if application != _APPLICATION:
            raise InputError(
                f"{path} is where this study would store its runs, but it is another kind of file. Move "
                "it, or choose another output."
            )
        if version > STORE_VERSION:
            raise InputError(f"{path} holds runs in format {version}: upgrade Hullwave, or delete the file.")
    except BaseException:
        database.close()
        raise
    return database
