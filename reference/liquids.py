"""A box barge with liquids in it, by plane geometry, and Stoker's dam break."""

import math

import numpy as np
from scipy.optimize import brentq, fsolve

G = 9.81


def under(ranges, up, level, count=400):
    """The volume and first moments of a box (3, 2) under the plane up · r = level, by thin columns."""
    (x, dx), (y, dy) = (np.linspace(*each, 2 * count + 1, retstep=True) for each in ranges[:2])
    x, y = np.meshgrid(x[1::2], y[1::2])
    top = np.clip((level - up[0] * x - up[1] * y) / up[2], *ranges[2])
    height = 4 * dx * dy * (top - ranges[2][0])
    return np.array(
        [height.sum(), (height * x).sum(), (height * y).sum(), (height * (top + ranges[2][0]) / 2).sum()]
    )


def vertical(heel, pitch):
    return np.array([-math.sin(pitch), math.cos(pitch) * math.sin(heel), math.cos(pitch) * math.cos(heel)])


def lost_buoyancy(hull, draught, kg, room, permeability=1.0):
    """The heave of G, the heel and the pitch at which a box floats with this room open to the sea."""
    hull, room = (np.array(each, float) - [[0], [0], [kg]] for each in (hull, room))
    volume = np.ptp(hull[0]) * np.ptp(hull[1]) * draught

    def unbalanced(pose):
        plane = (up := vertical(*pose[1:])), draught - kg - pose[0]
        left = under(hull, *plane) - permeability * under(room, *plane)
        return np.r_[left[0] - volume, np.cross(left[1:], up)[:2]] / volume

    return fsolve(unbalanced, [-1.0, -0.3 * np.sign(room[1].sum()), 0.0], epsfcn=1e-8)


def stoker(place, high, low):
    """The depth at x/t after a dam between these depths has broken. With a dry bed it is Ritter's."""
    wave = math.sqrt(G * high)
    fan = np.clip((2 * wave - place) / 3, 0, wave) ** 2 / G
    if not low:
        return fan

    def speed(h):
        return 2 * (wave - math.sqrt(G * h))

    middle = brentq(lambda h: speed(h) - (h - low) * math.sqrt(G * (h + low) / (2 * h * low)), low, high)
    return np.where(place > middle * speed(middle) / (middle - low), low, np.maximum(fan, middle))
