"""The grid error of stage 1, as a result records it."""

import math

from hullwave.assembly.problem import Problem


def grid_attributes(*problems: Problem) -> dict[str, float]:
    """The largest `grid_error` of their sources of stage 1, if each has an estimate. Ask after the work is done."""
    errors = [float(getattr(problem.system.hydrodynamics, "grid_error", math.nan)) for problem in problems]
    return {"grid_error": max(errors)} if all(map(math.isfinite, errors)) else {}
