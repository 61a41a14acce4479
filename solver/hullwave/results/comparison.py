"""Several runs in one dataset."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.errors import InputError
from hullwave.results.budget import mean_variables, settled_from, whole_cycles_from
from hullwave.results.labels import format_attributes, labelled
from hullwave.results.summary import summarise

if TYPE_CHECKING:
    import xarray as xr

FIGURES = {
    "max_roll": ("degree", "largest roll"),
    "roll_amplitude": ("degree", "final roll amplitude"),
    "roll_period": ("s", "roll period"),
    "onset_time": ("s", "onset of roll"),
    "duration": ("s", "time simulated"),
    "time_step": ("s", "time step"),
}
_TEXTS = {"status": "how the run ended", "message": "why", "case": "resolved case", "plugins": "versions"}
_MOST_VALUES = 500_000_000


def side_by_side(results: Mapping[str, "xr.Dataset"]) -> "xr.Dataset":
    """Records on the finest of their time axes, NaN past their ends; and figures from each one's own steps."""
    import xarray as xr

    runs = list(results.values())
    if short := [name for name, run in results.items() if not run.sizes["time"]]:
        raise InputError(f"{short[0]} holds no time step, so there is nothing to compare.")
    time = _common_time(runs)
    models = list(dict.fromkeys(model for run in runs for model in run["model"].values.tolist()))
    if len(time) * len(runs) * (6 * len(models) + 24) > _MOST_VALUES:
        raise InputError(
            "These runs are too long to compare in memory. Shorten them, or raise run.output_every."
        )

    variables: dict[str, Any] = {
        "variant": labelled("variant", list(results), "1", "variant"),
        "time": labelled("time", time, "s", "time"),
        "model": labelled("model", models, "1", "source of the load"),
        "component": labelled("component", list(MOTIONS), "1", "component of the load"),
    }
    records = {name: run[name] for run in runs for name in run.data_vars if run[name].dims[:1] == ("time",)}
    records.pop("work", None)
    whole = [run.reindex(model=models) for run in runs]
    for name, like in records.items():
        shape = len(time), *(len(models) if axis == "model" else like.sizes[axis] for axis in like.dims[1:])
        values = [_resampled(run, name, time) if name in run else np.full(shape, np.nan) for run in whole]
        if any(each.shape != shape for each in values):  # an array whose size differs between the variants
            continue
        units = like.attrs.get("units_in_words", like.attrs["units"])
        variables[str(name)] = labelled(
            ("variant", *map(str, like.dims)), np.stack(values), units, like.long_name
        )
        for run in (run for run in runs[::-1] if name in run):
            variables |= {
                axis: run[axis].variable for axis in map(str, like.dims[1:]) if axis.endswith("station")
            }

    summaries, start = [summarise(run) for run in runs], max(map(settled_from, runs))
    for name, labels in FIGURES.items():
        variables[name] = labelled("variant", np.array([each[name] for each in summaries], float), *labels)
    # All are measured over the same time, except a run that ended before it.
    starts = [start if start < run["time"].values[-1] else 0.0 for run in runs]
    for name in MOTIONS:
        deviations = [
            float(run[name].sel(time=slice(t, None)).std()) for run, t in zip(runs, starts, strict=True)
        ]
        variables[f"{name}_std"] = labelled(
            "variant", deviations, records[name].units, f"standard deviation of {name}"
        )
    powers = [_mean_power(run, t).reindex(model=models) for run, t in zip(runs, starts, strict=True)]
    variables["mean_power"] = ("variant", "model"), np.array(powers), powers[0].attrs
    for name, meaning in _TEXTS.items():
        variables[name] = labelled(
            "variant", np.array([run.attrs[name] for run in runs], object), "1", meaning
        )

    attributes = format_attributes("comparison") | {
        "hull_name": ", ".join(dict.fromkeys(run.attrs["hull_name"] for run in runs)),
        "start": start,
        "same_waves": int(all(_same_waves(runs[0], run) for run in runs[1:])),
    }
    return xr.Dataset(variables, attrs=attributes)


def _mean_power(run: "xr.Dataset", start: float) -> "xr.DataArray":
    first = int(np.searchsorted(run["time"].values, whole_cycles_from(run, start)))
    return run[["model"]].assign(power=mean_variables(run, first)["mean_power"])["power"]


def _common_time(runs: list["xr.Dataset"]) -> np.ndarray:
    times = [run["time"].values for run in runs]
    step = min((time[1] - time[0] for time in times if len(time) > 1), default=1.0)
    first, last = min(time[0] for time in times), max(time[-1] for time in times)
    return first + step * np.arange(int((last - first) / step + 1e-6) + 1)


def _resampled(run: "xr.Dataset", name: Any, time: np.ndarray) -> np.ndarray:
    """Motions are smooth, and take a cubic; loads and outputs may jump, and take straight lines."""
    from scipy.interpolate import make_interp_spline

    own, values = run["time"].values, run[name].values
    resampled = np.full((len(time), *values.shape[1:]), np.nan)
    inside = (time > own[0] - 1e-9) & (time < own[-1] + 1e-9)
    if inside.sum() == len(own) and np.allclose(time[inside], own, rtol=1e-12):
        resampled[inside] = values
    elif len(own) > 1:
        smooth = name in (*MOTIONS, "wave_elevation") and len(own) > 3
        resampled[inside] = make_interp_spline(own, values, 3 if smooth else 1, check_finite=False)(
            time[inside]
        )
    return resampled


def _same_waves(first: "xr.Dataset", second: "xr.Dataset") -> bool:
    seas = [run.encoding.get("setup", {}) for run in (first, second)]
    names = "wave_frequency", "wave_amplitude", "wave_phase", "wave_direction"
    return all(
        name in seas[0] and name in seas[1] and np.array_equal(seas[0][name], seas[1][name]) for name in names
    )
