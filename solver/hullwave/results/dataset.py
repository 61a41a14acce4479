"""The loop's rows as a labelled dataset."""

import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.contract.state import ACCELERATION, POSE, TIME, VELOCITY
from hullwave.dynamics import own_loads
from hullwave.dynamics.loop import ROW_ELEVATION, ROW_LINEAR, ROW_LOADS
from hullwave.dynamics.run import Run
from hullwave.results.captive import Reduction
from hullwave.results.labels import dataset_attributes, labelled, mesh_variables, particulars
from hullwave.results.transfer import DEFAULT_LENGTHS, transfer_variables

if TYPE_CHECKING:
    import xarray as xr

_IN_DEGREES = {"rad": "degree", "rad/s": "degree/s", "rad/s2": "degree/s2"}


class Recording:
    """Gathers a run's rows in memory."""

    def __init__(self, run: Run, notes: list[str], room: int | None = None) -> None:
        self._run, self._notes, self._count = run, notes, 0
        self._rows = np.empty((room or run.steps // run.problem.case.run.output_every + 2, run.columns))
        self._reduction = Reduction(run, len(_loads(run, self._rows[:0]))) if run.problem.prescribed else None

    def add(self, rows: np.ndarray) -> None:
        """Take the next rows."""
        first, self._count = self._count, self._count + len(rows)
        if self._count > len(self._rows):
            self._rows = np.concatenate([self._rows, rows])
        self._rows[first : self._count] = rows

    def finish(self, error: BaseException | None = None) -> "xr.Dataset":
        """The result, whole or as far as the run came."""
        import xarray as xr

        result = xr.Dataset(self._take(), attrs=self._attributes())
        result.encoding["setup"] = xr.Dataset(setup_variables(self._run))
        return result

    def close(self) -> None:
        """Let go of whatever is held."""
        self._rows = self._rows[:0].copy()

    def _take(self) -> dict[str, Any]:
        rows, self._count = self._rows[: self._count], 0
        variables = time_variables(self._run, rows)
        if self._reduction:
            self._reduction.add(rows[:, TIME], _pose(self._run, rows), variables["force"][1])
            variables |= self._reduction.variables()
        return variables

    def _attributes(self) -> dict[str, Any]:
        run, problem = self._run, self._run.problem
        figures = [member.channel(name) for member in problem.forces.members for name in member.figures]
        settled = {"duration": problem.duration, "time_step": run.time_step, "ramp": run.ramp}
        case = problem.case.model_copy(update={"run": problem.case.run.model_copy(update=settled)})
        return dataset_attributes("simulation", case, problem.choices, problem.ship, self._notes) | {
            "status": run.status,
            "message": run.message,
            "seed": -1 if problem.waves.seed is None else problem.waves.seed,
            "speed": problem.speed,
            "heading": math.degrees(problem.waves.heading),
            "encounter_period": problem.waves.encounter_period(problem.speed) or 0.0,
            "natural_roll_period": problem.natural_roll_period or 0.0,
            "time_step": run.time_step,
            "ramp": run.ramp,
            "retardation_error": problem.radiation.error,
            "figures": json.dumps(figures),
        }


def time_variables(run: Run, rows: np.ndarray) -> dict[str, Any]:
    """Everything that has a time axis, in SI units and degrees."""

    def series(values: np.ndarray, units: str, name: str, *dimensions: str) -> tuple:
        values = np.degrees(values) if units in _IN_DEGREES else np.array(values)
        return labelled(("time", *dimensions), values, _IN_DEGREES.get(units, units), name)

    time, pose = rows[:, TIME], _pose(run, rows)
    variables = {
        "time": series(time, "s", "time"),
        "x": series(rows[:, POSE], "m", "earth-fixed x of G"),
        "y": series(rows[:, POSE + 1], "m", "earth-fixed y of G"),
        "wave_elevation": series(rows[:, ROW_ELEVATION], "m", "wave elevation at G"),
    }
    for index, (motion, velocity) in enumerate(zip(MOTIONS, "uvwpqr", strict=True)):
        units = "m" if index < 3 else "rad"
        variables[motion] = series(pose[:, index], units, motion)
        variables[f"{motion}_linear"] = series(
            rows[:, ROW_LINEAR + index], units, f"stage-1 part of {motion}"
        )
        variables[velocity] = series(
            rows[:, VELOCITY + index], f"{units}/s", f"{motion} velocity in body axes"
        )

    forces = run.problem.forces
    column = ROW_LOADS + 6 * (len(own_loads.NAMES) + len(forces.members))
    for member, name, shape in forces.output_shapes:
        channel, size = member.channel(name), math.prod(shape)
        values, column = rows[:, column : column + size].reshape(len(rows), *shape), column + size
        axes = [f"{channel}_index{axis or ''}" for axis in range(len(shape))]
        meaning = f"{name} of {member.chosen.name}".replace("_", " ")
        variables[channel] = series(values, member.outputs[name], meaning, *axes)
    loads = _loads(run, rows)
    return variables | {
        "model": labelled("model", list(loads), "1", "source of the load"),
        "component": labelled("component", list(MOTIONS), "1", "component of the load"),
        "force": labelled(
            ("time", "model", "component"),
            np.stack(list(loads.values()), axis=1),
            "N or N m",
            "load in body axes at G",
        ),
    }


def _pose(run: Run, rows: np.ndarray) -> np.ndarray:
    pose = rows[:, POSE : POSE + 6].copy()
    pose[:, 0] -= run.problem.speed * rows[:, TIME]
    return pose


def _loads(run: Run, rows: np.ndarray) -> dict[str, np.ndarray]:
    """Each load with its own added mass's share, so that together they accelerate the rigid body alone."""
    problem, acceleration = run.problem, rows[:, ACCELERATION : ACCELERATION + 6]
    count = len(own_loads.NAMES) + len(problem.forces.members)
    loads = rows[:, ROW_LOADS : ROW_LOADS + 6 * count].reshape(len(rows), count, 6)
    by_name = dict(zip(own_loads.NAMES, loads.swapaxes(0, 1), strict=False))
    if not problem.has_springs:
        del by_name["mooring"]
    if problem.system.free.all():
        del by_name["restraint"]
    for index, member in enumerate(problem.forces.members, len(own_loads.NAMES)):
        if not member.is_observer:
            by_name[member.chosen.name] = loads[:, index] - acceleration @ member.inertia.T
    return by_name


def setup_variables(run: Run) -> dict[str, Any]:
    """The ship, its panels, its transfer functions and the sea: enough to picture the run without its files."""
    problem = run.problem
    ship, waves = problem.ship, problem.waves
    radii = {name: labelled((), getattr(ship, name), "m", name) for name in ("kxx", "kyy", "kzz")}
    sea = {
        "wave_frequency": labelled("wave", waves.frequency, "rad/s", "frequency"),
        "wave_amplitude": labelled("wave", waves.amplitude, "m", "amplitude"),
        "wave_phase": labelled("wave", np.degrees(waves.phase), "degree", "phase at the origin at t = 0"),
        "wave_direction": labelled("wave", np.degrees(waves.direction), "degree", "direction of travel"),
    }
    return (
        particulars(ship) | radii | mesh_variables(ship) | sea | transfer_variables(problem, DEFAULT_LENGTHS)
    )
