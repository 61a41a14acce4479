"""Whether a small disturbance in calm water grows, in the equations that the time loop integrates."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullwave.assembly.linear_forces import LinearForces
from hullwave.assembly.problem import Problem
from hullwave.constants import KNOT, MOTIONS
from hullwave.linear.system import to_body_velocity, upright_mass

_LEAST_GROWTH = (
    1e-4  # over √(Lpp/g). A motion that nothing holds has a double root at zero, which rounding splits
)


@dataclass(frozen=True)
class Instability:
    """A mode that grows, and that a real ship would not have."""

    motion: str
    message: str


def false_instability(problem: Problem) -> Instability | None:
    """The quickest such mode. A ship may be unstable on its course, or upright at a negative GM: those are real."""
    ship, speed = problem.ship, problem.speed
    # A ship that is flooding is in no equilibrium, about which she could be stable.
    if any(getattr(member.model, "changes_the_ship", False) for member in problem.members):
        return None
    if not (mode := _growing(problem, speed)):
        return None

    onset, stable = speed, 0.0
    if _growing(problem, 0.0):
        since = "even at rest"
    else:
        for _ in range(8):
            middle = (stable + onset) / 2
            stable, onset = (stable, middle) if _growing(problem, middle) else (middle, onset)
        since = f"from {onset / KNOT:.3g} kn (Froude number {onset * ship.time_scale / ship.lpp:.2f})"
    motion, growth = mode
    return Instability(
        motion,
        f"The linearised equations are unstable in {motion} {since}: in calm water a disturbance doubles every "
        f"{np.log(2) / growth:.3g} s. Unless a force of the case is meant to do that, do not trust this run. Check "
        "the forces and the model in [hydrodynamics], or lower the speed.",
    )


def _growing(problem: Problem, speed: float) -> tuple[str, float] | None:
    ship, free = problem.ship, np.flatnonzero(problem.system.free)
    matrix = _state_matrix(problem, speed) * ship.time_scale
    if not len(free) or not np.isfinite(matrix).all() or _largest_growth(matrix.tobytes()) < _LEAST_GROWTH:
        return None
    roots, shapes = np.linalg.eig(matrix)
    for index in np.argsort(-roots.real)[: np.count_nonzero(roots.real >= _LEAST_GROWTH)]:
        # Weighed by inertia, as in the mode's kinetic energy.
        motion = MOTIONS[free[np.argmax(np.abs(shapes[: len(free), index]) * np.sqrt(ship.inertia[free]))]]
        off_course = motion in ("sway", "yaw") and not problem.holds("mooring")
        lolls = motion in ("sway", "roll", "yaw") and problem.gm <= 0
        if not (off_course or lolls):
            return motion, float(roots[index].real / ship.time_scale)
    return None


@lru_cache(maxsize=8)
def _largest_growth(matrix: bytes) -> float:
    """Kept, since the runs of a study at one speed share their matrix."""
    values = np.frombuffer(matrix)
    return float(np.linalg.eigvals(values.reshape(round(len(values) ** 0.5), -1)).real.max())


def _state_matrix(problem: Problem, speed: float) -> np.ndarray:
    """The rates of the free motions, of their rates, and of the models' states."""
    system, jacobian = problem.system, LinearForces(problem.simulated, problem.ship, speed).jacobian
    count = int(system.free.sum())
    pose, rate, states = np.split(np.eye(2 * count + len(jacobian) - 6), [count, 2 * count])
    spread, turn = np.eye(6)[:, system.free], to_body_velocity(np.zeros(1), speed)[0].real
    velocity = spread @ rate + turn @ spread @ pose

    # The body's accelerations are those of the pose, plus a part that its rates give at speed.
    models = jacobian @ np.vstack([spread @ pose, velocity, turn @ spread @ rate, states])
    load = models[:6] - system.panels_at(speed).stiffness @ spread @ pose
    inertia = upright_mass(problem.ship) - jacobian[:6, 12:18]
    acceleration = np.linalg.solve(spread.T @ inertia @ spread, spread.T @ load)
    return np.vstack([rate, acceleration, models[6:] + jacobian[6:, 12:18] @ spread @ acceleration])
