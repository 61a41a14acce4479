"""The most likely wave that gives a crest, or a value of a linear response. It is a sea that may ask stage 1."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.dispersion import doppler_shift, wave_length
from hullwave.contract.models import sea_model
from hullwave.contract.waves import Voyage, Waves, travel
from hullwave.errors import InputError, one_of, warn
from hullwave.sea import models
from hullwave.sea.models import Heading, Height, Peakedness, Period, Seed, Spreading, check_steepness
from hullwave.sea.series import WaveSum
from hullwave_hulls.errors import unheard

_FREQUENCIES = (
    400,
    100,
)  # at which a response is solved: in a long-crested sea, and for each direction of a spread one
_INCREDIBLE = 7.0  # standard deviations


@sea_model("focused")
def focused(
    voyage: Voyage,
    hs: Annotated[Height, Field(gt=0)],
    time: Annotated[float, "s", Field(ge=0)],
    crest: Annotated[float, "m"] | None = None,
    tz: Period | None = None,
    tp: Period | None = None,
    gamma: Peakedness = 3.3,
    heading: Heading = 180.0,
    spreading: Spreading | None = None,
    spectrum: Literal["jonswap", "tma"] = "jonswap",
    x: Annotated[float, "m"] | None = None,
    y: Annotated[float, "m"] | None = None,
    response: str | None = None,
    index: Annotated[int, Field(ge=0)] | None = None,
    transfer: np.ndarray | None = None,
    value: float | None = None,
    embedded: bool = False,
    seed: Seed = 0,
    calibrate: bool = True,
) -> Waves:
    """The most likely wave of a sea state that has this linear `crest` at this `time`: NewWave (Tromans et al. 1991).

    The crest is where G's set track then is, unless `x` or `y` give another place in earth axes. A negative one is a
    trough. With `embedded`, the random record of this `seed` is changed as little as will give it that crest.

    With a `value` in place of `crest`, it is a linear response that peaks, by that much from its still-water value.
    `response` names a channel that `rao` has: a motion, one of a `point`, or a girder load or a hull pressure with
    the `index` of its station or point. Angles are in degrees. For any other, `transfer` has rows of the waves'
    frequency in rad/s, its amplitude in unit waves, and its lead in degrees on a crest at G.
    """
    one_of(crest=crest, value=value)
    if value is not None:
        one_of(response=response, transfer=transfer)
    if crest is not None and not (response is None and transfer is None):
        raise InputError("a response takes a `value`, and not a `crest`.")
    if value is not None and not (x is None and y is None):
        raise InputError("a response peaks where the ship is, so it takes no `x` or `y`.")
    keys = {"hs": hs, "tz": tz, "tp": tp, "gamma": gamma, "heading": heading, "spreading": spreading}
    draw = getattr(models, spectrum)
    # A lone group comes again when the record repeats, so that must be well beyond the run.
    longer = voyage if embedded else replace(voyage, duration=1.5 * max(voyage.duration, time), realisation=0)
    sea = draw(longer, **keys, seed=seed)
    if voyage == Voyage() or not voyage.case:  # a trial of the keys, before the ship and her speed are known
        return replace(sea, focus=(time, 0.0), seed=seed if embedded else None)
    record = draw(voyage, **keys, seed=seed, calibrate=False) if embedded and not calibrate else sea

    velocity = _velocity(voyage.case)
    current = np.array(voyage.case.water.current_velocity)
    place = [(velocity + current)[axis] * time if at is None else at for axis, at in enumerate((x, y))]
    along = (place - current * time) @ travel(sea.direction)
    seen = np.exp(1j * (sea.frequency * time - sea.wave_number * along))
    watcher = velocity if x is None and y is None else -current
    met = sea.frequency - doppler_shift(sea.wave_number, sea.direction, tuple(watcher))
    gain = np.ones(len(sea), complex)
    if response is not None:
        gain = _solved(
            voyage.case.updated({"sea": None}).updated({"sea": {"model": spectrum, **keys}}),
            sea,
            response,
            index,
        )
    elif transfer is not None:
        gain = _tabulated(transfer, sea.frequency)
    wanted = value if crest is None else crest
    assert wanted is not None
    before = record.amplitude * np.exp(1j * record.phase) * embedded
    amplitude = _conditioned(before, sea.amplitude, gain * seen, met, wanted)

    period = 2 * math.pi / sea.mean_frequency
    near = WaveSum(met, period / 16, 257)(amplitude * seen * np.exp(-8j * met * period)).real
    # A group's highest wave runs from its crest to the deeper of the troughs beside it.
    length = wave_length(np.average(sea.frequency, weights=sea.amplitude**2), voyage.depth)
    check_steepness(round(float(np.ptp(near)), 2), float(length), voyage.depth)
    focus = time, float(np.abs(near).max())
    return replace(
        sea,
        amplitude=np.abs(amplitude),
        phase=np.angle(amplitude),
        focus=focus,
        seed=seed if embedded else None,
    )


def _conditioned(
    before: np.ndarray, sizes: np.ndarray, gain: np.ndarray, met: np.ndarray, wanted: float
) -> np.ndarray:
    """The complex amplitudes nearest to `before`, in units of the spectrum's `sizes`, at which a response peaks."""
    deviation = np.linalg.norm(sizes * gain) / math.sqrt(2)
    if not deviation > 1e-9 * np.linalg.norm(sizes):
        raise InputError(
            "in linear theory this sea does not excite that response. Check sea.heading and run.free."
        )
    if abs(wanted) > _INCREDIBLE * deviation:
        warn(
            f"The focused sea's peak is {abs(wanted) / deviation:.3g} standard deviations, which never occurs."
        )
    rows = np.array([gain, 1j * met * gain])  # the response, and its rate
    changes = rows.conj() * sizes**2
    return before + np.linalg.solve((rows @ changes.T).real, [wanted, 0] - (rows @ before).real) @ changes


