"""What every export starts with: the result, and a safe place to write."""

from pathlib import Path
from typing import TYPE_CHECKING

from hullwave.errors import InputError
from hullwave.files import check_writable, is_netcdf
from hullwave.results.file import open_result

if TYPE_CHECKING:
    import xarray as xr


def opened_for(result: "xr.Dataset | str | Path", path: Path, *, load: bool = True) -> "xr.Dataset":
    """The dataset, read if it is a file, once it is clear that writing `path` will do it no harm."""
    dataset = open_result(result, load=load) if isinstance(result, str | Path) else result
    if "kind" not in getattr(dataset, "attrs", {}):
        raise InputError("This is not one of Hullwave's datasets: give a result, or the path of its file.")
    source = Path(dataset.encoding.get("source", ""))
    if path.is_file() and source.is_file() and path.samefile(source):
        raise InputError(f"{path} is the result itself: choose another name for the output.")
    if is_netcdf(path):
        raise InputError(f"{path} has the name of a result file: choose another name for the output.")
    check_writable(path)
    return dataset
