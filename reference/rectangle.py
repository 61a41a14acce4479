"""A rectangle over a level bottom, by matching the eigenfunctions of the water beside it and under it.

The method shares nothing with the panels. The half beam is b, the draught T, the depth h and the clearance c = h − T.
"""

import numpy as np
from scipy.optimize import brentq

from hullwave.linear.strip.boundary import rising_wave_numbers, solve_section
from hullwave.linear.strip.panels import panel_contours
from hullwave.linear.strip.solutions import panels_over


def eigenvalues(deep_number, depth, count):
    """The κ of the modes cos κ(z + h) under a free surface. The first is ik, and infinite frequency has none such."""
    if deep_number == np.inf:
        return (np.arange(count) + 0.5) * np.pi / depth + 0j
    wanted = deep_number * depth
    first = brentq(lambda x: x * np.tanh(x) - wanted, 0, wanted + 2, xtol=1e-14)
    whole = np.pi * np.arange(1, count)
    roots = whole.copy()
    for _ in range(60):
        roots = whole - np.arctan(wanted / roots)
    return np.r_[1j * first, roots] / depth


def rectangle(half_beam, draught, depth, deep_number, modes=400):
    """(a + b/iω)/ρ in sway, heave and roll about the waterline's centre, (3, 3), at K = ω²/g."""
    b, c = half_beam, depth - draught
    outer = eigenvalues(deep_number, depth, modes)
    inner = np.pi * np.arange(max(round(modes * c / depth), 2)) / c
    norm = (depth + np.sin(2 * outer * depth) / (2 * outer)) / 2
    inner_norm, sign = np.where(inner, c / 2, c), np.cos(inner * c)

    def moments(number, s):
        """The integrals from the bottom up to s of cos κs, times 1, s and s²."""
        sin, cos = np.sin(number * s) / number, np.cos(number * s) / number**2
        return np.array([sin, s * sin + cos - 1 / number**2, (s * s - 2 / number**2) * sin + 2 * s * cos])

    gap, wall = moments(outer, c), moments(outer, depth) - moments(outer, c)
    inner_gap = np.column_stack([[c, c**2 / 2, c**3 / 3], moments(inner[1:], c)])
    overlap = c / 2 * sum(np.sinc((outer[:, None] + each) * c / np.pi) for each in (inner, -inner))
    on_wall = [wall[0], 0 * wall[0], depth * wall[0] - wall[1]]  # the wall's velocities: 1, 0 and −z

    # Under the hull: a particular solution, as the factors of 1, s and s² in it and in its slope at y = b, and its
    # integrals along the keel against 1 (heave) or y (roll).
    particular = [
        (np.zeros(3), np.zeros(3), 0.0),
        (np.array([-(b**2), 0, 1]) / (2 * c), np.array([-b / c, 0, 0]), b * c / 2 - b**3 / (6 * c)),
        (
            np.array([-(b**3) / 3, 0, b]) / (2 * c),
            np.array([-(b**2), 0, 1]) / (2 * c),
            b**3 * c / 6 - b**5 / (30 * c),
        ),
    ]
    rate, tanh = inner[1:], np.tanh(inner[1:] * b)
    found = np.zeros((3, 3), complex)
    for motion, (value, slope, on_keel) in enumerate(particular):
        if motion == 1:
            growth, keel = np.r_[0, rate * tanh], np.r_[b, tanh / rate]
        else:
            growth, keel = np.r_[1 / b, rate / tanh], np.r_[b**2 / 3, b / (rate * tanh) - 1 / rate**2]
        # Beside the hull the modes are exp(−κ(y − b)). The potential matches in the gap, and the velocity everywhere.
        spread = -1 / (outer * norm)
        driven = spread * (on_wall[motion] + slope @ gap)
        matrix = np.diag(inner_norm) - overlap.T @ (spread[:, None] * overlap * growth)
        under = np.linalg.solve(matrix, overlap.T @ driven - value @ inner_gap)
        beside = driven + spread * (overlap @ (growth * under))
        lift = on_keel + (sign * keel) @ under
        if motion == 1:
            found[1, 1] = 2 * lift
        else:
            found[::2, motion] = -2 * beside @ on_wall[0], 2 * lift - 2 * beside @ on_wall[2]
    return found


def panel_errors(half_beam, depth, modes=400, every=2):
    """The panels' largest error in added mass and in damping, (2, 3), over the largest value of each.

    The draught is 1. K runs from 0.001 to 9, through the irregular frequencies, and to infinity.
    """
    numbers, contour = rising_wave_numbers(0.001, 45), np.array([[0, -1], [half_beam, -1], [half_beam, 0]])
    found = solve_section(
        panel_contours((contour,), panels_over((contour,), 20, depth)), numbers[0], len(numbers), depth
    ).added_mass
    rows = np.r_[0, 10, 20, 25:45:every]
    exact = [rectangle(half_beam, 1, depth, number, modes) for number in (*numbers[rows], np.inf)]
    both = np.einsum("kfii->kfi", np.array([found[np.r_[rows, -1]], exact]))
    found, exact = np.stack([both.real, np.sqrt(np.r_[numbers[rows], 0])[:, None] * both.imag], axis=1)
    return np.abs(found - exact).max(axis=1) / np.abs(exact).max(axis=1)
