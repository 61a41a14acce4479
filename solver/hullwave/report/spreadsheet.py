"""A dataset as a CSV file."""

import csv
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.files import replacing
from hullwave.report.source import opened_for
from hullwave.results.file import writing

if TYPE_CHECKING:
    import xarray as xr

_ROWS_AT_ONCE = 8192
_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")


def write_csv(result: "xr.Dataset | str | Path", path: str | Path) -> None:
    """Write a dataset, or a result file, as a CSV table."""
    dataset = opened_for(result, Path(path))
    rows = _by_time(dataset) if dataset.attrs["kind"] == "simulation" else _by_value(dataset)
    with (
        writing(path),
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8", newline="") as file,
    ):
        # All text is quoted, so that a reader which splits at semicolons or tabs keeps a name whole too.
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)


def _by_time(result: "xr.Dataset") -> Iterator[list[Any]]:
    names = ["time", *(str(name) for name in result.data_vars if result[name].dims == ("time",))]
    headings = [_heading(name, result[name].attrs.get("units")) for name in names]
    for name, array in result.data_vars.items():
        if array.ndim > 1 and array.dims[0] == "time" and name != "force":
            names.append(str(name))
            axes = [
                array[axis].values if name == "work" else range(array.sizes[axis]) for axis in array.dims[1:]
            ]
            places = (".".join(map(str, index)) for index in product(*axes))
            headings += [_heading(f"{name}.{place}", array.attrs.get("units")) for place in places]
    if "force" in result:
        names.append("force")
        headings += [
            _heading(f"force.{model}.{component}", "N" if component in MOTIONS[:3] else "N m")
            for model in result["model"].values
            for component in result["component"].values
        ]
    yield headings
    for start in range(0, result.sizes["time"], _ROWS_AT_ONCE):
        part = result.isel(time=slice(start, start + _ROWS_AT_ONCE))
        yield from np.hstack([part[name].values.reshape(part.sizes["time"], -1) for name in names]).tolist()


def _by_value(dataset: "xr.Dataset") -> Iterator[list[Any]]:
    axes = {axis: [_cell(value) for value in dataset[axis].values.tolist()] for axis in dataset.sizes}
    headings = [_heading(str(axis), dataset[axis].attrs.get("units")) for axis in axes]
    yield ["variable", *headings, "value", "units"]
    for name, variable in dataset.variables.items():
        if name in axes:
            continue
        units = variable.attrs.get("units_in_words", variable.attrs.get("units", ""))
        title, units = _cell(str(name)), _cell(str(units))
        for index, value in zip(np.ndindex(variable.shape), variable.values.ravel().tolist(), strict=True):
            place = {axis: axes[axis][at] for axis, at in zip(variable.dims, index, strict=True)}
            yield [title, *(place.get(axis, "") for axis in axes), _cell(value), units]


def _heading(name: str, units: str | None) -> str:
    return _cell(name if units in (None, "", "1") else f"{name} [{units}]")


def _cell(value: Any) -> Any:
    """A spreadsheet takes what follows an apostrophe as text."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_STARTS_A_FORMULA) else value
