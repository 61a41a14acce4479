"""The hydrostatic and Froude-Krylov load on each bay between the cuts, beyond that at rest.

As in `wetted/pressure.py`, it is a weighted sum of the positive heads, less a correction for each triangle that the
surface cuts. The weights are exact for the part of each triangle in each bay. A correction is shared between bays as
the linear pressure that has the same force and moment.
"""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import PART, WIDTH, load, lowest_bit, maximum, splat, store, total
from hullwave.compiled.lanes_math import aligned
from hullwave.statics.bays import clipped, in_bays, with_shapes
from hullwave.statics.weights import PRODUCTS
from hullwave.wetted.panels import Panels
from hullwave.wetted.waterline import lone_corner

_SECOND = 8  # a correction has two bays in its lanes, and the second begins here


class Bays(NamedTuple):
    """For the port half. The starboard half has the same weights, and the opposite sway, roll and yaw."""

    first_entry: np.ndarray  # (bays + 1,)
    blocks: np.ndarray  # (entries,) of vertices
    weights: np.ndarray  # (entries, 6, WIDTH) the bay's load from a unit head at each
    first_pair: np.ndarray  # (triangles + 1,)
    pair_bay: np.ndarray  # (pairs,) the aftmost of two neighbouring bays
    pair_weights: np.ndarray  # (pairs, 3, WIDTH) their loads from a unit moment of head at each corner
    at_rest: np.ndarray  # (bays, 6) the corrections in still water
    # Room to work:
    gains: np.ndarray  # (blocks, 2, WIDTH) the sum and the difference of the two sides
    is_cut: np.ndarray  # a bit for each triangle
    corrections: np.ndarray  # (2, bays + 1, WIDTH), after an empty row
    loads: np.ndarray  # (bays, 6) the answer


