"""The ship under way in calm water: her own wave, her sinkage and trim, and what those change in stage 1."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL
from hullwave.contract.ship import Ship
from hullwave.errors import InputError
from hullwave.linear.panel_loads import PanelLoads

VERTICAL = [HEAVE, PITCH]
SteadyState = Callable[[float], tuple[np.ndarray, np.ndarray, float, float]]  # see `Model.steady_state`


class SteadyFlow:
    """Linear between the speeds that are solved, and constant beyond them, as the time loop has it."""

    def __init__(
        self, ship: Ship, still: PanelLoads, state: SteadyState, speeds: Sequence[float], free: np.ndarray
    ) -> None:
        self.ship, self.still, self.speeds, self.state = ship, still, np.array(speeds, float), state
        self._states = [checked_state(state, speed) for speed in speeds]
        #: (speeds, 2): the heave and pitch of a ship that is free in both, and of this one.
        self.attitudes = np.array([each[2:] for each in self._states])
        self._heights, moving = self.heights(ship.panels.vertices[:, 0]), free[VERTICAL]
        self.poses = self.attitudes * moving
        for pose, attitude, wave in zip(self.poses, self.attitudes, self._heights, strict=True):
            if moving.sum() == 1:  # the same load now meets the stiffness of one motion alone
                row = PanelLoads(ship, wave, *(pose + attitude) / 2).stiffness[np.ix_(VERTICAL, VERTICAL)][
                    moving
                ][0]
                pose[moving] = row @ attitude / row[moving]
        self.panels = lru_cache(8)(self._panels)

    def heights(self, x: np.ndarray) -> np.ndarray:
        """The wave's height (speeds, n) at these distances forward of G."""
        return np.array([np.interp(x, along, height) for along, height, *_ in self._states])

    def pose(self, speed: float) -> np.ndarray:
        """The running heave and pitch."""
        return self._shares(speed) @ self.poses

    def _panels(self, speed: float) -> PanelLoads:
        return PanelLoads(self.ship, self._shares(speed) @ self._heights, *self.pose(speed))

    def _shares(self, speed: float) -> np.ndarray:
        return np.array([np.interp(speed, self.speeds, each) for each in np.eye(len(self.speeds))])

    def gm(self, speed: float) -> float:
        """The upright GM on the running waterline."""
        gain = self.panels(speed).stiffness[ROLL, ROLL] - self.still.stiffness[ROLL, ROLL]
        return self.ship.gm + float(gain) / (self.ship.mass * GRAVITY)

    def gained_stiffness(self, speed: float) -> np.ndarray:
        """(6, 6): what the running waterline adds in heave and pitch."""
        gain, block = np.zeros((6, 6)), np.ix_(VERTICAL, VERTICAL)
        gain[block] = (self.panels(speed).stiffness - self.still.stiffness)[block]
        return gain

    def gained_load(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """(n, 6): likewise of the Froude-Krylov load."""
        running, still = (each.froude_krylov(frequency, heading) for each in (self.panels(speed), self.still))
        return (running - still) * np.isin(np.arange(6), VERTICAL)


def checked_state(state: SteadyState, speed: float) -> tuple[np.ndarray, np.ndarray, float, float]:
    """A model's answer, which at rest is not asked for."""
    if not speed:
        return np.zeros(1), np.zeros(1), 0.0, 0.0
    x, height, heave, pitch = state(speed)
    x, height = np.asarray(x, float), np.asarray(height, float)
    is_finite = x.ndim == 1 and x.shape == height.shape and np.isfinite([*x, *height, heave, pitch]).all()
    if not (is_finite and len(x) and (np.diff(x) > 0).all()):
        raise InputError(
            "steady_state must return a rising x, a height for each, heave and pitch, all finite."
        )
    return x, height, float(heave), float(pitch)
