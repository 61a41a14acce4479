"""The steady state of a simulation in a regular wave, as harmonics of the encounter frequency."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.analyses.simulate import simulate
from hullwave.binding.wiring import CORE_LOADS
from hullwave.case.schema import Case, starts_rolling
from hullwave.constants import MOTIONS, ROLL
from hullwave.contract.waves import Waves
from hullwave.errors import InputError, warn
from hullwave.results.summary import final_amplitude, turning_points

HARMONICS = (0.5, 1.0, 1.5, 2.0)
_STARTING_HEEL = 2.0  # degrees; from exactly upright, head seas can never start a roll


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The last third of a run."""

    motions: np.ndarray  # (HARMONICS, 6) complex amplitudes in metres and radians, with a crest at G at t = 0
    roll_dissipation: float  # W: the mean power that the case's own forces take from roll
    roll_amplitude: float  # degrees, as in a run's summary


def steady_state(case: Case, wave: Waves, *, rolling: bool) -> SteadyState | None:
    """Simulate the ship, held to its track, with roll as in the case or locked. None if it capsizes."""
    free = [motion for motion in case.run.free if rolling or motion != "roll"]
    changes = {"run.mode": "moored", "run.free": free, "run.output_every": 1}
    if not rolling:
        changes["prescribed.roll"] = None
    if "roll" not in free:
        changes |= {"initial": None, "run.initial_heel": None, "run.initial_roll_rate": None}
    elif not starts_rolling(case) and "roll" not in case.prescribed:
        changes["run.initial_heel"] = _STARTING_HEEL
    result = simulate(case.updated(changes), waves=wave)
    speed, time = result.attrs["speed"], result["time"].values
    place = f"at {speed:.3g} m/s in waves of {2 * math.pi / wave.wave_number[0]:.4g} m"
    if how := {"capsized": "capsizes", "grounded": "touches the bottom"}.get(result.attrs["status"]):
        warn(f"The ship {how} {place}, so it has no mean resistance there.")
        return None

    met = float(wave.encounter_frequency(speed)[0])
    cycles = math.floor(time[-1] / 3 * abs(met) / (4 * math.pi))
    if cycles < 2 or result.attrs["ramp"] > time[-1] / 3:
        raise InputError(f"The run is too short to settle {place}. Raise run.duration.")
    span = cycles * 4 * math.pi / abs(met)

    def window(end: float) -> np.ndarray:
        weights = np.sin(np.pi * np.clip((end - time) / span, 0, 1)) ** 2
        return weights / weights.sum()

    pose = np.array([result[motion].values for motion in MOTIONS]).T * np.repeat([1, math.pi / 180], 3)
    weights, turning = window(time[-1]), np.exp(-1j * met * np.outer(HARMONICS, time))
    crest = np.angle((turning[1] * weights) @ result["wave_elevation"].values)
    motions = 2 * (turning * weights) @ (pose - weights @ pose) * np.exp(-1j * crest * np.c_[list(HARMONICS)])
    earlier = 2 * abs((turning[0] * window(time[-1] - span / 2)) @ pose[:, ROLL])
    if abs(abs(motions[0, ROLL]) - earlier) > max(0.03 * earlier, math.radians(0.1)):
        warn(f"Roll has not settled {place}. Raise run.duration.")

    plugged = [name for name in result["model"].values if name not in CORE_LOADS]
    moment = result["force"].sel(model=plugged, component="roll").values.sum(axis=1)
    dissipation = -float(weights @ (moment * np.radians(result["p"].values)))
    return SteadyState(
        motions, dissipation, final_amplitude(time, *turning_points(time, result["roll"].values))
    )
