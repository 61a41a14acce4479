"""A sea as a sum of free waves, and what a sea model is told about the run."""

import math
from dataclasses import dataclass, field

import numpy as np

from hullwave.case.schema import Case
from hullwave.contract.dispersion import doppler_shift, wave_frequency, wave_number
from hullwave.errors import InputError

MOST_COMPONENTS = 1_000_000


@dataclass(frozen=True)
class Voyage:
    """The run for which a sea model must make a record."""

    duration: float = 1.0  # s
    speed: float = 0.0  # m/s
    realisation: int = 0  # the record's number; each needs its own random numbers
    depth: float = field(default=math.inf, compare=False)  # m of water
    case: Case | None = field(default=None, compare=False, repr=False)
    """The case. A run applies its `water` to the waves that a model returns."""


@dataclass(frozen=True, eq=False)
class Waves:
    """The elevation Σ amplitude · cos(frequency · t − k (x cos direction + y sin direction) + phase).

    Angles are in radians, and x and y in earth axes, which for the waves drift with any current. A single number
    stands for every component.
    """

    frequency: np.ndarray = field(default_factory=lambda: np.zeros(0))  # rad/s
    amplitude: np.ndarray = field(default_factory=lambda: np.zeros(0))  # m
    phase: np.ndarray = field(default_factory=lambda: np.zeros(1))  # rad, at the origin at t = 0
    direction: np.ndarray = field(default_factory=lambda: np.full(1, math.pi))  # rad; π is head seas
    seed: int | None = None  # of the random phases, if there are any
    depth: float = math.inf  # m of water. A run puts the case's here, whatever the sea model gave
    length: float | None = None  # m: a single wave's, if it is kept while steepness changes the period
    focus: tuple[float, float] | None = None
    """A design wave's time in s, and the size of its highest crest or trough in m."""
    slip: tuple[float, float] = (0.0, 0.0)  # m/s: a run puts `Ship.slip` here, for the encounter frequency
    _calm_heading: float = field(default=math.pi, init=False, repr=False)

    def __post_init__(self) -> None:
        names = "frequency", "amplitude", "phase", "direction"
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(getattr(self, n), float)) for n in names))
        if arrays[0].ndim != 1 or not np.isfinite(arrays).all() or (arrays[0] <= 0).any():
            raise InputError("waves need one row of finite components, with frequencies above zero.")
        check_count(len(arrays[0]))
        if np.size(self.direction):
            object.__setattr__(self, "_calm_heading", float(np.ravel(self.direction)[0]))
        for name, array in zip(names, arrays, strict=True):
            object.__setattr__(self, name, array.copy())

    def __len__(self) -> int:
        return len(self.frequency)

    def __add__(self, other: "Waves") -> "Waves":
        """Both seas at once."""
        pairs = zip(self._arrays(), other._arrays(), strict=True)
        frequency, amplitude, phase, direction = (np.concatenate(pair) for pair in pairs)
        seed = other.seed if self.seed is None else self.seed
        return Waves(frequency, amplitude, phase, direction, seed, min(self.depth, other.depth))

    def _arrays(self) -> tuple[np.ndarray, ...]:
        return self.frequency, self.amplitude, self.phase, self.direction

    def select(self, chosen: np.ndarray) -> "Waves":
        """The components with these indices, or where this mask is true."""
        frequency, amplitude, phase, direction = (array[chosen] for array in self._arrays())
        return Waves(
            frequency, amplitude, phase, direction, self.seed, self.depth, self.length, self.focus, self.slip
        )

    @property
    def wave_number(self) -> np.ndarray:
        """Radians per metre."""
        if self.length and len(self) == 1:
            return np.full(1, 2 * math.pi / self.length)
        return wave_number(self.frequency, self.depth)

    @property
    def linear_frequency(self) -> np.ndarray:
        """Of small waves with the same lengths. It is `frequency`, except in a stream-function wave."""
        return wave_frequency(self.wave_number, self.depth) if self.length else self.frequency

    @property
    def variance(self) -> float:
        """The variance of the elevation, in m²."""
        return float(self.amplitude @ self.amplitude) / 2

    @property
    def significant_height(self) -> float:
        """Four standard deviations, in m. Of a lone design wave, it is that of a sea in which its crest is rare."""
        return max(4 * math.sqrt(self.variance), self.focus[1] if self.focus else 0.0)

    @property
    def heading(self) -> float:
        """The mean direction of travel, in radians, weighted by energy. Without one, the first direction."""
        if not self.variance:
            return self._calm_heading
        main = self.direction[self.amplitude.argmax()]
        return float(main + np.angle(self.amplitude**2 @ np.exp(1j * (self.direction - main))))

    @property
    def mean_frequency(self) -> float:
        """The zero up-crossing frequency at a fixed point, in rad/s. It is zero if there are no waves."""
        return self._root_mean_square(self.frequency)

    def encounter_frequency(self, speed: float) -> np.ndarray:
        """In rad/s for each component, for a ship on the x axis. It is negative for waves that it overtakes."""
        return self.frequency - self.wave_number * speed * np.cos(self.direction) - self._shift

    @property
    def _shift(self) -> np.ndarray | float:
        return doppler_shift(self.wave_number, self.direction, self.slip) if any(self.slip) else 0.0

    def encounter_period(self, speed: float) -> float | None:
        """The mean period of zero up-crossings on board in seconds, if there are any."""
        frequency = self._root_mean_square(self.encounter_frequency(speed))
        return 2 * math.pi / frequency if frequency else None

    def _root_mean_square(self, values: np.ndarray) -> float:
        return float(np.linalg.norm(self.amplitude * values)) / math.sqrt(2 * self.variance or 1)


def check_count(components: int) -> None:
    """Refuse a sea too large to hold."""
    if components > MOST_COMPONENTS:
        raise InputError(
            f"the sea would have {components:,} components, past the limit of {MOST_COMPONENTS:,}. Lower "
            "sea.components, or split run.duration over several realisations."
        )


def travel(direction: np.ndarray | float) -> np.ndarray:
    """The cosine and sine of a direction, with exact zeros, so that head seas are exactly symmetric."""
    parts = np.array([np.cos(direction), np.sin(direction)])
    return np.where(np.abs(parts) < 1e-12, 0.0, parts)
