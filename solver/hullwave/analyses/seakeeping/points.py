"""Named points on board, and their linear motions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hullwave.analyses.seakeeping.conditions import numbers
from hullwave.assembly.problem import Problem
from hullwave.constants import GRAVITY, PITCH, ROLL
from hullwave.contract.dispersion import wave_number
from hullwave.contract.ship import Ship
from hullwave.contract.waves import travel
from hullwave.errors import InputError, warn
from hullwave.results.labels import labelled
from hullwave.statics.ship import lacks_topsides

Points = Mapping[str, Sequence[float]]
# The channels of the observer `point`.
QUANTITIES = {
    **dict.fromkeys(("surge", "sway", "heave", "immersion"), "m"),
    **{f"{kind}_{axis}": "m/s2" for kind in ("acceleration", "apparent") for axis in "xyz"},
}
IMMERSION = list(QUANTITIES).index("immersion")


def named_points(problem: Problem, given: Points | None) -> dict[str, Any]:
    """From G: the points of the case's polar diagram, those that its models watch, and those that are given."""
    ship = problem.ship
    points = {name: ship.from_g(*table.position) for name, table in problem.case.polar.points.items()}
    for member in problem.forces.members:
        if hasattr(member.model, "watched_point"):
            points[member.chosen.name] = member.model.watched_point
    for name, position in (given or {}).items():
        what = f"The point '{name}' needs three numbers: metres forward of midships, to port, and above the keel."
        if len(place := numbers(position, what, positive=False)) != 3:
            raise InputError(what)
        if abs(place[0]) > 0.6 * ship.lpp or abs(place[1]) > ship.beam:
            warn(f"The point '{name}' lies outside the ship. It is in metres from the keel amidships.")
        points[name] = ship.from_g(*place)
    return points


def usual_points(ship: Ship) -> dict[str, Any]:
    """From G: the top of the hull at the forward perpendicular, and the keel 0.15 Lpp aft of that."""
    section = min((s for s in ship.sections if s.contours), key=lambda s: abs(s.x - 0.35 * ship.lpp))
    lowest = min(contour[:, 1].min() for contour in section.contours)
    points = {"keel": (ship.midships + 0.35 * ship.lpp, 0.0, ship.water_level + lowest)}
    if lacks_topsides(ship):
        return points
    x, _, z = ship.mesh.vertices.T
    bow = x >= min(ship.midships + 0.45 * ship.lpp, x.max() - 0.02 * ship.lpp)
    return {"deck": (ship.midships + ship.lpp / 2, 0.0, z[bow].max())} | points


def point_coordinates(ship: Ship, points: Mapping[str, Any]) -> dict[str, tuple]:
    """The variables that name and place them."""
    places = np.array(list(points.values()), float)
    return {
        "point": labelled("point", list(points), "1", "point on board"),
        "quantity": labelled("quantity", list(QUANTITIES), "1", "quantity at a point"),
        "point_x": labelled("point", places[:, 0] - ship.midships, "m", "distance forward of midships"),
        "point_y": labelled("point", places[:, 1], "m", "distance to port"),
        "point_height": labelled(
            "point", places[:, 2] - ship.water_level, "m", "height above the still water"
        ),
    }


def at_points(
    points: Mapping[str, Any],
    motion: np.ndarray,
    frequency: np.ndarray,
    met: np.ndarray,
    heading: float,
    depth: float,
) -> np.ndarray:
    """The complex `QUANTITIES` (n, points, 10) from the motions (n, 6) in unit waves with a crest at G."""
    places = np.reshape(list(points.values()), (-1, 3)).astype(float)
    levers = np.cross(np.eye(3)[:, None], places).reshape(3, -1)
    moved = motion[:, None, :3] + (motion[:, 3:] @ levers).reshape(len(met), -1, 3)
    wave = np.exp(-1j * np.outer(wave_number(frequency, depth), places[:, :2] @ travel(heading)))
    acceleration = -(met**2)[:, None, None] * moved
    tilt = GRAVITY * np.column_stack([-motion[:, PITCH], motion[:, ROLL], np.zeros(len(met))])
    immersion = (wave - moved[..., 2])[..., None]
    return np.concatenate([moved, immersion, acceleration, acceleration + tilt[:, None]], axis=2)
