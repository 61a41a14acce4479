"""The seas that come from files."""

import math
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hullwave.case.quantities import AnyCase
from hullwave.contract.dispersion import wave_length
from hullwave.contract.models import sea_model
from hullwave.contract.waves import Voyage, Waves
from hullwave.errors import InputError, one_of, warn
from hullwave.sea.correlation import frequency_below
from hullwave.sea.models import Components, Heading, Height, Seed, Spreading, check_steepness
from hullwave.sea.probe import at_origin, passing_times
from hullwave.sea.records import draw_record
from hullwave.sea.spectra import tabulated_spectrum
from hullwave.sea.spreading import cosine_spreading, spreading_from_moments

_NEGLIGIBLE = 1e-7  # of a record's variance


@sea_model("tabulated")
def tabulated(
    voyage: Voyage,
    file: Path,
    frequency_unit: Annotated[Literal["hz", "rad/s"], AnyCase] | None = None,
    hs: Height | None = None,
    heading: Heading = 180.0,
    spreading: Spreading | None = None,
    seed: Seed = 0,
    components: Components | None = None,
    calibrate: bool = True,
) -> Waves:
    """A spectrum from a table of frequency and density, linear between its rows. `hs` scales it to that height."""
    from hullwave.sea.tables import read_spectrum

    frequency, density = read_spectrum(file, frequency_unit)
    angles, shares = cosine_spreading(spreading)
    directions = math.radians(heading) + angles
    return _record(file, frequency, density, directions, shares, hs, voyage, seed, components, calibrate)


@sea_model("ndbc")
def ndbc(
    voyage: Voyage,
    file: Path,
    time: datetime | None = None,
    directional: bool | None = None,
    heading: Heading | None = None,
    course: Annotated[float, "degree", Field(ge=0, le=360)] | None = None,
    spreading: Spreading | None = None,
    hs: Height | None = None,
    seed: Seed = 0,
    components: Components | None = None,
    calibrate: bool = True,
) -> Waves:
    """A buoy's spectrum at `time` (UTC), from a real-time or historical file of NOAA's NDBC.

    If the buoy's four directional files are in the same folder, the sea has the maximum-entropy spreading that
    matches their moments. Setting `spreading`, or `directional = false`, ignores those files. `heading` (default
    180) is the mean direction of all the waves. You may give the ship's compass `course` instead. `hs` scales the
    spectrum to that height.
    """
    from hullwave.sea.ndbc import buoy_density, buoy_moments, directional_files

    one_of(heading=heading, course=course, required=False)
    one_of(spreading=spreading, directional=directional or None, required=False)
    time, hertz, density = buoy_density(file, time)
    files = [] if directional is False or spreading else directional_files(file)
    if not files and (directional or course is not None):
        raise InputError(
            f"directional and course need the buoy's own directions: put its four directional files beside {file} "
            "under NDBC's names, and set neither spreading nor directional = false."
        )
    main = math.radians(180.0 if heading is None else heading)
    angles, shares = cosine_spreading(spreading)
    if files:
        first, second = buoy_moments(files, time, hertz, density)
        bearing = np.angle(np.trapezoid(first * density, hertz))
        main = main if course is None else math.pi - bearing + math.radians(course)
        # Bearings run clockwise, and headings anticlockwise.
        angles, shares = spreading_from_moments(
            first.conj() * np.exp(1j * bearing), second.conj() * np.exp(2j * bearing)
        )
    frequency, density = 2 * math.pi * hertz, density / (2 * math.pi)
    return _record(file, frequency, density, main + angles, shares, hs, voyage, seed, components, calibrate)


@sea_model("record")
def record(
    voyage: Voyage,
    file: Path,
    column: str | None = None,
    start: Annotated[float, "s", Field(ge=0)] = 0.0,
    heading: Heading = 180.0,
    scale: Annotated[float, Field(gt=0)] = 1.0,
    probe: Annotated[tuple[float, float], "m"] = (0.0, 0.0),
    probe_moves: bool = False,
    time_column: str | None = None,
    remove_dropouts: bool = False,
) -> Waves:
    """Long-crested linear waves that reproduce the elevation measured at a probe, minus its mean.

    `scale` is the record's model scale, such as 50. The other keys are at full scale. `probe` is the probe's
    position forward and to port of G at t = 0. It stays there, or with `probe_moves` it travels with the carriage
    at the set speed. The run's t = 0 is `start` seconds after the record's first row. `run.ramp` still applies.

    `column` and `time_column` name the file's columns. A sensor's spikes and dropouts are named in a warning, and
    `remove_dropouts` interpolates across them.
    """
    from hullwave.sea.tables import read_elevation

    step, elevation = read_elevation(file, column, time_column, remove_dropouts)
    step, elevation = step * math.sqrt(scale), (elevation - elevation.mean()) * scale
    if not np.ptp(elevation):
        raise InputError(f"{file} has a constant elevation. Check sea.column.")
    cycle = np.r_[elevation, _bridge(elevation)]
    amplitude = np.fft.rfft(cycle)[1:] * 2 / len(cycle)
    frequency = 2 * math.pi * np.fft.rfftfreq(len(cycle), step)[1:]
    waves = Waves(
        frequency,
        np.abs(amplitude),
        np.angle(amplitude) + frequency * start,
        np.radians(heading),
        depth=voyage.depth,
    )
    above = np.cumsum(waves.amplitude[::-1] ** 2)[::-1]
    ahead, aside = voyage.case.water.current_velocity if voyage.case else (0.0, 0.0)
    if probe_moves and (aside or (ahead > 0 and not voyage.speed and voyage != Voyage())):
        raise InputError(
            "a probe that moves must go ahead through the water. Use a fixed probe, or a current from ahead."
        )
    carriage = (voyage.speed, 0.0) if probe_moves else (0.0 - ahead, 0.0 - aside)
    waves = at_origin(waves.select(above > _NEGLIGIBLE * above[0]), probe, carriage)
    if probe_moves and voyage == Voyage():  # a trial of the keys, before the speed is known
        return waves
    typical = frequency_below(waves, waves.frequency, 0.5)
    check_steepness(4 * float(elevation.std()), wave_length(typical, voyage.depth), voyage.depth)
    passing = passing_times(
        typical, math.radians(heading), probe, carriage, voyage.speed, voyage.duration, voyage.depth
    )
    _check_length(file, (len(elevation) - 1) * step, start, voyage, start + passing)
    return waves


