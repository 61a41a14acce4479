"""Strip theory, the default model for stage 1."""

from functools import partial

import numpy as np

from hullwave import cache
from hullwave.contract.hydrodynamics import Hydrodynamics
from hullwave.contract.models import hydrodynamics
from hullwave.contract.ship import Ship
from hullwave.errors import InputError, warn

_LEAST_SLENDERNESS = 2.4
_NARROW, _NARROWEST = 0.01, 0.002  # keel clearances over the draught
_WIDEST = 10.0  # beam over depth


@hydrodynamics("strip_theory")
def strip_theory(ship: Ship) -> Hydrodynamics:
    """Salvesen, Tuck and Faltinsen's strip theory, from a boundary-element solution of each real section.

    In heave and pitch it includes the interaction between sections, by Newman's unified theory.
    It holds for slender hulls in water of any depth, up to a Froude number of about 0.4.
    """
    from hullwave.linear.strip.solutions import SectionSolutions, solve_outflows, solve_sections
    from hullwave.linear.strip.theory import StripTheory

    def solve() -> tuple[SectionSolutions, np.ndarray]:
        from hullwave.linear.strip.interaction import interaction

        solutions = solve_sections(ship.sections, depth=ship.water_depth)
        return solutions, interaction(solutions)

    def assemble() -> Hydrodynamics:
        _warn_if_stubby(ship)
        _check_gap(ship)
        shape = [(s.x, s.length, [contour.tobytes() for contour in s.contours]) for s in ship.sections]
        key = cache.key_of(
            shape, ship.water_depth, cache.source_key("hullwave.linear.strip", "hullwave.contract")
        )
        solutions, felt = cache.remembered("sections", key, solve)
        outflows = partial(
            cache.remembered,
            "sections",
            f"{key}o",
            partial(solve_outflows, ship.sections, depth=ship.water_depth),
        )
        return StripTheory(solutions, (-ship.midships, -ship.water_level), ship.density, felt, outflows)

    return cache.recent(("strip_theory", ship), assemble)


def _check_gap(ship: Ship) -> None:
    """The panels cannot follow the flow in a gap that is very much longer than it is high."""
    depth = ship.water_depth
    draught = max(-contour[:, 1].min() for section in ship.sections for contour in section.contours)
    if depth < (1 + _NARROWEST) * draught:
        raise InputError(
            f"water.depth leaves {depth - draught:.2g} m under the keel, and strip theory needs {_NARROWEST:.1%} of "
            f"the draught. Give at least {(1 + _NARROW) * draught:.4g} m."
        )
    if depth < (1 + _NARROW) * draught:
        warn(
            f"With under {_NARROW:.0%} of the draught below the keel, strip theory's coefficients are inaccurate."
        )
    if ship.beam > _WIDEST * depth:
        warn(
            f"The beam is over {_WIDEST:g} times water.depth, so strip theory's coefficients are inaccurate."
        )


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
