"""Mean added resistance over wave length and speed, with and without parametric roll."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.analyses.rao import length_ratios
from hullwave.analyses.resistance.harmonics import HARMONICS
from hullwave.analyses.resistance.roll import Simulated, given_roll, simulated_roll
from hullwave.analyses.resistance.several import beside
from hullwave.analyses.seakeeping.conditions import check_size, for_stage_one, warn_of_loll
from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, MOTIONS
from hullwave.contract.dispersion import frequency_of_length
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.discovery.watched import check_covered
from hullwave.dynamics.measured import Measured
from hullwave.dynamics.sea_record import Swell
from hullwave.errors import InputError, collecting, warn
from hullwave.linear.drift import LATERAL, Drift, Parts, resisting
from hullwave.linear.sea_drift import SeaDrift
from hullwave.results.grid_error import grid_attributes
from hullwave.results.labels import dataset_attributes, labelled

if TYPE_CHECKING:
    import xarray as xr

Numbers = Sequence[float] | np.ndarray
Method = str | Callable[..., Any] | Mapping[str, Any]
_LENGTHS = np.linspace(0.5, 2.5, 41)
_GRID = "froude", "length_ratio"


def resistance(
    case: Case,
    lengths: Numbers | None = None,
    *,
    froudes: Numbers | None = None,
    method: Method | Sequence[Method] | None = None,
    roll_amplitude: float | Numbers | None = None,
    roll_damping: float | None = None,
    simulate: bool = False,
    progress: Callable[[float], None] | None = None,
) -> "xr.Dataset":
    """The added resistance R/(ρ g ζ² B²/Lpp) at these wave lengths over Lpp and Froude numbers, at the case's heading.

    `method` is one or several methods that replace the case's `[resistance]`. To include parametric roll in the
    case's regular wave, pass `simulate`, or a `roll_amplitude` in degrees (one, or one for each Froude number). The
    viscous `roll_damping` is in N m s, and by default is that of the case's forces.

    `without_roll` is linear theory. With `simulate`, compare the `coefficient` with `roll_locked`, which is
    simulated in the same wave.
    """
    import xarray as xr

    if isinstance(method, list | tuple):
        if not method:
            raise InputError("Name at least one method.")
        keys: dict[str, Any] = {
            "roll_amplitude": roll_amplitude,
            "roll_damping": roll_damping,
            "simulate": simulate,
        }
        first = resistance(case, lengths, froudes=froudes, method=method[0], progress=progress, **keys)
        return beside(
            first, [resistance(case, lengths, froudes=froudes, method=other) for other in method[1:]]
        )
    check_size(None, froudes, lengths)
    case = _with_method(case, method)
    speeds = [case] if froudes is None else [_at_froude(case, froude) for froude in _froude_numbers(froudes)]
    rolls = _roll_amplitudes(roll_amplitude, roll_damping, simulate, len(speeds))
    with collecting([]) as notes:
        seen = [
            Measured(prepare(each if simulate else for_stage_one(each), for_drift=True, is_run=False))
            for each in speeds
        ]
        problems = [each.problem for each in seen]
        warn_of_loll(problems[0])
        ship, sea = problems[0].ship, problems[0].waves
        ratios = _ratios(problems[0], lengths, own_wave=simulate or froudes is not None)
        if with_roll := simulate or roll_amplitude is not None:
            _check_regular(sea, ratios.min() * ship.lpp)
        drifts = [Drift(problem.case, problem.choices, problem.system) for problem in problems]
        frequency = frequency_of_length(ratios * ship.lpp, ship.water_depth)
        drifts[0].warn_of_short_waves(frequency, np.ones(len(ratios)))
        if ratios.min() * ship.lpp < problems[0].shortest_wave:
            warn(
                f"The mesh does not resolve waves shorter than {problems[0].shortest_wave:.3g} m. Raise hull.panels."
            )

        rows, linear_rows, upright = [], [], []
        runs: list[Simulated] = []
        for row, (measured, drift, roll) in enumerate(zip(seen, drifts, rolls, strict=True)):
            problem = measured.problem
            asked = Waves(frequency, np.ones(1), direction=np.array(sea.heading))
            check_covered(problem.system.hydrodynamics, problem.case, problem.speed, asked)
            response, damping = measured.response(frequency, sea.heading)
            linear = drift.in_unit_waves(frequency, problem.speed, sea.heading, damping, response)[0]
            linear_rows.append(linear | {"roll_waves": np.zeros(len(frequency))})
            parts = resisting(linear_rows[-1])
            upright.append(sum(parts.values()))
            for column, each in enumerate(frequency if with_roll else ()):
                wave = Waves(each, sea.amplitude, direction=sea.direction, depth=sea.depth)
                if roll is None:
                    linear = {name: values[column] for name, values in parts.items()}
                    runs.append(simulated_roll(problem, drift, wave, response.motion[column], linear))
                    added = runs[-1].added
                else:
                    added = given_roll(measured, drift, wave, response.motion[column], roll, roll_damping)
                for name, value in added.items():
                    parts.setdefault(name, np.zeros(len(ratios)))[column] += value
                if progress:
                    progress((row + (column + 1) / len(ratios)) / len(problems))
            rows.append(parts)
        variables = _curves(problems, ratios, rows, np.array(upright)) | _sideways(ship, linear_rows)
        if simulate:
            variables |= _simulated(ship, runs, (len(problems), len(ratios)))
        elif roll_amplitude is not None:
            given = np.degrees(np.outer(np.array(rolls), np.ones(len(ratios))))
            variables["roll_amplitude"] = labelled(_GRID, given, "degree", "amplitude of parametric roll")
        if len(sea) > 1:
            variables |= _sea_state(seen, list(rows[0]))

    # The panels are the default only under way.
    choices = max((problem.choices for problem in problems), key=lambda each: each.fallback is not None)
    attributes = dataset_attributes("resistance", case, choices, ship, notes)
    chosen = drifts[0].method
    attributes["plugins"] = json.dumps(
        json.loads(attributes["plugins"]) | {chosen.offer.origin: chosen.offer.version}
    )
    attributes |= {"method": chosen.offer.label.name, "heading": math.degrees(sea.heading)}
    attributes["hydrodynamics"] = choices.hydrodynamics.offer.label.name
    return xr.Dataset(
        variables,
        attrs=attributes
        | grid_attributes(*(p for p in problems if p.choices.fallback or not choices.fallback)),
    )


def _with_method(case: Case, method: Any) -> Case:
    """The keys of the case's own method stay only if that is the one asked for."""
    if method is None:
        return case
    table = Case(hull=case.hull, resistance=method).resistance
    same = table.get("model", case.resistance.get("model", "maruo")) == case.resistance.get("model", "maruo")
    kept = {key: value for key, value in case.resistance.items() if same or key == "short_waves"}
    return case.updated({"resistance": kept | table})


