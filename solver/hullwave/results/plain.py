"""A simulation's file by the NetCDF library alone. Importing xarray takes longer than a short run."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from hullwave.results.netcdf import chunks_of, opened

if TYPE_CHECKING:
    import xarray as xr


def write_plainly(group: Any, variables: Mapping[str, tuple]) -> None:
    """Put `labelled` variables into an open file or group, as xarray would."""
    for name, (axes, given, attributes) in variables.items():
        axes, values = (axes,) if isinstance(axes, str) else axes, np.asarray(given)
        for axis, size in zip(axes, values.shape, strict=True):
            if axis not in group.dimensions:
                group.createDimension(axis, None if axis == "time" else size)
        is_text, fill = values.dtype.kind == "U", np.nan if values.dtype.kind == "f" else None
        variable = group.createVariable(
            name, str if is_text else values.dtype, axes, fill_value=fill, **chunks_of(axes, values.shape)
        )
        variable.setncatts(attributes)
        if values.size:
            variable[...] = values.astype(object) if is_text else values


@contextmanager
def read_plainly(path: Path) -> Iterator["xr.Dataset"]:
    """As much of a dataset as a run's summary and figure use: `attrs`, the set-up, and each variable's values."""
    with opened(path) as file:
        file.set_auto_mask(False)
        yield cast("xr.Dataset", _Plain(file))


class _Plain:
    """A file, or one of its variables."""

    def __init__(self, source: Any) -> None:
        self._source, self.attrs = source, {name: source.getncattr(name) for name in source.ncattrs()}

    def __contains__(self, name: str) -> bool:
        return name in self._source.variables

    def __getitem__(self, name: str) -> "_Plain":
        return _Plain(self._source.variables[name])

    @property
    def encoding(self) -> dict[str, "_Plain"]:
        return {name: _Plain(group) for name, group in self._source.groups.items()}

    @property
    def values(self) -> np.ndarray:
        return self._source[...]
