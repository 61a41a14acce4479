"""A wave group as the ship feels it: a few linear signals, from which its roll follows."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL
from hullwave.contract.dispersion import wave_number
from hullwave.contract.waves import Waves
from hullwave.sea.series import WaveSum

SIGNALS = ("elevation", "moment", "stern", "aft", "fore", "bow")
ELEVATION, MOMENT, QUARTERS = range(3)
RECORD_PERIODS = 512  # natural roll periods in one record of a sea
_BAND = 0.75  # of the samples' highest frequency
_FREQUENCIES, _BINS = 96, 256
_TURNS = np.exp(2j * math.pi * np.arange(256) / 256).astype(np.complex64)


@dataclass(frozen=True, eq=False)
class Forcing:
    """The complex amplitudes (components, signals) of a sea's signals, at positive frequencies of encounter.

    They are the elevation at G, stage 1's roll moment as a steady heel in radians, and the mean rise of the water
    along each quarter of the hull. The last are what changes the righting lever.
    """

    frequency: np.ndarray
    amplitude: np.ndarray
    step: float  # s between samples

    @classmethod
    def of(cls, problem: Problem, waves: Waves, step: float) -> "Forcing":
        """`problem` gives the ship and its speed. Waves too quick for the samples are left out."""
        met = waves.encounter_frequency(problem.speed)
        resolved = np.abs(met) < _BAND * math.pi / step
        waves, met = waves.select(resolved), met[resolved]
        amplitude = np.zeros((len(waves), len(SIGNALS)), complex)
        for direction in np.unique(waves.direction):
            own = waves.direction == direction
            frequency = waves.frequency[own]
            grid = np.geomspace(frequency.min(), frequency.max(), min(_FREQUENCIES, len(frequency)))
            amplitude[own] = np.transpose(
                [np.interp(frequency, grid, h) for h in _transfer(problem, grid, direction)]
            )
        amplitude *= (waves.amplitude * np.exp(1j * waves.phase))[:, None]
        return cls(np.abs(met), np.where(met[:, None] < 0, amplitude.conj(), amplitude), step)

    @property
    def deviations(self) -> np.ndarray:
        """Of each signal."""
        return np.linalg.norm(self.amplitude, axis=0) / math.sqrt(2)

    def sampled(self, count: int) -> np.ndarray:
        """The signals (signals, samples) of this very record, from t = 0."""
        summed = WaveSum(self.frequency, self.step, count)
        return np.array([summed(column).real for column in self.amplitude.T], np.float32)


def _transfer(problem: Problem, frequency: np.ndarray, direction: float) -> np.ndarray:
    ship, response = problem.ship, problem.system.respond(frequency, problem.speed, direction)
    along = (wave_number(frequency, ship.water_depth) * math.cos(direction))[:, None]
    x = ship.midships + ship.lpp * (np.arange(4) - 1.5) / 4
    wave = np.exp(-1j * along * x) * np.sinc(along * ship.lpp / (8 * math.pi))
    rise = wave - response.motion[:, [HEAVE]] + response.motion[:, [PITCH]] * x
    moment = response.motion[:, ROLL] / response.roll_compliance / (ship.mass * GRAVITY * ship.gm)
    return np.vstack([np.ones(len(frequency)), moment, rise.T])


class RandomRecords:
    """New records of the signals, with their cross-spectra and random phases, at one Fourier transform each."""

    def __init__(self, forcing: Forcing, samples: int) -> None:
        self._samples = samples
        scale = np.maximum(forcing.deviations, 1e-30)
        amplitude = forcing.amplitude / scale
        # A component is shared between two bins, lest bins with one more than their neighbours stand out.
        place = np.maximum(forcing.frequency * forcing.step / math.pi * _BINS - 0.5, 0)
        below, products = place.astype(int), amplitude[:, :, None] * amplitude[:, None].conj()
        cross = np.zeros((_BINS, len(SIGNALS), len(SIGNALS)), complex)
        for bins, share in (below, 1 - place % 1), (below + 1, place % 1):
            np.add.at(cross, bins, share[:, None, None] * products)
        energy, modes = np.linalg.eigh(cross)
        kept = energy.sum(axis=0) > 1e-4 * energy.sum()
        factors = (modes * np.sqrt(np.maximum(energy, 0))[:, None])[:, :, kept] * scale[:, None]
        lines = samples // 2 // _BINS
        used = int(below.max()) + 2
        # (modes, signals, lines)
        self._factors = (np.repeat(factors[:used], lines, axis=0).T / (2 * math.sqrt(lines))).astype(
            np.complex64, order="C"
        )

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """(signals, records, samples)."""
        from scipy.fft import irfft

        modes, signals, lines = self._factors.shape
        spectrum = np.zeros((signals, count, self._samples // 2 + 1), np.complex64)
        for factor, turns in zip(
            self._factors, random.integers(0, 256, (modes, count, lines), np.uint8), strict=True
        ):
            spectrum[:, :, 1 : lines + 1] += factor[:, None] * _TURNS[turns]
        return irfft(spectrum, norm="forward", overwrite_x=True)
