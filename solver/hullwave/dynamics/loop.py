"""The one time loop: fourth-order Runge-Kutta on one vector, compiled. It names no load.

    (rigid body + the models' inertias) dν/dt = the sum of the models' loads − C(ν) ν

The loop rests after the first stage of a step. The samples of that instant have then been taken, and its loads
and accelerations are known.
"""

import math
from typing import NamedTuple

import numpy as np

from hullwave.binding.calls import COMPLETE, CONTROL, LOAD, OBSERVE, Calls, call_models, copy
from hullwave.binding.plain_binding import OK, RAISED, STOP
from hullwave.compiled.kernel import inlined, lean_kernel
from hullwave.compiled.runge_kutta import LEADS, finish_step, next_trial
from hullwave.constants import HEAVE, PITCH, ROLL, SURGE, YAW
from hullwave.contract import context as signal
from hullwave.contract.state import (
    ACCELERATION,
    ATTITUDE,
    CONTEXT,
    MEAN_SPEED,
    MEAN_YAW,
    POSE,
    RAMP,
    SAMPLED,
    SHOWN,
    STATE_SIZE,
    TIME,
    VELOCITY,
)
from hullwave.contract.water import steep_elevation
from hullwave.dynamics.divergence import Bounds
from hullwave.dynamics.drive import Drive, add_radiation, impose
from hullwave.dynamics.local_sea import Field, advance_sea, has_left_window, ripple_elevation
from hullwave.dynamics.rigid_body import Body, accelerate, kinematics, row_times, weigh
from hullwave.frames import Matrix, rotation

# The integrated vector: the pose, its rates, the mean speed, yaw and turn rate, and the models' states.
RATES, MEAN, OWN_STATES = 6, 12, 15
# A recorded row: the numbers of a State, stage 1's motion, the elevation, the restraint, the loads, the outputs,
# and the work so far of each model and of the restraint, in all the motions and in roll.
ROW_LINEAR, ROW_ELEVATION, ROW_RESTRAINT, ROW_LOADS = (STATE_SIZE + place for place in (0, 6, 7, 13))
# The clock: the step, how far it has come, and the steps at which the sea's window begins and ends.
STEP, PHASE, FIRST, LAST = range(4)
# The first stage is due, or done, or to be done again without the samples: with the observers', or with none.
DUE, DONE, MOVED, CHANGED = range(4)
# Why the loop returns, beside a model's OK, STOP and RAISED.
FINISHED, CAPSIZED, DIVERGED, MASSLESS, NEW_WINDOW = range(3, 8)


class Stepping(NamedTuple):
    """The integrator's constants, its state, and room to work."""

    time_step: float
    last_step: int
    output_every: int
    capsize_angle: float
    tracking_rate: float  # 1/s, of the filters that find the mean speed and yaw
    stage_one: float  # 1 where stage 1's motion is a part of the answer, else 0
    current: tuple[float, float]  # the vector's x and y drift with it, and the models are shown the ground's
    bounds: Bounds
    clock: np.ndarray
    y: np.ndarray
    slope: np.ndarray
    lagged: np.ndarray  # (6,) the accelerations that the models were shown in the first stage
    row: np.ndarray  # the present instant, as it will be recorded
    restraint: np.ndarray  # (6,) within the models' memory
    trial: np.ndarray
    increment: np.ndarray
    summed: np.ndarray  # (6,)
    rows: np.ndarray  # room for a window's rows


