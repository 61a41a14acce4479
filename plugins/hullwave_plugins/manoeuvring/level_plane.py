"""The ship's motion in the horizontal plane, and loads that act in it."""

import math

import hullwave as hw

MANOEUVRING = "manoeuvring forces"
AT_REST = 1e-9  # m/s: a drift angle means nothing below this


@hw.kernel
def level_motion(state: hw.State) -> tuple[float, float, float, float]:
    """Sway velocity of G and rate of turn in axes that do not roll, and the cosine and sine of roll.

    In body axes, a heeled ship's heave and pitch would pass for drift and turning.
    """
    _, across, up = hw.attitude(state)[2]
    size = 1 / math.sqrt(across * across + up * up)
    cos, sin = up * size, across * size
    return state.v * cos - state.w * sin, state.r * cos + state.q * sin, cos, sin


@hw.kernel
def level_wrench(
    surge: float, sway: float, yaw: float, height: float, cos: float, sin: float
) -> tuple[float, float, float, float, float, float]:
    """In body axes, a level side force that acts at `height` above G, and a moment about the vertical."""
    return surge, sway * cos, -sway * sin, -height * sway * cos, yaw * sin, yaw * cos


def supplied(setup: hw.Setup, effect: str) -> bool:
    """Whether a model that is already built supplies this."""
    return any(effect in getattr(model, "supplies", ()) for model in setup.models.values())
