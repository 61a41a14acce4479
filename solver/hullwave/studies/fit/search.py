"""Least squares, over a stretch of each record that grows from its first swings to all of it."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.optimize import least_squares

from hullwave.studies.fit.misfit import WHOLE, Misfit

_STEP = 3e-4  # of a scale: the pressure is in single precision
_POOR = 0.2  # the residual over the signal, from which other starts are tried
_MOVES, _TURNS = (-0.3, 0.4), (120, -120)  # of a key's scale; degrees
_MOST_ROUNDS = 60


def search(misfit: Misfit) -> tuple[np.ndarray, bool]:
    """The best point that was found, and whether the search had converged there."""
    _weigh(misfit, None)
    _find_scales(misfit)
    best = _descend(misfit, misfit.start)
    if (cost := _cost(misfit, best[0])) > _POOR**2:
        agreed = 0
        for other in _other_starts(misfit):
            found = _descend(misfit, other, is_rough=True)
            agreed += abs((new := _cost(misfit, found[0])) / cost - 1) < 0.02
            if new < 0.98 * cost:
                best, cost, agreed = found, new, 0
            if cost < _POOR**2 or (agreed >= 2 and _is_noise(misfit, best[0])):
                break
    return best


def _other_starts(misfit: Misfit) -> Iterator[np.ndarray]:
    """A resonance or a phase that lies far off gives no slope, so each key is also tried from either side."""
    for place, key in sorted(enumerate(misfit.keys), key=lambda item: not item[1].is_angle):
        for move in _TURNS if key.is_angle else np.multiply(_MOVES, misfit.scale[place]):
            other = misfit.start.copy()
            other[place] += move
            if key.lower < other[place] < key.upper and misfit.residuals([other], 0)[0]:
                yield other


def polish(misfit: Misfit, point: np.ndarray) -> tuple[np.ndarray, bool]:
    """Go on from a point, with each series weighted by its own residual."""
    _weigh(misfit, misfit.simulated([point])[0])
    return _solve(misfit, point, WHOLE, 1e-4, 1e-6, _MOST_ROUNDS)


def _weigh(misfit: Misfit, simulated: list[np.ndarray] | None) -> None:
    """At first each channel counts alike. The weighted measurements have a sum of squares of 1."""
    sizes, signals = defaultdict(list), []
    for series in misfit.series:
        signals.append(series.binned(series.measured - (series.measured.mean() if series.period else 0)))
        sizes[series.channel].append(signals[-1])
    for number, series in enumerate(misfit.series):
        noise = size = math.sqrt(np.mean(np.concatenate(sizes[series.channel]) ** 2)) or 1.0
        if simulated and len(signals[number]) > 3 * len(misfit.keys):
            noise = max(
                math.sqrt(np.mean(series.binned(simulated[number] - series.measured) ** 2)), 1e-3 * size
            )
        elif simulated:  # too few to show their noise
            noise = 0.1 * size
        series.weight = 1 / noise
    total = math.hypot(
        *(np.linalg.norm(each) * s.weight for each, s in zip(signals, misfit.series, strict=True))
    )
    for series in misfit.series:
        series.weight /= total or 1.0


def _find_scales(misfit: Misfit) -> None:
    """For a key that starts from zero, the size at which it changes the match by a tenth or so."""
    for place in np.flatnonzero(misfit.scale == 0):
        centre, misfit.scale[place] = np.concatenate(misfit.required(misfit.start)), 1.0
        sign = 1 if misfit.upper[place] > 0 else -1
        for size in 10.0 ** np.arange(-8, 15):
            moved = misfit.start + sign * size * (np.arange(len(misfit.start)) == place)
            if not (found := misfit.residuals([moved])[0]):
                break
            if (effect := np.linalg.norm(np.concatenate(found) - centre)) > 0.01:
                misfit.scale[place] = size * max(0.2 / effect, 0.3)
                break


def _descend(misfit: Misfit, point: np.ndarray, *, is_rough: bool = False) -> tuple[np.ndarray, bool]:
    stages, home = max(target.stages for target in misfit.targets), point
    for stage in range(stages):
        # A short stretch says little of some keys, which are therefore held near their start.
        found = _solve(misfit, point, stage, 0.02, 0.02, 12, home)[0]
        point = found if misfit.residuals([found], stage + 1)[0] else point
    if is_rough and not misfit.residuals([point])[0]:
        return point, False
    return _solve(misfit, point, WHOLE, 1e-4, 3e-3 if is_rough else 1e-4, 20 if is_rough else _MOST_ROUNDS)


def _solve(
    misfit: Misfit,
    point: np.ndarray,
    stage: int,
    pull: float,
    gain: float,
    rounds: int,
    home: np.ndarray | None = None,
) -> tuple[np.ndarray, bool]:
    """`pull` draws each unknown towards home. The search ends when a step gains less than this share."""
    scale, size = misfit.scale, len(np.concatenate(misfit.required(point, stage)))
    inward = 1e-6 * scale
    point = np.clip(point, misfit.lower + inward, misfit.upper - inward)
    away = np.zeros(len(point)) if home is None else (point - home) / scale

    def residuals(move: np.ndarray) -> np.ndarray:
        found = misfit.residuals([point + move * scale], stage)[0]
        return np.r_[np.concatenate(found) if found else np.full(size, np.inf), pull * (away + move)]

    def slopes(move: np.ndarray) -> np.ndarray:
        return np.vstack([misfit.slopes(point + move * scale, _STEP, stage)[0], pull * np.eye(len(point))])

    bounds = (misfit.lower - point) / scale, (misfit.upper - point) / scale
    found = least_squares(
        residuals, 0 * point, slopes, bounds, x_scale=0.3, ftol=gain, xtol=1e-5, gtol=1e-12, max_nfev=rounds
    )
    return point + found.x * scale, found.status > 0


def _cost(misfit: Misfit, point: np.ndarray) -> float:
    found = misfit.residuals([point])[0]
    return sum(float(each @ each) for each in found) if found else math.inf


def _is_noise(misfit: Misfit, point: np.ndarray) -> bool:
    """Whether what is left differs from one bin to the next, as a motion that was missed does not."""
    left = np.concatenate(misfit.required(point))
    return all(series.period for series in misfit.series) and bool(left[1:] @ left[:-1] < 0.8 * left @ left)
