"""The loop's rows as the labelled variables of a dataset."""

import json
import math
from typing import Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.contract.state import MEAN_SPEED, POSE, TIME, VELOCITY
from hullwave.discovery.choices import TERMS
from hullwave.dynamics.loop import ROW_ELEVATION, ROW_LINEAR, ROW_LOADS, ROW_RESTRAINT
from hullwave.dynamics.run import RUNNING, Run
from hullwave.hull_loads.observers import listing
from hullwave.linear.steady import VERTICAL
from hullwave.results.grid_error import grid_attributes
from hullwave.results.labels import dataset_attributes, labelled, mesh_variables, particulars
from hullwave.results.transfer import DEFAULT_LENGTHS, transfer_variables

_IN_DEGREES = {"rad": "degree", "rad/s": "degree/s", "rad/s2": "degree/s2"}


def case_attributes(run: Run, notes: list[str]) -> dict[str, Any]:
    """What the run was made from, with the keys that it has settled."""
    problem = run.problem
    settled = {"duration": problem.duration, "time_step": run.time_step, "ramp": run.ramp}
    case = problem.case.model_copy(update={"run": problem.case.run.model_copy(update=settled)})
    return dataset_attributes("simulation", case, problem.choices, problem.ship, notes)


def run_attributes(run: Run, notes: list[str], error: BaseException | None = None) -> dict[str, Any]:
    """Those, and how far the run has come."""
    problem, status, message = run.problem, run.status, run.message
    if isinstance(error, KeyboardInterrupt):
        status, message = "interrupted", f"Interrupted at t = {run.step * run.time_step:g} s."
    elif status == RUNNING and run.is_at_rest:
        message = f"Simulated {run.step * run.time_step:g} s of {problem.duration:g} s."
    return case_attributes(run, notes) | {
        "status": status,
        "message": message,
        "seed": -1 if problem.waves.seed is None else problem.waves.seed,
        "speed": problem.speed,
        "heading": math.degrees(problem.waves.heading),
        "encounter_period": problem.waves.encounter_period(problem.speed) or 0.0,
        "natural_roll_period": problem.natural_roll_period or 0.0,
        "time_step": run.time_step,
        "ramp": run.ramp,
        "retardation_error": problem.retardation_error,
        **grid_attributes(problem),
        **_pictured(run),
        **listing((member.chosen.name, member.model.kind) for member in problem.members if member.is_native),
        "figures": json.dumps(
            [member.channel(name) for member in problem.members for name in member.figures]
        ),
    }


def _pictured(run: Run) -> dict[str, str]:
    shown = {
        m.chosen.name: dict(m.model.pictured) for m in run.problem.members if hasattr(m.model, "pictured")
    }
    for each in shown.values():
        each["outline"] = np.unique(np.round(each["outline"], 4), axis=0).tolist()
    return {"pictured": json.dumps(shown)} if shown else {}


