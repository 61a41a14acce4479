"""A stored run, made again for what its result does not hold."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.simulator import GIVEN_WAVES, Simulator
from hullwave.case.schema import Case
from hullwave.constants import HEAVE, MOTIONS
from hullwave.contract.context import attitude
from hullwave.contract.state import POSE, TIME, State
from hullwave.contract.wave_probe import wave_at
from hullwave.contract.waves import travel
from hullwave.dynamics.run import RUNNING
from hullwave.errors import InputError, warn
from hullwave.results.final_state import stored_waves
from hullwave.results.rerun import case_of

if TYPE_CHECKING:
    import xarray as xr

_STEPS_AT_ONCE = _WAVES_AT_ONCE = 2048
_ALIKE = 0.01  # of a motion's largest size
_LEAST = 1e-3  # in degrees, or in hundredths of the draught: below this a motion is not compared


class Replay:
    """The result's case in the result's sea. It keeps no record, so its memory does not grow."""

    def __init__(self, result: "xr.Dataset", case: Case | None = None) -> None:
        if result.attrs["kind"] != "simulation" or not result.sizes.get("time"):
            raise InputError("This needs the result of a simulation, with at least one step.")
        case, waves = case or case_of(result), stored_waves(result)
        if waves is None and GIVEN_WAVES in json.loads(result.attrs["warnings"]):
            raise InputError("This result's waves were given from Python, and it has lost its group 'setup'.")
        self._result, self._simulator = result, Simulator(case, waves=waves)
        self._run = run = self._simulator._run
        self.time_step, self.ship = run.time_step, run.problem.ship

    def elevation(self, line: np.ndarray) -> np.ndarray:
        """The incident sea at this instant, on the square grid that has these distances from G along each earth axis.

        Every linear wave is summed. Its phase is a part in x plus a part in y, so the sum is a product. What a theory
        of steep waves adds is the run's own.
        """
        problem, state = self._run.problem, self._run.forces.state(short_waves=False)
        waves, found = problem.waves, np.zeros((len(line), len(line)))
        x, y = line + (np.array([state.x, state.y]) - state.t * np.array(self.ship.current))[:, None]
        number = waves.wave_number * travel(waves.direction)
        for first in range(0, len(waves), _WAVES_AT_ONCE):
            some = slice(first, first + _WAVES_AT_ONCE)
            phase = waves.frequency[some] * state.t + waves.phase[some] - np.outer(x, number[0, some])
            across = np.exp(-1j * np.outer(number[1, some], y))
            found += state.ramp * (waves.amplitude[some] * np.exp(1j * phase) @ across).real
        if problem.case.water.wave_theory != "linear":
            points = np.tensordot(
                np.array(attitude(state))[:2], np.meshgrid(line, line, indexing="ij"), (0, 0)
            )
            found += wave_at(state, *points).elevation
            found -= wave_at(state._replace(hull=state.hull[:0]), *points).elevation
        return found

    def frames(
        self, steps: Sequence[int], progress: Callable[[float], None] | None
    ) -> Iterator[tuple[State, "xr.Dataset"]]:
        """The state and the hull's pressure at each of these steps. A run that differs from its record is warned of."""
        simulator, run, time = self._simulator, self._run, self._result["time"].values
        first, last = np.searchsorted(time, np.array([steps[0], steps[-1]]) * self.time_step)
        rows = slice(max(first - 1, 0), last + 1)
        time, stored = time[rows], np.array([self._result[name][rows].values for name in MOTIONS[HEAVE:]])
        stored[0] *= 100 / self.ship.draught
        units, apart = np.r_[100 / self.ship.draught, np.degrees([1.0] * 3)], np.zeros(4)

        def compare(made: np.ndarray) -> None:
            made = made[(made[:, TIME] >= time[0]) & (made[:, TIME] <= time[-1])]
            for motion, values in enumerate(stored if len(made) else ()):
                again = units[motion] * made[:, POSE + HEAVE + motion]
                apart[motion] = np.abs(again - np.interp(made[:, TIME], time, values)).max(
                    initial=apart[motion]
                )

        for number, step in enumerate(steps):
            while run.step < step and run.status == RUNNING:
                simulator._advance(min(step, run.step + _STEPS_AT_ONCE), compare)
                simulator._recording.go_back(None)
            if run.step < steps[0]:
                raise InputError("The run ended before the first frame when it was made again.")
            if run.step < step:
                warn(
                    f"Made again, the run ended at t = {run.step * self.time_step:g} s, before its record does."
                )
                break
            yield simulator.state, simulator.hull_pressure()
            if progress:
                progress((number + 1) / len(steps))
        if run.step % run.problem.case.run.output_every == 0:
            compare(run.row[None])
        shares = apart / np.maximum(np.abs(stored).max(axis=1), _LEAST / _ALIKE)
        if shares.max() > _ALIKE:
            warn(
                f"Made again, the run differs from its record by {shares.max():.0%} of its largest "
                f"{MOTIONS[HEAVE + shares.argmax()]}. The frames show the new run. The case, a model or Hullwave "
                "has changed, the run was steered from Python, or it is chaotic and this is another kind of processor."
            )
