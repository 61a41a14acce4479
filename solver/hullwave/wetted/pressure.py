"""Pressure integrated over the panels, each clipped where the pressure falls to zero.

Pressure is linear over a triangle, so the load is a fixed weighted sum of the positive vertex pressures, plus a
correction for the triangles that the surface cuts. That is summed in whole numbers, where their order cannot change
a bit. Both sides use the port half's data, so a symmetric state gives exactly symmetric loads.
"""

import numpy as np

from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import (
    PART,
    WIDTH,
    Lanes,
    absolute,
    load_part,
    maximum,
    minimum,
    positive_bits,
    splat_part,
    store,
    total,
)
from hullwave.compiled.tally import counts_for, no_tally, tallied, tally_total
from hullwave.frames import Vector
from hullwave.wetted.panels import AREA, EDGE_B, EDGE_C, SIZE, TIP, Panels, part_of, position
from hullwave.wetted.waterline import at_corners, crossings, follow_waterline, vectors


@inner
def summed_pressure(panels: Panels, up: Vector, heave: float, out: np.ndarray) -> None:
    """The load (6,) in body axes, but for a constant. `up` is the earth's z axis in body axes.

    Summing the departure from rest, and not the whole pressure, keeps small motions exact in single precision.
    """
    whole = _vertex_sum(panels, (up[0], up[1], up[2] - 1), heave)
    bounds = splat_part(0.0)
    for side in range(2):
        follow_waterline(panels, side)
        bounds = _find_lacking(panels, side, bounds)
    of_force = counts_for(bounds, (max(panels.cut_count[0], panels.cut_count[1]) + PART - 1) // PART)
    # What is lacking acts within its triangle. Roll has shorter levers, and so finer whole numbers.
    of_moment, of_roll = of_force / panels.radii[0], of_force / panels.radii[1]
    counts = of_force, of_force, of_force, of_roll, of_moment, of_moment
    fx = fy = fz = mx = my = mz = 0
    for side in range(2):
        own = _cut_correction(panels.cut[side], panels.lacking[side], panels.cut_count[side], counts)
        # Sway, roll and yaw change sign in a mirror.
        mirror = 1 - 2 * side
        fx, fy, fz = fx + own[0], fy + mirror * own[1], fz + own[2]
        mx, my, mz = mx + mirror * own[3], my + own[4], mz + mirror * own[5]
    for motion, counted in enumerate((fx, fy, fz, mx, my, mz)):
        out[motion] = panels.specific_weight * (total(whole[motion]) + counted / counts[motion])


@inlined
def _vertex_sum(panels: Panels, tilt: Vector, heave: float) -> tuple[Lanes, ...]:
    weights, wave_head = panels.weights, panels.wave_head
    fx = fy = fz = mx = my = mz = splat_part(0.0)
    for block in range(len(weights)):
        wet_to_port = wet_to_starboard = 0
        for part in range(WIDTH // PART):
            lane, first = part * PART, block * WIDTH + part * PART
            x, y, z = position(panels.points, block, lane)
            sinkage, heel = (
                (load_part(panels.steady_head, (first,)) - tilt[0] * x) - (heave + tilt[2] * z),
                tilt[1] * y,
            )
            port = load_part(wave_head, (0, first)) - heel + sinkage
            starboard = load_part(wave_head, (1, first)) + heel + sinkage
            at_rest = panels.water_level - z
            store(panels.head, (0, first), at_rest + port)
            store(panels.head, (1, first), at_rest + starboard)
            wet_to_port |= positive_bits(at_rest + port) << lane
            wet_to_starboard |= positive_bits(at_rest + starboard) << lane
            # What each side gains in positive head.
            dry = minimum(at_rest, 0.0)
            port, starboard = maximum(port + dry, dry - at_rest), maximum(starboard + dry, dry - at_rest)
            both, difference = port + starboard, port - starboard
            fx += both * part_of(weights, 6, block, 0, lane)
            fy += difference * part_of(weights, 6, block, 1, lane)
            fz += both * part_of(weights, 6, block, 2, lane)
            mx += difference * part_of(weights, 6, block, 3, lane)
            my += both * part_of(weights, 6, block, 4, lane)
            mz += difference * part_of(weights, 6, block, 5, lane)
        panels.wet[0, block], panels.wet[1, block] = wet_to_port, wet_to_starboard
    return fx, fy, fz, mx, my, mz


@inlined
def _find_lacking(panels: Panels, side: int, bounds: Lanes) -> Lanes:
    """What the vertex sum lacks of each cut triangle's mean head, and of its moments along the two edges.

    Whether the tip is wet or dry, the sum is out by the same amount. Returns `bounds`, raised to the forces of this.
    """
    cut, lacking = panels.cut[side], panels.lacking[side]
    for part in range((panels.cut_count[side] + PART - 1) // PART):
        heads = at_corners(panels.head[side], panels.cut_faces[side], part)
        s, t = crossings(heads)
        third, twelfth, share = absolute(heads[0]) * (1 / 3), absolute(heads[0]) * (1 / 12), s * t
        store(lacking, (0, 0, 3 * part * PART), third - third * share)
        store(lacking, (0, 0, (3 * part + 1) * PART), twelfth - twelfth * s * share)
        store(lacking, (0, 0, (3 * part + 2) * PART), twelfth - twelfth * t * share)
        bounds = maximum(third * vectors(cut, part, SIZE)[0], bounds)
    return bounds


@inlined
def _cut_correction(
    cut: np.ndarray, lacking: np.ndarray, count: int, counts: tuple[float, ...]
) -> tuple[int, ...]:
    """One side's force and moment, in so many whole numbers to a unit."""
    fx = fy = fz = mx = my = mz = no_tally()
    for part in range((count + PART - 1) // PART):
        excess, on_b, on_c = vectors(lacking, part, 0, 3)
        tip, b, c = vectors(cut, part, TIP), vectors(cut, part, EDGE_B), vectors(cut, part, EDGE_C)
        x = excess * tip[0] + on_b * b[0] + on_c * c[0]
        y = excess * tip[1] + on_b * b[1] + on_c * c[1]
        z = excess * tip[2] + on_b * b[2] + on_c * c[2]
        (ax, ay, az), excess = vectors(cut, part, AREA), excess * counts[0]
        fx, fy, fz = tallied(fx, excess * ax), tallied(fy, excess * ay), tallied(fz, excess * az)
        mx = tallied(mx, (y * az - z * ay) * counts[3])
        my, mz = tallied(my, (z * ax - x * az) * counts[4]), tallied(mz, (x * ay - y * ax) * counts[5])
    return (
        tally_total(fx),
        tally_total(fy),
        tally_total(fz),
        tally_total(mx),
        tally_total(my),
        tally_total(mz),
    )
