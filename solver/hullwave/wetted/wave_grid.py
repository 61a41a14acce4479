"""The carriers of each direction, summed on a grid along the waves and down from their surface.

Every wave's decay with the depth d is a quintic in d / (d + a constant), so a column of the grid is six amounts, of
which the first is the elevation. Over the hull's own length a third of the carriers can stand for them all, so each
is first shared out over those: the grid's terms.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    WIDTH,
    Lanes,
    absolute,
    backwards,
    load,
    maximum,
    minimum,
    padded,
    positive_bits,
    splat,
    store,
)
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.dispersion import pressure_decay
from hullwave.contract.state import IMAGINARY, REAL

POWERS = 6  # the kernels are written for six
_NODES_PER_WAVE = 6
_KNEES = np.geomspace(0.15, 5, 14)  # those that are tried, as shares of the grid's depth
_TERM_ERROR = 3e-4  # RMS, of the worst carrier
_LAST = WIDTH - 1

Amounts = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


class Grid(NamedTuple):
    """G lies halfway between the two middle columns."""

    amounts: np.ndarray  # (directions, POWERS, columns + WIDTH); no directions where there is no grid
    shares: np.ndarray  # (carriers, 2, terms) of each carrier in each cosine and each sine
    terms: np.ndarray  # (directions, 2, terms) their present sizes
    filled: np.ndarray  # (directions,) how many blocks of columns on each side of G hold those
    along: np.ndarray  # (blocks of columns ahead of G, terms, 2, WIDTH) cosine and sine of k × distance
    down: np.ndarray  # (terms, 2, POWERS) how much of each power makes up exp(−k d)
    spacing: float
    knee: float  # the depth at which the quintic's variable is a half
    deepest: float
    extent: np.ndarray  # (3,) how far the hull reaches from G along each body axis


def no_grid() -> Grid:
    """For waves that are summed at each vertex."""
    empty = aligned(0, 0, 0)
    return Grid(
        empty, empty, empty, np.zeros(0, np.int64), aligned(0, 0, 0, 0), empty, 1.0, 1.0, 1.0, np.zeros(3)
    )


def make_grid(
    number: np.ndarray,
    directions: int,
    points: np.ndarray,
    deepest: float,
    shortest_wave: float,
    water_depth: float = math.inf,
) -> Grid:
    """A grid that covers `Panels.points` in any attitude, reaches this deep, and resolves this wave length.

    Each direction has carriers of these wave numbers, padded to whole sets of lanes.
    """
    number, points = number.astype(float), points.astype(float)
    radius = float(np.linalg.norm(points, axis=1).max())
    columns = padded(math.ceil(2 * radius / shortest_wave * _NODES_PER_WAVE) + 2)
    spacing, ahead = 2 * radius / (columns - 2), padded(columns // 2)
    phase = np.outer(number * spacing, np.arange(ahead) + 0.5)
    # Linear interpolation would flatten each wave by this factor.
    waves = np.array([np.cos(phase), np.sin(phase)]) / np.sinc(number * spacing / (2 * math.pi))[:, None] ** 2

    depths = deepest * np.linspace(0, 1, 32) ** 2
    decays = pressure_decay(number[:, None], depths, water_depth)
    knee, falls = fit_quintics(number, depths, decays)

    used = waves[..., : columns // 2]
    terms = [_representatives(products) for products in used @ used.swapaxes(1, 2) * (decays @ decays.T)]
    count = max(len(chosen) for chosen, _ in terms)
    lanes = 2 * padded(math.ceil(count / 2))
    shares, along = aligned(len(number), 2, lanes), aligned(ahead // WIDTH, count, 2, WIDTH)
    down = aligned(count, 2, POWERS)
    for part, (chosen, weights) in enumerate(terms):
        own = slice(len(chosen))
        shares[:, part, own], down[own, part] = weights, falls[chosen]
        along[:, own, part] = waves[part, chosen].reshape(len(chosen), -1, WIDTH).swapaxes(0, 1)
    return Grid(
        aligned(directions, POWERS, 2 * ahead + WIDTH),
        shares,
        aligned(directions, 2, lanes),
        np.zeros(directions, np.int64),
        along,
        down,
        spacing,
        knee,
        deepest,
        np.abs(points).max(axis=(0, 2)),
    )


def fit_quintics(number: np.ndarray, depths: np.ndarray, decays: np.ndarray) -> tuple[float, np.ndarray]:
    """The knee, and the amounts (waves, POWERS) that give these decays (waves, depths), exactly at the surface."""
    knees = depths[-1] * _KNEES[:, None]
    powers = (depths / (depths + knees))[..., None] ** np.arange(1, POWERS)
    amounts = np.linalg.pinv(powers) @ (decays.T - 1)
    # The long waves carry the load, so they count for more.
    best = (np.abs(powers @ amounts + 1 - decays.T) / (1 + number * depths[-1])).max(axis=(1, 2)).argmin()
    return knees.item(best), np.c_[np.ones(len(number)), amounts[best].T]


def _representatives(products: np.ndarray) -> tuple[list[int], np.ndarray]:
    """From the inner products of n shapes: a few that span the rest, and the weights (n, few) that make each.

    The shape that is worst made is taken next (Cholesky's method with pivoting).
    """
    chosen, rest, allowed = [], products.copy(), _TERM_ERROR**2 * products.diagonal()
    while (unmade := rest.diagonal() / allowed).max() > 1:
        chosen.append(worst := int(unmade.argmax()))
        rest -= np.outer(rest[worst], rest[worst] / rest[worst, worst])
    return chosen, np.linalg.solve(products[np.ix_(chosen, chosen)], products[chosen]).T


@inner
def fill_grid(grid: Grid, now: np.ndarray, axes: np.ndarray) -> None:
    """Sum the carriers in the columns that the hull can reach. `axes` (directions, 3) are in columns a metre."""
    along, down, amounts = grid.along, grid.down, grid.amounts
    middle = WIDTH * len(along)
    _share_out(now, grid.shares, grid.terms, grid.filled)
    for direction in range(len(axes)):
        for block in range(grid.filled[direction], (reach(grid, axes, direction) + _LAST) // WIDTH):
            grid.filled[direction] = block + 1
            # The cosines are even about G and the sines odd, so one sum serves the columns ahead and astern.
            even = _summed(grid.terms[direction, 0], along[block], 0, down)
            odd = _summed(grid.terms[direction, 1], along[block], 1, down)
            for power in range(POWERS):
                ahead, astern = even[power] + odd[power], backwards(even[power] - odd[power])
                store(amounts, (direction, power, middle + block * WIDTH), ahead)
                store(amounts, (direction, power, middle - (block + 1) * WIDTH), astern)


@inner
def reach(grid: Grid, axes: np.ndarray, direction: int) -> int:
    """How many columns the hull needs on each side of G. It is within the grid even for NaN."""
    needed, most = 2.0, WIDTH * len(grid.along)
    for axis in range(3):
        needed += abs(axes[direction, axis]) * grid.extent[axis]
    return int(needed) if needed < most else most


@inlined
def sunken(grid: Grid, depth: Lanes) -> Lanes:
    """The quintic's variable at this depth below the wave's surface."""
    depth = minimum(maximum(depth, 0.0), grid.deepest)
    return depth / (depth + grid.knee)


@inlined
def quintic(amounts: tuple[Lanes, ...], u: Lanes) -> Lanes:
    """The head in a column."""
    square = u * u
    return (
        amounts[0]
        + u * amounts[1]
        + square * (amounts[2] + u * amounts[3] + square * (amounts[4] + u * amounts[5]))
    )


@inner
def _share_out(now: np.ndarray, shares: np.ndarray, terms: np.ndarray, filled: np.ndarray) -> None:
    """Another pose at the same instant, as for the GM, finds the same terms and keeps the columns."""
    for direction in range(len(terms)):
        first = direction * ((len(shares) + _LAST) & ~_LAST)
        # Four sums at a time, so that none waits for its own last addition.
        for lane in range(0, terms.shape[2], 2 * WIDTH):
            a = b = c = d = splat(0.0)
            for wave in range(len(shares)):
                real, imaginary = now[REAL, np.uint64(first + wave)], now[IMAGINARY, np.uint64(first + wave)]
                a += real * load(shares, (wave, 0, lane))
                b += real * load(shares, (wave, 0, lane + WIDTH))
                c += imaginary * load(shares, (wave, 1, lane))
                d += imaginary * load(shares, (wave, 1, lane + WIDTH))
            change = absolute(a - load(terms, (direction, 0, lane))) + absolute(
                b - load(terms, (direction, 0, lane + WIDTH))
            )
            change += absolute(c - load(terms, (direction, 1, lane))) + absolute(
                d - load(terms, (direction, 1, lane + WIDTH))
            )
            if positive_bits(minimum(change, 1.0)):  # NaN too
                filled[direction] = 0
            store(terms, (direction, 0, lane), a)
            store(terms, (direction, 0, lane + WIDTH), b)
            store(terms, (direction, 1, lane), c)
            store(terms, (direction, 1, lane + WIDTH), d)


@inner
def _summed(sizes: np.ndarray, along: np.ndarray, part: int, down: np.ndarray) -> Amounts:
    a = b = c = d = e = f = splat(0.0)
    for wave in range(len(down)):
        surface, share = sizes[wave] * load(along, (wave, part, 0)), down[wave, part]
        a, b, c = a + share[0] * surface, b + share[1] * surface, c + share[2] * surface
        d, e, f = d + share[3] * surface, e + share[4] * surface, f + share[5] * surface
    return a, b, c, d, e, f
