"""Random records of a spectrum, which do not repeat within the run: calibrated to it, or Gaussian."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullwave.contract.dispersion import encounter_frequency, frequency_met_at
from hullwave.contract.waves import Voyage, Waves, check_count
from hullwave.errors import InputError, warn
from hullwave.sea.series import WaveSum
from hullwave.sea.spectra import Spectrum

_FEWEST, _IN_TAIL, _IN_SHARED_TAIL = 200, 96, 24  # components of each direction
_FEWEST_WAVES, _MOST_DRAWS, _TOLERANCE = 100, 60, 0.01


def draw_record(
    systems: Sequence[Spectrum], voyage: Voyage, seed: int, components: int | None, calibrate: bool = True
) -> Waves:
    """Waves of these spectra with random phases, and random amplitudes unless calibrated. `components` counts all."""
    systems = [system for system in systems if system.hs] or systems[:1]
    directions = sum(len(system.directions) for system in systems)
    if components is None:
        counts = [(max(_needed(system, voyage), _FEWEST), _tail(system)) for system in systems]
    else:
        each = components // directions
        if each < 8:
            raise InputError(
                f"{components} components are too few for {directions} directions. Remove sea.components, or "
                f"raise it to at least {8 * directions}."
            )
        counts = [(each - (tail := min(_tail(system), each // 8)), tail) for system in systems]
        _warn_of_repeats(systems, [count[0] for count in counts], voyage, components)
    check_count(sum(sum(count) * len(s.directions) for s, count in zip(systems, counts, strict=True)))
    parts = (_components(system, voyage, *count) for system, count in zip(systems, counts, strict=True))
    waves = sum(parts, Waves(seed=seed, depth=voyage.depth))
    random = np.random.default_rng([seed, voyage.realisation])
    if calibrate:
        return replace(waves, phase=_phases(waves, voyage, random))
    return with_coefficients(waves, complex_normal(random, len(waves)))


def complex_normal(random: np.random.Generator, count: int) -> np.ndarray:
    """With a mean square of 1: their sizes follow Rayleigh's law, and their phases are uniform."""
    return random.standard_normal(2 * count).view(complex) / math.sqrt(2)


def with_coefficients(spectrum: Waves, coefficients: np.ndarray) -> Waves:
    """The sea whose complex amplitudes are these multiples of the spectrum's amplitudes."""
    return replace(
        spectrum, amplitude=spectrum.amplitude * np.abs(coefficients), phase=np.angle(coefficients)
    )


def _tail(system: Spectrum) -> int:
    return _IN_TAIL if len(system.directions) == 1 else _IN_SHARED_TAIL


def _met_band(system: Spectrum, voyage: Voyage) -> np.ndarray:
    """The main band's ends, as met in head seas. That is the heading at which a record repeats soonest."""
    return encounter_frequency(system.band[:2], voyage.speed, math.pi, voyage.depth)


def _needed(system: Spectrum, voyage: Voyage) -> int:
    # The margin keeps the end of the run clear of the autocorrelation's next peak.
    margin = 30 / system.band[1]
    return math.ceil(np.ptp(_met_band(system, voyage)) * (voyage.duration / (2 * math.pi) + margin))


def _warn_of_repeats(
    systems: Sequence[Spectrum], in_band: list[int], voyage: Voyage, components: int
) -> None:
    pairs = zip(systems, in_band, strict=True)
    repeat = min(2 * math.pi * count / np.ptp(_met_band(system, voyage)) for system, count in pairs)
    if repeat < voyage.duration:
        each = max(_needed(system, voyage) + _tail(system) for system in systems)
        warn(
            f"With {components} components the sea can repeat after {repeat:.0f} s, within this run of "
            f"{voyage.duration:g} s. Remove sea.components, or raise it to "
            f"{each * sum(len(system.directions) for system in systems)}."
        )


def _components(system: Spectrum, voyage: Voyage, in_band: int, in_tail: int) -> Waves:
    """The directions take turns along one row of frequencies, so that no two make a standing wave.

    Each direction has an even step of encounter frequency in head seas, and cannot repeat until 2π over it.
    """
    count = len(system.directions)
    lowest, knee = _met_band(system, voyage)
    met = np.linspace(lowest, knee, in_band * count + 1)
    edges = np.r_[
        frequency_met_at(met, -voyage.speed, voyage.depth),
        np.geomspace(system.band[1], system.band[2], in_tail * count + 1)[1:],
    ]
    frequency = (edges[1:] + edges[:-1]) / 2
    index = np.arange(len(frequency))
    shares = np.broadcast_to(system.shares(frequency), (len(index), count))[index, index % count]
    energy = system.shape(frequency) * np.diff(edges) * shares
    amplitude = system.hs * np.sqrt(energy / energy.sum() / 8)
    return Waves(frequency, amplitude, direction=system.directions[index % count]).select(energy > 0)


def _phases(waves: Waves, voyage: Voyage, random: np.random.Generator) -> np.ndarray:
    """The first draw that gives the ship the spectrum's Hs and Tz within 1 % over the run, or else the nearest.

    Left to chance, an hour's Hs is out by some 3 %. A short run is left to chance: it may be all one group.
    """
    waves_met = voyage.duration * waves.mean_frequency / (2 * math.pi)
    if waves_met < _FEWEST_WAVES:
        return random.uniform(0, 2 * math.pi, len(waves))
    count = math.ceil(10 * waves_met)
    on_board = WaveSum(waves.encounter_frequency(voyage.speed), voyage.duration / count, count)
    nearest = math.inf, np.zeros(0)
    for _ in range(_MOST_DRAWS):
        phase = random.uniform(0, 2 * math.pi, len(waves))
        amplitude = waves.amplitude * np.exp(1j * phase)
        height = on_board(amplitude).real.std()
        miss = abs(height / math.sqrt(waves.variance) - 1)
        if miss < nearest[0]:
            rate = on_board(1j * waves.frequency * amplitude).real.std()
            miss = max(miss, abs(rate / height / waves.mean_frequency - 1))
        if miss < nearest[0]:
            nearest = miss, phase
        if miss < _TOLERANCE:
            break
    return nearest[1]
