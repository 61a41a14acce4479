"""How far a run's answer moves with a finer mesh, time step and sections."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hullwave.analyses.simulate import simulate
from hullwave.case.schema import Case
from hullwave.discovery.choices import choose_models
from hullwave.errors import warn
from hullwave.results.summary import summarise
from hullwave.statics.ship import load_ship
from hullwave_hulls.limits import MOST_PANELS

if TYPE_CHECKING:
    import xarray as xr

_TOLERANCE = 0.02
# A motion below this, in degrees or in metres for each 100 m of ship, is taken to have died out.
_NEGLIGIBLE = 0.01


def check_convergence(
    case: Case, result: "xr.Dataset | None" = None, *, progress: Callable[[float], None] | None = None
) -> dict[str, Any]:
    """Repeat a case with twice the panels, half the time step and twice the sections, one at a time.

    If stage 1 has its own grids, they are refined too. Pass the case's `result` if you already have it. Each
    refinement reports its `setting`, the `refined` value, the resulting `figures` and their relative `changes`. The
    run is `converged` if no figure changes by more than 2 %.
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
    found, same_ending = {}, True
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
        }
        same_ending &= status == result.attrs["status"]
        if progress:
            progress(done / len(refinements))
    largest, name, figure = max(
        (abs(v), name, k) for name in found for k, v in found[name]["changes"].items()
    )
    converged = same_ending and largest <= _TOLERANCE
    if not converged:
        moved = f"refining the {name.replace('_', ' ')} moves {figure} by {largest:.1%}"
        warn(
            f"The run has not converged: {moved if same_ending else 'a refined run ends differently'}. Near a "
            "threshold, or in an irregular sea, a single run is naturally this sensitive. In "
            "that case, compare ensembles."
        )
    return {"figures": base, "refinements": found, "largest_change": largest, "converged": converged}


def _of_stage_one(case: Case) -> dict[str, tuple[str, Any, Any]]:
    """The refinement that a source of stage 1 offers for grids of its own."""
    choices = choose_models(case)
    offered = getattr(choices.hydrodynamics(load_ship(case, choices.registry)), "refinement", None)
    if offered is None:
        return {}
    key, factor = offered
    setting = choices.hydrodynamics.keys[key]
    return {"grids": (f"hydrodynamics.{key}", setting, setting * factor)}


def _figures(result: "xr.Dataset") -> dict[str, float]:
    summary = summarise(result)
    later = {name: result[name].values[result.sizes["time"] // 2 :] for name in ("heave", "pitch")}
    spreads = {f"{name}_std": float(values.std()) for name, values in later.items()}
    return {name: summary[name] for name in ("max_roll", "roll_amplitude")} | spreads
