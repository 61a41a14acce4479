"""An ensemble: its records side by side, its rates of exceedance, and its distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from hullwave.plots.figures import BLUE, GREY, RED, label, new_figure, study_notes
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr


def draw(dataset: "xr.Dataset") -> Figure:
    """Bands are 95 % intervals across the records."""
    count, seconds = dataset.sizes["realisation"], dataset.attrs["record_duration"]
    figure = new_figure(f"{dataset.attrs['hull_name']}: {count} records of {seconds:.5g} s", 10, 7)
    (largest, spread), (rates, shape) = figure.subplots(2, 2)
    _records(largest, dataset, "max_roll", "mean_max_roll")
    label(largest, "realisation", "largest roll (°)")
    _records(spread, dataset, "record_std", "roll_std")
    label(spread, "realisation", "standard deviation of roll (°)")

    seen, counted = (dataset.isel(level=dataset[name].values > 0) for name in ("peak_rate", "clusters"))
    rates.plot(seen["level"], seen["peak_rate"], ".--", color=GREY, label="peaks")
    rates.plot(counted["level"], counted["exceedance_rate"], ".-", color=BLUE, label="clusters of peaks")
    band = counted["level"], *counted["exceedance_rate_interval"].values.T
    if counted.sizes["level"] == 1:
        rates.vlines(*band, color=BLUE, alpha=0.2, linewidth=8)
    else:
        rates.fill_between(*band, color=BLUE, alpha=0.2, linewidth=0)
    if seen.sizes["level"]:
        rates.set_yscale("log")
    legend(rates)
    label(
        rates,
        "roll angle (°)",
        "rate of exceedance (1/h)",
        "" if seen.sizes["level"] else "No exceedance was counted",
    )

    below, angle = dataset["roll_distribution"].values, dataset["angle"].values
    inside = (below > 1e-12) & (below < 1 - 1e-12)
    deviations = np.array([-4, 4])
    gaussian = float(dataset["roll_mean"]) + float(dataset["roll_std"]) * deviations
    shape.plot(deviations, gaussian, "--", color=GREY, label="Gaussian of the same variance")
    shape.plot(ndtri(below[inside]), angle[inside], color=BLUE, label="all records")
    legend(shape)
    figures = float(dataset["excess_kurtosis"]), float(dataset["gaussian_distance"])
    label(shape, "Gaussian quantile", "roll (°)", "Excess kurtosis {:.2f}, distance {:.3f}".format(*figures))
    figure.supxlabel("\n".join(study_notes(dataset)), size=8)
    return figure


def _records(axes: Any, dataset: "xr.Dataset", each: str, pooled: str) -> None:
    capsized, numbers, values = (dataset[name].values for name in ("capsized", "realisation", each))
    axes.plot(numbers[~capsized], values[~capsized], "o", color=BLUE, markersize=4)
    if capsized.any():
        axes.plot(numbers[capsized], values[capsized], "X", color=RED, label="capsize")
    axes.axhline(float(dataset[pooled]), color=BLUE, linewidth=1, label="ensemble")
    if np.isfinite(bounds := dataset[f"{pooled}_interval"].values).all():
        axes.axhspan(*bounds, color=BLUE, alpha=0.2, linewidth=0)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.locator_params(axis="x", integer=True)
    legend(axes)
