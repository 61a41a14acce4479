"""What each force of a run did, and what it cost."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import ROLL
from hullwave.errors import InputError, collecting, warn
from hullwave.results.cycles import ROWS_AT_ONCE, cycle_variables, velocities
from hullwave.results.labels import labelled
from hullwave.results.track import DIRECTIONS, along_track, course_of

if TYPE_CHECKING:
    import xarray as xr

    from hullwave.case.schema import Case

_CLOSED = 0.01


def force_budget(
    result: "xr.Dataset", case: "Case | None" = None, *, start: float | None = None
) -> "xr.Dataset":
    """Each force's `mean_power`, its mean `track_force`, and its `work` and `roll_work` in each cycle of roll.

    By component there are also `power`, `mean_load` and `load_std`. Power is the load times the total body velocity:
    negative where it takes energy from the ship. Means and cycles begin at `start` seconds. By default the cycles are
    those of the whole run, and the means begin where the ramp ends, or at zero if that is after half the run.
    In waves the means are then put off by up to two encounters, so that they are over whole cycles.
    With the run's `case`, a part of it is run again and timed, which adds `cpu_time` and `cpu_share`.
    """
    import xarray as xr

    if result.attrs.get("kind") != "simulation" or not result.sizes.get("time"):
        raise InputError("A budget of forces needs the result of a simulation, with at least one step.")
    time = result["time"].values
    if start is not None and not 0 <= start <= time[-1]:
        raise InputError(f"start = {start:g} s lies outside the run, which ends at {time[-1]:g} s.")
    first = int(
        np.searchsorted(time, whole_cycles_from(result, settled_from(result)) if start is None else start)
    )
    variables = mean_variables(result, first) | cycle_variables(result, start or 0.0)
    with collecting(json.loads(result.attrs.get("warnings", "[]"))) as notes:
        _warn_if_open(variables, "work" in result)
    if case is not None:
        from hullwave.dynamics.costs import step_costs

        costs = step_costs(case)
        seconds = np.array(list(costs.values()))
        variables |= {
            "part": labelled("part", list(costs), "1", "part of the time step"),
            "cpu_time": labelled("part", seconds, "s", "CPU time in each step"),
            "cpu_share": labelled("part", seconds / seconds.sum(), "1", "share of a step's CPU time"),
        }
    attributes = {name: result.attrs[name] for name in ("format_version", "conventions", "hull_name", "case")}
    attributes |= {
        "kind": "force_budget",
        "start": float(time[first]),
        "end": float(time[-1]),
        "warnings": json.dumps(notes),
    }
    return xr.Dataset(variables, {name: result[name] for name in ("model", "component")}, attributes)


def mean_variables(result: "xr.Dataset", first: int) -> dict[str, Any]:
    """The means from this row on."""
    time = result["time"].values
    weights, course = _trapezoid_weights(time[first:]), course_of(result)
    # Deviations are taken from the first row, since buoyancy's are small beside its mean.
    datum = result["force"][first].values
    mean, square, power = np.zeros((3, *datum.shape))
    track = np.zeros((len(datum), 3))
    for offset in range(0, len(weights), ROWS_AT_ONCE):
        part = result.isel(time=(rows := slice(first + offset, first + offset + ROWS_AT_ONCE)))
        weight, load = weights[offset : offset + ROWS_AT_ONCE], part["force"].values
        mean += np.tensordot(weight, load - datum, 1)
        square += np.tensordot(weight, (load - datum) ** 2, 1)
        power += np.tensordot(weight, load * velocities(part)[:, None], 1)
        track += np.tensordot(weight, along_track(part, course[rows], load[..., :3]), 1)
    whole = power.sum(axis=1)
    if "work" in result and len(weights) > 1:
        whole, power[:, ROLL] = (result["work"][-1].values - result["work"][first].values).T / np.ptp(
            time[first:]
        )

    both = "model", "component"
    return {
        "direction": labelled(
            "direction", list(DIRECTIONS), "1", "along the track, across it to port, and up"
        ),
        "track_force": labelled(("model", "direction"), track, "N", "mean force in the axes of the track"),
        "mean_power": labelled("model", whole, "W", "mean power given to the ship"),
        "power": labelled(both, power, "W", "mean power of each component"),
        "mean_load": labelled(both, datum + mean, "N or N m", "mean load in body axes at G"),
        "load_std": labelled(both, np.maximum(square - mean**2, 0) ** 0.5, "N or N m", "standard deviation"),
    }


def _warn_if_open(variables: dict[str, Any], has_work: bool) -> None:
    gaps = np.nan_to_num(np.abs([variables[name][1] for name in ("closure", "roll_closure")])).max(axis=0)
    if gaps.max(initial=0) > _CLOSED:
        cure = (
            "Lower run.time_step or run.output_every, unless the ship was moved from Python in that cycle."
            if has_work
            else "This result is from before version 0.3, and its work is summed over its rows. Run it again."
        )
        warn(
            f"The energy budget is out by up to {gaps.max():.1%} of its largest term, in the roll cycle that starts "
            f"at t = {variables['cycle_start'][1][gaps.argmax()]:.5g} s. {cure}"
        )


def settled_from(result: "xr.Dataset") -> float:
    """When statistics begin: at the end of the ramp, unless that would leave less than half the run."""
    ramp = float(result.attrs["ramp"])
    return ramp if 2 * ramp <= result["time"].values[-1] else 0.0


def whole_cycles_from(result: "xr.Dataset", earliest: float) -> float:
    """The time, soon after this one, at which the ship moves most nearly as it does at the end.

    Over part of a cycle, the energy that gravity and buoyancy merely store would pass for a mean power.
    """
    time = result["time"].values
    latest = earliest + min(2.2 * float(result.attrs["encounter_period"]), (time[-1] - earliest) / 3)
    first, last = np.searchsorted(time, [earliest, latest])
    if last - first < 2:
        return earliest
    distance = np.zeros(last - first)
    # Heave stores by far the most, since it lifts the whole weight.
    for name, weight in ("heave", 10), ("w", 1), ("pitch", 1), ("q", 1), ("roll", 1), ("p", 1):
        values = result[name][first:].values
        distance += (weight * (values[: len(distance)] - values[-1]) / (values.std() or 1)) ** 2
    return float(time[first + distance.argmin()])


def _trapezoid_weights(time: np.ndarray) -> np.ndarray:
    if len(time) == 1:
        return np.ones(1)
    return np.diff(np.r_[time[0], (time[1:] + time[:-1]) / 2, time[-1]]) / (time[-1] - time[0])
