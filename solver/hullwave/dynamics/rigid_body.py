"""The rigid body with the models' inertias: kinematics, cross-coupling, and locked motions.

The state is the pose (x, y, z, roll, pitch, yaw) and its rates, so that a locked motion is exactly still.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.frames import Matrix, cross, rotate_back


class Body(NamedTuple):
    """Constants, and room to work."""

    mass: np.ndarray  # (6, 6) the rigid body's own
    varies: bool  # whether any model might change its inertia
    locked: np.ndarray  # the indices of the locked motions
    demanded: np.ndarray  # (6,) their accelerations: zero unless they are prescribed
    whole: np.ndarray  # (6, 6) the mass matrix with the models' inertias; NaN until they are known
    system: np.ndarray  # (6, 12) equations; with no locks, their right sides end as the inverse of `whole`
    to_rates: np.ndarray  # (6, 6) from body velocities to rates of the pose, at this instant
    shapes: np.ndarray  # (6, 6) the body velocities in a unit rate of each part of the pose
    drift: np.ndarray  # (6,) the rates of the body velocities, were those of the pose to stay as they are


def make_body(mass: np.ndarray, free: np.ndarray, varies: bool) -> Body:
    """Before the first stage."""
    unknown, (to_rates, shapes) = np.full((6, 6), math.nan), np.zeros((2, 6, 6))
    locked = np.flatnonzero(~free)
    return Body(mass, varies, locked, np.zeros(6), unknown, np.zeros((6, 12)), to_rates, shapes, np.zeros(6))


@inlined
def kinematics(body: Body, attitude: Matrix, y: np.ndarray, velocity: np.ndarray) -> None:
    """From the pose and its rates, y[:12], find the body velocities (6,), `to_rates`, `shapes` and `drift`."""
    sin_pitch, cos_pitch = -attitude[2][0], math.sqrt(attitude[2][1] ** 2 + attitude[2][2] ** 2)
    sin_roll, cos_roll = attitude[2][1] / cos_pitch, attitude[2][2] / cos_pitch
    rolling, pitching, yawing = y[9], y[10], y[11]
    linear = rotate_back(attitude, (y[6], y[7], y[8]))
    p = rolling - yawing * sin_pitch
    q = pitching * cos_roll + yawing * attitude[2][1]
    r = yawing * attitude[2][2] - pitching * sin_roll
    velocity[0], velocity[1], velocity[2] = linear
    velocity[3], velocity[4], velocity[5] = p, q, r

    drift, to_rates, shapes = body.drift, body.to_rates, body.shapes
    drift[0], drift[1], drift[2] = cross(linear, (p, q, r))
    drift[3] = -yawing * pitching * cos_pitch
    drift[4] = rolling * r - yawing * pitching * sin_pitch * sin_roll
    drift[5] = -rolling * q - yawing * pitching * sin_pitch * cos_roll
    for row in range(3):
        to_rates[row, 0], to_rates[row, 1], to_rates[row, 2] = attitude[row]
        shapes[row, 0], shapes[row, 1], shapes[row, 2] = attitude[row]
    to_rates[5, 4], to_rates[5, 5] = sin_roll / cos_pitch, cos_roll / cos_pitch
    to_rates[4, 4], to_rates[4, 5] = shapes[4, 4], shapes[4, 5] = cos_roll, -sin_roll
    to_rates[3, 4], to_rates[3, 5] = to_rates[5, 4] * sin_pitch, to_rates[5, 5] * sin_pitch
    to_rates[3, 3] = shapes[3, 3] = 1.0
    shapes[5, 3], shapes[5, 4], shapes[5, 5] = attitude[2]


@inlined
def weigh(body: Body, memory: np.ndarray, inertias: np.ndarray) -> bool:
    """Add the models' inertias, whose places are as in `Calls`, to the mass matrix. Returns whether it changed."""
    is_same = not math.isnan(body.whole[0, 0])
    for row in range(6 if body.varies or not is_same else 0):
        for column in range(6):
            value = body.mass[row, column]
            for each in range(len(inertias)):
                value += memory[np.uint64(inertias[each, 1] + 6 * row + column)]
            is_same &= value == body.whole[row, column]
            body.whole[row, column] = value
    return not is_same


