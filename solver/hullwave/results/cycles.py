"""The work of each force in each cycle of roll, beside the rigid body's change of kinetic energy."""

import json
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import ROLL
from hullwave.results.labels import labelled

if TYPE_CHECKING:
    import xarray as xr

ROWS_AT_ONCE = 65536
_QUIET = 1e-4  # degrees: below this there is only rounding
_AROUND = np.arange(-1, 3)  # the rows of a cubic, from the one before an instant


def imposed_at(case: str) -> float | None:
    """From a result's attribute `case`: the time of the first step that has the values of `initial.after_ramp`."""
    tables = json.loads(case)
    initial, run = tables.get("initial", {}), tables["run"]
    is_given = len(initial) > 1 or run["initial_heel"] or run["initial_roll_rate"]
    if not (initial.get("after_ramp") and run.get("ramp") and is_given):
        return None
    return math.ceil(run["ramp"] / run["time_step"] - 1e-9) * run["time_step"]


def velocities(result: "xr.Dataset") -> np.ndarray:
    """(time, 6) in body axes, in m/s and rad/s."""
    return np.column_stack([result[name].values for name in "uvwpqr"]) * np.repeat([1, math.pi / 180], 3)


def cycle_variables(result: "xr.Dataset", start: float) -> dict[str, Any]:
    """A cycle runs from one upward crossing of the mean roll to the next. One that holds a jump is left out."""
    time, roll = result["time"].values, result["roll"].values
    # The later mean, since a ship may settle at a heel. The window keeps a part of a cycle from biasing it.
    late = roll[len(roll) // 2 :]
    above = roll - np.average(late, weights=np.hanning(len(late) + 2)[1:-1])
    before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0) & (time[:-1] >= start))
    before = before[(before > 0) & (before < len(time) - 2)]
    if (jump := imposed_at(result.attrs["case"])) is not None:
        after_jump = int(np.searchsorted(time, jump * (1 - 1e-12)))
        before = before[(before + 2 < after_jump) | (before > after_jump)]
    share = above[before] / (above[before] - above[before + 1])
    crossing = time[before] + share * (time[before + 1] - time[before])
    swing = (np.maximum.reduceat(roll, before + 1) - np.minimum.reduceat(roll, before + 1))[:-1] / 2
    kept = swing > _QUIET
    if jump is not None:
        kept &= ~((crossing[:-1] < jump) & (crossing[1:] > jump))

    models = result.sizes["model"]
    sums = np.zeros((len(before), models + 2, 2))
    weights = np.transpose(
        [
            np.prod([(share - other) / (row - other) for other in _AROUND if other != row], 0)
            for row in _AROUND
        ]
    )
    for first, values in _running_sums(result) if kept.any() else ():
        rows = before[:, None] + _AROUND - first
        cycle, row = np.nonzero((rows >= 0) & (rows < len(values)))
        np.add.at(sums, cycle, weights[cycle, row, None, None] * values[rows[cycle, row]])
    gained = np.diff(sums, axis=0)[kept]
    work, coupling, energy = gained[:, :models], gained[:, models], gained[:, models + 1]
    largest = np.abs(gained).max(axis=1, initial=np.finfo(float).tiny)
    closure = (work.sum(axis=1) + coupling - energy) / largest

    def each(values: np.ndarray, units: str, name: str) -> tuple:
        return labelled(("cycle", "model")[: values.ndim], values, units, name)

    return {
        "cycle_start": each(crossing[:-1][kept], "s", "start of the roll cycle"),
        "cycle_end": each(crossing[1:][kept], "s", "end of the roll cycle"),
        "cycle_amplitude": each(swing[kept], "degree", "roll amplitude"),
        "work": each(work[..., 0], "J", "work done on the ship in the cycle"),
        "energy_change": each(energy[:, 0], "J", "gain in kinetic energy"),
        "closure": each(closure[:, 0], "1", "work that is unaccounted for, over the largest term"),
        "roll_work": each(work[..., 1], "J", "work of the roll moment in the cycle"),
        "roll_coupling": each(coupling[:, 1], "J", "work of the rigid body's other motions on roll"),
        "roll_energy_change": each(energy[:, 1], "J", "gain in the kinetic energy of roll"),
        "roll_closure": each(
            closure[:, 1], "1", "work in roll that is unaccounted for, over the largest term"
        ),
    }


def _running_sums(result: "xr.Dataset") -> Iterator[tuple[int, np.ndarray]]:
    """For each stretch, its first row and (rows, models + 2, 2): the work so far, the coupling's, and the energy.

    The last axis is for all the motions and for roll.
    """
    count, so_far = result.sizes["time"], np.zeros((result.sizes["model"] + 1, 2))
    for first in range(0, count, ROWS_AT_ONCE):
        # The margins let the differences at a stretch's ends be central ones.
        low, end = max(first - 2, 0), min(first + ROWS_AT_ONCE, count)
        part = result.isel(time=slice(low, end + 3))
        time, velocity = part["time"].values, velocities(part)
        energy, coupling = _rigid_body(result.encoding.get("setup"), time, velocity)
        power = np.zeros((len(time), *so_far.shape))
        power[:, -1, 1] = coupling
        if "work" not in result:  # before version 0.3
            by_motion = part["force"].values * velocity[:, None]
            power[:, :-1] = np.stack([by_motion.sum(axis=2), by_motion[..., ROLL]], axis=2)
        sums = _integral(time, power)
        sums += so_far - sums[first - low]
        so_far = sums[min(end, count - 1) - low].copy()
        if "work" in result:
            sums[:, :-1] = part["work"].values
        yield first, np.concatenate([sums, energy[:, None]], axis=1)[first - low : end - low]


def _integral(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The running trapezoidal sum, with the correction that makes it of fourth order."""
    step = time[1] - time[0]
    return step * (np.cumsum(values, axis=0) - values / 2 - np.gradient(values, axis=0) / 12)


def _rigid_body(
    setup: "xr.Dataset | None", time: np.ndarray, velocity: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The kinetic energy (time, 2) of all the motions and of roll, and the power that the others pass to roll."""
    if setup is None:
        return np.full((len(time), 2), np.nan), np.full(len(time), np.nan)
    mass, kxx, kyy, kzz, tcg, ixz = (
        float(setup.get(n, 0)) for n in ("mass", "kxx", "kyy", "kzz", "tcg", "ixz")
    )
    u, v, w, p, q, r = velocity.T
    u, w = u - tcg * r, w + tcg * p  # of the centre of gravity
    energy = mass * (u**2 + v**2 + w**2 + (kxx * p) ** 2 + (kyy * q) ** 2 + (kzz * r) ** 2) / 2 - ixz * p * r
    # Euler's equation of roll about G, but for the term in the roll's own acceleration.
    moment = mass * (kzz**2 - kyy**2) * q * r - ixz * p * q + mass * tcg * (p * v - q * u)
    if tcg or ixz:
        moment += _rate(time, mass * tcg * velocity[:, 2] - ixz * r)
    return np.column_stack([energy, mass * (kxx**2 + tcg**2) * p**2 / 2]), -moment * p


def _rate(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """By central differences of fourth order."""
    rate = np.gradient(values, time[1] - time[0])
    rate[1:-1] -= np.diff(rate, 2) / 6
    return rate
