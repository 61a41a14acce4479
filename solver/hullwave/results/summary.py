"""The few numbers that describe a run."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.results.budget import settled_from
from hullwave.results.transient import transient

if TYPE_CHECKING:
    import xarray as xr

HEADLINES = {
    "max_roll": ("Largest roll", "°"),
    "roll_amplitude": ("Final roll amplitude", "°"),
    "roll_period": ("Roll period", "s"),
    "natural_roll_period": ("Natural roll period", "s"),
    "encounter_period": ("Encounter period", "s"),
    "peak_encounter_period": ("Peak encounter period", "s"),
    "onset_time": ("Onset of roll", "s"),
}
STATISTICS: dict[str, Callable[..., Any]] = {"mean": np.mean, "std": np.std, "min": np.min, "max": np.max}
CALM = "calm water"
_ONSET = 5.0  # degrees
_SMOOTHING = 0.04  # of the mean frequency
_QUIET = 1e-4  # degrees: below this there is only rounding


def summarise(result: "xr.Dataset") -> dict[str, Any]:
    """What `hullwave run --json` prints, in degrees and seconds. What the run does not show is None.

    `roll_amplitude` is the mean of half the peak-to-peak roll. It is taken over the last fifth of the run, or over
    the last four swings if those take longer.
    `roll_period` is the mean over the last half of the swings that are at least a tenth of the largest.
    `onset_time` is when roll first exceeds both 5° and one and a half times the initial heel.
    `figures` has the last value of each output that a model lists in its `figures`, such as a turn's advance.
    `statistics` has the `mean`, `std`, `min` and `max` of each motion after the ramp, in metres and degrees.
    If those hold a transient of roll, `transient` says so in a sentence, and it lasts at least to `transient_end`.
    `peak_encounter_period` is where the spectrum of the waves that the ship met after the ramp has its peak.
    """
    time, roll = result["time"].values, result["roll"].values
    times, peaks = turning_points(time, roll)
    beyond = np.flatnonzero(np.abs(roll) > np.maximum(_ONSET, 1.5 * np.abs(roll[:1])))
    attributes, heading = result.attrs, float(result.attrs.get("heading", 180))
    in_waves = attributes["encounter_period"] or (
        "wave_elevation" in result and result["wave_elevation"].values.any()
    )
    first = int(np.searchsorted(time, settled_from(result))) if len(time) and "ramp" in attributes else 0
    sentence, end = transient(time, roll, (times, peaks), first, attributes.get("ramp", 0.0) * bool(in_waves))
    waves = result["wave_elevation"].values[first:] if "wave_elevation" in result else np.zeros(0)
    return {
        "status": attributes["status"],
        "capsized": attributes["status"] == "capsized",
        "max_roll": largest(roll, peaks),
        "roll_amplitude": final_amplitude(time, times, peaks),
        "roll_period": _period(times, peaks),
        "natural_roll_period": float(attributes["natural_roll_period"]) or None,
        "encounter_period": float(attributes["encounter_period"]) or None,
        "peak_encounter_period": peak_period(time[first:], waves),
        "onset_time": float(time[beyond[0]]) if len(beyond) else None,
        "duration": float(time[-1]) if len(time) else 0.0,
        "panels": int(attributes["panels"]),
        "time_step": float(attributes["time_step"]),
        "heading": heading,
        "heading_words": heading_in_words(heading) if in_waves else CALM,
        "statistics": _statistics(result, first),
        "transient": sentence,
        "transient_end": end,
        "figures": {name: _last(result[name].values) for name in json.loads(attributes.get("figures", "[]"))},
        "warnings": json.loads(attributes["warnings"]),
    }


def heading_in_words(heading: float) -> str:
    """The waves' direction of travel in degrees, as a seaman would say it."""
    angle = (heading + 180) % 360 - 180
    if not 15 < abs(angle) < 165:
        return "following seas" if abs(angle) < 90 else "head seas"
    kind = "stern quartering" if abs(angle) < 75 else "beam" if abs(angle) <= 105 else "bow"
    return f"{kind} seas from {'starboard' if angle > 0 else 'port'}"