@inlined
def accelerate(
    body: Body,
    has_changed: bool,
    velocity: np.ndarray,
    load: np.ndarray,
    restraint: np.ndarray,
    acceleration: np.ndarray,
    out: np.ndarray,
) -> bool:
    """From the summed load, which is overwritten, find the restraint's load, dν/dt and the pose's accelerations.

    Returns False if an inertia that varies has left a free motion with no mass.
    """
    mass, system, spin = body.mass, body.system, (velocity[3], velocity[4], velocity[5])
    momentum = row_times(mass[0], velocity), row_times(mass[1], velocity), row_times(mass[2], velocity)
    angular = row_times(mass[3], velocity), row_times(mass[4], velocity), row_times(mass[5], velocity)
    centripetal, gyroscopic = cross(spin, momentum), cross(spin, angular)
    # Only with G off the centreplane does the momentum not lie along the velocity.
    carried = cross(
        (velocity[0], velocity[1], velocity[2]), (mass[0, 5] * spin[2], 0.0, mass[2, 3] * spin[0])
    )
    for axis in range(3):
        load[axis] -= centripetal[axis]
        load[3 + axis] -= gyroscopic[axis] + carried[axis]

    is_held = len(body.locked) > 0
    if is_held:
        _equations_of_the_pose(body, load, restraint)
    for row in range(6 if has_changed and not is_held else 0):
        for column in range(6):
            system[row, column], system[row, 6 + column] = body.whole[row, column], row == column
    if (is_held or has_changed) and not _eliminate(system) and body.varies:
        body.whole[0, 0] = math.nan
        return False
    if is_held:
        _with_locks(body, load, restraint, acceleration, out)
        return True
    for motion in range(6):
        acceleration[motion] = row_times(system[motion, 6:], load)
    for motion in range(6):
        out[motion] = row_times(body.to_rates[motion], acceleration) - row_times(
            body.to_rates[motion], body.drift
        )
    return True


@inlined
def _equations_of_the_pose(body: Body, load: np.ndarray, work: np.ndarray) -> None:
    """By virtual work in each free motion, in which the restraint has no part."""
    system, shapes = body.system, body.shapes
    for column in range(7):
        for motion in range(6):
            pull = row_times(body.whole[motion], shapes[column] if column < 6 else body.drift)
            work[motion] = pull if column < 6 else load[motion] - pull
        for row in range(6):
            system[row, column] = row_times(shapes[row], work)
    for row in body.locked:
        for column in range(6):
            system[row, column] = row == column
        system[row, 6] = body.demanded[row]


@inlined
def _with_locks(
    body: Body, load: np.ndarray, restraint: np.ndarray, acceleration: np.ndarray, out: np.ndarray
) -> None:
    for motion in range(6):
        out[motion], acceleration[motion] = body.system[motion, 6], body.drift[motion]
    for part in range(6):
        for motion in range(6):
            acceleration[motion] += body.shapes[part, motion] * out[part]
    for motion in range(6):
        load[motion], restraint[motion] = row_times(body.whole[motion], acceleration) - load[motion], 0.0
    # What is left over has only rounding in the free motions, and that is dropped.
    for part in body.locked:
        size = row_times(body.shapes[part], load)
        for motion in range(6):
            restraint[motion] += size * body.to_rates[part, motion]


@inlined
def _eliminate(system: np.ndarray) -> bool:
    """Solve by Gauss and Jordan. A mass matrix is positive definite and needs no pivoting; returns whether it was."""
    is_positive = True
    for pivot in range(6):
        is_positive &= system[pivot, pivot] > 0
        scale = 1 / system[pivot, pivot]
        for column in range(12):
            system[pivot, column] *= scale
        for row in range(6):
            factor = system[row, pivot]
            for column in range(12 if row != pivot and factor else 0):
                system[row, column] -= factor * system[pivot, column]
    return is_positive


@inner
def row_times(row: np.ndarray, vector: np.ndarray) -> float:
    """The scalar product of the first six numbers of each."""
    result = 0.0
    for column in range(6):
        result += row[column] * vector[column]
    return result
