"""Steep waves by other means: the library raschii, and Sharma and Dean's (1981) double sum."""

import math

import numpy as np
from scipy.optimize import brentq

G = 9.81


class Fenton:
    """raschii's stream-function wave along x, with z from the mean surface. Two wave lengths stand for deep water."""

    def __init__(self, height, depth, length):
        from raschii import FentonWave

        self._depth = depth or 2 * length
        self._wave = FentonWave(height, self._depth, length, N=20, g=G)
        self.celerity = self._wave.c

    def elevation(self, x, t):
        moved = x - self.celerity * np.asarray(t)
        return np.reshape(self._wave.surface_elevation(moved.ravel(), 0.0), moved.shape) - self._depth

    def flow(self, x, z, t):
        """The dynamic head by Bernoulli's equation, and the two velocities."""
        found = self._wave.velocity(x.ravel(), z.ravel() + self._depth, t, all_points_wet=True)
        u, w = found.T.reshape(2, *x.shape)
        return self._wave.data["R"] / G - self._depth - ((u - self.celerity) ** 2 + w**2) / (2 * G), u, w


def kernels(frequency, depth):
    """G⁺ and G⁻ of long-crested waves. The diagonal of G⁻ is zero, so that the mean level stays."""
    depth = depth or 1e5
    number = np.array(
        [brentq(lambda k, w=w: G * k * math.tanh(k * depth) - w**2, 1e-9, 1e3, xtol=1e-15) for w in frequency]
    )
    (k, other_k), (r, other_r) = ((each[:, None], each[None]) for each in (number, frequency**2 / G))
    s, other_s, found = np.sqrt(r), np.sqrt(other_r), []
    for sign in 1, -1:
        big_k, big_s = np.abs(k + sign * other_k), s + sign * other_s
        top = big_s * (other_s * (k**2 - r**2) + sign * s * (other_k**2 - other_r**2))
        top += 2 * big_s**2 * (k * other_k - sign * r * other_r)
        d = top / np.where(big_k > 0, big_s**2 - big_k * np.tanh(big_k * depth), 1)
        found.append((big_k > 0) * ((d - k * other_k + sign * r * other_r) / (s * other_s) + r + other_r) / 4)
    return found


def bound_elevation(frequency, amplitude, phases, depth):
    """From the phases (times, waves)."""
    (of_sum, of_difference), now = kernels(frequency, depth), amplitude * np.exp(1j * phases)
    return ((now @ of_sum) * now + (now @ of_difference) * now.conj()).real.sum(axis=1)


def skewness(hs, tp, depth):
    """Of a long-crested JONSWAP sea with γ = 3.3, to ten times its peak frequency."""
    ratio = np.geomspace(0.55, 10, 600)
    peaked = 3.3 ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2)
    variances = ratio**-4 * np.exp(-1.25 * ratio**-4) * peaked
    variances *= hs**2 / 16 / variances.sum()
    return 6 * variances @ sum(kernels(2 * math.pi / tp * ratio, depth)) @ variances / (hs / 4) ** 3
