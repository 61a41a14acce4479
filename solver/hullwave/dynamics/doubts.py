"""What is refused before a run, and what is warned of after it."""

import math

from hullwave.assembly.problem import Problem
from hullwave.constants import ROLL
from hullwave.contract.waves import travel
from hullwave.errors import InputError, warn
from hullwave.statics.ship import lacks_topsides

_LARGE_ROLL = 10.0  # degrees


def check_topsides(problem: Problem) -> None:
    """Pressure on the wetted hull needs a hull above the water."""
    ship = problem.ship
    if problem.case.hull.deck_height is None and lacks_topsides(ship):
        top = ship.depth if ship.hull.open_top is None else ship.hull.open_top
        raise InputError(
            f"The hull ends {max(top - ship.draught, 0):.2g} m above the water, and a simulation needs its topsides. "
            f"To extend it with vertical sides, add under [hull], in metres above the baseline:\n"
            f"  deck_height = {ship.draught + max(0.6 * ship.draught, 0.2 * ship.beam):.3g}"
        )


def warn_if_roll_cannot_start(problem: Problem) -> None:
    """For a run that never rolled: upright is an equilibrium in head or following seas, even an unstable one."""
    waves = problem.waves
    if (
        problem.system.free[ROLL]
        and not problem.prescribed
        and waves.variance
        and not travel(waves.direction)[1].any()
    ):
        warn(
            "The ship is upright in waves exactly along it, so nothing can start it rolling. To see whether "
            "parametric roll would grow, set run.initial_heel."
        )


def warn_if_undamped(problem: Problem, largest_roll: float) -> None:
    """For a case with no force of its own, in which the waves have built up a large roll (radians)."""
    started = problem.case.run.initial_heel, problem.case.initial.roll, math.degrees(problem.ship.list_angle)
    grown = math.degrees(largest_roll) > max(_LARGE_ROLL, 1.5 * max(abs(heel or 0) for heel in started))
    grown = grown and ROLL not in problem.prescribed
    if grown and problem.waves.variance and all(member.is_observer for member in problem.forces.members):
        warn(
            "The case has no viscous roll damping, so this roll is probably far too large. Add "
            '[forces.damping] with model = "ikeda", or with model = "roll_damping" and a ratio.'
        )
