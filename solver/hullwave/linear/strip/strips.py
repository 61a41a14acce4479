"""The solved sections, at any frequency."""

import numpy as np

from hullwave.contract.dispersion import wave_number
from hullwave.contract.waves import travel
from hullwave.linear.strip.bottom import images, orbital_speed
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
        self.water_depth = solutions.depth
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
        number, speed = wave_number(wave_frequency, solved.depth), orbital_speed(wave_frequency, solved.depth)
        flow = np.zeros_like(solved.chords)
        for sign, height in images(solved.centres.imag, solved.depth):
            wave = np.exp(number * (height + 1j * sine * solved.centres.real))
            flow += wave * (sign * solved.chords.real - 1j * sine * solved.chords.imag)
        parts = np.array([flow.imag, flow.real], np.complex64)[..., None]
        table = (solved.standing.transpose(1, 2, 0, 3) @ parts)[..., 0].T
        found = self._at(table, frequency)
        found[..., 0] *= 2 * speed
        found[..., 1] *= 2j * speed
        return found

    def _at(self, table: np.ndarray, frequency: np.ndarray) -> np.ndarray:
        return at_frequencies(table, self._solutions.frequencies, np.atleast_1d(frequency))