def _bridge(elevation: np.ndarray) -> np.ndarray:
    """What leads from the record's end back to its start, since a Fourier series is periodic.

    Each end is continued for a few waves, and fades into a stretch from the record's middle. That is scaled to
    give the bridge the record's variance, so that the components have the height that was measured.
    """
    per_wave = 2 * math.pi * np.linalg.norm(elevation) / np.linalg.norm(np.diff(elevation))
    count = min(math.ceil(5 * per_wave), len(elevation))
    fade = np.cos(math.pi / 2 * np.arange(1, count + 1) / (count + 1)) ** 2
    weights = _predictor(elevation, min(math.ceil(2 * per_wave), len(elevation) // 4, 200))
    ends = np.hstack([[elevation[: len(weights)][::-1], elevation[-len(weights) :]], np.zeros((2, count))])
    for at in range(count):
        ends[:, at + len(weights)] = ends[:, at : at + len(weights)] @ weights
    before, after = fade * ends[:, len(weights) :]
    longer = np.r_[before[::-1], elevation, after]
    length = min(4 * count, len(longer) - 1)
    length -= (length + len(elevation) + 1) % 2  # an odd cycle has no wave at the Nyquist frequency
    gap = length - 2 * count
    window = np.r_[1 - fade, np.ones(gap), 1 - fade[::-1]] ** 2
    parts = np.array(
        [
            np.r_[after, np.zeros(gap), before[::-1]],
            window * longer[-length - (len(longer) - length) // 2 :][:length],
        ]
    )
    # The bridge takes up its own mean, since a wave cannot have zero frequency.
    joins, filling = parts - np.outer(parts.sum(axis=1), window / window.sum())
    lacking = max(length * elevation.var() - joins @ joins, 0.0)
    size, shared = filling @ filling, joins @ filling
    return joins + filling * (math.sqrt(shared**2 + size * lacking) - shared) / size


def _predictor(values: np.ndarray, order: int) -> np.ndarray:
    """The weights, oldest first, that give a sample from those before it. Burg's method keeps them stable."""
    forward, backward, errors = values[1:], values[:-1], np.ones(1)
    for _ in range(order):
        # The small addition stops it from fitting the rounding of a noiseless record.
        power = forward @ forward + backward @ backward + 1e-9 * (values @ values)
        reflection = -2 * (forward @ backward) / power
        errors = np.r_[errors, 0] + reflection * np.r_[0, errors[::-1]]
        forward, backward = (forward + reflection * backward)[1:], (backward + reflection * forward)[:-1]
    return -errors[:0:-1]


def _check_length(file: Path, length: float, start: float, voyage: Voyage, passing: np.ndarray) -> None:
    if start + voyage.duration > length * (1 + 1e-9):
        raise InputError(
            f"{file} lasts {length:g} s, which is too short for this run from {start:g} s. Lower sea.start, or "
            f"set run.duration to at most {max(length - start, 0):g}."
        )
    # What the ship meets passes the probe earlier or later, by the time that its energy takes to travel.
    if voyage != Voyage() and len(outside := passing[(passing < -1) | (passing > length + 1)]):
        warn(
            f"The ship meets waves that pass the probe at about {outside[-1]:.0f} s, outside the {length:g} s of "
            f"{file.name}, so the record repeats. Shorten run.duration, or change sea.start."
        )
    if voyage.realisation:
        warn(f"{file.name} is a single record: every realisation of it is the same.")


def _record(
    file: Path,
    frequency: np.ndarray,
    density: np.ndarray,
    directions: np.ndarray,
    shares: np.ndarray,
    hs: float | None,
    voyage: Voyage,
    seed: int,
    components: int | None,
    calibrate: bool,
) -> Waves:
    if not density.any():
        raise InputError(f'The spectrum in {file} is zero throughout. For still water, use model = "calm".')
    spectrum = tabulated_spectrum(frequency, density, directions, shares)
    systems = [spectrum if hs is None else replace(spectrum, hs=hs)]
    waves = draw_record(systems, voyage, seed, components)
    if waves.variance:
        check_steepness(
            4 * math.sqrt(waves.variance), wave_length(waves.mean_frequency, voyage.depth), voyage.depth
        )
    return waves if calibrate else draw_record(systems, voyage, seed, components, calibrate)
