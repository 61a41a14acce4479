"""The sections assembled into the loads on a ship, after Salvesen, Tuck and Faltinsen (1970).

T(x) turns the body velocities into a section's sway, heave and roll velocities. A section's water has
the momentum m, and passes aft at the ship's speed, so the load is −∫ Tᵀ (iωe − U ∂/∂x) m dx. By parts,

    F = −iωe ∫ Tᵀ m dx − U (∫ T′ᵀ m dx + Tᵀ m at the stern),

for m = (a + b/iω) T ν in radiation, and for the diffracted wave's momentum alike.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL, SURGE, SWAY, YAW
from hullwave.contract.dispersion import wave_number
from hullwave.contract.hydrodynamics import Pressures
from hullwave.contract.waves import travel
from hullwave.linear.strip.bottom import images, orbital_speed
from hullwave.linear.strip.diffraction import SectionDiffraction
from hullwave.linear.strip.interaction import swelling
from hullwave.linear.strip.interpolation import at_frequencies
from hullwave.linear.strip.solutions import SectionSolutions
from hullwave.linear.strip.strips import SolvedStrips
from hullwave.linear.system import radiation_impedance

if TYPE_CHECKING:
    from hullwave.linear.strip.pressure import SectionPressures


class StripTheory:
    """Radiation and diffraction of a ship whose G is at (x, z) in the frame of its sections.

    `interaction` is that of the same sections. Without it they do not feel each other. `outflows` gives their
    `solve_outflows`, which only the pressure of diffraction needs.
    """

    def __init__(
        self,
        solutions: SectionSolutions,
        gravity_centre: tuple[float, float],
        density: float,
        interaction: np.ndarray | None = None,
        outflows: Callable[[], np.ndarray] | None = None,
    ) -> None:
        self._solutions, self._density = solutions, density
        self._interacts, self._outflows = interaction is not None, outflows
        self.strips = SolvedStrips(solutions, gravity_centre, density)
        x, height = self.strips.x, self.strips.gravity_height

        self._at_g, self._slope = np.zeros((2, 3, 6))  # T = at_g + x slope
        self._at_g[[0, 0, 1, 2], [SWAY, ROLL, HEAVE, ROLL]] = 1, height, 1, 1
        self._slope[[0, 1], [YAW, PITCH]] = 1, -1
        self._transfer = transfer = self._at_g + x[:, None, None] * self._slope
        # The potential that the other sections make at each, when the hull rises by 1 and by x from G.
        self._felt = (
            np.zeros((len(solutions.added_mass), 3, len(x))) if interaction is None else interaction.copy()
        )
        self._felt[:, 1] -= gravity_centre[0] * self._felt[:, 0]
        shared = np.zeros((*solutions.added_mass.shape[:3], 6), complex)
        shared[:, :, 1, HEAVE], shared[:, :, 1, PITCH] = (
            solutions.beam * self._felt[:, 0],
            -solutions.beam * self._felt[:, 1],
        )

        def assembled(momentum: np.ndarray) -> np.ndarray:
            weighted = solutions.lengths[:, None, None] * momentum
            inertia = transfer.reshape(-1, 6).T @ weighted.reshape(len(weighted), -1, 6)
            convection = self._slope.T @ weighted.sum(axis=1) + transfer[0].T @ momentum[:, 0]
            return density * np.stack([inertia, convection], axis=1)

        # A and N of the lone sections, and what their interaction adds: (frequencies and infinity, 2, 6, 6).
        self._lone, self._shared = assembled(solutions.added_mass @ transfer), assembled(shared)
        self._swelling, self._inflow = None, (solutions.lengths * solutions.beam) @ transfer[:, 1]
        if self._interacts and solutions.depth < math.inf:
            self._swelling = swelling(solutions)
            # The body's heave velocity holds Uθ, which moves no water here. This N takes it out again.
            driven = [self._inflow, self._inflow[HEAVE] * self._slope[1]]
            self._shared -= density * np.multiply.outer(
                self._swelling, np.einsum("i,kj->kij", self._inflow, driven)
            )

        volume = solutions.lengths @ solutions.area
        self._surge_ratio = spheroid_added_mass(solutions.lengths.sum(), volume)
        self._surge = np.zeros(6)  # the surge velocity of the centre of buoyancy
        self._surge[[SURGE, PITCH]] = (
            1,
            (solutions.lengths * solutions.area) @ solutions.centroid / volume - height,
        )
        self._lone[:, 0] += density * volume * self._surge_ratio * np.outer(self._surge, self._surge)

    @property
    def frequencies(self) -> np.ndarray:
        """The rising positive frequencies at which the sections were solved."""
        return self._solutions.frequencies

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A and N, each (n, 6, 6): body velocities ν meet the load −(iωe A + U N) ν."""
        frequency = np.atleast_1d(np.asarray(frequency, float))
        both = at_frequencies(self._lone + self._shared, self.frequencies, frequency)
        return both[:, 0], both[:, 1]

    finite_depth = True
    rolls_as_a_and_n = True  # speed changes only the interaction in heave and pitch

    def impedance_at_speed(self, frequency: np.ndarray, speed: float) -> np.ndarray:
        """The radiation load (n, 6, 6) against the pose, with only as much interaction as this speed leaves."""
        parts = np.stack([self._lone, self._shared], axis=1)
        lone, shared = at_frequencies(parts, self.frequencies, frequency).swapaxes(0, 1)
        both = lone + spreading_share(frequency, speed)[:, None, None, None] * shared
        return radiation_impedance(lambda _: (both[:, 0], both[:, 1]), frequency, speed)

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """The load (n, 6) of unit waves of these absolute frequencies, with a crest at G at t = 0."""
        frequency = np.atleast_1d(np.asarray(frequency, float))
        x, depth = self.strips.x, self._solutions.depth
        cosine, sine = travel(heading).tolist()
        number = wave_number(frequency, depth)
        encounter = frequency - number * speed * cosine
        weights = self.strips.fourier_weights(number * cosine)
        momentum = self._diffraction.momentum(frequency, encounter, sine)
        momentum, outflow = momentum[:, :3], momentum[:, 3] * weights
        stern = momentum[:, :, 0] * np.exp(-1j * number * cosine * x[0])[:, None]
        momentum *= weights[:, None]
        total, moment = momentum.sum(axis=2), momentum @ (x + 0j)
        # By reciprocity, those potentials times the wave's outflow are what the interaction adds.
        felt = (at_frequencies(self._felt, self.frequencies, encounter) @ outflow[..., None])[..., 0]
        for sums, change in zip(
            (total, moment, stern), felt.T * spreading_share(encounter, speed), strict=True
        ):
            sums[:, 1] += change

        # Surge's share of the wave's momentum in the displaced volume, each section as its rectangle.
        sections, k = self._solutions, number[:, None]
        displaced = sections.area * np.sum(
            [np.exp(k * z) for _, z in images(sections.centroid, depth)], axis=0
        )
        displaced *= np.sinc(k * sine * sections.area / (2 * np.pi * np.maximum(sections.draught, 1e-30)))
        surge = (
            -self._surge_ratio * orbital_speed(frequency, depth) * cosine * (weights * displaced).sum(axis=1)
        )

        impulse = total @ self._at_g + moment @ self._slope + surge[:, None] * self._surge
        if self._swelling is not None:
            swollen = at_frequencies(self._swelling, self.frequencies, encounter) * outflow.sum(axis=1)
            share = spreading_share(encounter, speed) * encounter / np.maximum(frequency, 1e-30)
            impulse -= np.outer(swollen * share, self._inflow)
        convected = total @ self._slope + stern @ (self._at_g + x[0] * self._slope)
        return -self._density * (1j * encounter[:, None] * impulse + speed * convected)

    def pressures(self, speed: float) -> list[Pressures]:
        """See `Hydrodynamics`. Each section is a piece of a cylinder, so this pressure has no load in surge."""
        return [self._pressures.at(speed)]

    @cached_property
    def _pressures(self) -> "SectionPressures":
        from hullwave.linear.strip.pressure import SectionPressures

        return SectionPressures(
            self._solutions,
            self.strips,
            self._transfer,
            self._diffraction,
            self._interacts,
            self._outflows,
            self._swelling,
        )

    @cached_property
    def _diffraction(self) -> SectionDiffraction:
        return SectionDiffraction(self._solutions)


def spreading_share(encounter_frequency: np.ndarray, speed: float) -> np.ndarray:
    """How much of the interaction at rest holds under way: all to ωe U/g = 1/4, and none from twice that.

    Past a quarter the ship outruns its own waves, which no longer spread ahead as they do at rest. Over a bottom
    it does so sooner, but lone sections are no guide at lower frequencies, where ωe is no more than U/L.
    """
    past = np.clip(4 * np.abs(encounter_frequency * speed) / GRAVITY - 1, 0, 1)
    return 1 - past**2 * (3 - 2 * past)


def spheroid_added_mass(length: float, volume: float) -> float:
    """Surge added mass over displacement, of the half spheroid with this length and volume (Lamb)."""
    squared = 1 - 12 * volume / (np.pi * length**3)  # the eccentricity's square; negative if oblate
    if abs(squared) < 1e-6:
        return 0.5
    eccentricity = np.sqrt(complex(squared))
    alpha = 2 * (1 - squared) * ((np.arctanh(eccentricity) - eccentricity) / eccentricity**3).real
    return float(alpha / (2 - alpha))
