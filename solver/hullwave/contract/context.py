"""What the models share at an instant beside the ship's state. The time loop works it out once for them all."""

from typing import NamedTuple

import numpy as np

from hullwave.compiled.kernel import inlined
from hullwave.contract.state import ATTITUDE, SHOWN, State
from hullwave.frames import Matrix, rotation

Six = tuple[float, float, float, float, float, float]
# Where each of stage 1's signals begins in `State.context`.
MOTION, VELOCITY, DIFFRACTION, RADIATION, FROUDE_KRYLOV = range(0, 30, 6)


class StageOne(NamedTuple):
    """Linear theory's answer to the sea at this instant, ramp included. Each field has six numbers, surge to yaw."""

    motion: Six  # m and rad, from the mean track
    velocity: Six  # of that motion, in body axes
    diffraction: Six  # the load, in body axes at G
    radiation: Six  # stage 1's radiation load, minus what the case's radiation model makes of the same motion
    froude_krylov: Six  # the load on the hull at rest


@inlined
def stage_one(state: State) -> StageOne:
    """Stage 1's motion and loads at this instant. They are zero in the trials by which stage 1 linearises a model."""
    context = state.context
    return StageOne(
        _six(context, MOTION),
        _six(context, VELOCITY),
        _six(context, DIFFRACTION),
        _six(context, RADIATION),
        _six(context, FROUDE_KRYLOV),
    )


@inlined
def attitude(state: State) -> Matrix:
    """The three rows of the matrix that takes body axes to earth axes. The last is the upward vertical in body axes."""
    context = state.context
    if (
        context[SHOWN + 1] == state.roll
        and context[SHOWN + 2] == state.pitch
        and context[SHOWN + 3] == state.yaw
    ):
        upper, lower = _six(context, ATTITUDE), _six(context, ATTITUDE + 3)
        return upper[:3], upper[3:], lower[3:]
    return rotation(state.roll, state.pitch, state.yaw)


@inlined
def _six(values: np.ndarray, at: int) -> Six:
    return values[at], values[at + 1], values[at + 2], values[at + 3], values[at + 4], values[at + 5]
