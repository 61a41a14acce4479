"""Whether shooting holds for a case: its state must be all there, and its period map smooth."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from hullwave.case.schema import Case
from hullwave.dynamics.loop import MEAN
from hullwave.errors import ComputationError, InputError
from hullwave.studies.periodic.coordinates import KICK, coordinates_of, kick, motion_scales
from hullwave.studies.periodic.floquet import STEP
from hullwave.studies.periodic.section import Lost, Section
from hullwave.studies.periodic.shooting import Shooter
from hullwave.studies.periodic.slots import MOTION
from hullwave_hulls.errors import unheard

# Of a variable's scale, after one period: on the same time steps, on others, and more for each step that they are off.
_SAME, _MISMATCH, _OUT_OF_STEP = 2e-5, 1e-3, 0.05
_MOST_PERIODS, _REPLAYED = 120, 4
# Steps, in units of the usual one, and by how much the slope over each may differ from that over the one before.
_STEPS, _SIDES = {0.5: 0.0, 2: 0.008, 8: 0.008, 32: 0.025}, np.array([1, -1])
_FASTEST = 6  # times in a period
UNSTABLE = "the motion is too sensitive to follow, since a small disturbance grows many times in one wave"
HIDDEN = (
    "{who} has a state that `periodic` cannot see or set: a period that is run again from the same state ends "
    "elsewhere. It may use the time itself, random numbers, a counter, a switch, a record that grows, or a value "
    "outside `self`. Keep its memory in `states`, or in a fixed number of floats. `sweep` works with any model"
)
ROUGH = (
    "{who} is not smooth: the response to a small disturbance is not in proportion to it, so the motion has no "
    "Floquet multipliers. Round off any jump or switch, for example with tanh in the place of a sign. `sweep` "
    "works with any model"
)


def forgets(shooter: Shooter) -> bool:
    """Whether a long, rolling run depends on anything but its state at the section, such as the time."""
    section, places = shooter.section, shooter.coordinates.roll
    count, pairs = min(max(math.ceil(section.horizon / section.period), 12), _MOST_PERIODS), []
    for size in KICK, KICK / 8:
        with suppress(Lost):
            section.resume()
            kick(section, size)
            shooter.go_on()
            for _ in range(2):  # a counter might be back where it began
                section.advance(section.run.step + section.stride)
                if _needs_more(shooter, section.course):
                    return True
            time, state = shooter.go_on()
            for number in range(count):
                if not number % 6 and np.abs(state[places]).max(initial=0) < size / 2:
                    kick(section, size)
                    time, state = shooter.go_on()
                offset, before = abs(math.remainder(time / section.interval, 1)), state
                time, state = shooter.go_on()
                pairs.append((offset, before, state))
            if _needs_more(shooter, section.course):
                return True
        if pairs:
            break
    # Where the time steps fall as they do from t = 0, the errors of integration are the same too.
    for part in np.array_split(np.arange(len(pairs)), min(len(pairs), _REPLAYED)) if pairs else ():
        offset, before, state = min((pairs[number] for number in part), key=lambda pair: pair[0])
        with suppress(Lost):
            section.start(shooter.values(before), mean=section.course)
            if np.abs(shooter.go_on()[1] - state)[: shooter.ship].max() > _MISMATCH + _OUT_OF_STEP * offset:
                return True
    return False


def forgets_at(shooter: Shooter, vector: np.ndarray, periods: int) -> bool:
    """Whether a periodic motion, which may be larger than any of that run, changes what the state leaves out."""
    values = shooter.values(vector)
    shooter.section.start(values)
    for _ in range(periods):
        shooter.go_on()
    return _needs_more(shooter, values[MOTION][MEAN : MEAN + 2])


def _needs_more(shooter: Shooter, mean: Iterable[float]) -> bool:
    """Run on for a period, and then again from the state alone."""
    section, coordinates, run = shooter.section, shooter.coordinates, shooter.section.run
    first, now = run.step, section.read(coordinates.names)
    last = first + section.stride * math.ceil(section.period / section.interval)
    if any(now[name].shape != section.origin[name].shape for name in now):
        return True
    run.rewind(first, *mean)
    section.advance(last)
    end, values = section.read([MOTION])[MOTION], shooter.values(coordinates.vector(now))
    values = {name: np.where(coordinates.clocks[name], now[name], each) for name, each in values.items()}
    try:
        section.start(values | {MOTION: now[MOTION]}, first, mean)
        section.advance(last)
    except Lost:
        return True
    misses = np.abs(section.read([MOTION])[MOTION] - end)[coordinates.ship]
    return bool((misses > _SAME * coordinates.scales[MOTION][coordinates.ship]).any())


def roughness(shooter: Shooter, vector: np.ndarray, periods: int) -> float:
    """How much the slope of any period depends on the step by which it is measured. Above 1 it is not to be trusted.

    A jump at rest shows between small steps. One that the motion passes through shows only to a step that is large
    enough to move it past an instant of the integration.
    """
    direction, worst = np.zeros(len(vector)), 0.0
    direction[: shooter.ship] = 0.1
    direction[shooter.coordinates.roll] = 0.7
    for _ in range(periods):
        image, slopes, bends, size = shooter.after(vector), [], [], 1.0
        for step, allowed in _STEPS.items():
            step = step if step <= 2 else max(step / max(size / 2, 1), 2)
            try:
                ahead, behind = (
                    (shooter.after(vector + h * direction) - image) / h for h in STEP * step * _SIDES
                )
            except Lost:  # she is about to capsize
                break
            slopes.append((ahead + behind) / 2)
            bends.append((ahead - behind) / (2 * step))
            if len(slopes) > 1:
                size = max(np.abs(slopes[1]).max(), 1.0)
                # A smooth map bends in proportion to the step, and if it bends much its slope changes too.
                change = np.abs(slopes[-1] - slopes[-2]).max() - (step * np.abs(bends[-1]).max()) ** 2 / size
                kink = np.abs(bends[-1] - bends[-2]).max() * step / 4
                worst = max(worst, max(change, kink) / (allowed * size))
        vector = image
    return worst


def is_too_unstable(shooter: Shooter, vector: np.ndarray, periods: int) -> bool:
    """Whether a disturbance of roll grows so fast, or so nearly capsizes her, that even a smooth map looks rough."""
    changes = STEP * max(_STEPS) * np.eye(len(vector))[shooter.coordinates.roll]
    try:
        for _ in range(periods):
            image = shooter.after(vector)
            for change in *changes, *-changes:
                if np.abs(shooter.after(vector + change) - image)[: shooter.ship].max() > _FASTEST * np.ptp(
                    change
                ):
                    return True
            vector = image
    except Lost:
        return True
    return False


def blamed(section: Section, fault: Callable[[Shooter], float]) -> str:
    """The force without which the fault, a number from 1 up, is least. Failing that, all that may cause it."""
    own, left = [m for m in section.run.forces.members if m.chosen.name in section.case.forces], {}
    for member in own:
        with suppress(InputError, ComputationError), unheard():  # others may need it
            try:
                left[member] = fault(_shooter(section.case.updated({member.chosen.place: None})))
            except Lost:  # that she capsizes without it is no evidence against it
                left[member] = math.inf
    suspects = [m for m, each in left.items() if each == min(left.values()) < 1]
    suspects = suspects or [m for m in own if m not in left]
    # Without some forces she merely does not roll as far.
    suspects = [m for m in suspects if "sample" in m.methods] or suspects
    return " or ".join(m.chosen.title for m in suspects) or "The ship with her forces"


def _shooter(case: Case) -> Shooter:
    section = Section(case)
    return Shooter(section, coordinates_of(section, motion_scales(section)))
