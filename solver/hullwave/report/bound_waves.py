"""What a theory of steep waves adds to the pictured sea.

It is a polynomial in a few complex sums Z of the surface's bands. For a regular wave the one sum is exp(iθ). For a
second-order sea the sums are the leading eigenvectors of the bound waves' quadratic form.
"""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.contract.dispersion import pressure_decay
from hullwave.contract.waves import travel
from hullwave.report.surface import CELLS, PROFILE_POINTS, Surface
from hullwave.sea.second_order import Pairs, taking_part
from hullwave.sea.stream_function import steady_wave

_SUMS, _SAMPLES = 10, 96
_BANDS_AT_ONCE = 2048
_HARMONICS = 24


@dataclass(frozen=True, eq=False)
class BoundWaves:
    """The head that is added at some depths below the surface. The first is zero, where it is the elevation."""

    shapes: np.ndarray  # (bands, sums) each band's weight in each sum
    powers: np.ndarray  # (depths, sums, 1 + n) the weights of |Z|², and of the real parts of Z to Zⁿ
    mean: float  # m, which is taken out

    def heads(
        self, surface: Surface, t: float, centre: tuple[float, float], x: np.ndarray, y: np.ndarray
    ) -> np.ndarray:
        """(depths, ...), at points as for `Surface.elevation`."""
        sums = np.zeros((*np.shape(x), self.shapes.shape[1]), np.complex64)
        for cos, sin, own, bands in surface.trains(t, centre):
            weighted = (bands[:, None] * self.shapes[own]).astype(np.complex64)
            profiles = surface.outwards[own, :: PROFILE_POINTS // CELLS].T @ weighted
            place = np.clip(((x * cos + y * sin) / surface.radius + 1) * CELLS / 2, 0, CELLS)
            before = np.minimum(place.astype(int), CELLS - 1)
            sums += profiles[before] + (place - before)[..., None] * np.diff(profiles, axis=0)[before]
        terms = (sums[..., None] ** np.arange(self.powers.shape[2])).real
        terms[..., 0] = np.abs(sums) ** 2
        return surface.grown(t) ** 2 * (np.tensordot(self.powers, terms, ([1, 2], [-2, -1])) - self.mean)


def bound_waves(surface: Surface, theory: str, height: float, depths: np.ndarray) -> BoundWaves | None:
    """For the case's `water.wave_theory`, in a sea of this significant height."""
    if theory == "linear" or not len(surface.amplitude):
        return None
    return _steady(surface, depths) if theory == "stream_function" else _second_order(surface, height, depths)


def _steady(surface: Surface, depths: np.ndarray) -> BoundWaves:
    amplitude, number, bottom = (
        surface.amplitude.item(),
        surface.number.item(),
        surface.water_depth or math.inf,
    )
    wave = steady_wave(2 * amplitude, bottom, 2 * math.pi / number)
    phase = np.linspace(0, 2 * math.pi, 4 * _HARMONICS, endpoint=False) + 0 * depths[:, None]
    head = wave.flow(phase, np.maximum(wave.elevation(phase) - depths[:, None], -bottom))[0]
    powers = np.fft.rfft(head)[:, : _HARMONICS + 1].real * 2 / phase.shape[1]
    powers[:, 0] /= 2
    powers[:, 1] -= amplitude * pressure_decay(number, depths, bottom)
    return BoundWaves(np.full((1, 1), 1 / amplitude), powers[:, None], 0.0)


def _second_order(surface: Surface, height: float, depths: np.ndarray) -> BoundWaves | None:
    """By Nyström's method: the eigenvectors are found on a sample of the bands, and extended to them all."""
    bottom, share = surface.water_depth or math.inf, taking_part(surface.band_number, height)
    energy = np.add.reduceat(surface.amplitude**2, surface.band_start[:-1]) * share**2
    if not energy.any():
        return None
    vectors = surface.band_number * travel(np.repeat(surface.direction, np.diff(surface.train_start)))
    drawn = np.searchsorted(np.cumsum(energy), (np.arange(_SAMPLES) + 0.5) / _SAMPLES * energy.sum())
    sample, counts = np.unique(drawn, return_counts=True)
    sizes = np.sqrt(counts / _SAMPLES)

    def pairs(bands: np.ndarray | slice, sign: int) -> Pairs:
        return Pairs(vectors[:, bands, None], vectors[:, None, sample], sign, bottom)

    shapes, powers = [], []
    for sign, power in (1, 2), (-1, 0):
        own = pairs(sample, sign)
        forms = np.array([own.head(below) * np.outer(sizes, sizes) for below in depths.tolist()])
        values, modes = np.linalg.eigh(forms[0])
        kept = np.argsort(-np.abs(values))[: _SUMS // 2]
        values, modes = values[kept], modes[:, kept]
        if len(sample) == 1:  # its value can be zero at the surface, and not below
            shapes.append(np.ones((len(share), 1)))
        else:
            parts = (slice(n, n + _BANDS_AT_ONCE) for n in range(0, len(share), _BANDS_AT_ONCE))
            extension = modes * sizes[:, None] / values
            shapes.append(np.vstack([pairs(part, sign).head(0.0) @ extension for part in parts]))
        powers.append((modes * (forms @ modes)).sum(axis=1)[..., None] * np.eye(3)[power])
    mean = energy @ shapes[1] ** 2 @ powers[1][0, :, 0]  # the case's depth is the mean one
    return BoundWaves(np.hstack(shapes) * share[:, None], np.hstack(powers), float(mean))
