"""The solved sections, at any frequency."""

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.waves import travel
from hullwave.linear.strip.interpolation import LengthRule, at_frequencies
from hullwave.linear.strip.solutions import SectionSolutions


class SolvedStrips:
    """The `Strips` of a ship whose G is at (x, z) in the frame of its sections."""

    def __init__(
        self, solutions: SectionSolutions, gravity_centre: tuple[float, float], density: float
    ) -> None:
        self.x, self.gravity_height = solutions.x - gravity_centre[0], gravity_centre[1]
        self.lengths, self.beam, self.draught = solutions.lengths, solutions.beam, solutions.draught
        self.area, self.centroid, self.density = solutions.area, solutions.centroid, density
        self._solutions, self._rule = solutions, LengthRule(self.x, self.lengths)

    def fourier_weights(self, wave_number: np.ndarray) -> np.ndarray:
        return self._rule.weights(wave_number)

    def added_mass(self, frequency: np.ndarray) -> np.ndarray:
        return self.density * self._at(self._solutions.added_mass, frequency)

    def kochin(self, frequency: np.ndarray) -> np.ndarray:
        return self._at(self._solutions.kochin, frequency)

    def scattering(self, frequency: np.ndarray) -> np.ndarray:
        return self._at(self._solutions.scattering, frequency)

    def wave_kochin(self, frequency: np.ndarray, wave_frequency: float, heading: float) -> np.ndarray:
        solved, sine = self._solutions, float(travel(heading)[1])
        wave = np.exp(wave_frequency**2 / GRAVITY * (solved.centres.imag + 1j * sine * solved.centres.real))
        flow = wave * (solved.chords.real - 1j * sine * solved.chords.imag)
        parts = np.array([flow.imag, flow.real], np.complex64)[..., None]
        table = (solved.standing.transpose(1, 2, 0, 3) @ parts)[..., 0].T
        found = self._at(table, frequency)
        found[..., 0] *= 2 * wave_frequency
        found[..., 1] *= 2j * wave_frequency
        return found

    def _at(self, table: np.ndarray, frequency: np.ndarray) -> np.ndarray:
        return at_frequencies(table, self._solutions.frequencies, np.atleast_1d(frequency))
