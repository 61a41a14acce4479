"""The motions that a captive test imposes, in metres and radians."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullwave.case.prescribed import PrescribedTable
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS, PITCH, ROLL
from hullwave.errors import InputError, warn

_STEEPEST_PITCH = 80.0  # degrees; yaw and roll have no meaning at 90
_NOISY = 6.0  # the typical frequency of a file's accelerations over that of its motion


@dataclass(frozen=True, eq=False)
class Prescribed:
    """mean + Re(amplitude exp(iωt)), or mean + a history."""

    mean: float
    amplitude: complex
    frequency: float  # at which the loads are reduced; zero for none
    quickest: float  # the frequency that the time step must resolve
    largest: float
    history: Callable[[np.ndarray, int], np.ndarray] | None = None  # a derivative, at some times
    duration: float = math.inf

    @property
    def moves(self) -> bool:
        """Whether it is more than a mean."""
        return bool(self.amplitude or self.history)

    def at(self, time: np.ndarray, growth: np.ndarray) -> np.ndarray:
        """The motion and its first two rates (3, n), from those of the share (3, n) that the amplitude has reached."""
        if self.history:
            return np.array([self.mean + self.history(time, 0), self.history(time, 1), self.history(time, 2)])
        (share, rate, bend), turn = growth, 1j * self.frequency
        factors = np.array([share, rate + turn * share, bend + 2 * turn * rate + turn**2 * share])
        return (factors * self.amplitude * np.exp(turn * time)).real + np.array([[self.mean], [0], [0]])


def prescribed_motions(case: Case) -> dict[int, Prescribed]:
    """By the index of each motion."""
    motions = {}
    for name, table in case.prescribed.items():
        index = MOTIONS.index(name)
        try:
            motions[index] = motion = _prescribed(case, name, table, math.pi / 180 if index >= ROLL else 1.0)
            limit = {ROLL: case.run.capsize_angle, PITCH: _STEEPEST_PITCH}.get(index, math.inf)
            if math.degrees(motion.largest) >= limit:
                cure = "Lower it, or raise run.capsize_angle." if index == ROLL else "Lower it."
                raise InputError(f"it reaches {math.degrees(motion.largest):.4g}°, past {limit:g}°. {cure}")
        except InputError as error:
            raise InputError(f"prescribed.{name}: {error}") from None
    return dict(sorted(motions.items()))


def _prescribed(case: Case, name: str, table: PrescribedTable, unit: float) -> Prescribed:
    mean, frequency = unit * table.mean, 2 * math.pi / table.period if table.period else 0.0
    if not table.file:
        amplitude = unit * (table.amplitude or 0.0) * np.exp(1j * math.radians(table.phase))
        return Prescribed(mean, amplitude, frequency, frequency, abs(mean) + abs(amplitude))
    from scipy.interpolate import CubicSpline

    from hullwave.discovery.histories import Histories

    file = Histories(case.path(table.file), table.scale, table.time_column)
    time, values = file.series(table.column or file.column_for(name), "m" if unit == 1 else "degree")
    time, values = time - time[0] - table.start, unit * values
    if time[-1] * (1 + 1e-9) < (case.run.duration or math.ulp(0)):
        raise InputError(
            f"{table.file} lasts {time[-1] + table.start:g} s at full scale, which is too short for this run from "
            f"{table.start:g} s. Lower start or run.duration, or check the scale."
        )
    history = CubicSpline(time, values)
    # Taken between the rows too, where noise has its largest rates.
    sizes = [history(np.r_[time, (time[1:] + time[:-1]) / 2], order).std() for order in range(3)]
    typical, quickest = (
        (0.0, 0.0) if sizes[1] < 1e-9 * sizes[0] or not sizes[0] else np.divide(sizes[1:], sizes[:2])
    )
    if quickest > max(_NOISY * typical, 0.5 / np.median(np.diff(time))):
        warn(
            f"The accelerations of {table.file.name} are mostly noise or rounding, and so will be the loads of "
            "inertia. Filter the record, or write it with more digits."
        )
    largest = float(np.abs(mean + values).max())
    return Prescribed(mean, 0j, frequency, min(quickest, _NOISY * typical), largest, history, float(time[-1]))
