"""Writing a result while it is being made."""

import shutil
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from hullwave.dynamics.run import Run
from hullwave.files import NotReplacedError, check_writable, replacing, unused_beside
from hullwave.results.dataset import Recording, setup_variables
from hullwave.results.file import WriteError, open_result, writing
from hullwave.results.netcdf import deliver, draft_of
from hullwave.results.plain import write_plainly

if TYPE_CHECKING:
    import xarray as xr

_ROWS_PER_WRITE, _SECONDS_PER_COPY = 8192, 2.0
_READ_AT_ONCE = 32e6  # bytes


class StreamedRecording(Recording):
    """Appends to a hidden file, which takes the output's name at the end. A failed run never replaces a file.

    An HDF5 file does not survive a kill or a full disk in the middle of a write, so whole copies of it are put
    in NAME.partial.nc on the way, as often as costs a twentieth of the time.
    """

    def __init__(self, run: Run, notes: list[str], path: Path) -> None:
        super().__init__(run, notes, _ROWS_PER_WRITE)
        check_writable(path)
        # What an earlier failed run left is not overwritten either.
        self._path, self._partial = path, unused_beside(path, "partial")
        with writing(path):
            self._growing = draft_of(path)
        self._copy_at, self._is_whole = 0.0, False

    def add(self, rows: np.ndarray) -> None:
        """Take the next rows, and write when enough have gathered or enough time has passed."""
        super().add(rows)
        # The clock starts with the first rows, since compiling comes before them.
        self._copy_at = self._copy_at or monotonic() + _SECONDS_PER_COPY
        due = monotonic() > self._copy_at
        if due or self._count >= _ROWS_PER_WRITE:
            self._write()
        if due:
            start = monotonic()
            with writing(self._partial), replacing(self._partial, expendable=True) as copy:
                shutil.copyfile(self._growing, copy)
            self._copy_at = monotonic() + max(_SECONDS_PER_COPY, 20 * (monotonic() - start))

    def finish(self, error: BaseException | None = None) -> "xr.Dataset":
        """The result. A large one is read from its file as it is needed; any other leaves the file closed."""
        return _opened(self.save(error))

    def save(self, error: BaseException | None = None) -> Path:
        """Complete the file, and say where it is."""
        kept, refusal = self._partial if error and self._path.exists() else self._path, None
        self._write()
        self._is_whole = True
        with writing(kept):
            try:
                deliver(self._growing, kept)
            except NotReplacedError as refused:
                kept, refusal = refused.kept, WriteError(str(refused))
        if kept != self._partial:
            with suppress(PermissionError):
                self._partial.unlink(missing_ok=True)
        if error:
            error.add_note(f"What the run had is kept in {kept}.")
        elif refusal:
            refusal.result = _opened(kept)
            raise refusal
        return kept

    def close(self) -> None:
        """Remove the hidden file, if writing it failed."""
        if not self._is_whole:
            self._growing.unlink(missing_ok=True)

    def _write(self) -> None:
        import netCDF4

        with writing(self._path):
            if not self._growing.exists():
                with netCDF4.Dataset(self._growing, "w") as file:
                    write_plainly(file, self._take())
                    write_plainly(file.createGroup("setup"), setup_variables(self._run))
                    file.setncatts(self._attributes())
            else:
                with netCDF4.Dataset(self._growing, "a") as file:
                    start = len(file.dimensions["time"])
                    for name, (_, values, _) in self._take().items():
                        if file[name].dimensions[0] == "time":
                            file[name][start : start + len(values)] = values
                        elif file[name].dtype == np.float64:
                            file[name][:] = values
                    file.setncatts(self._attributes())


def _opened(path: Path) -> "xr.Dataset":
    return open_result(path, load=path.stat().st_size < _READ_AT_ONCE)
