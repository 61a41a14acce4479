"""Getting files to and from the NetCDF library, which on Windows cannot reach a path that is not ASCII."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from hullwave.errors import InputError
from hullwave.files import hidden_beside, put_in_place

if TYPE_CHECKING:
    import xarray as xr

# The temporary folder lies under the user's name, so Windows' shared folders stand by.
_SHARED_FOLDERS = "PUBLIC", "ProgramData"
_readers: "WeakKeyDictionary[Any, Path]" = WeakKeyDictionary()


def draft_of(path: Path) -> Path:
    """An unused hidden name that the library can write to: beside `path`, if it can reach that folder."""
    import netCDF4

    beside = hidden_beside(path.absolute())
    if str(beside).isascii():
        return beside
    for folder in (
        str(beside.parent),
        tempfile.gettempdir(),
        *filter(None, map(os.environ.get, _SHARED_FOLDERS)),
    ):
        draft = Path(folder, beside.name)
        with suppress(OSError, UnicodeError):
            netCDF4.Dataset(draft, "w").close()
            draft.unlink()
            return draft
    raise OSError(
        "NetCDF reaches neither that folder nor the temporary one. Set TEMP to a path in plain ASCII"
    )


def chunks_of(axes: tuple, shape: tuple[int, ...]) -> dict[str, Any]:
    """The encoding of a variable, which grows by blocks if it runs along time."""
    return {"chunksizes": (512, *shape[1:])} if axes[:1] == ("time",) else {}


def deliver(draft: Path, path: Path) -> None:
    """Give a finished draft its name. This process lets go of the earlier file, if that is in the way."""

    def let_go() -> None:
        for reader, source in list(_readers.items()):
            if source == path.resolve():
                reader.close()

    if draft.parent != path.absolute().parent:
        beside = hidden_beside(path)
        try:
            draft = Path(shutil.move(draft, beside))
        except OSError as error:
            beside.unlink(missing_ok=True)
            raise OSError(error.errno, f"{error.strerror}. The new file is kept as {draft}") from None
    put_in_place(draft, path, let_go)


def open_lazily(path: Path) -> "tuple[xr.Dataset, xr.Dataset | None]":
    """A file's values, to be read as they are needed, and its group `setup`, read at once."""
    import xarray as xr
    from xarray.backends import CachingFileManager, NetCDF4DataStore

    source = path.resolve()
    reader = CachingFileManager(_reopened, source, _stamp(source), mode="r")
    _readers[reader] = source
    try:
        root, setup = (
            xr.open_dataset(NetCDF4DataStore(reader, group, "r"), decode_timedelta=False, decode_times=False)
            if group is None or group in reader.acquire().groups
            else None
            for group in (None, "setup")
        )
        assert root is not None
        root.encoding["source"] = str(source)
        return root, None if setup is None else setup.load()
    except BaseException:
        reader.close()
        raise


def _reopened(path: Path, stamp: tuple[int, int], mode: Any) -> Any:
    """xarray opens a closed file again when it needs it, and must not take another run's values for its own."""
    if _stamp(path) != stamp:
        raise InputError(
            f"{path} was written again before this result was read from it. Call the result's load() first, or "
            "give each run its own file."
        )
    return opened(path, mode)


def opened(path: Path, mode: Any = "r") -> Any:
    """The library's own view of a file."""
    import netCDF4

    try:
        return netCDF4.Dataset(path, mode)
    except (OSError, UnicodeError):
        if str(path).isascii():
            raise
        return netCDF4.Dataset("result", mode, memory=path.read_bytes())


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size
