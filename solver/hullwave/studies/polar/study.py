"""Polar diagrams: the largest roll over speed and heading, in one sea state."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.analyses.criteria.pure_loss import failure_angle
from hullwave.assembly.waters import check_stationary
from hullwave.case.schema import Case
from hullwave.constants import KNOT
from hullwave.contract.ship import Ship
from hullwave.errors import InputError, collecting, warn
from hullwave.results.labels import labelled
from hullwave.studies.common.changes import at_speed
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import Running, Tally, bare_problem, figure_variables, realisations_of
from hullwave.studies.common.record import lateral_acceleration, record
from hullwave.studies.common.settling import lengthened, settling_time
from hullwave.studies.polar.guidance import for_guidance, with_guidance
from hullwave.studies.polar.symmetry import asymmetry, sea_is_symmetric
from hullwave.studies.runner import Runner, Task
from hullwave.studies.runner.dispatch import check_count

if TYPE_CHECKING:
    import xarray as xr

GRID = ("speed", "heading", "realisation")


def polar(case: Case, *, guidance: bool = False, **running: Unpack[Running]) -> "xr.Dataset":
    """The largest roll at each speed, heading and realisation of the case's [polar] table.

    `guidance` adds `avoid`, the deterministic operational guidance after MSC.1/Circ.1627. It is not for approval.
    """
    tally = Tally.of(running)
    with collecting([]) as notes:
        check_stationary(waves := sample_sea(case)[0])
        if not waves.variance:
            raise InputError("A polar diagram needs waves: give the case a [sea].")
        case = for_guidance(case) if guidance else case
        problem = bare_problem(case.updated(at_speed(0.0)))
        grid = Grid.of(case, problem.ship)
        [variables] = diagrams(case, grid, [{}], tally)
    dataset = tally.dataset(
        "polar", variables | grid.variables(case), case, problem, grid.offset(case), notes
    )
    dataset = dataset.assign_attrs(roll_limits=json.dumps(case.polar.roll_limits))
    return with_guidance(dataset, failure_angle(case, problem.ship)) if guidance else dataset


@dataclass(frozen=True)
class Grid:
    """The speeds in m/s, the headings in degrees, and the records at each."""

    speeds: tuple[float, ...]
    headings: tuple[float, ...]
    realisations: range

    @classmethod
    def of(cls, case: Case, ship: Ship) -> "Grid":
        """The case's grid, with its defaults."""
        step = min(0.05, 0.12 * (ship.water_depth / ship.lpp) ** 0.5) * ship.lpp / ship.time_scale
        step = round(step / KNOT) * KNOT if step > 3 * KNOT else float(f"{step:.2g}")
        speeds = case.polar.speeds or tuple(step * number for number in range(6))
        headings = case.polar.headings or tuple(map(float, range(0, 360, 15)))
        return cls(speeds, headings, realisations_of(case, case.polar.realisations))

    def sources(self, symmetric: bool) -> list[tuple[float, bool]]:
        """For each heading, the one that is run for it, and whether that is its mirror image."""
        asked = [round(heading % 360, 9) for heading in self.headings]
        mirrored = [symmetric and angle > 180 and round(360 - angle, 9) in asked for angle in asked]
        return [(round(360 - a, 9) if m else a, m) for a, m in zip(asked, mirrored, strict=True)]

    def offset(self, case: Case) -> float:
        """The disturbance, if any of the headings needs it."""
        waves = sample_sea(case, 0.0)[0]
        seas = (
            replace(waves, direction=waves.direction + math.radians(heading)) for heading in self.headings
        )
        return max(abs(heading_offset(case, sea)) for sea in seas)

    def variables(self, case: Case) -> dict[str, tuple]:
        """The coordinates, and the limits at the named points."""
        points = case.polar.points
        variables = {
            "speed": labelled("speed", np.array(self.speeds), "m/s", "speed"),
            "heading": labelled("heading", np.array(self.headings), "degree", "waves' direction of travel"),
            "realisation": labelled("realisation", np.array(self.realisations), "1", "number of the record"),
        }
        if points:
            limits = [point.limit or math.nan for point in points.values()]
            variables["point"] = labelled("point", list(points), "1", "named point")
            variables["acceleration_limit"] = labelled(
                "point", limits, "m/s2", "lateral acceleration allowed"
            )
        return variables