def _at_froude(case: Case, froude: float) -> Case:
    return case.updated({"run.speed": None, "run.froude": float(froude)})


def _froude_numbers(froudes: Numbers) -> np.ndarray:
    numbers = np.atleast_1d(np.asarray(froudes, float))
    if numbers.ndim != 1 or not numbers.size or not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise InputError("Froude numbers must be zero or more, such as 0,0.1,0.2.")
    return numbers


def _roll_amplitudes(amplitude: Any, damping: float | None, simulate: bool, count: int) -> list[float | None]:
    """In radians, one a speed."""
    if amplitude is None:
        if damping is not None:
            raise InputError(
                "A roll damping needs a roll amplitude too. A simulation uses the case's forces."
            )
        return [None] * count
    if simulate:
        raise InputError("The roll amplitude is either given or simulated: ask for only one of them.")
    degrees = np.atleast_1d(np.asarray(amplitude, float))
    if degrees.shape not in ((1,), (count,)) or not ((degrees >= 0) & (degrees < 90)).all():
        raise InputError("Give one roll amplitude, or one for each Froude number, in degrees from 0 to 90.")
    if damping is not None and not 0 <= damping < math.inf:
        raise InputError("The roll damping must be a viscous coefficient of zero or more, in N m s.")
    return np.broadcast_to(np.radians(degrees), count).tolist()


def _ratios(problem: Problem, lengths: Numbers | None, *, own_wave: bool) -> np.ndarray:
    if lengths is None and own_wave and len(problem.waves) == 1:
        return 2 * math.pi / (problem.waves.wave_number * problem.ship.lpp)
    return length_ratios(_LENGTHS if lengths is None else lengths)


def _check_regular(sea: Waves, shortest: float) -> None:
    if len(sea) != 1 or not sea.variance:
        raise InputError(
            'The resistance of parametric roll depends on the wave amplitude: give [sea] model = "regular".'
        )
    if 2 * sea.amplitude[0] > shortest / 7:
        raise InputError(
            f"A wave of amplitude {sea.amplitude[0]:g} m and length {shortest:.4g} m is steeper than 1/7, and "
            "would break. Leave out the short waves, or lower sea.amplitude."
        )


