"""One diagram, as a job of the runner: from a case to arrays in degrees and the key's own units."""

import math
from typing import Any

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.initial import VELOCITIES
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS, ROLL
from hullwave.errors import InputError
from hullwave.studies.periodic.diagram import Diagram
from hullwave.studies.periodic.family import Family
from hullwave.studies.periodic.orbits import Bifurcation, Branch, Orbit
from hullwave_hulls.errors import unheard

_SHOWN = np.repeat([1.0, 180 / math.pi], 3)


def diagram(case: Case, key: str | None = None, ends: tuple[float, float] = (0.0, 0.0)) -> dict[str, Any]:
    """The points of all the branches in one row, then the bifurcations and the notes, each with its prefix."""
    steady = _steady(case)
    if key and key.startswith("observers.") and key.split(".")[1] not in steady.observers:
        raise InputError(f"A periodic motion does not depend on {key}, since no force reads that observer.")
    family = Family(steady, key, *ends)
    found = Diagram(family)
    points: list[dict[str, Any]] = []
    bifurcations, notes = [], []
    for number, branch in enumerate(found.branches):
        critical = [*branch.junctions, *(each.orbit for each in branch.bifurcations)]
        for each in branch.bifurcations:
            point = len(points) + branch.orbits.index(each.orbit)
            bifurcations.append({"kind": each.kind, "point": point, "side": _side(branch, each)})
        for orbit, stable in zip(branch.orbits, branch.stable, strict=True):
            where = {"branch": number, "value": family.value(orbit.place)}
            points.append(where | {"stable": stable, "critical": orbit in critical} | _figures(orbit))
        for place, why in branch.ends:
            roll = min(branch.orbits[:: len(branch.orbits) - 1 or 1], key=lambda o: abs(o.place - place))
            notes.append(_note("A branch ends", family.value(place), roll.cycle.roll_amplitude, why))
    for place, amplitude, why in found.missed:
        notes.append(_note("A motion is left out", family.value(place), amplitude, why))
    return _columns(points) | _columns(bifurcations, "bifurcation_") | _columns(notes, "note_")


def _steady(case: Case) -> Case:
    """In waves that are at their full height, with no start, and with only the observers that a force reads."""
    free = set(case.run.free)
    changes: dict[str, Any] = {"run.ramp": 0.0, "run.output_every": 1, "initial.after_ramp": None}
    changes |= {f"initial.{name}": None for name in (*free, *VELOCITIES)}
    changes |= dict.fromkeys(["run.initial_heel", "run.initial_roll_rate"] if "roll" in free else [])
    return without_watchers(case.updated(changes))


def without_watchers(case: Case) -> Case:
    """Observers that feed no model cost time, and might stop a run."""
    if not case.observers:
        return case
    with unheard():
        forces = prepare(case).simulated
    read = {wire.source for wire in forces.wires}
    idle = [m.chosen.place for number, m in enumerate(forces.members) if m.is_observer and number not in read]
    return case.updated(dict.fromkeys(idle))


def _figures(orbit: Orbit) -> dict[str, Any]:
    cycle, rolling = orbit.cycle, orbit.roll_multipliers
    amplitudes = (cycle.highest - cycle.lowest) / 2 * _SHOWN
    with np.errstate(divide="ignore"):
        growth = np.log(abs(rolling[0])) / cycle.period
    return {
        **{f"{motion}_amplitude": each for motion, each in zip(MOTIONS, amplitudes, strict=True)},
        "max_roll": math.degrees(max(cycle.highest[ROLL], -cycle.lowest[ROLL])),
        "mean_roll": math.degrees(cycle.mean_roll),
        "periods": orbit.periods,
        "period": cycle.period,
        "mean_speed": cycle.mean_speed,
        "growth_rate": growth,
        "has_mirror_image": bool((orbit.mirror < 0).any()),
        "roll_multiplier": rolling,
        "multiplier": orbit.multipliers,
        "start": cycle.start * np.tile(_SHOWN, 2),
        "vector": cycle.vector,
    }


def _side(branch: Branch, bifurcation: Bifurcation) -> int:
    """1 if the unstable side of a bifurcation, or both legs of a fold, lie at higher values; else −1."""
    index, number = branch.orbits.index(bifurcation.orbit), bifurcation.multiplier
    around = branch.orbits[max(index - 1, 0) : index + 2]
    if bifurcation.kind != "fold":
        around = [max(around, key=lambda o: np.abs(o.multipliers[number : number + 1]).sum())]
    return 1 if np.mean([orbit.place for orbit in around]) > bifurcation.orbit.place else -1


def _note(what: str, value: float, amplitude: float, why: str) -> dict[str, Any]:
    return {"what": what, "value": value, "roll_amplitude": math.degrees(amplitude), "why": why}


def _columns(rows: list[dict[str, Any]], prefix: str = "") -> dict[str, np.ndarray]:
    return {prefix + name: stacked([np.array([row[name]]) for row in rows]) for name in (rows or [{}])[0]}


def stacked(parts: list[np.ndarray]) -> np.ndarray:
    """End to end. Rows that are shorter than the longest are filled with NaN."""
    if parts[0].ndim == 1:
        return np.concatenate(parts)
    width, empty = max(part.shape[1] for part in parts), np.nan * (1 + 1j if np.iscomplexobj(parts[0]) else 1)
    return np.vstack(
        [np.pad(part, ((0, 0), (0, width - part.shape[1])), constant_values=empty) for part in parts]
    )
