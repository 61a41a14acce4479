"""The directions along and across a ship's track, in which a mean force is a resistance or a side force."""

import json
import math
from typing import TYPE_CHECKING

import numpy as np

from hullwave.constants import GRAVITY

if TYPE_CHECKING:
    import xarray as xr

DIRECTIONS = "along", "across", "up"


def course_of(result: "xr.Dataset") -> np.ndarray:
    """At each time, in radians: that of the set track, or for a ship that runs free, her own over whole encounters."""
    time, tables = result["time"].values, json.loads(result.attrs["case"])
    if tables["run"]["mode"] != "free_running" or len(time) < 2:
        return np.zeros(len(time))
    setup, period = result.encoding.get("setup"), float(result.attrs["encounter_period"])
    span = 4 * math.sqrt(float(setup["lpp"]) / GRAVITY) if setup is not None else 0.0
    span = period * max(math.ceil(span / period), 1) if period else 2 * (time[1] - time[0])
    span = min(span, time[-1] - time[0])
    first = np.clip(time - span / 2, time[0], time[-1] - span)
    x, y = (
        np.interp(first + span, time, at) - np.interp(first, time, at)
        for at in (result[n].values for n in "xy")
    )
    return np.arctan2(y, x)


def along_track(part: "xr.Dataset", course: np.ndarray, forces: np.ndarray) -> np.ndarray:
    """Forces (time, model, 3) in body axes, turned into `DIRECTIONS`."""
    roll, pitch, yaw = (np.radians(part[name].values)[:, None] for name in ("roll", "pitch", "yaw"))
    x, y, z = np.moveaxis(forces, 2, 0)
    y, z = _turned(y, z, roll)
    z, x = _turned(z, x, pitch)
    x, y = _turned(x, y, yaw - course[:, None])
    return np.stack([x, y, z], axis=2)


def _turned(a: np.ndarray, b: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cos, sin = np.cos(angle), np.sin(angle)
    return cos * a - sin * b, sin * a + cos * b
