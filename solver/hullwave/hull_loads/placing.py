"""Where along the ship each force acts."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hullwave.assembly.oscillator import steady_state
from hullwave.assembly.problem import Problem
from hullwave.binding.calls import COMPLETE, LOAD, try_points
from hullwave.contract.state import POSE
from hullwave.errors import warn
from hullwave.statics.girder import Girder
from hullwave.statics.masses import line_of

_STEP = 1e-5


class Placed(NamedTuple):
    """Matrices (stations, 6, 6) that take a load to its part forward of each cut."""

    whole: np.ndarray
    spans: (
        np.ndarray
    )  # (n, stations, 6, 6) for the model's `span_loads`, less `whole`, since they are a part of it


def placed_loads(problem: Problem, girder: Girder, places: Mapping[str, Any]) -> dict[str, Placed]:
    """For each force's table, and for the restraint. `places` come from the case, and take precedence."""
    ship, none, unplaced = girder.ship, np.zeros((0, *girder.as_hull.shape)), []

    def over(ends: np.ndarray) -> np.ndarray:
        return line_of(ship, ends, np.diff(ends).ravel() + 1e-6 * ship.lpp).spreading(girder.cuts)

    found = {"restraint": Placed(girder.as_weights, none)}
    for member in (member for member in problem.members if not member.is_observer):
        name, whole, spans = member.chosen.name, girder.as_hull, none
        if name == "gravity" or member.chosen.term == "mooring":
            whole = girder.as_weights
        elif len(member.spans) and not member.is_in_stage_one:
            whole = over(member.spans)
            spans = (
                np.array([over(each) for each in member.spans]) - whole
                if "split_load" in member.methods
                else none
            )
        elif member.chosen.offer.origin != "hullwave" and not member.is_in_stage_one and name not in places:
            unplaced.append(member.chosen.title)
        found[name] = Placed(whole, spans)
    origin, cosine = ship.from_g(0.0, 0.0, ship.kg)[0], ship.lpp / np.hypot(ship.lpp, ship.trim)
    for name, place in places.items():
        if name in found:
            found[name] = Placed(over(np.broadcast_to(place, 2) * cosine + origin), none)
    if unplaced:
        warn(
            f"The girder loads spread the load of {' and '.join(unplaced)} over the hull, since no place is given for "
            "it. To give one, use the observer's key `places`, or the model's `load_span`."
        )
    return found


def span_slopes(problem: Problem, number: int) -> np.ndarray:
    """The derivatives (18, spans, 6) of a tried member's `span_loads`, by the pose, its velocities and their rates."""
    forces, ship, steady = problem.forces, problem.ship, steady_state(problem.ship, problem.speed)
    steps = _STEP * np.outer(ship.time_scale ** -np.arange(3.0), np.repeat([ship.lpp, 1.0], 3)).ravel()
    written, read = np.arange(POSE, POSE + 18), forces.layout.places(number, "span_loads").ravel()
    values, out = steady[written] + np.vstack([np.diag(steps), -np.diag(steps)]), np.zeros((36, len(read)))
    with forces.trial(steady, forces.initial_states):
        forces.check(
            try_points(forces.calls, LOAD | COMPLETE, 0.0, forces.memory.copy(), written, values, read, out)
        )
    return ((out[:18] - out[18:]) / (2 * steps[:, None])).reshape(18, -1, 6)
