"""From a sea's carriers to the few sums, and the products of those, that give its bound waves."""

import math

import numpy as np

from hullwave.compiled.lanes import padded
from hullwave.compiled.lanes_math import aligned
from hullwave.compiled.late import BOUND_AT_POINT, BOUND_ON_HULL, linked
from hullwave.compiled.packing import packed
from hullwave.contract.state import TRAVEL_X, TRAVEL_Y, WAVE_NUMBER
from hullwave.contract.water import Water, still_water
from hullwave.contract.waves import Waves, travel
from hullwave.sea.second_order import Pairs, fading, taking_part
from hullwave.wetted.steep.bound import PROFILES, TOGETHER, Bound, at_point, on_hull
from hullwave.wetted.steep.table import LEVELS, Table, levels

_ERROR, _MOST_SUMS = 0.015, 48  # RMS, over the bound waves' own
_NODES_PER_WAVE = 4, 12  # of the patch: in the shortest bound wave of a random sea, and where that is long


def bound_water(
    waves: Waves, carriers: np.ndarray, sizes: np.ndarray, points: np.ndarray, deepest: float, shortest: float
) -> Water:
    """`carriers` are as `State.waves`, and `sizes` their RMS amplitudes. The hull's `points` (n, 3) are from G.

    The hull does not feel bound waves that are shorter than `shortest`.
    """
    height, number = waves.significant_height, carriers[WAVE_NUMBER].astype(float)
    sizes = sizes * (share := taking_part(number, height))
    used = np.flatnonzero(sizes > 1e-4 * sizes.max())
    vectors, sizes = (number * carriers[[TRAVEL_X, TRAVEL_Y]])[:, used], sizes[used]
    pairs = [Pairs(vectors[:, :, None], vectors[:, None], sign, waves.depth) for sign in (1, -1)]
    depths, scale = levels(0.0, deepest)

    is_spread = len(np.unique(waves.direction)) > 1
    # A patch of many rows costs too much at the mesh's own resolution.
    shortest *= 2 if is_spread and len(used) > 2 * TOGETHER else 1
    spacing = max(shortest / _NODES_PER_WAVE[0], math.pi / number[used].max() / _NODES_PER_WAVE[1])
    radius, beside = np.linalg.norm(points, axis=1).max(), np.linalg.norm(points[:, 1:], axis=1).max()
    columns = padded(math.ceil(2 * radius / spacing) + 1)
    spacing = 2 * radius / (columns - 1)
    rows = math.ceil(2 * beside / spacing) + 1 if is_spread else 1
    # Linear interpolation would flatten each wave by the square of the sinc.
    turns = [each.number / (2 * math.pi) for each in pairs]
    felt = [fading(t * shortest, 0.7, 1.3) / np.sinc(np.minimum(t * spacing, 0.5)) ** 2 for t in turns]

    basis = _leading([each.head(below) for each in pairs for below in depths[:10:3]], sizes)
    outward, weights = basis * sizes[:, None], basis / sizes[:, None] * share[used, None]

    def reduced(kernel: np.ndarray) -> np.ndarray:
        return outward.T @ kernel @ outward

    lower = np.tril_indices(basis.shape[1])

    def of_products(of_sum: np.ndarray, of_difference: np.ndarray) -> np.ndarray:
        """(products, 2, ...): the weights of AA and BB."""
        both = reduced(np.array([of_difference + of_sum, of_difference - of_sum]))
        both = (both + both.swapaxes(-1, -2)) / (1 + np.eye(basis.shape[1]))
        return np.moveaxis(both[..., lower[0], lower[1]], -1, 0)

    hull, in_phase, lagging = [], [], []
    for below in depths.tolist():
        heads = [each.head(below) for each in pairs]
        hull.append(of_products(*(head * share for head, share in zip(heads, felt, strict=True))))
        fields = (np.r_[head[None], each.horizontal(below)] for head, each in zip(heads, pairs, strict=True))
        in_phase.append(of_products(*fields))
        lagging.append(2 * reduced(pairs[1].vertical(below) - pairs[0].vertical(below)))
    by_level = np.stack(hull, axis=-1)
    profiles = np.linalg.svd(by_level.reshape(-1, LEVELS), full_matrices=False)[2][:PROFILES].T
    by_sum = np.zeros((basis.shape[1], carriers.shape[1]))
    by_sum[:, used] = weights.T
    constants = weights, by_sum, by_level @ profiles, profiles, np.stack(in_phase, -1), np.stack(lagging, -1)
    arrays = [np.ascontiguousarray(each, np.float32) for each in (*constants, _means(waves, height))]
    arrays += [aligned(count, 2, LEVELS) for count in (len(used), basis.shape[1])]
    arrays.append(aligned(2, max(carriers.shape[1], 4 * LEVELS)))
    bound = Bound(Table(aligned(LEVELS, rows, columns), 0.0, scale), float(spacing), used, *arrays)
    return still_water(waves.depth)._replace(
        theory=packed(bound),
        at_point=linked(BOUND_AT_POINT, at_point),
        on_hull=linked(BOUND_ON_HULL, on_hull),
    )


def _leading(kernels: list[np.ndarray], sizes: np.ndarray) -> np.ndarray:
    """Orthonormal columns that span these kernels of the carriers, padded to a multiple of `TOGETHER`."""
    weighted = [kernel * np.outer(sizes, sizes) for kernel in kernels]
    energy, shapes = np.linalg.eigh(sum(each @ each.T for each in weighted))
    count = int(np.count_nonzero(np.cumsum(energy) > _ERROR**2 * energy.sum()))
    count = TOGETHER * math.ceil(
        (len(sizes) if len(sizes) <= 3 * TOGETHER else min(count, _MOST_SUMS)) / TOGETHER
    )
    return np.pad(shapes[:, ::-1], ((0, 0), (0, count)))[:, :count]


def _means(waves: Waves, height: float) -> np.ndarray:
    """The set-down and the return flow of the whole sea. The case's depth is the mean one, and has no current."""
    vectors = waves.wave_number * travel(waves.direction)
    own = Pairs(vectors, vectors, -1, waves.depth)
    return (
        np.vstack([own.head(0.0), own.flow(0.0)])
        @ (waves.amplitude * taking_part(waves.wave_number, height)) ** 2
    )