def diagrams(
    case: Case, grid: Grid, variants: Sequence[Mapping[str, Any]], tally: Tally
) -> list[dict[str, tuple]]:
    """The variables of a diagram for each set of changes to the case. Their runs are shared out as one batch."""
    check_count(len(variants) * len(grid.speeds) * len(grid.headings) * len(grid.realisations))
    causes = asymmetries(case, grid, variants, tally.runner)
    points = [point.position for point in case.polar.points.values()]
    tasks: list[Task] = []
    places = []
    for changes, cause in zip(variants, causes, strict=True):
        sources = grid.sources(not cause)
        run = list(dict.fromkeys(heading for heading, _ in sources))
        shape = len(grid.speeds), len(run), len(grid.realisations)
        index = len(tasks) + np.arange(math.prod(shape)).reshape(shape)
        places.append((index[:, [run.index(heading) for heading, _ in sources]], [m for _, m in sources]))
        tasks += [
            Task(
                {**changes, **at_speed(speed), "run.realisation": number},
                {"heading": heading, "points": points},
            )
            for speed, heading, number in product(grid.speeds, run, grid.realisations)
        ]
    columns = tally.stacked(tally.each(case, _figures, tasks), len(tasks))
    records = len(grid.realisations)
    tally.check_settling(columns, records, lambda index: _condition(tasks[index * records]))
    if case.run.method != "two_stage":
        warn(
            'With run.method = "direct" there is no linear solution, '
            "so parametric roll cannot be told from synchronous roll."
        )
    return [
        _variables(
            case.updated(changes), {name: column[index] for name, column in columns.items()}, mirrored, cause
        )
        for changes, (index, mirrored), cause in zip(variants, places, causes, strict=True)
    ]


def _condition(task: Task) -> str:
    return str(Task({**task.changes, "run.realisation": None, "heading": task.arguments["heading"]}))


def _asymmetry(case: Case) -> dict[str, str]:
    """Over the whole length of the runs."""
    return asymmetry(lengthened(case, settling_time(case)))


def asymmetries(case: Case, grid: Grid, variants: Sequence[Mapping[str, Any]], runner: Runner) -> list[str]:
    """For each variant, what forbids taking one side for the other; empty where nothing does."""
    if not case.polar.mirror:
        return ["polar.mirror = false"] * len(variants)
    causes = ["" if sea_is_symmetric(case.updated(changes)) else "the sea" for changes in variants]
    tried = [(number, speed) for number, cause in enumerate(causes) if not cause for speed in grid.speeds]
    tasks = [Task({**variants[number], **at_speed(speed)}) for number, speed in tried]
    for outcome, (number, _) in zip(
        replace(runner, progress=None).run(case, _asymmetry, tasks), tried, strict=True
    ):
        found = (
            "a failure in the runs that test symmetry" if outcome.failure else str(outcome.values["cause"])
        )
        causes[number] = causes[number] or found
    return causes


def _figures(case: Case, heading: float, points: Sequence[tuple[float, float, float]]) -> dict[str, Any]:
    """One run. Accelerations are kept at each point's mirror image too, for the heading on the other side."""
    made = record(case, heading)
    places = np.array(
        [[made.run.problem.ship.from_g(x, side * y, z) for x, y, z in points] for side in (1, -1)]
    )
    rows = made.rows[made.counted]
    largest = [[np.abs(lateral_acceleration(rows, place)).max() for place in side] for side in places]
    return made.figures() | {"accelerations": np.array(largest)}


def _variables(
    case: Case, columns: dict[str, np.ndarray], mirrored: list[bool], cause: str
) -> dict[str, tuple]:
    waves, table = sample_sea(case)[0], case.polar
    exceeded = (columns["max_roll"] > min(table.roll_limits.values())) | columns["capsized"]
    regular = np.count_nonzero(waves.amplitude) == 1
    # The height and period as the case gives them, which a record has only to within a percent or two.
    height = 2 * np.abs(waves.amplitude).max() if regular else 4 * math.sqrt(waves.variance)
    period = 2 * math.pi / waves.mean_frequency
    if isinstance(tz := case.sea.get("tz"), int | float) and math.isclose(tz, period, rel_tol=0.02):
        period = tz
    variables = figure_variables(columns, GRID) | {
        "mirrored": labelled("heading", mirrored, "1", "whether it is taken from the other side"),
        "asymmetry": labelled((), cause, "1", "what forbids mirroring; empty if the case is symmetric"),
        "gm": labelled((), bare_problem(case.updated(at_speed(0.0))).ship.gm, "m", "GM"),
        "wave_height": labelled((), height, "m", "wave height" if regular else "Hs"),
        "wave_period": labelled((), float(period), "s", "wave period" if regular else "Tz"),
    }
    if table.points:
        both = columns["accelerations"]
        largest = np.where(np.array(mirrored)[:, None, None], both[..., 1, :], both[..., 0, :])
        exceeded |= (largest > [point.limit or math.inf for point in table.points.values()]).any(axis=-1)
        name = "largest lateral acceleration, gravity included"
        variables["lateral_acceleration"] = labelled((*GRID, "point"), largest, "m/s2", name)
    return variables | {"exceeded": labelled(GRID, exceeded, "1", "whether any criterion was exceeded")}
