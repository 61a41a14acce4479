"""Result files: NetCDF-4, written so that no failure damages an earlier one."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from hullwave.errors import ComputationError, InputError
from hullwave.files import NotReplacedError
from hullwave.results.labels import FORMAT_VERSION
from hullwave.results.netcdf import chunks_of, deliver, draft_of, open_lazily

if TYPE_CHECKING:
    import xarray as xr

_NEARLY_FULL = 1e9  # bytes


class WriteError(ComputationError):
    """A file could not be written."""


def save_result(result: "xr.Dataset", path: str | Path) -> None:
    """Write any of Hullwave's datasets. A simulation's ship and sea go into the group `setup`."""
    with writing(path):
        draft = draft_of(Path(path))
        try:
            _write(result, draft)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
        deliver(draft, Path(path))


def _write(result: "xr.Dataset", path: Path) -> None:
    """Write straight to this path, with a time axis that can grow."""
    variables = result.variables.items()
    chunks = {name: sizes for name, each in variables if (sizes := chunks_of(each.dims, each.shape))}
    growing = ["time"] if "time" in result.dims else []
    result.to_netcdf(path, engine="netcdf4", unlimited_dims=growing, encoding=chunks)
    if "setup" in result.encoding:
        result.encoding["setup"].to_netcdf(path, mode="a", group="setup", engine="netcdf4")


def open_result(path: str | Path, *, load: bool = True) -> "xr.Dataset":
    """Read a file that Hullwave wrote; this never runs code. Without `load`, values are read when needed.

    A simulation's ship and sea are in `encoding["setup"]`, as a second dataset.
    """
    if not Path(path).is_file():
        raise InputError(f"There is no result file {path}.")
    try:
        result, setup = open_lazily(Path(path))
        version = result.attrs.get("format_version")
        if version is None or version > FORMAT_VERSION:
            result.close()
            what = "not a Hullwave result" if version is None else f"in format {version}: upgrade Hullwave"
            raise InputError(f"{path} is {what}.")
        if setup is not None:
            result.encoding["setup"] = setup
        if load:
            result.load().close()
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path} is damaged, or is not a NetCDF file: {error}") from None
    return result


@contextmanager
def writing(path: str | Path) -> Iterator[None]:
    """Turn a failure to write, such as a full disk, into a plain message."""
    try:
        yield
    except ComputationError:
        raise
    except NotReplacedError as error:
        raise WriteError(str(error)) from None
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        # NetCDF tells of a full disk as an "HDF error", or as a lack of permission.
        with suppress(OSError):
            free = shutil.disk_usage(Path(path).absolute().parent).free
            if free < _NEARLY_FULL and getattr(error, "errno", None) != errno.ENOSPC:
                cause = f"{cause}. The disk has only {free / 1e6:.0f} MB free"
        raise WriteError(f"Cannot write {path}: {cause}. No earlier file was changed.") from None
