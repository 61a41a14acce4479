"""The load of a mass that is carried along with the ship."""

import math

import numpy as np

import hullwave as hw

Vector = tuple[float, float, float]
# A body's ten moments about G: its mass, ∫ r dm, and ∫ r r dm in the order xx, yy, zz, xy, xz, yz.
MOMENTS = 10


def usual_step(setup: hw.Setup) -> float:
    """Seconds: the run's time step is no longer. It sets how quickly a model may bring anything to rest."""
    return setup.case.run.time_step or 2 * math.pi / setup.natural_frequency / 24


@hw.kernel
def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@hw.kernel
def felt_gravity(up: Vector, velocity: Vector, spin: Vector, at: Vector) -> Vector:
    """Gravity less the acceleration of a point of the ship, were her body velocities to stay as they are."""
    turning = cross(spin, at)
    a = cross(spin, (velocity[0] + turning[0], velocity[1] + turning[1], velocity[2] + turning[2]))
    return -hw.GRAVITY * up[0] - a[0], -hw.GRAVITY * up[1] - a[1], -hw.GRAVITY * up[2] - a[2]


@hw.kernel
def carried(body: np.ndarray, gravity: Vector, spin: Vector, inertia: np.ndarray) -> tuple[float, ...]:
    """The load of a body of these moments in the `felt_gravity` at G. Its mass matrix is put into `inertia`."""
    mass, first = body[0], (body[1], body[2], body[3])
    xx, yy, zz, xy, xz, yz = (
        body[5] + body[6],
        body[4] + body[6],
        body[4] + body[5],
        -body[7],
        -body[8],
        -body[9],
    )
    rows = (
        (mass, 0.0, 0.0, 0.0, first[2], -first[1]),
        (0.0, mass, 0.0, -first[2], 0.0, first[0]),
        (0.0, 0.0, mass, first[1], -first[0], 0.0),
        (0.0, -first[2], first[1], xx, xy, xz),
        (first[2], 0.0, -first[0], xy, yy, yz),
        (-first[1], first[0], 0.0, xz, yz, zz),
    )
    for row in range(6):
        for column in range(6):
            inertia[row, column] = rows[row][column]
    p, q, r = spin
    swung, weight = cross(spin, cross(spin, first)), cross(first, gravity)
    gyroscopic = cross(spin, (xx * p + xy * q + xz * r, xy * p + yy * q + yz * r, xz * p + yz * q + zz * r))
    return (
        mass * gravity[0] - swung[0],
        mass * gravity[1] - swung[1],
        mass * gravity[2] - swung[2],
        weight[0] - gyroscopic[0],
        weight[1] - gyroscopic[1],
        weight[2] - gyroscopic[2],
    )
