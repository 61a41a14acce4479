"""A scene as the data that the page's script plays."""

import base64
import math
from dataclasses import fields
from typing import Any

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import wave_number
from hullwave.report.facts import missing_waves
from hullwave.report.inside import COLOURS, SHARE, Inside
from hullwave.report.scene import CAMERA_DISTANCE, DEPTHS, PALETTE, PRESSURE_COLOURS, SUN, VIEWS, Scene
from hullwave.report.surface import CELLS, PROFILE_POINTS

MOST_ROWS = 40_000
_LONGEST_STEP = 0.15  # √(Lpp/g): beyond this, straight lines between rows would flatten the motion


def playback_of(scene: Scene, inside: Inside | None = None) -> dict[str, Any]:
    """`data` for the script, and `notes` on what it leaves out."""
    time = scene.track["time"]
    rows = _rows_played(scene)
    sea = {field.name: getattr(scene.surface, field.name) for field in fields(scene.surface)}
    if np.array_equal(sea["number"], wave_number(sea["frequency"])):  # the script can work those out
        sea["number"] = None
    data = {
        "corners": _packed(scene.corners),
        "normals": _packed(scene.normals),
        "track": {name: _packed(values[rows]) for name, values in scene.track.items()},
        "sea": {name: _packed(value) if np.ndim(value) else value for name, value in sea.items()},
        "bound": scene.bound
        and {
            "shapes": _packed(scene.bound.shapes),
            "powers": scene.bound.powers.tolist(),
            "mean": scene.bound.mean,
        },
        "inside": inside and _inside(inside, rows),
        "views": [[*view, *scene.field_of_view(*view)] for view in VIEWS.values()],
        "peak_time": float(time[scene.peak]),
        **{
            name: getattr(scene, name)
            for name in ("water_level", "lpp", "crest", "time_scale", "deepest", "jump")
        },
        "most_head": scene.most_pressure / (scene.density * GRAVITY),
        "depths": DEPTHS,
        "ramp": PRESSURE_COLOURS,
        "cells": CELLS,
        "profile_points": PROFILE_POINTS,
        "camera_distance": CAMERA_DISTANCE,
        "gravity": GRAVITY,
        "palette": PALETTE,
        "sun": SUN,
    }
    notes = [missing_waves(scene)]
    if rows[0] > 0 or rows[-1] < len(time) - 1:
        notes.append(
            f"The playback holds {time[rows[0]]:,.0f} s to {time[rows[-1]]:,.0f} s, round the largest roll."
        )
    return {
        "data": data,
        "views": list(VIEWS),
        "notes": " ".join(notes),
        "square": scene.lpp / 10,
        "colours": ", ".join(f"rgb{colour}" for colour in PRESSURE_COLOURS),
        "pressures": np.linspace(0, scene.most_pressure / 1000, 5).tolist(),
    }


def _inside(inside: Inside, rows: np.ndarray) -> dict[str, Any]:
    held = [each._replace(values=each.values[rows])._asdict() for each in inside.held]
    return {"hull": _packed(inside.hull), "reach": inside.reach, "colours": COLOURS, "share": SHARE} | {
        "held": [{name: _packed(value) for name, value in each.items()} for each in held]
    }


def _rows_played(scene: Scene) -> np.ndarray:
    """Every so many rows, and the largest roll's; and of a record that is still too long, a part."""
    time = scene.track["time"]
    if len(time) <= MOST_ROWS:
        return np.arange(len(time))
    coarsest = max(int(_LONGEST_STEP * scene.time_scale / (time[1] - time[0])), 1)
    stride = min(math.ceil(len(time) / MOST_ROWS), coarsest)
    span = min(stride * MOST_ROWS, len(time))
    first = min(max(scene.peak - span // 2, 0), len(time) - span)
    return np.union1d(np.arange(first, first + span, stride), [scene.peak, first + span - 1])


def _packed(values: np.ndarray) -> dict[str, str]:
    return {"float32": base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()}
