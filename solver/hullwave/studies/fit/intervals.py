"""Confidence intervals from residuals that are correlated in time, and the keys that the data cannot tell apart.

Each estimate is a weighted sum of the measurements, so its variance follows from the spectrum of their noise.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

_ORDER, _DRAWS = 32, 400
_ALIKE, _SAME = 5.0, 150.0  # the factor by which the other unknowns widen a key's interval
_WIDE = 0.1  # of a key's size
_LOOSE = 3.0  # of its scale: so wide an interval says nothing, however smooth the key's effect


class Block(NamedTuple):
    """The residuals of one series, and their slopes."""

    record: int
    residuals: np.ndarray
    slopes: np.ndarray
    is_timed: bool


class Uncertainty(NamedTuple):
    """Of the keys, in their scales."""

    half_width: np.ndarray  # of the 95 % interval; infinite for a key that the data do not fix
    correlation: np.ndarray
    groups: list[list[int]]  # of keys that cannot be told apart, or of one that the data do not fix


def uncertainty(blocks: Sequence[Block], sizes: np.ndarray, roughness: np.ndarray) -> Uncertainty:
    """The keys come first among the unknowns. `sizes` are their values, and `roughness` their slopes' error."""
    slopes, count = np.vstack([block.slopes for block in blocks]), len(sizes)
    norms = np.linalg.norm(slopes, axis=0)
    is_idle = norms[:count] <= np.maximum(roughness, 1e-7)
    norms[:count][is_idle] = math.inf
    unit = slopes / (norms := np.where(norms > 0, norms, math.inf))
    inverse = np.linalg.inv(unit.T @ unit + 1e-10 * np.eye(len(norms)))
    influence = (unit @ inverse / norms)[:, :count]
    leverage = np.einsum("ni,ij,nj->n", unit, inverse, unit)

    ends = np.cumsum([len(block.residuals) for block in blocks])[:-1]
    by_record = np.zeros((max(block.record for block in blocks) + 1, count))
    parts = zip(blocks, *(np.split(each, ends) for each in (influence, leverage, unit)), strict=True)
    spare = len(slopes) - int(np.isfinite(norms).sum())
    for block, own, lever, columns in parts:
        # The channels of one record may share their noise, so their widths are added.
        if block.is_timed:
            by_record[block.record] += _in_time(block.residuals, own, columns @ inverse, columns)
        else:
            by_record[block.record] += _by_rows(block.residuals, own, lever, spare)
    half_width = np.linalg.norm(by_record, axis=0)

    widening = np.sqrt(np.diag(inverse))
    correlation = (inverse / np.outer(widening, widening))[:count, :count]
    # Slopes that are alike but for their own error leave nothing to go by.
    is_lost = is_idle | (widening[:count] > _SAME) | (widening[:count] * roughness / norms[:count] > 2)
    half_width[is_lost] = math.inf
    is_vague = is_lost | (half_width > _LOOSE) | ((widening[:count] > _ALIKE) & (half_width > _WIDE * sizes))
    groups: list[list[int]] = []
    for key in np.flatnonzero(is_vague):
        alike = {int(key), *np.flatnonzero((np.abs(correlation[key]) > 0.9) & ~is_idle).tolist()}
        joined = alike.union(*(group for group in groups if alike & set(group)))
        groups = [*(group for group in groups if not alike & set(group)), sorted(joined)]
    return Uncertainty(half_width, correlation, sorted(groups))


def _by_rows(residuals: np.ndarray, influence: np.ndarray, leverage: np.ndarray, spare: int) -> np.ndarray:
    """For independent rows: the wider of Student's interval and that for errors of unequal size."""
    free = np.maximum(1 - leverage, 1e-6)
    if spare < 1 or free.sum() < 0.5:
        return np.full(influence.shape[1], math.inf)
    alike = (influence**2).sum(axis=0) * (residuals @ residuals) / free.sum()
    unequal = (residuals**2 / free) @ influence**2
    return -special.stdtrit(max(free.sum(), 1), 0.025) * np.sqrt(np.maximum(alike, unequal))


def _in_time(
    residuals: np.ndarray, influence: np.ndarray, gains: np.ndarray, slopes: np.ndarray
) -> np.ndarray:
    """From an autoregressive model of the noise, with Student's factor found by repeating the analysis on that model.

    The fit has taken up the noise that looked like a change of the keys, which is the very part that matters. The
    repeats lose theirs in the same way.
    """
    size = len(residuals)
    if not residuals.any():
        return np.zeros(influence.shape[1])
    length = 1 << (2 * size - 1).bit_length()

    def deviations(spectra: np.ndarray, weights: np.ndarray) -> np.ndarray:
        power = np.abs(np.fft.rfft(weights, length, axis=0)) ** 2
        power[1:-1] *= 2
        return np.sqrt(spectra @ power / length)

    spectrum = _spectra(residuals[None], length)[0]
    white = np.random.default_rng(0).standard_normal((min(_DRAWS, max(4_000_000 // length, 100)), length))
    noise = np.fft.irfft(np.fft.rfft(white) * np.sqrt(spectrum))[:, :size]
    left = noise - noise @ gains @ slopes.T
    ratios = np.abs(noise @ influence) / np.maximum(deviations(_spectra(left, length), influence), 1e-300)
    # The residuals of a decay are often largest at its start, where they also count most.
    local = ndimage.uniform_filter1d(residuals**2, max(size // 6, 1))
    uneven = influence * np.sqrt(np.maximum(local, 0) / local.mean())[:, None]
    widest = np.maximum(deviations(spectrum, influence), deviations(spectrum, uneven))
    return np.maximum(np.quantile(ratios, 0.95, axis=0), 1.96) * widest


def _spectra(records: np.ndarray, length: int) -> np.ndarray:
    """Of each row, by Burg's method, at the order that Akaike's criterion chooses. White noise has its variance."""
    count, size = records.shape
    forward, backward, variance = records[:, 1:], records[:, :-1], (records**2).mean(axis=1) + 1e-300
    errors = np.zeros((count, _ORDER + 1))
    errors[:, 0] = 1
    best, least, score = errors.copy(), variance.copy(), size * np.log(variance)
    for order in range(1, min(_ORDER, size // 6) + 1):
        power = np.einsum("ij,ij->i", forward, forward) + np.einsum("ij,ij->i", backward, backward)
        reflection = (-2 * np.einsum("ij,ij->i", forward, backward) / (power * (1 + 1e-9) + 1e-300))[:, None]
        errors[:, : order + 1] += reflection * errors[:, order::-1]
        forward, backward = (
            (forward + reflection * backward)[:, 1:],
            (backward + reflection * forward)[:, :-1],
        )
        variance = variance * (1 - reflection[:, 0] ** 2)
        is_better = (new := size * np.log(variance) + 2 * order) < score
        best[is_better], least[is_better], score[is_better] = (
            errors[is_better],
            variance[is_better],
            new[is_better],
        )
    spectra = least[:, None] / np.abs(np.fft.rfft(best, length)) ** 2
    # A peak that is narrower than the record can show is sampled badly, so the total is set right.
    return spectra * ((records**2).mean(axis=1) / spectra.mean(axis=1))[:, None]