def peak_period(time: np.ndarray, values: np.ndarray) -> float | None:
    """That of the smoothed spectrum. None unless the record holds three such periods, with three samples in each."""
    if len(values) < 9 or not np.isfinite(values).all() or not np.ptp(values):
        return None
    count, step = len(values), time[1] - time[0]
    size = max(2 * count, 2**15)
    ends = np.sin(
        np.pi / 2 * np.clip(np.minimum(np.arange(count), np.arange(count)[::-1]) / (0.2 * count), 0, 1)
    )
    power = np.abs(np.fft.rfft((values - values.mean()) * ends**2, 2 * size)) ** 2
    frequency = np.fft.rfftfreq(2 * size, step)
    # A Gaussian window on the autocorrelation smooths the spectrum by a Gaussian.
    lag = step * np.minimum(np.arange(2 * size), np.arange(2 * size, 0, -1))
    width = 2 * np.pi * _SMOOTHING * (frequency @ power) / power.sum()
    peak = frequency[np.fft.rfft(np.fft.irfft(power) * np.exp(-0.5 * (width * lag) ** 2)).real.argmax()]
    return float(1 / peak) if 3 / (count * step) <= peak <= 1 / (3 * step) else None


def _statistics(result: "xr.Dataset", first: int) -> dict[str, dict[str, float | None]]:
    records = {motion: result[motion].values[first:] for motion in MOTIONS if motion in result}
    return {
        motion: {name: float(of(values)) if len(values) else None for name, of in STATISTICS.items()}
        for motion, values in records.items()
    }


def _last(values: np.ndarray) -> float | None:
    return float(values[-1]) if len(values) and np.isfinite(values[-1]) else None


def turning_points(time: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The time and value of the extreme in each excursion from the mean, refined by a parabola."""
    if len(values) < 3:
        return np.zeros(0), np.zeros(0)
    # The later mean, since a ship may settle at a steady heel.
    away = values - values[len(values) // 2 :].mean()
    starts = np.r_[0, np.flatnonzero(np.diff(away > 0)) + 1]
    extreme = np.repeat(np.maximum.reduceat(np.abs(away), starts), np.diff(np.r_[starts, len(away)]))
    at = np.flatnonzero(np.abs(away) == extreme)
    at = at[np.unique(np.searchsorted(starts, at, side="right"), return_index=True)[1]]
    at = at[(at > 0) & (at < len(values) - 1)]
    slope, bend = (values[at + 1] - values[at - 1]) / 2, values[at + 1] - 2 * values[at] + values[at - 1]
    # Just after a jump the record bends sharply both ways, and a parabola would overshoot.
    earlier = values[at] - 2 * values[at - 1] + values[np.maximum(at - 2, 0)]
    is_smooth = (bend != 0) & ((earlier * bend > -0.8 * bend**2) | (at < 2))
    shift = np.divide(-slope, bend, out=np.zeros(len(at)), where=is_smooth)
    return time[at] + shift * (time[at] - time[at - 1]), values[at] + slope * shift / 2


def largest(values: np.ndarray, peaks: np.ndarray) -> float:
    """The greatest size in a record, or at its turning points between the samples."""
    return float(max(np.abs(values).max(initial=0), np.abs(peaks).max(initial=0)))


def final_amplitude(time: np.ndarray, times: np.ndarray, peaks: np.ndarray) -> float:
    """From a record's turning points: the mean half swing over its last fifth, and at least its last four swings."""
    if len(peaks) < 2:
        return 0.0
    late = max(int((times[1:] >= 0.8 * time[-1]).sum()), 4)
    return float(np.abs(np.diff(peaks))[-late:].mean()) / 2


def _period(times: np.ndarray, peaks: np.ndarray) -> float | None:
    swings = np.abs(np.diff(peaks)) / 2
    large = np.flatnonzero(swings >= max(0.1 * swings.max(initial=0), _QUIET))
    # An even number of swings, so that a lopsided roll does not bias the mean.
    count = min(max(len(large) // 4 * 2, 2), len(large))
    return 2 * float(np.diff(times)[large[-count:]].mean()) if count else None
