"""Writing a result while it is being made."""

import shutil
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from hullwave.dynamics.run import Run
from hullwave.files import NotReplacedError, check_writable, replacing, unused_beside
from hullwave.results.dataset import run_attributes, setup_variables
from hullwave.results.file import WriteError, open_result, writing
from hullwave.results.final_state import state_variables
from hullwave.results.netcdf import deliver, draft_of
from hullwave.results.plain import write_plainly
from hullwave.results.recording import Recording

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
        self._reduced = self._reduction()
        check_writable(path)
        # What an earlier failed run left is not overwritten either.
        self._path, self._partial = path, unused_beside(path, "partial")
        with writing(path):
            self._growing = draft_of(path)
        self._copy_at, self._is_whole = 0.0, False

    def begin_with(self, earlier: "xr.Dataset") -> None:
        """Copy a stored record, a part at a time."""
        for first in range(0, earlier.sizes["time"], _ROWS_PER_WRITE):
            self._earlier = earlier.isel(time=slice(first, first + _ROWS_PER_WRITE))
            self._write()
        self._earlier = None

    def add(self, rows: np.ndarray) -> None:
        """Take the next rows, and write when enough have gathered or enough time has passed."""
        super().add(rows)
        # The clock starts with the first rows, since compiling comes before them.
        self._copy_at = self._copy_at or monotonic() + _SECONDS_PER_COPY
        due = monotonic() > self._copy_at
        if due or self._sealed:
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
        self._write(error, is_last=True)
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

    def _write(self, error: BaseException | None = None, *, is_last: bool = False) -> None:
        import netCDF4

        run, is_new = self._run, not self._growing.exists()
        variables = self._variables(self._taken(is_last and run.is_at_rest), self._reduced)
        self.go_back(None)
        with writing(self._path), netCDF4.Dataset(self._growing, "w" if is_new else "a") as file:
            if is_new:
                write_plainly(file, variables)
                write_plainly(file.createGroup("setup"), setup_variables(run))
            else:
                start = len(file.dimensions["time"])
                for name, (_, values, _) in variables.items():
                    if file[name].dimensions[0] == "time":
                        file[name][start : start + len(values)] = values
                    elif file[name].dtype == np.float64:
                        file[name][:] = values
            if is_last:
                write_plainly(file["setup"], state_variables(run))
            file.setncatts(run_attributes(run, self._notes, error))


def _opened(path: Path) -> "xr.Dataset":
    return open_result(path, load=path.stat().st_size < _READ_AT_ONCE)