def _velocity(case: Case) -> np.ndarray:
    """The ship's, through the water."""
    from hullwave.assembly.waters import in_the_current
    from hullwave.discovery.choices import choose_models
    from hullwave.statics.ship import load_ship

    with unheard():
        ship, speed = in_the_current(case, load_ship(case, choose_models(case).registry))
    return np.add((speed, 0.0), ship.slip)


def _tabulated(transfer: np.ndarray, frequency: np.ndarray) -> np.ndarray:
    if transfer.shape[1:] != (3,) or len(transfer) < 2 or (np.diff(transfer[:, 0]) <= 0).any():
        raise InputError(
            "transfer needs two or more rows of [frequency, amplitude, phase], with rising frequencies."
        )
    at, size, lead = transfer.T
    return np.interp(frequency, at, size, 0, 0) * np.exp(
        1j * np.interp(frequency, at, np.unwrap(np.radians(lead)))
    )


def _solved(case: Case, sea: Waves, response: str, index: int | None) -> np.ndarray:
    """The response in each unit wave of the sea. It is zero in those that are too short to load the mesh."""
    from hullwave.analyses.rao import rao
    from hullwave.assembly.problem import prepare

    directions, which = np.unique(sea.direction, return_inverse=True)
    with unheard():
        shortest = prepare(case.updated({"run.duration": 1.0}), is_run=False).shortest_wave
    frequency = np.sort(sea.frequency[2 * math.pi / sea.wave_number > shortest])
    if len(frequency) > (most := _FREQUENCIES[len(directions) > 1]):
        frequency = np.geomspace(frequency[0], frequency[-1], most)
    found = rao(case, frequencies=frequency, headings=np.degrees(directions))
    pairs = {motion: (found[["amplitude", "phase"]].sel(motion=motion), "") for motion in MOTIONS}
    for point in found["point"].values.tolist() if "quantity" in found.dims else ():
        for name in found["quantity"].values.tolist():
            pairs[f"{point}_{name}"] = (
                found[["point_amplitude", "point_phase"]].sel(point=point, quantity=name),
                "point_",
            )
    for name in map(str, found.data_vars):
        if name.endswith("_phase") and name not in ("point_phase", "load_phase"):
            pairs[name.removesuffix("_phase")] = found, name.removesuffix("phase")
    if response not in pairs:
        raise InputError(f"response must be one of {', '.join(pairs)}. For any other, give `transfer`.")
    chosen, prefix = pairs[response]
    values = chosen[f"{prefix}amplitude"] * np.exp(1j * np.radians(chosen[f"{prefix}phase"]))
    table = values.transpose("heading", "frequency", ...).values
    if table.ndim > 2:
        if (index is None and table.shape[2] > 1) or (index or 0) >= table.shape[2]:
            raise InputError(
                f"{response} has {table.shape[2]} values. Give the `index` of one, counted from 0."
            )
        table = table[..., index or 0]
    gain = np.zeros(len(sea), complex)
    for row, each in enumerate(table):
        gain[which == row] = np.interp(sea.frequency[which == row], frequency, each, right=0)
    return gain * (np.degrees(sea.wave_number) if response in MOTIONS[3:] else 1)
