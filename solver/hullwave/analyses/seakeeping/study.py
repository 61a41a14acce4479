"""Response spectra, short-term statistics, and the rates of deck wetness and emergence."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.analyses.probed import Probed
from hullwave.analyses.seakeeping.conditions import (
    Conditions,
    Numbers,
    Speeds,
    check_size,
    is_held,
    warn_of_springs,
)
from hullwave.analyses.seakeeping.points import (
    IMMERSION,
    QUANTITIES,
    Points,
    at_points,
    named_points,
    point_coordinates,
    usual_points,
)
from hullwave.analyses.seakeeping.sea_grid import (
    Energy,
    Solved,
    by_direction,
    is_symmetric,
    is_unresolved,
    main_heading,
    solve,
)
from hullwave.assembly.waters import check_stationary
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS, ROLL
from hullwave.contract.waves import Waves
from hullwave.discovery.watched import check_covered
from hullwave.dynamics.measured import Measured
from hullwave.dynamics.sea_record import Swell
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import dataset_attributes, labelled
from hullwave.sea.correlation import frequency_below

if TYPE_CHECKING:
    import xarray as xr

STATISTICS = {
    "std": "standard deviation",
    "significant_amplitude": "significant amplitude",
    "zero_crossing_period": "mean zero-crossing period",
    "most_probable_max": "most probable maximum",
}
_BINS = 300
_TO_DEGREES = np.repeat([1, 180 / math.pi], 3)
_LARGE_ROLL = 15.0  # degrees of significant amplitude
_NOTICEABLE = 0.02  # of the sea's energy


def seakeeping(
    case: Case, *, headings: Numbers | None = None, speeds: Speeds | None = None, points: Points | None = None
) -> "xr.Dataset":
    """The linear response spectra and statistics in the case's sea, in metres, degrees and seconds.

    `headings`, `speeds` and `points` are as for `rao`. Maxima are the most probable ones in `run.duration`. The
    case's observers of girder loads and hull pressure add their statistics, such as `TABLE_NAME_std`.
    """
    import xarray as xr

    check_size(headings, speeds)
    with collecting([]) as notes:
        conditions = Conditions(case, headings, speeds)
        first = conditions.problems[0]
        ship, waves = first.ship, first.waves
        if not waves.variance:
            raise InputError("The sea is calm, so the ship does not move. Add a [sea] table with waves.")
        check_stationary(waves)
        first.warn_of_short_waves()
        places = usual_points(ship) | named_points(first, points)
        main, (whole, parts) = main_heading(waves), by_direction(waves)
        edges, each = np.linspace(0, _highest_met(conditions), _BINS + 1), []
        for problem, measured in zip(conditions.problems, conditions.measured, strict=True):
            sums = _Sums(measured, whole, places, edges, conditions.duration)
            for heading in [main] if headings is None else conditions.headings:
                turned = replace(waves, direction=waves.direction + heading - main)
                check_covered(problem.system.hydrodynamics, case, problem.speed, turned)
                each.append(sums.variables({heading + angle: part for angle, part in parts.items()}))
        if any(one["held_share"][1] > _NOTICEABLE for one in each):
            warn_of_springs("For part of this sea, which `held_share` gives,")
        if (roll := max(one["significant_amplitude"][1][ROLL] for one in each)) > _LARGE_ROLL:
            warn(
                f"The significant amplitude of roll reaches {roll:.3g}°, which is beyond linear theory. "
                "Simulate it with `hullwave ensemble`."
            )
        periods = [problem.natural_roll_period or math.nan for problem in conditions.problems]
        for one, period in zip(each, np.repeat(periods, len(conditions.headings)), strict=True):
            one["natural_roll_period"] = labelled((), period, "s", "natural roll period")
    height = math.sqrt((8 if len(waves) == 1 else 16) * waves.variance)
    variables = conditions.stacked(each) | point_coordinates(ship, places) | sums.probed.constants
    variables |= {
        "motion": labelled("motion", list(MOTIONS), "1", "motion"),
        "encounter_frequency": labelled(
            "encounter_frequency", (edges[1:] + edges[:-1]) / 2, "rad/s", "encounter frequency"
        ),
        "gm": labelled((), ship.gm, "m", "GM"),
        "wave_height": labelled((), height, "m", "H" if len(waves) == 1 else "Hs"),
        "wave_period": labelled(
            (), 2 * math.pi / waves.mean_frequency, "s", "T" if len(waves) == 1 else "Tz"
        ),
    }
    attributes = dataset_attributes("seakeeping", case, first.choices, ship, notes) | conditions.attributes
    attributes |= {"duration": conditions.duration, "symmetric": int(_is_even(waves) and is_symmetric(first))}
    return xr.Dataset(variables, attrs=attributes | sums.probed.attributes)


def _highest_met(conditions: Conditions) -> float:
    """Where the spectra end: past nearly all the sea's energy, and past the ship's own resonances."""
    problem = conditions.problems[0]
    waves = problem.waves
    met = [
        replace(waves, direction=waves.direction + heading - waves.heading).encounter_frequency(speed)
        for speed in {pick(problem.speed for problem in conditions.problems) for pick in (min, max)}
        for heading in {min(conditions.headings, key=math.cos), max(conditions.headings, key=math.cos)}
    ]
    return max(1.3 * max(frequency_below(waves, each, 0.98) for each in met), 1.5 * problem.natural_frequency)


def _is_even(waves: Waves) -> bool:
    odd = np.sin(np.outer(waves.direction - waves.heading, [1, 2, 3]))
    weights = waves.amplitude**2 * [np.ones(len(waves)), waves.mean_frequency / waves.frequency]
    return bool(np.abs(weights @ odd).max() < 0.02 * waves.variance)


class _Sums:
    """Sums over a sea at one speed. Headings share the directions that they have in common."""

    def __init__(
        self, measured: Measured, whole: Energy, points: dict[str, Any], edges: np.ndarray, duration: float
    ) -> None:
        self._measured, self._duration, problem = measured, duration, measured.problem
        self._problem, self._whole, self._points, self._edges = problem, whole, points, edges
        self._solved: dict[float, tuple[Solved, np.ndarray]] = {}
        self._mirrors, self.probed = is_symmetric(problem), Probed(measured)

    def _at(self, heading: float) -> tuple[Solved, np.ndarray]:
        if (key := round(heading / (2 * math.pi) % 1, 7) % 1) not in self._solved:
            if self._mirrors and (other := self._solved.get(round(1 - key, 7))):
                self._solved[key] = other[0].mirrored(), other[1]
            else:
                solved = solve(self._problem, self._whole, heading)
                self._solved[key] = solved, solved.to_bins(self._edges)
        return self._solved[key]

    def variables(self, sea: dict[float, Energy]) -> dict[str, tuple]:
        """The statistics and spectra in the waves of these directions together."""
        problem, is_regular = self._problem, len(self._problem.waves) == 1
        parts = []
        for heading, energy in sea.items():
            solved, to_bins = self._at(heading)
            cells = energy.between(solved.edges)
            parts.append((heading, solved, to_bins, cells, cells @ solved.to_cells))
        swells = [
            Swell(heading, solved.frequency, np.sqrt(2 * nodes), solved.response)
            for heading, solved, *_, nodes in parts
        ]
        if is_regular:
            response, dampings = self._measured.response(swells[0].frequency, swells[0].heading)
            motions, damping = [response.motion], dampings.item()
        else:
            added = self._measured.in_sea(swells)
            motions, damping = (
                [added.motion(each.response, problem.system.free) for each in swells],
                added.damping[ROLL],
            )

        channels = 7 + len(self._points) * len(QUANTITIES)
        moments, spectra, held = np.zeros((2, channels)), np.zeros((_BINS, channels)), 0.0
        probed = np.zeros((2, self.probed.channels))
        for (heading, solved, to_bins, cells, nodes), motion in zip(parts, motions, strict=True):
            met = solved.response.encounter_frequency
            there = at_points(
                self._points, motion, solved.frequency, met, heading, problem.ship.water_depth
            ).reshape(len(met), -1)
            each = np.hstack([np.ones((len(met), 1)), motion * _TO_DEGREES, there])
            in_cells = solved.to_cells @ (each.real**2 + each.imag**2).astype(np.float32)
            moments += [cells, cells * solved.met.mean(axis=0) ** 2] @ in_cells
            spectra += to_bins @ ((cells / self._edges[1]).astype(np.float32)[:, None] * in_cells)
            if self.probed.channels:
                loads = self.probed.in_waves(solved.frequency, heading, motion, regular=is_regular)
                # Waves that the mesh cannot resolve load it no more than they move it.
                loads[is_unresolved(problem, solved.frequency) & (not self._whole.lines)] = 0
                probed += [cells, cells * solved.met.mean(axis=0) ** 2] @ solved.to_cells @ np.abs(loads) ** 2
            held += nodes @ is_held(problem, solved.response) / problem.waves.variance

        found = _statistics(moments[0], moments[1], self._duration, is_regular)
        variables = {
            "encounter_spectrum": labelled(
                "encounter_frequency", spectra[:, 0], "m2 s/rad", "the sea on board"
            ),
            "spectrum": labelled(
                ("motion", "encounter_frequency"),
                spectra[:, 1:7].T,
                "m2 s/rad or degree2 s/rad",
                "response spectrum",
            ),
            "point_spectrum": labelled(
                ("point", "quantity", "encounter_frequency"),
                spectra[:, 7:].T.reshape(len(self._points), -1, _BINS).astype(np.float32),
                "m2 s/rad or m2/(s3 rad)",
                "response spectrum at a point",
            ),
            "roll_damping": labelled(
                (), damping, "N m s", "linearised roll damping beyond that of small roll"
            ),
            "held_share": labelled((), held, "1", "share of the sea's energy in which the springs act"),
        }
        local = {name: values[7:].reshape(len(self._points), -1) for name, values in found.items()}
        for name, meaning in STATISTICS.items():
            units = ("s", "s") if "period" in name else ("m or degree", "m or m/s2")
            variables[name] = labelled("motion", found[name][1:7], units[0], meaning)
            variables[f"point_{name}"] = labelled(("point", "quantity"), local[name], units[1], meaning)
        for name, values in _statistics(probed[0], probed[1], self._duration, is_regular).items():
            variables |= self.probed.variables(
                values, name, STATISTICS[name], "s" if "period" in name else "{}"
            )
        height = np.array([place[2] for place in self._points.values()]) - problem.ship.water_level
        ratio = np.abs(height) / np.maximum(local["std"][:, IMMERSION], 1e-100)
        chance = 1.0 * (ratio < math.sqrt(2)) if is_regular else np.exp(-(ratio**2) / 2)
        rate = np.nan_to_num(3600 * chance / local["zero_crossing_period"][:, IMMERSION])
        return variables | {
            "crossing_probability": labelled(
                "point", chance, "1", "chance of wetness or emergence in one cycle"
            ),
            "crossing_rate": labelled("point", rate, "1/h", "rate of wetness or emergence"),
        }


def _statistics(m0: np.ndarray, m2: np.ndarray, duration: float, is_regular: bool) -> dict[str, np.ndarray]:
    """Rayleigh's, for narrow-banded Gaussian motion. In a regular wave every amplitude is the same."""
    std = np.sqrt(m0)
    period = 2 * math.pi * np.sqrt(np.divide(m0, m2, out=np.full_like(m0, np.nan), where=m2 > 0))
    # Over very few cycles the formula fails; the most probable amplitude of a single one is the deviation.
    largest = np.sqrt(np.fmax(2 * np.log(duration / period), 1))
    factors = (math.sqrt(2), math.sqrt(2)) if is_regular else (2.0, largest)
    return dict(zip(STATISTICS, (std, factors[0] * std, period, factors[1] * std), strict=True))