def _unit(ship: Ship) -> float:
    return ship.density * GRAVITY * ship.beam**2 / ship.lpp


def _curves(
    problems: list[Problem], ratios: np.ndarray, rows: list[Parts], upright: np.ndarray
) -> dict[str, Any]:
    ship, names = problems[0].ship, list(dict.fromkeys(name for row in rows for name in row))
    unit = _unit(ship)
    parts = np.array([[row.get(name, 0 * ratios) for row in rows] for name in names]) / unit + 0.0
    speed = np.array([problem.set_speed for problem in problems])
    meaning = "added resistance over ρ g ζ² B²/Lpp"
    return {
        "froude": labelled("froude", (speed * ship.time_scale / ship.lpp).round(12), "1", "Froude number"),
        "length_ratio": labelled("length_ratio", ratios, "1", "wave length over Lpp"),
        "part": labelled("part", names, "1", "part of the added resistance"),
        "speed": labelled("froude", speed, "m/s", "speed"),
        "coefficient": labelled(_GRID, parts.sum(axis=0), "1", meaning),
        "parts": labelled(("part", *_GRID), parts, "1", f"parts of the {meaning}"),
        "without_roll": labelled(_GRID, upright / unit, "1", f"{meaning}, by linear theory alone"),
        "resistance": labelled(_GRID, parts.sum(axis=0) * unit, "N/m2", "added resistance over ζ²"),
    }


def _sideways(ship: Ship, rows: list[Parts]) -> dict[str, Any]:
    unit = ship.density * GRAVITY * ship.beam**2
    scales = (unit / ship.lpp, "side force over ρ g ζ² B²/Lpp"), (unit, "yaw moment about G over ρ g ζ² B²")
    return {
        name: labelled(_GRID, np.array([row[name] for row in rows]) / scale + 0.0, "1", f"mean {meaning}")
        for name, (scale, meaning) in zip(LATERAL, scales, strict=True)
        if name in rows[0]
    }


def _simulated(ship: Ship, runs: list[Simulated], shape: tuple[int, int]) -> dict[str, Any]:
    motions = np.reshape([run.harmonics for run in runs], (*shape, len(HARMONICS), 6))
    locked, roll = np.reshape([(run.roll_locked, run.roll_amplitude) for run in runs], (*shape, 2)).transpose(
        2, 0, 1
    )
    amplitude = np.abs(motions) * np.repeat([1, 180 / math.pi], 3)
    return {
        "harmonic": labelled("harmonic", list(HARMONICS), "1", "multiple of the encounter frequency"),
        "motion": labelled("motion", list(MOTIONS), "1", "motion"),
        "harmonics": labelled(
            (*_GRID, "harmonic", "motion"), amplitude, "m or degree", "simulated amplitude"
        ),
        "roll_amplitude": labelled(_GRID, roll, "degree", "final roll amplitude"),
        "roll_locked": labelled(
            _GRID,
            locked / _unit(ship),
            "1",
            "added resistance over ρ g ζ² B²/Lpp, simulated with roll locked",
        ),
    }


def _sea_state(seen: list[Measured], names: list[str]) -> dict[str, Any]:
    """The mean in the case's irregular sea, with the models' loads as in that sea."""
    sums = []
    for measured in seen:
        problem, sea = measured.problem, measured.problem.waves
        edges = np.geomspace(sea.frequency.min() * 0.999, sea.frequency.max() * 1.001, 101)
        energy = np.histogram(sea.frequency, edges, weights=sea.amplitude**2)[0]
        frequency = np.sqrt(edges[1:] * edges[:-1])
        response = problem.system.respond(frequency, problem.speed, sea.heading)
        added = measured.in_sea([Swell(sea.heading, frequency, np.sqrt(energy), response)])
        parts = SeaDrift(Drift(problem.case, problem.choices, added.to(problem.system)), sea).parts(
            problem.speed
        )[0]
        sums.append({name: np.sum(values * sea.amplitude**2) for name, values in parts.items()})
    means = [[each.get(name, 0.0) for name in names] for each in sums]
    return {
        "mean_resistance": labelled("froude", np.sum(means, axis=1), "N", "mean added resistance in the sea"),
        "mean_parts": labelled(
            ("part", "froude"), np.transpose(means), "N", "parts of the mean added resistance"
        ),
    } | {
        f"mean_{name}": labelled(
            "froude", [each[name] for each in sums], unit, f"mean {name.replace('_', ' ')} in the sea"
        )
        for name, unit in zip(LATERAL, ("N", "N m"), strict=True)
        if name in sums[0]
    }
