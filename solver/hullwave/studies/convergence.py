"""How far a run's answer moves with a finer mesh, time step and sections."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.analyses.simulate import simulate
from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, MOTIONS
from hullwave.discovery.choices import TERMS, choose_models
from hullwave.errors import warn
from hullwave.results.summary import summarise
from hullwave.statics.ship import load_ship
from hullwave_hulls.limits import MOST_PANELS

if TYPE_CHECKING:
    import xarray as xr

_TOLERANCE = 0.02
# A motion below this, in degrees or in metres for each 100 m of ship, is taken to have died out.
_NEGLIGIBLE = 0.01
_LEAST_LOAD, _LEAST_SHARE = 1e-6, 0.02  # of the ship's weight, and of a model's largest load


def check_convergence(
    case: Case, result: "xr.Dataset | None" = None, *, progress: Callable[[float], None] | None = None
) -> dict[str, Any]:
    """Repeat a case with twice the panels, half the time step and twice the sections, one at a time.

    If stage 1 has its own grids, they are refined too. Pass the case's `result` if you already have it. Each
    refinement reports its `setting`, the `refined` value, the resulting `figures` and their relative `changes`. Its
    `model_changes` are those of the `peak` and the `std` of every output and load of the case's models. The run is
    `converged` if nothing changes by more than 2 %. `largest_figure` names what changed most.
    """
    result = simulate(case) if result is None else result
    step, panels = float(result.attrs["time_step"]), int(result.attrs["panels"])
    refinements = {
        "mesh": ("hull.panels", panels, min(2 * panels, MOST_PANELS)),
        "time_step": ("run.time_step", step, step / 2),
        "sections": ("hull.sections", case.hull.sections, 2 * case.hull.sections - 1),
    }
    refinements |= _of_stage_one(case)
    base = _figures(result)
    floors = dict.fromkeys(base, _NEGLIGIBLE) | {
        "heave_std": _NEGLIGIBLE * result.encoding["setup"]["lpp"].item() / 100
    }
    found, same_ending, channels = {}, True, _of_models(case, result)
    for done, (name, (key, setting, refined)) in enumerate(refinements.items(), 1):
        finer = simulate(case.updated({"run.time_step": step, key: refined}))
        figures = _figures(finer)
        changes = {k: (figures[k] - base[k]) / max(base[k], figures[k], floors[k]) for k in base}
        status = finer.attrs["status"]
        found[name] = {
            "setting": setting,
            "refined": refined,
            "status": status,
            "figures": figures,
            "changes": changes,
            "model_changes": _changes(channels, _of_models(case, finer)),
        }
        same_ending &= status == result.attrs["status"]
        if progress:
            progress(done / len(refinements))
    largest, name, figure = max(
        (abs(v), name, k)
        for name in found
        for k, v in (found[name]["changes"] | found[name]["model_changes"]).items()
    )
    converged = same_ending and largest <= _TOLERANCE
    if not converged:
        moved = f"refining the {name.replace('_', ' ')} moves {figure} by {largest:.1%}"
        warn(
            f"The run has not converged: {moved if same_ending else 'a refined run ends differently'}. Near a "
            "threshold, or in an irregular sea, a single run is naturally this sensitive. In "
            "that case, compare ensembles."
        )
    return {
        "figures": base,
        "refinements": found,
        "largest_change": largest,
        "largest_figure": figure,
        "converged": converged,
    }


def _of_stage_one(case: Case) -> dict[str, tuple[str, Any, Any]]:
    """The refinement that a source of stage 1 offers for grids of its own."""
    choices = choose_models(case)
    offered = getattr(choices.hydrodynamics(load_ship(case, choices.registry)), "refinement", None)
    if offered is None:
        return {}
    key, factor = offered
    setting = choices.hydrodynamics.keys[key]
    return {"grids": (f"hydrodynamics.{key}", setting, setting * factor)}


def _of_models(case: Case, result: "xr.Dataset") -> dict[str, tuple[float, float]]:
    """The peak and the deviation of each output and load, each with the size below which it does not matter."""
    ship = {name: result.encoding["setup"][name].item() for name in ("lpp", "beam", "mass")}
    least, levers = (
        _LEAST_LOAD * GRAVITY * ship["mass"],
        np.array([1, 1, 1, ship["beam"], ship["lpp"], ship["lpp"]]),
    )
    length, time = _NEGLIGIBLE * ship["lpp"] / 100, (ship["lpp"] / GRAVITY) ** 0.5
    floors = {
        "N": least,
        "N m": least * ship["beam"],
        "m": length,
        "m/s": length / time,
        "m/s2": length / time**2,
    }
    floors |= {"degree": _NEGLIGIBLE, "degree/s": _NEGLIGIBLE / time}
    tables = [table.lower() if table.lower() in TERMS else table for table in (*case.forces, *case.observers)]
    series = {
        str(name): (channel.values, floors.get(channel.attrs["units"], 1e-12))
        for name, channel in result.data_vars.items()
        if channel.dims[:1] == ("time",) and str(name).startswith(tuple(f"{table}_" for table in tables))
    }
    for table in (table for table in result["model"].values.tolist() if table in tables):
        loads = result["force"].sel(model=table).values
        floor = max(least, _LEAST_SHARE * float((loads.std(axis=0) / levers).max()))
        series |= {f"force.{table}.{m}": (loads[:, n], floor * levers[n]) for n, m in enumerate(MOTIONS)}
    figures: dict[str, tuple[float, float]] = {}
    for name, (values, floor) in series.items():
        if len(known := values[np.isfinite(values)]):
            peak = float(np.abs(known).max())
            figures |= {f"{name} peak": (peak, floor), f"{name} std": (known.std(), max(floor, 1e-3 * peak))}
    return figures


def _changes(base: dict[str, tuple[float, float]], finer: dict[str, tuple[float, float]]) -> dict[str, float]:
    return {
        name: float((finer[name][0] - value) / max(value, finer[name][0], floor))
        for name, (value, floor) in base.items()
        if name in finer
    }


def _figures(result: "xr.Dataset") -> dict[str, float]:
    summary = summarise(result)
    later = {name: result[name].values[result.sizes["time"] // 2 :] for name in ("heave", "pitch")}
    spreads = {f"{name}_std": float(values.std()) for name, values in later.items()}
    return {name: summary[name] for name in ("max_roll", "roll_amplitude")} | spreads
