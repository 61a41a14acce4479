"""The variables of a study of periodic motions."""

from typing import Any

import numpy as np

from hullwave.case.initial import VELOCITIES
from hullwave.constants import MOTIONS
from hullwave.results.labels import labelled
from hullwave.studies.periodic.boundaries import Mark, curves
from hullwave.studies.periodic.job import stacked

Columns = dict[str, np.ndarray]  # as the job gives them
_POINTS = {
    "branch": ("1", "number of the branch"),
    "stable": ("1", "whether every multiplier is inside the unit circle"),
    "critical": ("1", "whether the point is a bifurcation, of this branch or of the one that it leaves"),
    **{f"{m}_amplitude": ("m" if m in MOTIONS[:3] else "degree", f"{m} amplitude") for m in MOTIONS},
    "max_roll": ("degree", "largest roll"),
    "mean_roll": ("degree", "mean roll"),
    "periods": ("1", "waves met in one cycle"),
    "period": ("s", "length of one cycle"),
    "mean_speed": ("m/s", "mean speed"),
    "growth_rate": ("1/s", "growth rate of a small disturbance of roll"),
}


def marks_of(row: Columns, ends: tuple[float, float]) -> list[Mark]:
    """The bifurcations of one diagram."""
    return [
        Mark(
            (str(row["bifurcation_kind"][number]), int(row["periods"][point])),
            int(row["bifurcation_side"][number]),
            float((row["value"][point] - ends[0]) / (ends[1] - ends[0])),
            float(row["roll_amplitude"][point]),
        )
        for number, point in enumerate(row.get("bifurcation_point", ()))
    ]


def branch_variables(rows: list[Columns], key: str, units: str) -> dict[str, tuple]:
    """The points of every row's branches in one dimension, and their bifurcations in another."""

    def joined(name: str, kind: type = float, counts: Any = None) -> np.ndarray:
        parts = [row.get(name, np.zeros(0, kind)) for row in rows]
        if counts is not None:  # numbers go on from one row to the next
            parts = [part + first for part, first in zip(parts, np.cumsum([0, *counts]), strict=False)]
        return stacked(parts)

    found = {name: labelled("point", joined(name), *labels) for name, labels in _POINTS.items()}
    branches = joined("branch", int, [row["branch"][-1] + 1 for row in rows])
    found["branch"] = labelled("point", branches, *_POINTS["branch"])
    found["value"] = labelled("point", joined("value"), units, key)
    for name, axis, words in (
        ("multiplier", "mode", "Floquet multiplier of a cycle"),
        ("roll_multiplier", "roll_mode", "Floquet multiplier of roll"),
    ):
        values = joined(name).astype(complex)
        for part, numbers in (
            ("real", values.real),
            ("imaginary", np.where(np.isnan(values), np.nan, values.imag)),
        ):
            found[f"{name}_{part[:4]}"] = labelled(("point", axis), numbers, "1", f"{words}, {part} part")
    found["initial"] = labelled("initial", [*MOTIONS, *VELOCITIES], "1", "key of [initial]")
    found["start"] = labelled(("point", "initial"), joined("start"), "m or degree", "the ship at t = 0")
    found["vector"] = labelled(("point", "element"), joined("vector"), "1", "a Simulator's vector at t = 0")
    points = joined("bifurcation_point", int, [len(row["value"]) for row in rows])
    return found | {
        "bifurcation_kind": labelled(
            "bifurcation", joined("bifurcation_kind", str), "1", "kind of bifurcation"
        ),
        "bifurcation_point": labelled("bifurcation", points, "1", "number of the bifurcation's point"),
    }


def plane_variables(rows: dict[float, Columns], ends: tuple[float, float], key: str, units: str) -> dict:
    """The second key's value at each point, and the bifurcations in their order along each boundary."""
    marks = [marks_of(row, ends) for row in rows.values()]
    firsts = np.cumsum([0, *map(len, marks)])
    links = [
        (number, firsts[row] + mark) for number, curve in enumerate(curves(marks)) for row, mark in curve
    ]
    boundary, bifurcation = np.array(links, int).reshape(-1, 2).T
    values = np.repeat(list(rows), [len(row["value"]) for row in rows.values()])
    return {
        "second_value": labelled("point", values, units, key),
        "boundary": labelled("vertex", boundary, "1", "number of the boundary"),
        "boundary_bifurcation": labelled("vertex", bifurcation, "1", "number of the bifurcation"),
    }


def basin_variables(
    heels: np.ndarray, rates: np.ndarray, outcomes: Columns, basin: np.ndarray, final: np.ndarray
) -> dict[str, tuple]:
    """`basin` has the outcome of each start, and `final` its roll amplitude at the end."""
    axes, words = (
        ("heel", "roll_rate"),
        "number of the outcome, or -1 if capsized, -2 if not settled, -3 if aground",
    )
    return {
        "heel": labelled("heel", heels, "degree", "initial heel"),
        "roll_rate": labelled("roll_rate", rates, "degree/s", "initial roll rate"),
        "basin": labelled(axes, basin, "1", words),
        "final_roll_amplitude": labelled(axes, final, "degree", "roll amplitude at the end"),
        "outcome_roll_amplitude": labelled("outcome", outcomes["roll_amplitude"], "degree", "roll amplitude"),
        "outcome_heel": labelled("outcome", outcomes["middle"], "degree", "middle of the roll's range"),
        "outcome_periods": labelled("outcome", outcomes["periods"].astype(int), *_POINTS["periods"]),
    }
