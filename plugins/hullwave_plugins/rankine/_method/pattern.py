"""The grids of one frequency, and the waves that the ship makes on them."""

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.dispersion import met_at
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.hull_flow import MODES, STARBOARD
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.scattering import probes_of
from hullwave_plugins.rankine._method.solution import frequencies, hulls


def wave_pattern(
    lines: Lines,
    speed: float,
    resolution: float,
    frequency: float,
    direction: tuple[float, float],
    amplitude: complex,
    motion: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The corners of the hull's and the surface's panels on both sides, and the disturbance's height at the latter."""
    met, (low, *_, high) = met_at(frequency, speed * direction[0], lines.depth), frequencies(lines.depth)
    if not low <= abs(met) <= high:
        raise hw.InputError(
            f"the panels are solved for ωe √(Lpp/g) from {low:.2g} to {high:.3g}, and this "
            f"wave is met at {abs(met):.3g}. Choose another wave length."
        )
    turned = np.conj if met < 0 else np.asarray
    domain = Domain(hulls(lines, speed, resolution)[1], abs(met), speed, resolution)
    probes, heights = probes_of(domain), []
    moving = probes.feel_motions(met, speed)
    for symmetry, modes in enumerate(MODES):
        wave = amplitude * probes.feel(np.array([frequency]), direction, symmetry)
        felt = turned(wave + motion[modes] @ moving[modes])
        heights.append(turned(probes.disturbance(Equations(domain, symmetry), felt)[2]))
    hull, surface = (
        np.r_[each.corners, each.corners * STARBOARD] for each in (domain.hull.panels, domain.grid.panels)
    )
    return hull, surface, np.r_[heights[0] + heights[1], heights[0] - heights[1]]