@lean_kernel
def advance(
    stepping: Stepping, body: Body, field: Field, calls: Calls, drive: Drive, until: int
) -> tuple[int, int, int]:
    """Step to `until`, or to the window's end. Returns the status, the call at fault, and the number of rows made."""
    dt, clock, y, trial = stepping.time_step, stepping.clock, stepping.y, stepping.trial
    slope, summed, frame = stepping.slope, stepping.summed, calls.memory
    velocity, acceleration = frame[VELOCITY:], frame[ACCELERATION:]
    made, elevation, stage = 0, 0.0, 1 if clock[PHASE] == DONE else 0
    is_entry = True
    while True:
        step, phase = clock[STEP], clock[PHASE]
        if stage == 0 and step >= clock[LAST]:
            return NEW_WINDOW, -1, made
        if stage == 1:
            if step >= until:
                return OK, -1, made
            if step % stepping.output_every == 0:
                copy(stepping.row, 0, stepping.rows[made], 0, len(stepping.row))
                made += 1
        if stage:
            _add_work(stepping, calls, dt / 6 if stage == 1 else dt / 3)
        lead = LEADS[stage]
        t, instant = (step + lead) * dt, 2 * (step - clock[FIRST]) + (stage + 1) // 2
        next_trial(stepping, stage, lead * dt)
        impose(drive, instant, trial, body.demanded)
        # A float32 would take a vanishing roll into slow subnormal numbers.
        attitude = rotation(trial[ROLL] if abs(trial[ROLL]) > 1e-20 else 0.0, trial[PITCH], trial[YAW])
        kinematics(body, attitude, trial, velocity)
        _show_models(calls, t, trial, attitude)
        frame[POSE] += stepping.current[0] * t
        frame[POSE + 1] += stepping.current[1] * t

        # The four stages fall on two new instants, and the waves are sampled once at each.
        is_new = stage % 2 == 1 or (stage == 0 and step == clock[FIRST])
        if is_new:
            copy(trial, 0, frame, CONTEXT + SAMPLED, 6)
        if is_new or is_entry:
            elevation = _sample_waves(field, drive, frame, t, instant)
        is_entry = False
        if stage == 0 and phase == DUE:
            copy(acceleration, 0, stepping.lagged, 0, 6)

        ending, culprit = call_models(calls, LOAD | (CONTROL if stage == 0 and phase == DUE else 0), dt)
        if ending == RAISED:
            return RAISED, culprit, made
        if not math.isfinite(_sum_loads(calls, summed, slope)):
            return DIVERGED, -1, made
        has_changed = weigh(body, frame, calls.inertias)
        if not accelerate(
            body, has_changed, velocity, summed, stepping.restraint, acceleration, slope[RATES:]
        ):
            return MASSLESS, -1, made
        copy(trial, RATES, slope, 0, 6)
        _track_mean_motion(stepping.tracking_rate, trial, frame[CONTEXT:], slope)

        if stage == 0:
            _add_inertia(calls, acceleration)
            status, call = call_models(calls, COMPLETE | (0 if phase == CHANGED else OBSERVE), dt)
            if status == RAISED:
                return RAISED, call, made
            if status == STOP:
                ending, culprit = STOP, call
            if abs(y[ROLL]) >= stepping.capsize_angle:
                ending = CAPSIZED
            elif ending == OK and step >= stepping.last_step:
                ending = FINISHED
            if ending != OK or step >= until or step % stepping.output_every == 0:
                surface = steep_elevation(calls.hull, calls.waves, frame[RAMP], elevation)
                _record(stepping, calls, surface + ripple_elevation(field, t, y[0], y[1]))
            clock[PHASE] = DONE
            if ending != OK:
                return ending, culprit, made
        elif stage == 3:
            finish_step(stepping)
            _add_work(stepping, calls, dt / 6)
            clock[STEP], clock[PHASE] = step + 1, DUE
            if not _is_plausible(stepping):
                return DIVERGED, -1, made
            if has_left_window(field.anchor, field.slack, y[0], y[1], y[MEAN + 1]):
                clock[LAST] = step + 1
        stage = (stage + 1) % 4


