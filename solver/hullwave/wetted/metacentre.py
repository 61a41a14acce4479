"""The stiffness in roll of the upright hull, at one instant's heave, pitch and wave.

The pressure is zero at the waterline, so the rate of the roll moment with heel is the moment of the pressure's own
rate, over the same wetted hull. The upright hull has its own list of cut triangles, so the heeled one's is not upset.
"""

import math

import numpy as np

from hullwave.compiled.kernel import inlined, inner, kernel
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
from hullwave.contract.state import State
from hullwave.frames import rotation
from hullwave.wetted.heeled_heads import sample_both_heels
from hullwave.wetted.hull import Hull, sample_wave_head, unpack, update_steady_head
from hullwave.wetted.panels import AREA, EDGE_B, EDGE_C, TIP, Panels, part_of, position
from hullwave.wetted.waterline import at_corners, crossings, follow_waterline, vectors

_HEEL = 0.01  # rad to each side, between which the wave's pressure is differenced


@kernel
def metacentric_height(state: State) -> float:
    """The GM in m that the ship would have upright, at this state's heave, pitch, yaw and wave.

    It is the rate at which the roll moment of `pressure_load` falls with heel, over the ship's weight.
    """
    if not len(state.hull):
        raise ValueError("this state has no hull: take one from a run, such as hw.Simulator(case).state")
    return _height(state)


@inner
def _height(state: State) -> float:
    hull = unpack(state.hull)
    update_steady_head(hull, state.mean_speed)
    heads, level = (hull.upright.head, hull.upright.wave_head), hull.panels.water_level - state.z
    upright = rotation(0.0, state.pitch, state.yaw)
    has_both = sample_both_heels(hull.panels.points, state.waves, hull.sampler, upright, level, _HEEL, heads)
    for side in range(2):
        turned = rotation(_HEEL * (1 - 2 * side), state.pitch, state.yaw)
        sample_wave_head(state, turned, state.z, heads[side], has_both)
    panels = _upright(hull)
    moment = 0.0
    for side in range(2):
        wet = _on_wet_vertices(panels, side, state.z, state.pitch)
        follow_waterline(panels, side)
        moment += (1 - 2 * side) * (wet + _on_cut_triangles(panels, side))
    return -panels.specific_weight * moment / hull.weight


@inlined
def _upright(hull: Hull) -> Panels:
    """The hull's constants, with the upright hull's wetting."""
    shape, own = hull.panels, hull.upright
    return Panels(
        shape.points,
        shape.weights,
        shape.corners,
        shape.faces,
        shape.first_touch,
        shape.touches,
        shape.water_level,
        shape.specific_weight,
        shape.radii,
        own.wave_head,
        shape.steady_head,
        own.head,
        own.wet,
        own.followed,
        own.wet_corners,
        own.slot,
        own.owner,
        own.cut_count,
        own.cut,
        own.cut_faces,
        own.lacking,
    )


@inlined
def _on_wet_vertices(panels: Panels, side: int, heave: float, pitch: float) -> float:
    """From the wave's head at the two heels, leave the upright head in `head`, and its rate in `wave_head`."""
    sin, cos, moment = math.sin(pitch), math.cos(pitch), splat_part(0.0)
    for block in range(len(panels.points)):
        wet = 0
        for part in range(WIDTH // PART):
            lane, first = part * PART, block * WIDTH + part * PART
            x, y, z = position(panels.points, block, lane)
            one, other = load_part(panels.head, (side, first)), load_part(panels.wave_head, (side, first))
            head = panels.water_level - heave + sin * x - cos * z
            head += 0.5 * (one + other) + load_part(panels.steady_head, (first,))
            rate = (one - other) * (0.5 / _HEEL) - cos * (1 - 2 * side) * y
            store(panels.head, (side, first), head)
            store(panels.wave_head, (side, first), rate)
            wet |= positive_bits(head) << lane
            moment += _is_wet(head) * rate * part_of(panels.weights, 6, block, 3, lane)
        panels.wet[side, block] = wet
    return total(moment)


@inlined
def _on_cut_triangles(panels: Panels, side: int) -> float:
    """What that sum lacks: the tip's true share, less the share of its vertex. A dry tip counts against it."""
    cut, faces, shares = panels.cut[side], panels.cut_faces[side], panels.lacking[side]
    parts, bounds = (panels.cut_count[side] + PART - 1) // PART, splat_part(0.0)
    for part in range(parts):
        heads, rates = (
            at_corners(panels.head[side], faces, part),
            at_corners(panels.wave_head[side], faces, part),
        )
        s, t = crossings(heads)
        arm, to_b, to_c = _arm(cut, part, TIP), _arm(cut, part, EDGE_B), _arm(cut, part, EDGE_C)
        rate_a, rate_b, rate_c = rates[0], s * (rates[1] - rates[0]), t * (rates[2] - rates[0])
        # Twelve times the means of products of linear functions: over the tip, and over the whole for the vertex.
        own = rate_a * (12 * arm + 4 * (s * to_b + t * to_c)) + 4 * arm * (rate_b + rate_c)
        own += rate_b * (2 * s * to_b + t * to_c) + rate_c * (s * to_b + 2 * t * to_c)
        lacking = s * t * own - rate_a * (4 * arm + to_b + to_c)
        store(shares, (part, 0, 0), lacking * (1 - 2 * _is_wet(heads[0])))
        bounds = maximum(absolute(lacking), bounds)
    tally, counts = no_tally(), counts_for(bounds, parts)
    for part in range(parts):
        tally = tallied(tally, counts * load_part(shares, (part, 0, 0)))
    return tally_total(tally) / (12 * counts)


@inlined
def _arm(cut: np.ndarray, part: int, point: int) -> Lanes:
    """The roll component of r × the area vector."""
    (_, y, z), area = vectors(cut, part, point), vectors(cut, part, AREA)
    return y * area[2] - z * area[1]


@inlined
def _is_wet(head: Lanes) -> Lanes:
    return minimum(maximum(head * 1e30, 0.0), 1.0)
