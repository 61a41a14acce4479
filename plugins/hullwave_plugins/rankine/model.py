"""The model's entry. The method itself is imported only when it is chosen."""

from typing import Annotated

from pydantic import Field

import hullwave as hw


@hw.hydrodynamics("rankine")
def rankine(ship: hw.Ship, resolution: Annotated[float, Field(ge=0.5, le=2)] = 1.0) -> hw.Hydrodynamics:
    """Rankine panels on the hull and the surface, about the double-body flow and the running waterline.

    It holds for monohulls in any depth, at any heading, up to a Froude number of 0.4. Each speed is solved once,
    and kept. Where a wave is too short for the grids, the encounter frequency nears zero or a check fails, it blends
    into strip theory, with a warning. `resolution` multiplies the panels in each direction. A result's `grid_error`
    estimates the error that the grids leave in the motions, and there is a warning above 0.1.
    """
    from hullwave_plugins.rankine._method.source import Rankine

    return Rankine(ship, resolution)
