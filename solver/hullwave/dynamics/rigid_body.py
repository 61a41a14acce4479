"""The rigid body with its added mass: kinematics, cross-coupling, and locked motions.

The state is the pose (x, y, z, roll, pitch, yaw) and its rates, so that a locked motion is exactly still.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.frames import Matrix, Vector, cross, rotate_back


class Body(NamedTuple):
    """Constants, and room to work."""

    inertia: np.ndarray  # (6,) the rigid body's own
    compliance: np.ndarray  # (6, 6) the inverse of the whole mass matrix, added mass included
    locked: np.ndarray  # the indices of the locked motions
    to_rates: np.ndarray  # (6, 6) from body velocities to rates of the pose, at this instant
    drift: np.ndarray  # (6,) the rates of the body velocities, were those of the pose to stay as they are
    work: np.ndarray  # (6, 7)
    demanded: np.ndarray  # (6,) the accelerations of the locked motions: zero unless they are prescribed


def make_body(inertia: np.ndarray, added: np.ndarray, free: np.ndarray) -> Body:
    """`added` (6, 6) is whatever else resists acceleration."""
    compliance = np.ascontiguousarray(np.linalg.inv(np.diag(inertia) + added))
    return Body(
        inertia,
        compliance,
        np.flatnonzero(~free),
        np.zeros((6, 6)),
        np.zeros(6),
        np.zeros((6, 7)),
        np.zeros(6),
    )


@inner
def kinematics(body: Body, attitude: Matrix, y: np.ndarray, velocity: np.ndarray) -> None:
    """From the pose and its rates, y[:12], find the body velocities (6,), `to_rates` and `drift`."""
    sin_pitch, cos_pitch = -attitude[2][0], math.sqrt(attitude[2][1] ** 2 + attitude[2][2] ** 2)
    sin_roll, cos_roll = attitude[2][1] / cos_pitch, attitude[2][2] / cos_pitch
    rolling, pitching, yawing = y[9], y[10], y[11]
    linear = rotate_back(attitude, (y[6], y[7], y[8]))
    p = rolling - yawing * sin_pitch
    q = pitching * cos_roll + yawing * attitude[2][1]
    r = yawing * attitude[2][2] - pitching * sin_roll
    velocity[0], velocity[1], velocity[2] = linear
    velocity[3], velocity[4], velocity[5] = p, q, r

    drift, to_rates = body.drift, body.to_rates
    drift[0], drift[1], drift[2] = cross(linear, (p, q, r))
    drift[3] = -yawing * pitching * cos_pitch
    drift[4] = rolling * r - yawing * pitching * sin_pitch * sin_roll
    drift[5] = -rolling * q - yawing * pitching * sin_pitch * cos_roll
    for row in range(3):
        to_rates[row, 0], to_rates[row, 1], to_rates[row, 2] = attitude[row]
    to_rates[5, 4], to_rates[5, 5] = sin_roll / cos_pitch, cos_roll / cos_pitch
    to_rates[4, 4], to_rates[4, 5] = cos_roll, -sin_roll
    to_rates[3, 3], to_rates[3, 4], to_rates[3, 5] = (
        1.0,
        to_rates[5, 4] * sin_pitch,
        to_rates[5, 5] * sin_pitch,
    )


@inlined
def accelerate(
    body: Body,
    velocity: np.ndarray,
    load: np.ndarray,
    restraint: np.ndarray,
    acceleration: np.ndarray,
    out: np.ndarray,
) -> None:
    """From the summed load, which is overwritten, find the restraint's load, dν/dt and the pose's accelerations."""
    inertia, spin = body.inertia, (velocity[3], velocity[4], velocity[5])
    centripetal = cross(spin, _momentum(inertia, velocity, 0))
    gyroscopic = cross(spin, _momentum(inertia, velocity, 3))
    for axis in range(3):
        load[axis] -= centripetal[axis]
        load[3 + axis] -= gyroscopic[axis]
    for motion in range(6):
        acceleration[motion] = row_times(body.compliance, motion, load)
    if len(body.locked):
        _restrain(body, acceleration, restraint)
        for motion in range(6):
            acceleration[motion] += row_times(body.compliance, motion, restraint)
    for motion in range(6):
        out[motion] = row_times(body.to_rates, motion, acceleration) - row_times(
            body.to_rates, motion, body.drift
        )
    for motion in body.locked:
        out[motion] = body.demanded[motion]


@inner
def _restrain(body: Body, unrestrained: np.ndarray, restraint: np.ndarray) -> None:
    """The load that does no work on the free motions and gives the locked ones the accelerations demanded."""
    locked, to_rates, system, count = body.locked, body.to_rates, body.work, len(body.locked)
    for column in range(count):
        for motion in range(6):
            restraint[motion] = row_times(body.compliance, motion, to_rates[locked[column]])
        for row in range(count):
            system[row, column] = row_times(to_rates, locked[row], restraint)
        system[column, count] = (
            row_times(to_rates, locked[column], body.drift) + body.demanded[locked[column]]
        )
        system[column, count] -= row_times(to_rates, locked[column], unrestrained)
    # The matrix is positive definite, so Gauss-Jordan elimination needs no pivoting.
    for pivot in range(count):
        for row in range(count):
            factor = system[row, pivot] / system[pivot, pivot] if row != pivot else 0.0
            for column in range(pivot, count + 1):
                system[row, column] -= factor * system[pivot, column]
    for motion in range(6):
        restraint[motion] = 0.0
    for row in range(count):
        multiplier = system[row, count] / system[row, row]
        for motion in range(6):
            restraint[motion] += multiplier * to_rates[locked[row], motion]


@inner
def _momentum(inertia: np.ndarray, velocity: np.ndarray, first: int) -> Vector:
    return (
        inertia[first] * velocity[first],
        inertia[first + 1] * velocity[first + 1],
        inertia[first + 2] * velocity[first + 2],
    )


@inner
def row_times(matrix: np.ndarray, row: int, vector: np.ndarray) -> float:
    """One row of a matrix of six columns, times a vector."""
    result = 0.0
    for column in range(6):
        result += matrix[row, column] * vector[column]
    return result
