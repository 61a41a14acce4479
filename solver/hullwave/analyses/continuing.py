"""Going on from the end of a stored result."""

import json
import math
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.simulator import GIVEN_WAVES, Simulator
from hullwave.case.schema import Case
from hullwave.contract.waves import Voyage, Waves
from hullwave.dynamics.run import RUNNING, Run
from hullwave.errors import InputError, collecting, warn
from hullwave.results.dataset import case_attributes
from hullwave.results.final_state import differences, stored_state, what_decides
from hullwave.sea.correlation import autocorrelation

if TYPE_CHECKING:
    import xarray as xr

_FEW = 8  # components: such a sea is meant to repeat
_APART, _ALIKE = 0.1, 0.3  # envelopes of the autocorrelation


def continued(case: Case, earlier: "xr.Dataset") -> tuple[Simulator, "xr.Dataset"]:
    """A simulator at the result's end, and the result's record before that instant."""
    state, waves, objects = stored_state(earlier)
    if state.status not in (RUNNING, "completed"):
        raise InputError(f"That run cannot go on. {state.message}")
    simulator = Simulator(case, waves=waves)
    run, notes = simulator._run, simulator._notes
    notes.remove(GIVEN_WAVES)
    now = case_attributes(run, [])
    if keys := differences(what_decides(earlier.attrs), what_decides(now)):
        raise InputError(
            f"The result is of another case: it differs in {keys}. Only run.duration may change when a run goes on."
        )
    if not run.fits(state) or objects != run.forces.plain.size:
        raise InputError(
            "The result cannot be continued: its models, or Hullwave, have changed since it was made."
        )
    with collecting(notes):
        then = json.loads(earlier.attrs["plugins"])
        for origin, version in json.loads(now["plugins"]).items():
            if then.get(origin, version) != version:
                warn(
                    f"{origin} was at version {then[origin]} for the first part of this record, and then {version}."
                )
        if run.problem.duration > json.loads(earlier.attrs["case"])["run"]["duration"]:
            _check_covered(run, waves)
        run.restore(state)
    if run.status != RUNNING:
        raise InputError(
            f"The result already reaches t = {run.step * run.time_step:g} s. To go on, raise run.duration from "
            f"{run.problem.duration:g} s."
        )
    notes += [note for note in json.loads(earlier.attrs["warnings"]) if note not in notes]
    kept = int(np.searchsorted(earlier["time"].values, (run.step - 0.5) * run.time_step))
    return simulator, earlier.isel(time=slice(kept))


def _check_covered(run: Run, waves: Waves) -> None:
    """Refuse a duration within which the stored sea repeats, or for which its source has no record."""
    problem = run.problem
    with collecting([]):
        drawn = problem.choices.sea(Voyage(problem.duration, problem.speed, problem.case.run.realisation))
    if len(waves) <= _FEW or not waves.variance:
        return
    step = 0.5 / waves.mean_frequency
    size = np.abs(autocorrelation(waves, problem.speed, step, math.ceil(problem.duration / step) + 1))
    # Components at random frequencies never repeat, but always leave some likeness.
    chance = 4 * np.linalg.norm(waves.amplitude**2) / (2 * waves.variance)
    again = np.flatnonzero((size > min(max(_ALIKE, chance), 0.8)) & (np.cumsum(size < _APART) > 0))
    is_measured = waves.seed is None and np.array_equal(drawn.amplitude, waves.amplitude)
    if len(again) and not is_measured:
        raise InputError(
            f"The stored sea starts to repeat after {again[0] * step:.0f} s, within run.duration = "
            f"{problem.duration:g} s. Lower that, or start again with the whole duration, and stop early with `until`."
        )
