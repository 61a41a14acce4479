"""Strip theory, the default model for stage 1."""

from functools import partial

import numpy as np

from hullwave import cache
from hullwave.contract.hydrodynamics import Hydrodynamics
from hullwave.contract.models import hydrodynamics
from hullwave.contract.ship import Ship
from hullwave.errors import warn

_LEAST_SLENDERNESS = 2.4


@hydrodynamics("strip_theory")
def strip_theory(ship: Ship) -> Hydrodynamics:
    """Salvesen, Tuck and Faltinsen's strip theory, from a boundary-element solution of each real section.

    In heave and pitch it includes the interaction between sections, by Newman's unified theory.
    It holds for slender hulls in deep water, up to a Froude number of about 0.4.
    """
    from hullwave.linear.strip.solutions import SectionSolutions, solve_outflows, solve_sections
    from hullwave.linear.strip.theory import StripTheory

    def solve() -> tuple[SectionSolutions, np.ndarray]:
        from hullwave.linear.strip.interaction import interaction

        solutions = solve_sections(ship.sections)
        return solutions, interaction(solutions)

    def assemble() -> Hydrodynamics:
        _warn_if_stubby(ship)
        shape = [(s.x, s.length, [contour.tobytes() for contour in s.contours]) for s in ship.sections]
        key = cache.key_of(shape, cache.source_key("hullwave.linear.strip"))
        solutions, felt = cache.remembered("sections", key, solve)
        outflows = partial(cache.remembered, "sections", f"{key}o", partial(solve_outflows, ship.sections))
        return StripTheory(solutions, (-ship.midships, -ship.water_level), ship.density, felt, outflows)

    return cache.recent(("strip_theory", ship), assemble)


def _warn_if_stubby(ship: Ship) -> None:
    """The breadth is that of the widest section, without the water between twin hulls."""
    length = sum(section.length for section in ship.sections)
    breadth = max(sum(2 * np.ptp(contour[:, 0]) for contour in s.contours) for s in ship.sections)
    if (slenderness := length / max(breadth, ship.draught)) < _LEAST_SLENDERNESS:
        across = "wide" if breadth > ship.draught else "deep"
        warn(
            f"{ship.name} is only {slenderness:.2g} times as long as it is {across}, "
            "which is too stubby for strip theory: pitch near its resonance may be out by a factor of 1.5 to 4. "
            'Use a three-dimensional stage 1, such as hydrodynamics.model = "capytaine".'
        )
