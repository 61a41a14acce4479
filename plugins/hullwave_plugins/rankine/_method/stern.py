"""Where the flow leaves the stern. The close sections decide it, so that it is the same on every grid."""

import numpy as np

from hullwave_plugins.rankine._method.lines import area_of

_SEPARATES = 0.6  # the sine of the angle at which the stern closes
_AFTERBODY, _THICKEST_TRANSOM = 0.2, 0.02
_DEPTH = 0.01  # a step in the waterline counts as if it were this deep


def stern_of(x: np.ndarray, outlines: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray], int]:
    """The sections, and the one aft of which the hull closes too steeply for the flow to follow.

    A curved or raked transom is made flat, with the same volume. Otherwise a row of twisted panels would be partly
    bottom and partly transom, and no water would leave it.
    """
    areas, gains = np.array([area_of(outline) for outline in outlines]), [0.0]
    for aft, step in enumerate(np.diff(x[x < x[0] + _AFTERBODY])):
        gaps = _gaps(outlines[aft], outlines[aft + 1])
        sines = gaps / np.hypot(gaps, step)
        sine = max(np.average(sines, weights=gaps + 1e-30), sines[-1])
        gains.append((max(areas[aft + 1] - areas[aft], 0) + _DEPTH * gaps[-1]) * (sine - _SEPARATES))
    first = int(np.cumsum(gains).argmax())
    if not 0 < x[first] - x[0] < _THICKEST_TRANSOM:
        return x, outlines, first
    thickness = min(np.trapezoid(areas[: first + 1], x[: first + 1]) / areas[first], x[first] - x[0])
    return np.r_[x[first] - thickness, x[first:]], [outlines[first], *outlines[first:]], 0


def _gaps(aft: np.ndarray, fore: np.ndarray) -> np.ndarray:
    """The distance to the outline astern, from evenly spaced points of this one. The last is at its top."""
    line = aft @ [1, 1j]
    if not aft[-1, 1]:  # the hull goes on above the water
        line[-1] += 1e3 * (line[-1] - line[-2])
    girth = np.r_[0, np.linalg.norm(np.diff(fore, axis=0), axis=1).cumsum()]
    points = np.interp(np.linspace(0, girth[-1], 33)[1:], girth, fore @ [1, 1j])[:, None]
    sides = np.diff(line) + 1e-30
    return np.abs(line[:-1] + sides * ((points - line[:-1]) / sides).real.clip(0, 1) - points).min(axis=1)
