"""Responses that cost almost nothing, for repeating a subset simulation many times where its answer is known.

Each is a complex amplitude, which takes one step in each window. A sea is two complex Gaussian numbers a window.
"""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hullwave.sea.records import complex_normal
from hullwave.studies.risk.subset.packets import mixed
from hullwave.studies.risk.subset.sampler import Sample, Sampler, Window

SETTLE, COUNTED, LENGTH = 60, 100, 240
FROZEN, DEPTH = 1, 10  # the next window's waves are already on their way


def linear(amplitude, first, second):
    """A resonance of unit mean square, so that a share exp(−level²) of the windows pass a level."""
    return 0.75 * amplitude + math.sqrt(1 - 0.75**2) * first


def parametric(amplitude, first, second):
    """Mathieu's equation averaged over a period, with quadratic damping and a little direct excitation."""
    grown = amplitude * (1 + 0.125 * abs(first) ** 2) + 0.5 * first * amplitude.conjugate()
    return 0.78 * grown / (1 + 0.012 * abs(amplitude)) + 0.07 * second


@dataclass(frozen=True, eq=False)
class ToySea:
    step: object
    noise: np.ndarray
    centre: float

    def changed(self, after, step, random):
        noise, first = self.noise.copy(), 2 * (after.number + 1 + FROZEN)
        noise[first : first + 2 * DEPTH] = mixed(noise[first : first + 2 * DEPTH], step, random)
        return ToySea(self.step, noise, self.centre)

    def windows(self, after):
        for at in range(2 * after.number + 2, len(self.noise), 2):
            amplitude = self.step(after.end, self.noise.item(at), self.noise.item(at + 1))
            yield (after := after.followed_by(abs(amplitude), self.centre, amplitude))


def population(step, limit, samples, seed, centre=0.0):
    """The stages of one. With an infinite `centre`, every window that passes a level is a cluster of its own."""
    random, rest = np.random.default_rng(seed), Window(-1, 0.0, 0.0, None, 0j)
    seas = (
        ToySea(step, complex_normal(random, 2 * LENGTH), centre) for _ in range(4 * samples // COUNTED + 1)
    )
    first = (
        Sample(sea, each) for sea in seas for each in islice(sea.windows(rest), SETTLE, SETTLE + COUNTED)
    )
    return Sampler(DEPTH, random).climb(first, limit, samples, 0.0)[0]


def counted(step, level, windows, ships=20_000):
    """The share of windows in which a cluster above the level begins, and their number, by plain simulation."""
    random, amplitude, is_inside, count = (
        np.random.default_rng(0),
        np.zeros(ships, complex),
        np.zeros(ships, bool),
        0,
    )
    for number in range(-SETTLE, windows // ships):
        amplitude = step(amplitude, *complex_normal(random, 2 * ships).reshape(2, -1))
        size = np.abs(amplitude)
        count += np.count_nonzero((size > level) & ~is_inside) * (number >= 0)
        is_inside = (size > level) | (is_inside & (size >= level / 2))
    return count / windows, count
