"""A grid on the port half of the water's surface, fitted to the waterline and to the waves of one frequency."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave_plugins.rankine._method.dispersion import brard_number, group_of, number_of, numbers_met
from hullwave_plugins.rankine._method.hull_grid import HullGrid
from hullwave_plugins.rankine._method.panels import Panels, panels_of

_BLUNT = 0.6  # the slope of a waterline beyond which the grid's lines no longer follow it
_GROWTH, _CELLS_A_WAVE = 0.28, 7
_REACH, _LEAST_REACH = 1.6, 0.5  # in wave lengths, and in ship lengths
_SLOWEST = 0.2  # below this speed, steady waves are too short for a grid, and too low to matter
_SQUAT_REACH, _SHALLOW = 6.0, (0.25, 0.5)  # in ship lengths, and the depths between which it falls to nothing
_BEACH_FROM, _BEACH = 0.25, 1.0


@dataclass(frozen=True, eq=False)
class SurfaceGrid:
    """Rows run from aft to fore, and columns outwards."""

    panels: Panels
    first_row: int  # the one beside the hull's aftmost station
    beach: np.ndarray  # each panel's rate of damping


def surface_grid(
    hull: HullGrid, frequency: float, speed: float, resolution: float, depth: float
) -> SurfaceGrid:
    """The grid for waves of this encounter frequency."""
    x, breadth = hull.waterline.T
    abeam, astern, rate = _waves(frequency, speed, depth)
    brard = brard_number(frequency, speed, depth)
    first = min(0.007 / resolution, abeam / 16 / max(resolution, 1))
    # Past ωU = 1/4 no wave runs ahead, and the faster the stream, the less comes back from astern.
    shore = max(_REACH * abeam, 0.6 * astern, 0 if frequency else _reach_of_squat(speed, depth))
    reach = max(shore, _LEAST_REACH)
    ahead = max(reach * float(np.interp(brard, [0.27, 0.5], [1, 0.2])), _LEAST_REACH / 2)
    aft = _steps(x[1] - x[0], astern, reach, resolution)
    fore = _steps(x[-1] - x[-2], astern if brard > 0.27 else abeam, ahead, resolution)
    out = np.r_[0, _steps(first, abeam, reach, resolution)]
    rows = np.r_[x[0] - aft[::-1], x, x[-1] + fore]

    # Each row's waterline, at its aft and its fore side. It steps at a transom.
    sides = np.pad(np.c_[breadth[:-1], breadth[1:]], ((len(aft), len(fore)), (0, 0)))
    widest = int(breadth.argmax())
    stern = _lines_from_end(
        x[: widest + 1], breadth[: widest + 1], hull.transom, hull.first_washed - hull.transom
    )
    bow = _lines_from_end(-x[widest:][::-1], breadth[widest:][::-1], hull.bow)
    count = max(len(stern), len(bow))
    stern, bow = (np.pad(lines, (count - len(lines), 0)) for lines in (stern, bow))
    is_aft = np.arange(len(sides)) < len(aft) + widest
    inner = np.maximum(sides[..., None], np.where(is_aft[:, None, None], stern, bow))

    # Further out, the lines forget the waterline's corners.
    edge = np.r_[inner[:, 0, -1], inner[-1, 1, -1]]
    weights = np.exp(-(((rows[:, None] - rows) / (1.5 * out[1:, None, None])) ** 2)) * np.gradient(rows)
    outer = np.c_[edge, (weights @ edge / weights.sum(axis=2)).T + out[1:]]
    outer = np.maximum.accumulate(outer - out / 2, axis=1)[:, 1:] + out[1:] / 2
    y = np.concatenate([inner, np.stack([outer[:-1], outer[1:]], axis=1)], axis=2)
    along = np.broadcast_to(np.c_[rows[:-1], rows[1:]][..., None], y.shape)
    nodes = np.stack([along, y, np.zeros_like(y)], axis=-1)
    cells = np.stack([nodes[:, 0, :-1], nodes[:, 1, :-1], nodes[:, 1, 1:], nodes[:, 0, 1:]], axis=2)
    panels = panels_of(cells)

    px, py, _ = panels.centre.T
    up = np.array([x[0] - px, (px - x[-1]) * max(shore / ahead, 1), py - breadth.max()]) / shore
    beach = _BEACH * rate * (((up - _BEACH_FROM) / (1 - _BEACH_FROM)).clip(0) ** 2).sum(axis=0).clip(max=1.5)
    return SurfaceGrid(panels, len(aft), beach)


def _waves(frequency: float, speed: float, depth: float) -> tuple[float, float, float]:
    """The lengths of the waves abeam and astern, or of the steady ones, and a rate that damps them within a length."""
    if not frequency:
        rate = 1 / max(speed, _SLOWEST)
        return 2 * math.pi / rate**2, 2 * math.pi / rate**2, rate
    abeam, astern = number_of(frequency, depth), numbers_met(frequency, -speed, depth)[0]
    return 2 * math.pi / abeam, 2 * math.pi / astern, 2 * abeam * group_of(frequency, depth)


def _reach_of_squat(speed: float, depth: float) -> float:
    """In shallow water the steady disturbance spreads in two dimensions, and further abeam as U nears √h."""
    return float(np.interp(depth, _SHALLOW, [_SQUAT_REACH, 0])) / math.sqrt(1 - speed**2 / depth)


def _steps(first: float, wave: float, reach: float, resolution: float) -> np.ndarray:
    """Distances from the hull, of cells that grow until they just resolve a wave, and further on the beach."""
    steps, size = [0.0], first
    while steps[-1] < reach:
        steps.append(steps[-1] + size)
        largest = max(wave, 2 * steps[-1]) / (_CELLS_A_WAVE * max(resolution, 1))
        size = min(size * (1 + _GROWTH * (1 + min(steps[-1] / 0.3, 1)) / resolution), max(largest, size))
    return np.array(steps[1:]) * reach / steps[-1]


def _lines_from_end(x: np.ndarray, breadth: np.ndarray, closing: int, least: int = 0) -> np.ndarray:
    """The y of the lines that leave a blunt end of the waterline straight along the ship. x rises inwards."""
    blunt = np.flatnonzero(np.diff(breadth) > _BLUNT * np.diff(x))
    corners = breadth[: max(blunt.max(initial=-1) + 1, least) + 1]
    across = breadth[0] * np.linspace(0, 1, closing + 1)
    return np.unique(np.r_[across, np.minimum(corners, breadth[len(corners) - 1 :].min())])
