"""One quantity of a dataset, on axes that the user gives."""

from typing import TYPE_CHECKING, Any

from hullwave.constants import MOTIONS
from hullwave.errors import InputError, suggestion
from hullwave.plots.figures import thinned
from hullwave.plots.marks import with_units
from hullwave.plots.rao import conditions_of
from hullwave.results.cycles import imposed_at
from hullwave.studies.compare.measured import channel_of

if TYPE_CHECKING:
    import xarray as xr

# For each kind of dataset: the quantity that is drawn by default, and the variable of which a motion is a part.
KINDS = {
    "simulation": ("roll", None),
    "comparison": ("roll", None),
    "sea": ("spectrum", None),
    "rao": ("roll", "amplitude"),
    "seakeeping": ("roll", "spectrum"),
    "coefficients": ("heave", "added_mass"),
}


def draw_on(axes: Any, dataset: "xr.Dataset", quantity: str | None = None, **style: Any) -> None:
    """Add its curves, in the axes' next colours. `style` is as for matplotlib's `plot`."""
    usual, by_motion = KINDS[dataset.attrs["kind"]]
    quantity = quantity or usual
    values = _values(dataset, quantity, by_motion)
    along = [name for name in values.dims if name not in ("variant", "speed", "heading")]
    if len(along) != 1:
        raise InputError(
            f"'{quantity}' is not a single curve. Select a part of it, and draw that with xarray."
        )
    curves: list[tuple[Any, Any]] = [
        (one["y"], own.get("label")) for one, own in conditions_of(values.to_dataset(name="y"))
    ]
    if "variant" in values.dims:
        curves = [(one, one["variant"].item()) for one in values]
    for curve, name in curves:
        ordered = curve.sortby(along)
        points = ordered[along[0]].values, ordered.values
        if along == ["time"]:
            points = thinned(*points, _jump(dataset, name))
        axes.plot(*points, **{"label": name or quantity} | style)
    if "channel" in dataset.dims and quantity in dataset["channel"]:
        axes.plot(
            dataset["measured_time"], dataset["measured"].sel(channel=quantity), "k.", ms=2, label="measured"
        )
    part = f"{quantity}: " if by_motion and quantity in MOTIONS else ""
    axes.set(xlabel=_words(values[along[0]]), ylabel=part + _words(values))


def _jump(dataset: "xr.Dataset", variant: str | None) -> float | None:
    if "variant" in dataset.dims:
        return imposed_at(dataset["case"].sel(variant=variant).item())
    return imposed_at(dataset.attrs["case"]) if dataset.attrs["kind"] == "simulation" else None


def _values(dataset: "xr.Dataset", quantity: str, by_motion: str | None) -> "xr.DataArray":
    if by_motion and quantity in MOTIONS:
        return dataset[by_motion].sel(
            {n: quantity for n in ("force", "motion") if n in dataset[by_motion].dims}
        )
    try:
        return channel_of(dataset, quantity)
    except (KeyError, ValueError):
        known = [*map(str, dataset.data_vars), *MOTIONS]
        raise InputError(f"There is no quantity '{quantity}'. {suggestion(quantity, known)}") from None


def _words(values: "xr.DataArray") -> str:
    units = values.attrs.get("units", "1")
    return with_units(values.long_name, "1" if "units_in_words" in values.attrs else units)
