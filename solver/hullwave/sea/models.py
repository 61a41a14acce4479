"""The seas that need no plugin."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from hullwave.contract.dispersion import frequency_of_length, wave_length
from hullwave.contract.models import sea_model
from hullwave.contract.waves import MOST_COMPONENTS, Voyage, Waves
from hullwave.errors import InputError, one_of
from hullwave.sea.records import draw_record
from hullwave.sea.spectra import (
    Spectrum,
    depth_factor,
    jonswap_spectrum,
    peak_over_zero_crossing_period,
    tma_peak_period,
)

Height = Annotated[float, "m", Field(ge=0)]
Length = Annotated[float, "m", Field(gt=0)]
Period = Annotated[float, "s", Field(gt=0)]
Heading = Annotated[float, "degree", Field(ge=-360, le=360)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]
Components = Annotated[int, Field(ge=8, le=MOST_COMPONENTS)]
Peakedness = Annotated[float, Field(ge=1, le=20)]
Spreading = Annotated[float, "n of cos^n", Field(ge=2, le=10_000)]


@sea_model("calm")
def calm(voyage: Voyage, heading: Heading = 180.0) -> Waves:
    """Still water. `heading` is used by transfer functions and added resistance, which make their own waves."""
    return Waves(direction=np.radians(heading))


@sea_model("regular")
def regular(
    voyage: Voyage,
    amplitude: Height | None = None,
    height: Height | None = None,
    length: Length | None = None,
    period: Period | None = None,
    heading: Heading = 180.0,
    phase: Annotated[float, "degree"] = 0.0,
) -> Waves:
    """One wave. Its elevation at the origin is a cos(ωt + `phase`), so by default a crest starts at G."""
    one_of(amplitude=amplitude, height=height)
    one_of(length=length, period=period)
    height = height or 2 * (amplitude or 0.0)
    met = length or wave_length(2 * math.pi / (period or 0.0), voyage.depth)
    if not voyage.case or voyage.case.water.wave_theory != "stream_function":  # which knows its own limit
        check_steepness(height, met, voyage.depth)
    frequency = np.array(frequency_of_length(met, voyage.depth))
    return Waves(frequency, np.array(height / 2), np.radians(phase), np.radians(heading), length=length)


@sea_model("jonswap")
def jonswap(
    voyage: Voyage,
    hs: Height,
    tz: Period | None = None,
    tp: Period | None = None,
    gamma: Peakedness = 3.3,
    heading: Heading = 180.0,
    seed: Seed = 0,
    components: Components | None = None,
    spreading: Spreading | None = None,
    calibrate: bool = True,
) -> Waves:
    """The JONSWAP spectrum, S ∝ ω⁻⁵ exp(−1.25 (ωp/ω)⁴) γ^exp(−(ω/ωp − 1)²/2σ²), σ = 0.07 and 0.09.

    It is long-crested, or with `spreading` = n is spread as cosⁿ within 90° of the heading; 2 is usual.
    With `calibrate = false`, this and every other random sea is Gaussian: its amplitudes are random too.
    """
    one_of(tz=tz, tp=tp)
    return draw_record(
        [_system(voyage, hs, tz, tp, gamma, heading, spreading)], voyage, seed, components, calibrate
    )


@sea_model("bretschneider")
def bretschneider(
    voyage: Voyage,
    hs: Height,
    tz: Period | None = None,
    tp: Period | None = None,
    heading: Heading = 180.0,
    seed: Seed = 0,
    components: Components | None = None,
    spreading: Spreading | None = None,
    calibrate: bool = True,
) -> Waves:
    """The two-parameter spectrum of a developed sea, S ∝ ω⁻⁵ exp(−1.25 (ωp/ω)⁴)."""
    return jonswap(voyage, hs, tz, tp, 1.0, heading, seed, components, spreading, calibrate)


@sea_model("tma")
def tma(
    voyage: Voyage,
    hs: Height,
    tz: Period | None = None,
    tp: Period | None = None,
    gamma: Peakedness = 3.3,
    heading: Heading = 180.0,
    seed: Seed = 0,
    components: Components | None = None,
    spreading: Spreading | None = None,
    calibrate: bool = True,
) -> Waves:
    """The TMA spectrum of a sea in `water.depth`: JONSWAP's, times tanh²kh / (1 + 2kh / sinh 2kh).

    `hs` and `tz` are those of the sea in that depth. `tp` is that of the JONSWAP spectrum before the factor.
    """
    one_of(tz=tz, tp=tp)
    peak = tp or tma_peak_period(tz or 0.0, gamma, voyage.depth)
    deep = _system(voyage, hs, None, peak, gamma, heading, spreading)
    system = replace(deep, shape=lambda at: deep.shape(at) * depth_factor(at, voyage.depth))
    return draw_record([system], voyage, seed, components, calibrate)


@sea_model("wind_and_swell")
def wind_and_swell(
    voyage: Voyage,
    wind_hs: Height,
    swell_hs: Height,
    wind_tz: Period | None = None,
    wind_tp: Period | None = None,
    swell_tz: Period | None = None,
    swell_tp: Period | None = None,
    wind_gamma: Peakedness = 3.3,
    swell_gamma: Peakedness = 3.3,
    wind_spreading: Spreading | None = None,
    swell_spreading: Spreading | None = None,
    heading: Heading = 180.0,
    swell_angle: Heading = 0.0,
    seed: Seed = 0,
    components: Components | None = None,
    calibrate: bool = True,
) -> Waves:
    """Two independent JONSWAP seas: a wind sea at `heading`, and a swell at `heading` + `swell_angle`."""
    one_of(wind_tz=wind_tz, wind_tp=wind_tp)
    one_of(swell_tz=swell_tz, swell_tp=swell_tp)
    systems = (
        _system(voyage, wind_hs, wind_tz, wind_tp, wind_gamma, heading, wind_spreading),
        _system(voyage, swell_hs, swell_tz, swell_tp, swell_gamma, heading + swell_angle, swell_spreading),
    )
    return draw_record(systems, voyage, seed, components, calibrate)


@sea_model("components")
def components(
    voyage: Voyage,
    frequency: Annotated[np.ndarray, "rad/s"],
    amplitude: Annotated[np.ndarray, "m"],
    phase: Annotated[np.ndarray, "degree"],
    direction: Annotated[np.ndarray, "degree"],
) -> Waves:
    """Given waves, Σ a cos(ωt − k (x cos μ + y sin μ) + phase), as four lists. Each `direction` μ is a heading.

    `risk --method subset` writes the waves of its events in this form.
    """
    if (
        len({np.shape(each) for each in (frequency, amplitude, phase, direction)}) > 1
        or (amplitude < 0).any()
    ):
        raise InputError("the four lists must be of one length, and no amplitude may be negative.")
    return Waves(frequency, amplitude, np.radians(phase), np.radians(direction))


def _system(
    voyage: Voyage,
    hs: float,
    tz: float | None,
    tp: float | None,
    gamma: float,
    heading: float,
    spreading: float | None,
) -> Spectrum:
    ratio = peak_over_zero_crossing_period(gamma)
    tp = tp or ratio * (tz or 0.0)
    check_steepness(hs, wave_length(2 * math.pi * ratio / tp, voyage.depth), voyage.depth)
    return jonswap_spectrum(hs, tp, gamma, math.radians(heading), spreading)


def check_steepness(height: float, length: float, depth: float = math.inf) -> None:
    """Refuse waves that would break, by Miche's limit."""
    if height > (highest := length / 7 * math.tanh(2 * math.pi * depth / length)):
        why = (
            "steeper than 1/7" if 7 * height > length else f"over the {highest:.3g} m that this depth allows"
        )
        raise InputError(
            f"waves {height:g} m high and {length:.4g} m long are {why}, and would break. Lower them"
            + (", or lengthen them." if 7 * height > length else ", or raise water.depth.")
        )
