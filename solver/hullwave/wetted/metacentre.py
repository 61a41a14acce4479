"""The stiffness in roll of the upright hull, at one instant's heave, pitch and wave.

The pressure is zero at the waterline, so the rate of the roll moment with heel is the moment of the pressure's own
rate, over the same wetted hull. The upright hull has its own list of cut triangles, so the heeled one's is not upset.
"""

import math

import numpy as np

from hullwave.compiled.kernel import inlined, inner, kernel
from hullwave.compiled.lanes import (
    WIDTH,
    Lanes,
    absolute,
    gather,
    load,
    maximum,
    minimum,
    no_tally,
    positive_bits,
    splat,
    store,
    tallied,
    tally_total,
    total,
)
from hullwave.contract.state import State
from hullwave.frames import rotation
from hullwave.wetted.heeled_heads import sample_both_heels
from hullwave.wetted.hull import Hull, add_steep_head, unpack, update_steady_head
from hullwave.wetted.pressure import AREA, EDGE_B, EDGE_C, TIP, VERTICES, Panels, follow_waterline, vertices
from hullwave.wetted.wave_head import sample_wave_head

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
        if not has_both:
            sample_wave_head(_upright(hull, heads[side]), state.waves, hull.sampler, turned, state.z)
        add_steep_head(state, turned, state.z, heads[side])
    panels = _upright(hull, hull.upright.wave_head)
    moment = 0.0
    for side in range(2):
        wet = _on_wet_vertices(panels, side, state.z, state.pitch)
        follow_waterline(panels, side)
        moment += (1 - 2 * side) * (wet + _on_cut_triangles(panels, side))
    return -panels.specific_weight * moment / hull.weight


@inlined
def _upright(hull: Hull, wave_head: np.ndarray) -> Panels:
    """The hull's constants, with the upright hull's wetting."""
    shape, own = hull.panels, hull.upright
    return Panels(
        shape.points,
        shape.weights,
        shape.corners,
        shape.first_touch,
        shape.touches,
        shape.water_level,
        shape.specific_weight,
        shape.counts,
        wave_head,
        shape.steady_head,
        own.head,
        own.wet,
        own.followed,
        own.wet_corners,
        own.slot,
        own.owner,
        own.cut_count,
        own.cut,
    )


@inlined
def _on_wet_vertices(panels: Panels, side: int, heave: float, pitch: float) -> float:
    """From the wave's head at the two heels, leave the upright head in `head`, and its rate in `wave_head`."""
    sin, cos, moment = math.sin(pitch), math.cos(pitch), splat(0.0)
    for block in range(len(panels.points)):
        x, y, z = vertices(panels.points, block, 1.0 - 2.0 * side)
        one, other = load(panels.head, (side, block * WIDTH)), load(panels.wave_head, (side, block * WIDTH))
        head = panels.water_level - heave + sin * x - cos * z + 0.5 * (one + other)
        head += load(panels.steady_head, (block * WIDTH,))
        rate = (one - other) * (0.5 / _HEEL) - cos * y
        store(panels.head, (side, block * WIDTH), head)
        store(panels.wave_head, (side, block * WIDTH), rate)
        panels.wet[side, block] = positive_bits(head)
        moment += _is_wet(head) * rate * load(panels.weights, (block, 3, 0))
    return total(moment)


@inlined
def _on_cut_triangles(panels: Panels, side: int) -> float:
    """What that sum lacks: the tip's true share, less the share of its vertex. A dry tip counts against it."""
    cut, head, rate, tally = panels.cut[side], panels.head[side], panels.wave_head[side], no_tally()
    for block in range((panels.cut_count[side] + WIDTH - 1) // WIDTH):
        a, b, c = (
            load(cut, (block, VERTICES, 0)),
            load(cut, (block, VERTICES + 1, 0)),
            load(cut, (block, VERTICES + 2, 0)),
        )
        at_tip = gather(head, (0,), a)
        size = absolute(at_tip) + 1e-20
        s, t = (
            size / (size + absolute(gather(head, (0,), b))),
            size / (size + absolute(gather(head, (0,), c))),
        )
        rate_a, arm = gather(rate, (0,), a), _arm(cut, block, TIP)
        to_b, to_c = _arm(cut, block, EDGE_B), _arm(cut, block, EDGE_C)
        rate_b, rate_c = s * (gather(rate, (0,), b) - rate_a), t * (gather(rate, (0,), c) - rate_a)
        # Twelve times the means of products of linear functions: over the tip, and over the whole for the vertex.
        own = rate_a * (12 * arm + 4 * (s * to_b + t * to_c)) + 4 * arm * (rate_b + rate_c)
        own += rate_b * (2 * s * to_b + t * to_c) + rate_c * (s * to_b + 2 * t * to_c)
        lacking = s * t * own - rate_a * (4 * arm + to_b + to_c)
        tally = tallied(tally, lacking * (1 - 2 * _is_wet(at_tip)) * (panels.counts / 12))
    return tally_total(tally) / panels.counts


@inlined
def _arm(cut: np.ndarray, block: int, point: int) -> Lanes:
    """The roll component of r × the area vector."""
    y, z = load(cut, (block, point + 1, 0)), load(cut, (block, point + 2, 0))
    return y * load(cut, (block, AREA + 2, 0)) - z * load(cut, (block, AREA + 1, 0))


@inlined
def _is_wet(head: Lanes) -> Lanes:
    return minimum(maximum(head * 1e30, 0.0), 1.0)