def make_bays(panels: Panels, edges: np.ndarray) -> Bays:
    """Between cuts at these rising x."""
    vertices = panels.points.swapaxes(1, 2).reshape(-1, 3).astype(float)
    faces, count = panels.faces[:, :3].astype(int), len(edges) + 1
    shaped = with_shapes(vertices[faces])
    face, bay, loads = in_bays(shaped, edges)
    loads *= panels.specific_weight

    block, lane = np.divmod(faces[face], WIDTH)
    entries, entry = np.unique(bay[:, None] * len(panels.points) + block, return_inverse=True)
    weights = aligned(len(entries), 6, WIDTH)
    np.add.at(weights.swapaxes(1, 2), (entry.reshape(lane.shape), lane), loads)

    aftmost = np.full(len(faces), count)
    np.minimum.at(aftmost, face, bay)
    is_second = (bay - aftmost[face]) % 2
    pairs, pair = np.unique(face * count + bay - is_second, return_inverse=True)
    of_moments, pair_weights = np.linalg.inv(PRODUCTS) @ loads, aligned(len(pairs), 3, WIDTH)
    np.add.at(pair_weights.reshape(-1, 3, 2, _SECOND).swapaxes(1, 2)[..., :6], (pair, is_second), of_moments)

    # The moments of the positive heads, less those of the clipped pressure.
    head = (panels.water_level - vertices[:, 2])[faces]
    wet, owner = clipped(np.concatenate([shaped[..., 3:], head[..., None]], axis=2), -head)
    excess, shapes = np.maximum(head, 0) @ PRODUCTS, wet[..., :3]
    np.subtract.at(
        excess, owner, np.abs(np.linalg.det(shapes))[:, None] * (wet[:, None, :, 3] @ PRODUCTS @ shapes)[:, 0]
    )
    at_rest = np.zeros((count, 6))
    np.add.at(at_rest, bay, (excess[face, None] @ of_moments)[:, 0] * [2, 0, 2, 0, 2, 0])

    def runs(keys: np.ndarray, size: int, groups: int) -> tuple[np.ndarray, np.ndarray]:
        return np.searchsorted(keys // size, np.arange(groups + 1)).astype(np.uint32), (keys % size).astype(
            np.uint32
        )

    return Bays(
        *runs(entries, len(panels.points), count),
        weights,
        *runs(pairs, count, len(faces)),
        pair_weights,
        at_rest,
        aligned(len(panels.points), 2, WIDTH),
        np.zeros(len(faces) // 64 + 1, np.int64),
        aligned(2, count + 1, WIDTH),
        np.zeros((count, 6)),
    )


@inner
def bay_loads(panels: Panels, bays: Bays) -> None:
    """Fill `bays.loads`, for the panels as they were last wetted."""
    gains, weights, corrections, loads = bays.gains, bays.weights, bays.corrections, bays.loads
    for block in range(len(gains)):
        at_rest = maximum(panels.water_level - load(panels.points, (block, 2, 0)), 0.0)
        port = maximum(load(panels.head, (0, block * WIDTH)), 0.0) - at_rest
        starboard = maximum(load(panels.head, (1, block * WIDTH)), 0.0) - at_rest
        store(gains, (block, 0, 0), port + starboard)
        store(gains, (block, 1, 0), port - starboard)
    for side in range(2):
        _corrections(panels, bays, side)
    for bay in range(np.uint64(len(loads))):
        fx = fy = fz = mx = my = mz = splat(0.0)
        following = bay + np.uint64(1)
        for entry in range(bays.first_entry[bay], bays.first_entry[following]):
            both, difference = (
                load(gains, (bays.blocks[entry], 0, 0)),
                load(gains, (bays.blocks[entry], 1, 0)),
            )
            fx += both * load(weights, (entry, 0, 0))
            fy += difference * load(weights, (entry, 1, 0))
            fz += both * load(weights, (entry, 2, 0))
            mx += difference * load(weights, (entry, 3, 0))
            my += both * load(weights, (entry, 4, 0))
            mz += difference * load(weights, (entry, 5, 0))
        whole = total(fx), total(fy), total(fz), total(mx), total(my), total(mz)
        for motion in range(6):
            to_port = np.float64(corrections[0, following, motion]) + corrections[0, bay, _SECOND + motion]
            to_starboard = (
                np.float64(corrections[1, following, motion]) + corrections[1, bay, _SECOND + motion]
            )
            cut = to_port - to_starboard if motion % 2 else to_port + to_starboard
            loads[bay, motion] = whole[motion] + (bays.at_rest[bay, motion] - cut)


@inlined
def _corrections(panels: Panels, bays: Bays, side: int) -> None:
    count, lacking, is_cut = panels.cut_count[side], panels.lacking[side], bays.is_cut
    corrections, weights = bays.corrections[side], bays.pair_weights
    for bay in range(len(corrections)):
        store(corrections, (bay, 0), splat(0.0))
    # The list's order depends on history, so the triangles are taken in their own.
    for slot in range(np.uint64(count)):
        triangle = panels.owner[side, slot]
        is_cut[np.uint64(triangle >> 6)] |= np.int64(1) << (triangle & 63)
    for word in range(len(is_cut)):
        bits, is_cut[word] = is_cut[word], 0
        while bits:
            each = np.uint64(64 * word + lowest_bit(bits))
            bits &= bits - 1
            place, tip = panels.slot[side, each], lone_corner(panels.wet_corners[side, each])
            after, before = tip + 1 if tip < 2 else 0, tip - 1 if tip else 2
            # With its shape as constants, an array's places are quicker to find.
            at = np.uint64(place + place // PART * 2 * PART)
            on_b, on_c = lacking[0, 0, at + np.uint64(PART)], lacking[0, 0, at + np.uint64(2 * PART)]
            on_tip = lacking[0, 0, at] - on_b - on_c
            for pair in range(bays.first_pair[each], bays.first_pair[each + np.uint64(1)]):
                row, first = (bays.pair_bay[pair] + 1) * WIDTH, pair * 3 * WIDTH
                added = on_tip * load(weights, (0, 0, first + tip * WIDTH))
                added += on_b * load(weights, (0, 0, first + after * WIDTH))
                added += on_c * load(weights, (0, 0, first + before * WIDTH))
                store(corrections, (0, row), load(corrections, (0, row)) + added)
