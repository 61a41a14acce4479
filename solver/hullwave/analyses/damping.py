"""A case's roll damping against amplitude and speed, part by part."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.free_decay import decay_ratios
from hullwave.assembly.problem import Problem, prepare
from hullwave.binding.member import Member
from hullwave.case.schema import Case
from hullwave.constants import ROLL
from hullwave.contract.state import MEAN_SPEED, STATE_SIZE, VELOCITY, WATER_LEVEL
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import dataset_attributes, labelled

if TYPE_CHECKING:
    import xarray as xr

_SINES = np.sin((np.arange(8) + 0.5) * math.pi / 16)  # over a quarter of a cycle
_MOST_VALUES = 200
NOTE = (
    "The total is that of roll alone. It leaves out the energy that large roll loses by driving heave and pitch. "
    "A simulation has that too, as its free decay shows."
)


def damping(
    case: Case, *, speeds: Sequence[float] | None = None, amplitudes: Sequence[float] | None = None
) -> "xr.Dataset":
    """The equivalent linear roll damping as a fraction of critical: the `total`, and the `ratio` of each `part`.

    `speeds` are in m/s. The default is the case's speed, and a range from rest to a Froude number of 0.3.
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
            speeds = [own.speed, *(np.linspace(0, 0.3, 13) * own.ship.lpp / own.ship.time_scale)]
        under_way = np.unique(np.asarray(speeds, float))
        found = [_parts(rolling_freely(case, speed), np.radians(angles)) for speed in under_way.tolist()]
        nearest = int(np.abs(under_way - own.speed).argmin())
        left_out = [member.chosen.name for member in own.forces.members if _is_active(member)]
        decay = decay_ratios(
            rolling_freely(case, under_way[nearest].item()), angles, found[nearest][1].max(), left_out
        )
    names, grid = list(found[0][0]), ("speed", "amplitude")
    ratios = [[parts[name] for parts, *_ in found] for name in names]
    variables = {
        "part": labelled("part", names, "1", "source of the damping"),
        "speed": labelled("speed", under_way, "m/s", "speed"),
        "amplitude": labelled("amplitude", angles, "degree", "amplitude of roll"),
        "ratio": labelled(("part", *grid), ratios, "1", "share of critical damping"),
        "total": labelled(grid, [each[1] for each in found], "1", "share of critical damping of roll alone"),
        "decay": labelled("amplitude", decay, "1", "share of critical damping in a simulated free decay"),
        "critical_damping": labelled("speed", [each[2] for each in found], "N m s", "critical damping"),
        "natural_roll_period": labelled(
            (), 2 * math.pi / own.roll.frequency if own.roll else math.nan, "s", "natural roll period"
        ),
    }
    attributes = dataset_attributes("damping", case, own.choices, own.ship, notes)
    return xr.Dataset(variables, attrs=attributes | {"speed": own.speed, "note": NOTE})


def rolling_freely(case: Case, speed: float | None = None) -> Problem:
    """The case in calm water with roll free, at its own speed or this one. It has a natural roll."""
    changes: dict[str, object] = {"sea": None, "observers": None, "prescribed": None}
    if "roll" not in case.run.free:
        changes["run.free"] = None
    if speed is not None:
        changes |= {"run.froude": None, "run.speed": speed}
    problem = prepare(case.updated(changes))
    if problem.roll is None:
        raise InputError(
            f"At a GM of {problem.ship.gm:.3g} m the ship has no natural roll. Lower loading.kg."
        )
    return problem


def damping_moments(problem: Problem, rates: np.ndarray) -> list[tuple[Member, np.ndarray]]:
    """Each force's moment against these roll rates of the upright ship, for those forces that have one."""
    forces, state = problem.forces, np.zeros(STATE_SIZE)
    state[[VELOCITY, MEAN_SPEED, WATER_LEVEL]] = problem.speed, problem.speed, problem.ship.water_level

    def moments(rate: float) -> np.ndarray:
        state[VELOCITY + ROLL] = rate
        return forces.evaluate(state, forces.initial_states)[0][:, ROLL]

    against = np.array([moments(-rate) - moments(rate) for rate in rates.ravel().tolist()]).T / 2
    found = []
    for member, moment in zip(forces.members, against, strict=True):
        if _is_active(member):
            warn(
                f"{member.chosen.title} has a motion or a control of its own, and is not counted as damping."
            )
        elif moment.any():
            found.append((member, moment.reshape(rates.shape)))
    return found


def _is_active(member: Member) -> bool:
    return bool(member.states or member.inputs or "sample" in member.methods)


def cycle_rates(amplitudes: np.ndarray, frequency: float) -> np.ndarray:
    """The roll rates (amplitudes, phases) that `equivalent` needs."""
    return frequency * np.outer(amplitudes, _SINES)


def equivalent(moments: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The linear damping that takes as much energy from each cycle."""
    return (moments * rates).sum(axis=1) / (rates**2).sum(axis=1)


def _parts(problem: Problem, amplitudes: np.ndarray) -> tuple[dict[str, np.ndarray], np.ndarray, float]:
    """The parts and the total as shares of critical damping, and that itself."""
    assert problem.roll is not None
    rates, critical = cycle_rates(amplitudes, problem.roll.frequency), problem.roll.critical_damping
    parts = {"waves": np.full(len(amplitudes), problem.roll.potential_damping)}
    total = parts["waves"].copy()
    # A force that is idle at one speed still has its row there.
    moments = dict(damping_moments(problem, rates))
    for member in problem.forces.members:
        whole = equivalent(moments.get(member, 0 * rates), rates)
        split = getattr(member.model, "roll_damping_parts", None)
        with member.chosen.blamed():
            for name, part in (split(amplitudes) if split else {member.chosen.name: whole}).items():
                parts[name] = parts.get(name, 0) + part
        total += whole
    return {name: part / critical for name, part in parts.items()}, total / critical, critical
