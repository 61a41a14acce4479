"""A case's roll damping against amplitude and speed, part by part."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hullwave.analyses.free_decay import decay_ratios
from hullwave.assembly.problem import Problem, prepare
from hullwave.binding.member import Member
from hullwave.case.schema import Case
from hullwave.dynamics.measured import Measured
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import dataset_attributes, labelled

if TYPE_CHECKING:
    import xarray as xr

_MOST_VALUES = 200
_SMALL_ROLL = 5.0  # degrees
NOTE = (
    "The total is that of roll alone. It leaves out the energy that large roll loses by driving heave and pitch. "
    "A simulation has that too, as its free decay shows."
)


def damping(
    case: Case, *, speeds: Sequence[float] | None = None, amplitudes: Sequence[float] | None = None
) -> "xr.Dataset":
    """The equivalent linear roll damping as a fraction of critical: the `total`, and the `ratio` of each `part`.

    `speeds` are in m/s. The default is the case's speed, and a range from rest to a Froude number of 0.3.
    In shallow water it ends just short of a depth Froude number of 0.7.
    `amplitudes` are in degrees, by default from 1 to 25.

    `total` is the damping of roll alone. `decay` is that of a simulated free decay at the speed nearest to the
    case's, in which roll also loses energy to heave and pitch. It is NaN at amplitudes that the decay does not pass.
    """
    import xarray as xr

    angles = np.arange(1.0, 26.0) if amplitudes is None else np.unique(np.asarray(amplitudes, float))
    if not (0 < len(angles) <= _MOST_VALUES and ((angles > 0) & (angles <= 90)).all()):
        raise InputError(f"amplitudes must be 1 to {_MOST_VALUES} angles, above 0 and up to 90 degrees.")
    if speeds is not None and not (
        0 < len(speeds) <= _MOST_VALUES and all(0 <= s < math.inf for s in speeds)
    ):
        raise InputError(f"speeds must be 1 to {_MOST_VALUES} values from zero up, in m/s.")
    with collecting([]) as notes:
        own = rolling_freely(case)
        if speeds is None:
            fastest = min(0.3, 0.69 * math.sqrt(own.ship.water_depth / own.ship.lpp))
            speeds = [own.speed, *(np.linspace(0, fastest, 13) * own.ship.lpp / own.ship.time_scale)]
        under_way = np.unique(np.asarray(speeds, float))
        found = [
            _parts(Measured(rolling_freely(case, speed)), np.radians(angles)) for speed in under_way.tolist()
        ]
        nearest = int(np.abs(under_way - own.speed).argmin())
        decay = decay_ratios(
            rolling_freely(case, under_way[nearest].item()),
            angles,
            found[nearest].total.max(),
            found[nearest].idle,
        )
        _warn_if_apart(own, angles, found[nearest].total, decay)
    names, grid = list(found[0].parts), ("speed", "amplitude")
    ratios = [[parts[name] for parts, *_ in found] for name in names]
    variables = {
        "part": labelled("part", names, "1", "source of the damping"),
        "speed": labelled("speed", under_way, "m/s", "speed"),
        "amplitude": labelled("amplitude", angles, "degree", "amplitude of roll"),
        "ratio": labelled(("part", *grid), ratios, "1", "share of critical damping"),
        "total": labelled(
            grid, [each.total for each in found], "1", "share of critical damping of roll alone"
        ),
        "decay": labelled("amplitude", decay, "1", "share of critical damping in a simulated free decay"),
        "critical_damping": labelled("speed", [each.critical for each in found], "N m s", "critical damping"),
        "natural_roll_period": labelled(
            (), 2 * math.pi / own.roll.frequency if own.roll else math.nan, "s", "natural roll period"
        ),
    }
    attributes = dataset_attributes("damping", case, own.choices, own.ship, notes)
    return xr.Dataset(variables, attrs=attributes | {"speed": own.speed, "note": NOTE})


def rolling_freely(case: Case, speed: float | None = None, *, steady_flow: bool = True) -> Problem:
    """The case in calm water with roll free, at its own speed or this one. It has a natural roll."""
    changes: dict[str, object] = {"sea": None, "observers": None, "prescribed": None}
    if "roll" not in case.run.free:
        changes["run.free"] = None
    if speed is not None:
        changes |= {"run.froude": None, "run.speed": speed, "water.current": None}
    if case.run.steady_flow and not steady_flow:
        changes |= {"run.steady_flow": False, "forces.steady_flow": None}
    problem = prepare(case.updated(changes), is_run=False)
    if problem.roll is None:
        raise InputError(f"At a GM of {problem.gm:.3g} m the ship has no natural roll. Lower loading.kg.")
    return problem


def _warn_if_apart(problem: Problem, angles: np.ndarray, total: np.ndarray, decay: np.ndarray) -> None:
    """Small roll drives neither heave nor pitch, so there the two should agree."""
    small = np.flatnonzero((angles <= _SMALL_ROLL) & np.isfinite(decay))
    remembering = [m.chosen.title for m in problem.forces.members if m.states or "sample" in m.methods]
    if len(small) and remembering and np.median(np.abs(total[small] / decay[small] - 1)) > 0.1:
        warn(
            f"In small roll the total is {total[small].mean():.3g}, and the decay gives {decay[small].mean():.3g}. "
            f"The total is that of steady forced roll, in which {' or '.join(remembering)} acts otherwise."
        )


def _is_idle(member: Member, moments: np.ndarray) -> bool:
    """An autopilot or a scripted manoeuvre has no part in a decay on a straight course."""
    return member.is_linear_without_sample and not (moments.any() or member.adds_to)


class _Parts(NamedTuple):
    """Shares of critical damping, at each amplitude."""

    parts: dict[str, np.ndarray]
    total: np.ndarray
    critical: float  # N m s, of the ship without her forces
    idle: list[str]


def _parts(measured: Measured, amplitudes: np.ndarray) -> _Parts:
    problem = measured.problem
    assert problem.roll is not None
    frequency, critical, moments = _natural_roll(measured, amplitudes)
    waves = np.array([problem.bare_roll_moment(each).imag / each for each in frequency.tolist()])
    parts, total = {"waves": waves}, waves.copy()
    pairs = list(zip(problem.forces.members, moments.T, strict=True))
    # A force that is idle at one speed still has its row there.
    for member, moment in pairs:
        if member.chosen.name == "radiation":
            continue
        whole, split = moment.imag / frequency, getattr(member.model, "roll_damping_parts", None)
        with member.chosen.blamed():
            for name, part in (split(amplitudes) if split else {member.chosen.name: whole}).items():
                parts[name] = parts.get(name, 0) + part
        total += whole
    shares = {name: part / critical for name, part in parts.items()}
    idle = [member.chosen.name for member, moment in pairs if _is_idle(member, moment)]
    return _Parts(shares, total / critical, problem.roll.critical_damping, idle)


def _natural_roll(measured: Measured, amplitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At each amplitude: the natural frequency and the critical damping with the forces, and each member's moment."""
    problem, roll = measured.problem, measured.problem.roll
    assert roll is not None
    counted = np.array(
        [not m.is_in_stage_one and m.chosen.name != "radiation" for m in problem.forces.members], bool
    )

    def undamped(frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        moments = measured.in_roll(frequency, amplitudes)
        bare = [problem.bare_roll_moment(each).real for each in frequency.tolist()]
        return bare + moments[:, counted].real.sum(axis=1), moments

    frequency, critical = (np.full(len(amplitudes), each) for each in (roll.frequency, roll.critical_damping))
    moment, moments = undamped(frequency)
    bare, scale = (frequency, critical, moments), roll.critical_damping * roll.frequency
    if np.abs(moment).max() < 1e-6 * scale and not problem.linear_forces.oscillator.has_memory:
        return bare
    # By secants, whose slope is the critical damping. A short one would only show the measurement's error.
    for _ in range(8):
        step = moment / critical
        step = np.where(step < 0, -1, 1) * np.clip(np.abs(step), 0.01 * frequency, 0.25 * frequency)
        further, others = undamped(frequency + step)
        critical = (moment - further) / step
        if critical.min() < 0.3 * roll.critical_damping:
            break
        share = moment / critical / step
        if np.abs(share - 0.5).max() < 1 and np.abs(step).max() < 0.05 * roll.frequency:
            return frequency + share * step, critical, moments + share[:, None] * (others - moments)
        frequency, moment, moments = frequency + step, further, others
    strongest = problem.forces.members[int(np.abs(bare[2] * counted).max(axis=0).argmax())]
    warn(
        f"With {strongest.chosen.title} the ship has no single natural roll, as with a tuned tank, so no one ratio "
        "describes her decay. The damping is that of roll forced at the period that she has without her forces."
    )
    return bare
