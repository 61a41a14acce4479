"""Calm-water resistance from a table."""

from pathlib import Path
from typing import Annotated

import numpy as np

import hullwave as hw
from hullwave_plugins.manoeuvring.resistance_curve import ResistanceCurve

_SPEED_NAMES = ("speed", "ship speed", "velocity", "v", "vs", "u")
_FROUDE_NAMES = ("froude", "froude number", "fn", "fr")
_RESISTANCE_NAMES = ("resistance", "total resistance", "rt", "rts", "r", "drag")


@hw.force("resistance_table", compile=True)
class ResistanceTable(ResistanceCurve):
    """The calm-water resistance X = −R(u), from `speeds` and `resistances`, or from a `file`.

    R/u² is interpolated linearly, and is constant outside the table, so a single point gives a quadratic law. The
    resistance astern is the same as ahead. A file has the columns `speed` (or `froude`) and `resistance`. They are
    in m/s and N, unless their headings give other units, such as kn and kN.
    """

    def __init__(
        self,
        setup: hw.Setup,
        speeds: tuple[hw.Speed, ...] | None = None,
        resistances: Annotated[tuple[float, ...], "N"] | None = None,
        file: Path | None = None,
    ) -> None:
        hw.one_of(speeds=speeds, file=file)
        hw.one_of(resistances=resistances, file=file)
        speed, resistance = _read(file, setup.ship) if file else (np.array(speeds), np.array(resistances))
        if len(speed) != len(resistance):
            raise hw.InputError(
                f"there are {len(speed)} speeds and {len(resistance)} resistances: match them."
            )
        if len(np.unique(speed)) < len(speed):
            raise hw.InputError("a speed is given twice: keep one resistance for each.")
        if not speed.any() or (speed < 0).any() or (np.sign(resistance) != np.sign(speed)).any():
            raise hw.InputError("give speeds above zero, each with a positive resistance (and none at rest).")
        rising = np.argsort(speed)[int(0 in speed) :]
        speed, coefficient = speed[rising], resistance[rising] / speed[rising] ** 2
        super().__init__(setup, lambda at: np.interp(at, speed, coefficient))

        if setup.speed and len(speed) > 1 and not 0.99 * speed[0] <= setup.speed <= 1.01 * speed[-1]:
            hw.warn(
                f"The set speed, {setup.speed:.3g} m/s, is outside the resistance table ({speed[0]:.3g} to "
                f"{speed[-1]:.3g} m/s): resistance is taken to go as the square of speed there."
            )
        total = np.median(coefficient) / (setup.ship.density / 2 * setup.ship.wetted_area)
        if not 1e-3 < total < 3e-2:
            hw.warn(
                f"The resistance table gives a total resistance coefficient of {total:.2g}; ships have 0.002 to "
                "0.01. Check its scale and units: numbers without a unit are in m/s and N."
            )


def _read(file: Path, ship: hw.Ship) -> tuple[np.ndarray, np.ndarray]:
    table = hw.read_table(file)
    speed, resistance = table.locate((*_SPEED_NAMES, *_FROUDE_NAMES), _RESISTANCE_NAMES)
    table.leave_out([speed, resistance], _FROUDE_NAMES)
    if speed == table.find(*_FROUDE_NAMES):
        speeds = table.quantity(speed, unit="1") * ship.lpp / ship.time_scale
    else:
        speeds = table.quantity(speed, unit="m/s")
    return speeds, table.quantity(resistance, unit="N")
