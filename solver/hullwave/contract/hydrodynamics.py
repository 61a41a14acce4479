"""What stage 1 needs to know about the water's reaction to the hull."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

if TYPE_CHECKING:
    from hullwave.contract.encounter import Encounter

Coefficients = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]  # A and N at some frequencies


@dataclass(frozen=True, eq=False)
class FarField:
    """The waves that a ship sends out, as a quadrature rule over their directions.

    Each is exp(κz − i(mx + ly)), with x from G, and has a mirror image with −l. Its Kochin function is
    H = ∫ (ψ ∂φ/∂n − φ ∂ψ/∂n) dS, with ψ = exp(κz + i(mx + ly)): `even` + `odd`, and for the image `even` − `odd`.
    In each second a wave carries away the momentum ρ action |H|² (m, l).

    In water of depth h, exp(κz) becomes cosh κ(z + h) / cosh κh, and `action` is divided by tanh κh + κh sech² κh.
    """

    along: np.ndarray  # m, the wave number along the ship
    across: np.ndarray  # l, that across it
    action: np.ndarray  # sign(ωe + Um) κ dm / (8π |l|)
    even: np.ndarray  # the part of H from surge, heave, pitch and their diffraction
    odd: np.ndarray  # the part from sway, roll, yaw and theirs
    resolved: float = 1.0  # the share of the bow's reflection that is among these waves
    moment: float | None = None  # the mean yaw moment about G, over ρ

    def force(self, encounter: "Encounter") -> np.ndarray:
        """The mean force over ρ: (along x or y, from the even or the odd part).

        The incident wave has lost as much action as these waves carry away, and with it its own momentum.
        """
        taken = encounter.harmonic * encounter.wave_number * np.array(encounter.direction)
        carried = 2 * self.action * np.abs([self.even, self.odd]) ** 2
        sideways = 2 * (self.action * self.across) @ (self.even * self.odd.conj()).real
        return np.outer(taken, carried.sum(axis=1)) - [carried @ self.along, [sideways, sideways]]


@dataclass(frozen=True, eq=False)
class Pressures:
    """Stage 1's pressure at one speed, on panels of its own that cover both sides of the wetted hull.

    It is complex, in Pa, and constant on each panel. A part that the source cannot give is None.
    """

    corners: np.ndarray  # (panels, 4, 3) m from G, anticlockwise from the water; a triangle repeats one
    radiation: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
    """(n, panels), from n encounter frequencies of either sign and an oscillation of the pose (n, 6) at each."""
    diffraction: Callable[[np.ndarray, float], np.ndarray] | None = None
    """(n, panels), from the absolute frequencies and the heading of unit waves with a crest at G at t = 0."""
    coarse: "Pressures | None" = None
    """A quicker one for girder loads, which need only the same load on every length of the hull."""
    is_of_running_waterline: bool = False
    """Whether it is the change that `running_share` speaks of. A case with `run.steady_flow` then leaves it out."""


class Hydrodynamics(Protocol):
    """A hydrodynamic model for stage 1: the radiation and diffraction of one loaded ship.

    Loads and velocities are in body axes at G, in SI units and radians, with time as exp(+iωt). A body velocity ν,
    at the encounter frequency ωe and the speed U, gives the radiation load −(iωe A + U N) ν.

    These members are optional:

    - `impedance_at_speed(frequency, speed)` is for coefficients that depend on speed in another way. It returns the
      complex radiation load (n, 6, 6) against a unit oscillation of the pose, at encounter frequencies of either
      sign. Stage 1 uses it in place of (iωe A + U N)(iωe + U E). The fluid memory is fitted to it.
    - `froude_step` says that this is costly at each new speed. For a free-running ship, the memory is then fitted only
      at these steps in Froude number, up to one step above the set speed.
    - `rolls_as_a_and_n = True` says that this changes nothing in sway, roll and yaw. Otherwise it is corrected near
      natural roll, so that the case's roll period and damping ratio hold in both stages.
    - `running_share(frequency, speed, heading=None)` is for a source that already holds what the running waterline
      changes in the stiffness and the Froude-Krylov load of heave and pitch. It returns the share (n,) that it holds
      in these waves, or with no heading at these encounter frequencies. `run.steady_flow` then does not count it twice.
    - `finite_depth = True` says that it allows for `ship.water_depth`. Otherwise there is a warning where that matters.
    - `check(case, speed, waves)` is called first, to refuse or warn of conditions that the model does not cover.
    - `far_field(encounter)` returns a `FarField`, which Maruo's formula then uses in place of strip theory.
    - `pressures(speed)` returns a list of `Pressures`, whose sum is the pressure behind its loads at that speed. Hull
      pressures and girder loads use it.
    - `wave_pattern(encounter)` serves `hullwave pattern`. It returns a dict with the corners (n, 4, 3) of the `hull`
      and `surface` panels, and the complex `elevation` (n,) of the ship's own waves on the surface.
    - `grid_error` is its estimate of the error that its grids leave in the motions, over ζ or kζ, in the conditions
      that `check` has seen. Results record it.
    - `refinement` is the name of one of the model's keys and a factor, which `--check-convergence` applies.
    """

    @property
    def frequencies(self) -> np.ndarray:
        """The rising positive frequencies at which A and N were solved."""

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A and N, each complex (n, 6, 6), at n frequencies of either sign, zero and infinity included.

        A is added mass + damping / (iω), at rest. N gives the load per unit speed.
        """

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """The complex load (n, 6) of unit waves of these absolute frequencies, with a crest at G at t = 0.

        The heading is the waves' direction of travel, in radians from the bow: π is head seas.
        """
