"""What a model in class form is given when it is built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import GRAVITY
from hullwave.contract.encounter import Encounter
from hullwave.contract.hydrodynamics import Coefficients, Hydrodynamics
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.errors import InputError


@dataclass(frozen=True)
class RollMode:
    """Small free roll at the case's speed, before any plugin's force."""

    frequency: float  # rad/s
    critical_damping: float  # N m s
    potential_damping: float  # N m s: what the radiation model already gives


class SeaResistance(Protocol):
    """The case's `[resistance]` method. Nothing is computed until a force asks for it."""

    @property
    def has_panel_pressure(self) -> bool:
        """Whether the pressure is the nonlinear one, which gives a drift of its own."""

    def resistance(self, encounter: Encounter) -> float:
        """The method's resistance in N, with the reflection of short waves if the case asks for it."""

    def missing(self, speed: float, yaw: float) -> np.ndarray:
        """For each wave, the method's resistance minus the simulation's own drift, over ζ², in N/m²."""

    def missing_sideways(self, speed: float, yaw: float) -> np.ndarray:
        """Likewise (2, waves) for the side force and the yaw moment. Zero where the method gives none."""

    def reliance(self, speed: float, yaw: float) -> np.ndarray:
        """For each wave, the fraction of the method's correction that is applied."""


@dataclass(frozen=True, eq=False)
class Setup:
    """The ship and the run, in SI units and radians."""

    case: Case  # as it was given
    ship: Ship  # the loaded ship, with its final kxx
    speed: float  # m/s: the set speed, through the water
    waves: Waves  # the run's sea
    hydrodynamics: Hydrodynamics  # the case's model for stage 1
    radiation: Coefficients
    """The A and N of `Hydrodynamics.radiation`, as a simulation uses them, at finite frequencies."""
    models: Mapping[str, Any]
    """The models built before this one, by the names of their tables. Those with a `stage_one_term` are left out."""
    transfer_functions: Callable[[np.ndarray, float, float], np.ndarray]
    """Complex motions (n, 6) in unit waves, from frequencies, a speed and a heading, with those models."""
    disturbance: Callable[[np.ndarray, float, float], np.ndarray] = field(kw_only=True, repr=False)
    """Likewise the loads (n, 6) of diffraction, plus stage 1's radiation load minus that of `radiation`."""
    _roll: Callable[[], RollMode | None] = field(repr=False)
    roll_shape: np.ndarray = field(default_factory=lambda: np.eye(6)[3])
    """The six motions of natural roll, for one radian of roll. The soft springs ignore this mode."""
    drift: SeaResistance = field(kw_only=True, repr=False)
    """The case's method for added resistance, and the part of it that a simulation lacks."""

    stiffness: np.ndarray = field(kw_only=True, repr=False)
    """(6, 6): the linear stiffness of pressure and gravity together, on the pose."""
    springs: tuple[np.ndarray, np.ndarray] = field(kw_only=True, repr=False)
    """The stiffness and the damping, each (6, 6) on the pose, of the soft springs that stage 1 allows for."""
    natural_frequency: float = field(kw_only=True, repr=False)
    """The higher natural frequency of heave and pitch in rad/s, with the added mass at infinite frequency."""

    def __repr__(self) -> str:
        return f"<Setup of {self.ship.name} at {self.speed:.4g} m/s, with the models {list(self.models)}>"

    @property
    def roll(self) -> RollMode:
        """Natural roll: its `frequency`, `critical_damping` and `potential_damping`."""
        if (mode := self._roll()) is None:
            gm = self.ship.gm
            if self.case.run.steady_flow:
                gm = self.stiffness[3, 3] / (self.ship.mass * GRAVITY)
            raise InputError(f"this needs a natural roll period, and at GM {gm:.3g} m there is none.")
        return mode
