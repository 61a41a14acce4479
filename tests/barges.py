"""A box barge of 100 × 20 × 16 m at a draught of 6 m, for the liquids and cargo on board."""

import numpy as np

import hullwave as hw
from reference.ships import box

HULL = [[-50, 50], [-10, 10], [0, 16]]
DRAUGHT, VOLUME, MASS = 6.0, 12000.0, 12000 * 1025.0
BM = 400 / 12 / DRAUGHT
# It lets a transient die within a minute.
DAMPER = {"model": "damping_matrix", "linear": [0, 0, 1e7, 2e8, 5e9, 0]}


def barge(kg=6.0, run=(), damped=True, **forces):
    run = {"free": ["heave", "roll", "pitch"], "duration": 200} | dict(run)
    forces = ({"damper": DAMPER} if damped else {}) | forces
    return hw.Case(
        hull={"mesh": box(), "panels": 1200}, loading={"draught": DRAUGHT, "kg": kg}, run=run, forces=forces
    )


def room(x, y=(-10, 10), z=(0, 16), **keys):
    return {"model": "compartment", "x": x, "y": y, "z": z, **keys}


def opening(first, second, at, area, **keys):
    return {"model": "opening", "between": [first, second], "at": at, "area": area, **keys}


def last(result, *names):
    return np.array([result[name].values[-1] for name in names])