@inlined
def _show_models(calls: Calls, t: float, trial: np.ndarray, attitude: Matrix) -> None:
    frame, first = calls.memory, OWN_STATES
    frame[TIME], frame[MEAN_SPEED], frame[MEAN_YAW] = t, trial[MEAN], trial[MEAN + 1]
    copy(trial, 0, frame, POSE, 6)
    copy(trial, HEAVE, frame, CONTEXT + SHOWN, 4)
    for index in range(9):
        frame[CONTEXT + ATTITUDE + index] = attitude[index // 3][index % 3]
    for each in range(len(calls.states)):
        copy(trial, first, frame, calls.states[each, 0], calls.states[each, 2])
        first += calls.states[each, 2]


@inlined
def _sample_waves(field: Field, drive: Drive, frame: np.ndarray, t: float, instant: int) -> float:
    """Bring the waves, stage 1 and the ramp to this instant, and return the carriers' elevation at G."""
    elevation, frame[RAMP] = advance_sea(field, t, frame[CONTEXT + SAMPLED], frame[CONTEXT + SAMPLED + 1])
    for index in range(SHOWN):
        frame[CONTEXT + index] = field.signals[index]
    add_radiation(drive, instant, frame[CONTEXT + signal.RADIATION :])
    return elevation


@inlined
def _sum_loads(calls: Calls, summed: np.ndarray, slope: np.ndarray) -> float:
    """Add the loads up, and fetch the models' rates. Returns a number that is finite if they all are."""
    check, first = 0.0, OWN_STATES
    for motion in range(6):
        summed[motion] = 0.0
    for source in range(calls.loads.shape[1]):
        for motion in range(6):
            summed[motion] += calls.loads[0, source, motion]
    for each in range(len(calls.states)):
        copy(calls.memory, calls.states[each, 1], slope, first, calls.states[each, 2])
        first += calls.states[each, 2]
    for motion in range(6):
        check += summed[motion]
    for index in range(np.uint64(OWN_STATES), np.uint64(len(slope))):
        check += slope[index]
    return check


@inlined
def _track_mean_motion(rate: float, y: np.ndarray, signals: np.ndarray, slope: np.ndarray) -> None:
    """The rates of the mean speed, yaw and turn rate. The mean yaw does not lag in a steady turn."""
    speed, yaw, turning = y[MEAN], y[MEAN + 1], y[MEAN + 2]
    forward = y[RATES] * math.cos(yaw) + y[RATES + 1] * math.sin(yaw) - signals[signal.VELOCITY + SURGE]
    lead = y[YAW] - signals[signal.MOTION + YAW] - yaw
    slope[MEAN], slope[MEAN + 1] = 2 * rate * (forward - speed), turning + 2 * rate * lead
    slope[MEAN + 2] = rate**2 * lead


@inlined
def _add_inertia(calls: Calls, acceleration: np.ndarray) -> None:
    """Complete the loads, now that the acceleration is known."""
    loads = calls.loads
    for source in range(loads.shape[1]):
        copy(loads[0, source], 0, loads[1, source], 0, 6)
    for each in range(len(calls.inertias)):
        for motion in range(6):
            inertia = calls.memory[calls.inertias[each, 1] + 6 * motion :]
            loads[1, calls.inertias[each, 0], motion] -= row_times(inertia, acceleration)


@inlined
def _add_work(stepping: Stepping, calls: Calls, seconds: float) -> None:
    """Take the last stage's power into the work. The rows alone would miss a slam, and misplace a sample's jump."""
    loads, velocity, count = calls.loads, calls.memory[VELOCITY:], calls.loads.shape[1]
    work, p = stepping.row[len(stepping.row) - 2 * count - 2 :], seconds * velocity[ROLL]
    for source in range(np.uint64(count + 1)):
        load = loads[0, source] if source < count else stepping.restraint
        work[2 * source] += seconds * row_times(load, velocity)
        work[2 * source + 1] += p * load[ROLL]
    for each in range(len(calls.inertias)):
        place, power = np.uint64(2 * calls.inertias[each, 0]), 0.0
        for motion in range(6):
            pull = row_times(
                calls.memory[calls.inertias[each, 1] + 6 * motion :], calls.memory[ACCELERATION:]
            )
            power += pull * velocity[motion]
            if motion == ROLL:
                work[place + np.uint64(1)] -= p * pull
        work[place] -= seconds * power


@inlined
def _is_plausible(stepping: Stepping) -> bool:
    """A numerical blow-up must not pass for a capsize. Every comparison fails for NaN."""
    y, bounds, turn = stepping.y, stepping.bounds, 0.0
    for axis in range(3, 6):
        turn += abs(y[RATES + axis]) * stepping.time_step + abs(stepping.increment[axis])
    speed = abs(y[RATES]) + abs(y[RATES + 1]) + abs(y[RATES + 2])
    return (
        turn < 1.5
        and speed < bounds.speed
        and abs(y[HEAVE]) < bounds.heave + bounds.heave_on_side * abs(math.sin(y[ROLL]))
        and abs(y[PITCH]) < bounds.pitch
    )


@inlined
def _record(stepping: Stepping, calls: Calls, elevation: float) -> None:
    row, frame, column = stepping.row, calls.memory, ROW_LOADS
    copy(frame, 0, row, 0, STATE_SIZE)
    for motion in range(6):
        row[ROW_LINEAR + motion] = stepping.stage_one * frame[CONTEXT + signal.MOTION + motion]
    row[ROW_ELEVATION] = elevation
    copy(stepping.restraint, 0, row, ROW_RESTRAINT, 6)
    for source in range(calls.loads.shape[1]):
        copy(calls.loads[1, source], 0, row, column, 6)
        column += 6
    for index in range(len(calls.outputs)):
        row[np.uint64(column + index)] = frame[np.uint64(calls.outputs[index])]
