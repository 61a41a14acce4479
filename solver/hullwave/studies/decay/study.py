"""A decay test, from its record to a dataset."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave import cache
from hullwave.analyses.decay.line import Decay, damping_ratio, fit_decay
from hullwave.analyses.decay.peaks import FEWEST_PEAKS, Peaks, find_peaks, free_decay
from hullwave.analyses.decay.record import Record, guess_unit, read_record
from hullwave.case.schema import Case
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import format_attributes, labelled

if TYPE_CHECKING:
    import xarray as xr

    from hullwave.studies.decay.calibration import Calibration

_REFERENCE = 5.0  # degrees: where the damping ratio is quoted


def decay(
    record: Any = None,
    case: Case | None = None,
    *,
    column: str | int | None = None,
    time_column: str | int | None = None,
    units: str | None = None,
    scale: float = 1.0,
    slope: float | None = None,
    intercept: float | None = None,
    amplitude: float | None = None,
    include: tuple[str, ...] | list[str] = (),
) -> "xr.Dataset":
    """The period and decrement line of a roll decay and, with a case, the b1 and b2 that reproduce the line.

    `record` is a table or result file, a result, or a pair (time, roll). `column`, `time_column`, `units`,
    `scale` and `include` are the options of `hullwave decay`. In place of a record, you may give the `slope` per
    degree and the `intercept`. They are matched from `amplitude` degrees (default 10) down to a quarter of that.
    """
    import xarray as xr

    if record is not None and (slope, intercept, amplitude) != (None, None, None):
        raise InputError("Give either a record, or a slope, an intercept and an amplitude, but not both.")
    if record is None and (slope is None or intercept is None or case is None):
        raise InputError("Give a record, or else a slope and an intercept to calibrate a case to.")
    if record is None and (column, time_column, units, scale) != (None, None, None, 1):
        raise InputError(
            "column, units and scale describe a record, but no record is given. Give one, or leave them out."
        )
    if include and case is None:
        raise InputError("`include` names forces of a case, but no case is given. Give one, or leave it out.")
    if not 0 < scale < math.inf:
        raise InputError(f"The scale is the ship's length over the model's, such as 68, not {scale:g}.")

    variables: dict[str, tuple] = {}
    attributes = format_attributes("decay")
    assumed: list[str] = []
    with collecting([]) as notes:
        measured = None
        if record is not None:
            read, measured = _measured(record, scale, column, units, time_column)
            slope, intercept = measured.slope, measured.intercept
            variables |= _variables("", read.time, read.roll, measured)
            attributes |= {"record": read.name, "scale": scale}
            assumed += read.assumed
        assert slope is not None and intercept is not None
        if case is not None:
            from hullwave.studies.decay.calibration import SOLVER_FORCES, Target, calibrate, target_of_line

            if measured is None:
                target = target_of_line(slope, intercept, 10.0 if amplitude is None else amplitude)
            else:
                target = Target(slope, intercept, measured.first_amplitude, len(measured.peaks))
            found = calibrate(case, target, tuple(include))
            _check_calibration(found, measured, slope, intercept, scale)
            variables |= _variables("simulated_", found.time, found.roll, found.decay)
            variables["b1"] = labelled((), found.b1, "N m s", "linear viscous roll damping")
            variables["b2"] = labelled((), found.b2, "N m s2", "quadratic viscous roll damping")
            attributes |= {
                "iterations": found.iterations,
                "speed": found.speed,
                "supplied": json.dumps(found.supplied),
            }
            if others := [n for n in case.forces if n not in include and n.lower() not in SOLVER_FORCES]:
                assumed.append(f"The numerical tests leave out the case's forces: {', '.join(others)}.")
    ratio = damping_ratio(slope * _REFERENCE + intercept)
    variables |= _line("", slope, intercept)
    variables["damping_ratio"] = labelled((), ratio, "1", "share of critical damping at an amplitude of 5°")
    attributes |= {"assumed": json.dumps(assumed), "warnings": json.dumps(notes)}
    return xr.Dataset(variables, attrs=attributes)


def _measured(source: Any, scale: float, *reading: Any) -> tuple[Record, Decay]:
    def analysed() -> tuple[Record, Decay]:
        return _analysed(read_record(source, *reading), scale)

    if isinstance(source, str | Path) and Path(source).is_file():
        return cache.recent(("decay", str(source), cache.file_key(Path(source)), scale, *reading), analysed)
    return analysed()


def _analysed(record: Record, scale: float) -> tuple[Record, Decay]:
    """The record in degrees and full-scale seconds, and its decay."""
    decays = free_decay(find_peaks(record.time, record.roll))
    decays = [peaks for peaks in decays if peaks.swings[-1] < 0.95 * peaks.swings[0] - 3 * peaks.noise]
    if not decays:
        raise InputError(
            f"{record.name} shows no free decay: that takes {FEWEST_PEAKS} peaks or more, evenly spaced, falling, "
            "clear of the noise, and with at least six samples to a period. Check that the column is roll."
        )
    peaks, assumed, degrees = decays[0], record.assumed, record.degrees
    if degrees is None:
        degrees, guess = guess_unit(record, float(peaks.swings[0]))
        assumed += (guess,)
    if (start := degrees * peaks.swings[0]) > 60:
        raise InputError(
            f"{record.name}: roll would start from {start:.0f}°. Check its units and its column."
        )
    if any(other.swings.sum() > 0.25 * peaks.swings.sum() for other in decays[1:]):
        warn(
            f"{record.name} holds several tests, or one that was disturbed. Only {peaks.time[0]:.4g} to "
            f"{peaks.time[-1]:.4g} s is used."
        )
    slower = math.sqrt(scale)
    found = fit_decay(Peaks(slower * peaks.time, degrees * peaks.value, degrees * peaks.noise))
    least, most = found.amplitude.min(), found.amplitude.max()
    if len(peaks) < 6 or least > 0.75 * most:
        warn(
            f"{record.name} has only {len(peaks)} free peaks, from {most:.3g}° to {least:.3g}°, which is too "
            "little to tell the slope from the intercept well."
        )
    if found.slope * least + found.intercept > 1.5 * (found.slope * most + found.intercept):
        warn(
            f"In {record.name} the decrement grows as roll dies away. See in the plot whether it was disturbed."
        )
    if (error := found.uncertainty(_REFERENCE)) > 0.05:
        warn(
            f"The noise in {record.name} leaves the damping ratio at 5° uncertain by "
            f"{error:.0%} (one standard deviation)."
        )
    if not least / 1.5 <= _REFERENCE <= 1.5 * most:
        warn(f"The decay runs from {most:.3g}° to {least:.3g}°, so the damping ratio at 5° is extrapolated.")
    return Record(record.name, slower * record.time, degrees * record.roll, 1.0, assumed), found


def _check_calibration(
    found: "Calibration", measured: Decay | None, slope: float, intercept: float, scale: float
) -> None:
    if measured is not None and abs(math.log(slower := found.decay.period / measured.period)) > 0.1:
        cause = "Check loading.roll_period, and that the case has the loading of the test."
        if not 0.6 < slower < 1.7:
            cause = (
                f"It probably lacks its scale: `scale` (--scale) {scale * slower**2:.3g} would match them."
            )
        warn(
            f"The record's period is {measured.period:.4g} s, and the case's {found.decay.period:.4g} s. {cause} "
            "The decrement line does not depend on the period, so the calibration goes ahead."
        )
    if intercept < 0:
        warn("The intercept is negative, so with this damping a small roll grows by itself.")
    elif found.b1 < 0:
        warn(
            "The intercept is below what potential flow alone gives this hull. A negative b1 is used to match "
            "it, which is valid only near the natural period."
        )
    if slope < 0 and -intercept / slope < 90:
        warn(f"The slope is negative, so this damping vanishes at a roll of {-intercept / slope:.0f}°.")


def _line(prefix: str, slope: float, intercept: float) -> dict[str, tuple]:
    return {
        f"{prefix}slope": labelled((), slope, "1/degree", "slope of the decrement line"),
        f"{prefix}intercept": labelled((), intercept, "1", "intercept of the decrement line"),
    }


def _variables(prefix: str, time: np.ndarray, roll: np.ndarray, found: Decay) -> dict[str, tuple]:
    along, peak, half_cycle = (prefix + name for name in ("time", "peak", "half_cycle"))
    # Copies, since the originals are cached.
    variables = {
        "time": labelled(along, time.copy(), "s", "time"),
        "roll": labelled(along, roll.copy(), "degree", "roll"),
        "peak_time": labelled(peak, found.peaks.time.copy(), "s", "time of each peak of the free decay"),
        "peak_roll": labelled(peak, found.peaks.value.copy(), "degree", "roll at each peak"),
        "amplitude": labelled(half_cycle, found.amplitude.copy(), "degree", "mean amplitude"),
        "decrement": labelled(half_cycle, found.decrement.copy(), "1", "loss of amplitude over its mean"),
        "offset": labelled((), float(found.offset.mean()), "degree", "mean heel"),
        "period": labelled((), found.period, "s", "roll period"),
    }
    return {prefix + name: v for name, v in variables.items()} | _line(prefix, found.slope, found.intercept)
