"""The sea's surface round the ship, from a result's wave components."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hullwave.contract.dispersion import pressure_decay, wave_number

if TYPE_CHECKING:
    import xarray as xr

CELLS = 128  # across the patch of sea
PROFILE_POINTS = 4 * CELLS + 1
MOST_WAVES = 100_000
_BAND = 0.1  # the width of a band of wave numbers, times the radius


@dataclass(frozen=True, eq=False)
class Surface:
    """The waves, sorted into trains of one direction, and within a train into narrow bands of wave number.

    Each wave has its true phase at G. From there outwards the waves of a band share one wave number, so the cost
    of a picture hardly grows with the length of the record. A regular wave is exact everywhere.
    """

    radius: float  # of the patch, m
    ramp: float  # s
    energy_share: float  # of the whole sea, in the waves that are drawn
    frequency: np.ndarray  # (waves,) rad/s
    amplitude: np.ndarray  # (waves,) m
    phase: np.ndarray  # (waves,) rad
    number: np.ndarray  # (waves,) rad/m
    band_number: np.ndarray  # (bands,) rad/m
    band_start: np.ndarray  # (bands + 1,) its first wave
    direction: np.ndarray  # (trains,) rad
    train_start: np.ndarray  # (trains + 1,) its first band
    water_depth: float = 0.0  # m; zero in deep water
    current: tuple[float, float] = (0.0, 0.0)  # m/s, with which the waves drift

    def elevation(
        self, t: float, centre: tuple[float, float], x: np.ndarray, y: np.ndarray, depth: float = 0.0
    ) -> np.ndarray:
        """At points within the radius of the earth-fixed `centre`; x and y are measured from it.

        At a `depth` below the surface, it is the waves' pressure over ρg.
        """
        elevation = np.zeros(np.shape(x))
        for cos, sin, own, bands in self.trains(t, centre):
            bands *= pressure_decay(self.band_number[own], depth, self.water_depth or math.inf)
            profile = (bands.astype(np.complex64) @ self.outwards[own]).real
            elevation += np.interp(x * cos + y * sin, self._along, profile)
        return self.grown(t) * elevation

    def grown(self, t: float) -> float:
        """The share of their height that the ramp has given the waves."""
        share = min(t / self.ramp, 1.0) if self.ramp else 1.0
        return share**3 * (10 - 15 * share + 6 * share**2)

    def trains(
        self, t: float, centre: tuple[float, float]
    ) -> Iterator[tuple[float, float, slice, np.ndarray]]:
        """For each: its direction's cosine and sine, its bands, and their complex elevations at `centre`."""
        x, y = centre[0] - self.current[0] * t, centre[1] - self.current[1] * t
        for direction, first, last in zip(
            self.direction, self.train_start, self.train_start[1:], strict=False
        ):
            cos, sin = math.cos(direction), math.sin(direction)
            starts = self.band_start[first : last + 1]
            waves = slice(starts[0], starts[-1])
            angle = self.frequency[waves] * t - self.number[waves] * (x * cos + y * sin) + self.phase[waves]
            bands = np.add.reduceat(self.amplitude[waves] * np.exp(1j * angle), starts[:-1] - starts[0])
            yield cos, sin, slice(first, last), bands

    @cached_property
    def _along(self) -> np.ndarray:
        return np.linspace(-self.radius, self.radius, PROFILE_POINTS)

    @cached_property
    def outwards(self) -> np.ndarray:
        """(bands, PROFILE_POINTS): each band's change of phase, from one edge of the patch to the other."""
        return np.exp(-1j * np.outer(self.band_number, self._along).astype(np.float32))


def surface_of(setup: "xr.Dataset", ramp: float, radius: float, water_depth: float = 0.0) -> Surface:
    """The waves that a patch of this radius can show: those at least three cells long, the largest first."""
    frequency, amplitude = setup["wave_frequency"].values, setup["wave_amplitude"].values
    phase, direction = (np.radians(setup[name].values) for name in ("wave_phase", "wave_direction"))
    # A result from before version 0.3 has no wave numbers, and is in deep water.
    number = setup["wave_number"].values if "wave_number" in setup else wave_number(frequency)
    energy = amplitude**2
    drawn = np.flatnonzero((number <= 2 * math.pi / (3 * 2 * radius / CELLS)) & (energy > 0))
    drawn = drawn[np.argsort(-energy[drawn])[:MOST_WAVES]]
    drawn = drawn[np.lexsort((number[drawn], direction[drawn]))]

    new_train = np.diff(direction[drawn], prepend=np.inf) != 0
    bands = np.flatnonzero(new_train | (np.diff(number[drawn] * radius // _BAND, prepend=-1) != 0))
    return Surface(
        radius=radius,
        ramp=ramp,
        water_depth=water_depth,
        current=(setup["current_x"].item(), setup["current_y"].item())
        if "current_x" in setup
        else (0.0, 0.0),
        energy_share=float(energy[drawn].sum() / energy.sum()) if energy.any() else 1.0,
        frequency=frequency[drawn],
        amplitude=amplitude[drawn],
        phase=phase[drawn] % (2 * math.pi),
        number=number[drawn],
        band_number=np.add.reduceat((energy * number)[drawn], bands) / np.add.reduceat(energy[drawn], bands),
        band_start=np.r_[bands, len(drawn)],
        direction=direction[drawn][new_train],
        train_start=np.r_[np.flatnonzero(new_train[bands]), len(bands)],
    )
