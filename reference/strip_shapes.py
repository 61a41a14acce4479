"""Sections and simple hulls for the tests of strip theory."""

from functools import cache

import numpy as np

from hullwave.linear.strip.solutions import solve_sections
from hullwave_hulls.geometry.sections import Section

_QUARTER = np.linspace(0, np.pi / 2, 120)
_DEPTH = np.linspace(-1, 0, 60)


def _arc(radius, centre, angles):
    return np.c_[centre[0] + radius * np.sin(angles), centre[1] - radius * np.cos(angles)]


CONTOURS = {
    "semicircle": (_arc(1, (0, 0), _QUARTER),),
    "rectangle": (np.array([[0, -1], [1, -1], [1, 0.0]]),),
    "parabola": (np.c_[0.8 * (1 - _DEPTH**2), _DEPTH],),
    "skeg": (np.array([[0, -1], [0.02, -1], [0.02, -0.3], [1, -0.1], [1.05, 0]]),),
    "flat stern": (np.array([[0, -0.01], [1, -0.005], [1.02, 0]]),),
    "submerged bulb": (_arc(0.3, (0, -0.5), 2 * _QUARTER),),
    "bulb with a neck": (np.r_[_arc(0.3, (0, -0.5), 1.9 * _QUARTER), [[0.04, 0]]],),
    "bulb under a stem": (_arc(0.2, (0, -0.7), 2 * _QUARTER), np.array([[0, -0.2], [0.15, 0]])),
    "twin hulls": (_arc(0.4, (1, 0), 2 * _QUARTER - np.pi / 2),),
    "hull and pods": (_arc(1, (0, 0), _QUARTER), _arc(0.15, (1.1, -1), 4 * _QUARTER)),
}


def sections_of(contours_at, length, count=41):
    """Sections from −length/2 to length/2, with the trapezoidal rule's weights."""
    x = np.linspace(-length / 2, length / 2, count)
    weights = np.full(count, x[1] - x[0])
    weights[[0, -1]] /= 2
    return [Section(at, weight, contours_at(at)) for at, weight in zip(x, weights, strict=True)]


@cache
def prism(name, length=20.0, count=5, depth=np.inf):
    return solve_sections(sections_of(lambda x: CONTOURS[name], length, count), depth=depth)


@cache
def wigley(scale=1.0, count=41):
    """Journée's hull III, three metres long at scale 1; its end sections are empty."""

    def contours_at(x):
        along = x / (1.5 * scale)
        breadth = 0.15 * (1 - along**2) * (1 + 0.2 * along**2)
        return (scale * np.c_[breadth * (1 - _DEPTH**2), 0.1875 * _DEPTH],) if breadth > 1e-9 else ()

    return solve_sections(sections_of(contours_at, 3 * scale, count))