def time_variables(run: Run, rows: np.ndarray) -> dict[str, Any]:
    """Everything that has a time axis, in SI units and degrees."""

    def series(values: np.ndarray, units: str, name: str, *dimensions: str) -> tuple:
        values = np.degrees(values) if units in _IN_DEGREES else np.array(values)
        return labelled(("time", *dimensions), values, _IN_DEGREES.get(units, units), name)

    time, pose, linear = rows[:, TIME], _pose(run, rows), _linear(run, rows)
    variables = {
        "time": series(time, "s", "time"),
        "x": series(rows[:, POSE], "m", "earth-fixed x of G"),
        "y": series(rows[:, POSE + 1], "m", "earth-fixed y of G"),
        "wave_elevation": series(rows[:, ROW_ELEVATION], "m", "wave elevation at G"),
    }
    for index, (motion, velocity) in enumerate(zip(MOTIONS, "uvwpqr", strict=True)):
        units = "m" if index < 3 else "rad"
        variables[motion] = series(pose[:, index], units, motion)
        variables[f"{motion}_linear"] = series(linear[:, index], units, f"stage-1 part of {motion}")
        variables[velocity] = series(
            rows[:, VELOCITY + index], f"{units}/s", f"{motion} velocity in body axes"
        )

    column = ROW_LOADS + run.forces.loads.size
    for member, name, shape in run.forces.output_shapes:
        channel, size = member.channel(name), math.prod(shape)
        values, column = rows[:, column : column + size].reshape(len(rows), *shape), column + size
        axes = [f"{channel}_index{axis or ''}" for axis in range(len(shape))]
        if member.is_native:
            axes = [member.model.labelled_axis(member.chosen.name, variables)]
        meaning = f"{name} of {member.chosen.name}".replace("_", " ")
        variables[channel] = series(values, member.outputs[name], meaning, *axes)
    sources = _sources(run)
    places = np.array([ROW_LOADS + 6 * n if n >= 0 else ROW_RESTRAINT for n in sources.values()])[:, None]
    work = np.arange(-2 * len(run.forces.members) - 2, 0).reshape(-1, 2)[list(sources.values())]
    return variables | {
        "model": labelled("model", list(sources), "1", "source of the load"),
        "component": labelled("component", list(MOTIONS), "1", "component of the load"),
        # Each load has its own added mass's share, so that together they accelerate the rigid body alone.
        "force": labelled(
            ("time", "model", "component"),
            rows.take(places + np.arange(6), axis=1),
            "N or N m",
            "load in body axes at G",
        ),
        "motions": labelled("motions", ["all", "roll"], "1", "motions in which the work is done"),
        "work": labelled(
            ("time", "model", "motions"), rows.take(work, axis=1), "J", "work done on the ship so far"
        ),
    }


def _linear(run: Run, rows: np.ndarray) -> np.ndarray:
    """Stage 1 moves about the running attitude."""
    linear, steady = rows[:, ROW_LINEAR : ROW_LINEAR + 6].copy(), run.problem.system.steady
    if steady and run.problem.case.run.method == "two_stage":
        for motion, values in zip(VERTICAL, steady.poses.T, strict=True):
            linear[:, motion] += np.interp(rows[:, MEAN_SPEED], steady.speeds, values)
    return linear


def _pose(run: Run, rows: np.ndarray) -> np.ndarray:
    pose = rows[:, POSE : POSE + 6].copy()
    pose[:, :2] -= np.outer(rows[:, TIME], run.problem.track_velocity)
    return pose


def _sources(run: Run) -> dict[str, int]:
    """The number of each force among the members. That of the restraint is −1."""
    by_name = {m.chosen.name: number for number, m in enumerate(run.forces.members) if not m.is_observer}
    # The loads that every ship has come first.
    first = [name for name in TERMS if name != "mooring" or run.problem.holds(name)]
    held = {} if run.problem.system.free.all() else {"restraint": -1}
    return {name: by_name[name] for name in first} | held | by_name


def setup_variables(run: Run) -> dict[str, Any]:
    """The ship, its panels, its transfer functions and the sea: enough to picture the run without its files."""
    problem = run.problem
    ship, waves = problem.ship, problem.waves
    radii = {name: labelled((), getattr(ship, name), "m", name) for name in ("kxx", "kyy", "kzz", "tcg")}
    radii["ixz"] = labelled((), ship.ixz, "kg m2", "ixz")
    sea = {
        "wave_frequency": labelled("wave", waves.frequency, "rad/s", "frequency"),
        "wave_number": labelled("wave", waves.wave_number, "rad/m", "wave number"),
        "wave_amplitude": labelled("wave", waves.amplitude, "m", "amplitude"),
        "wave_phase": labelled("wave", np.degrees(waves.phase), "degree", "phase at the origin at t = 0"),
        "wave_direction": labelled("wave", np.degrees(waves.direction), "degree", "direction of travel"),
    }
    for axis, speed in zip("xy", ship.current, strict=True) if any(ship.current) else ():
        sea[f"current_{axis}"] = labelled((), speed, "m/s", f"current along {axis}")
    return (
        particulars(ship) | radii | mesh_variables(ship) | sea | transfer_variables(problem, DEFAULT_LENGTHS)
    )
