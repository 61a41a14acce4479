"""A run, seen each time that the wave has the phase at which it began: Poincaré's section.

The run keeps its own time step, and its controllers their own sampling. The state at the section is interpolated
between the instants at which all of them sample, for there even a held value is a smooth function of the phase.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.contract.waves import travel
from hullwave.dynamics.loop import MEAN, MOVED, RATES
from hullwave.dynamics.run import RUNNING, Run
from hullwave.errors import ComputationError, InputError
from hullwave.studies.periodic.slots import MOTION, slots_of

Values = dict[str, np.ndarray]  # by slot
_SIDE = 3  # instants to either side of the section
_FEWEST_SAMPLES = 6  # in a period
_LONGEST = 100  # periods, in units of √(Lpp/g)
_LEAD_IN = 12  # periods at most, for the models' buffers to fill
_ENDS = {"capsized": "the ship capsizes", "grounded": "the ship touches the bottom"}


class Lost(Exception):
    """The ship did not come round to the section, or no periodic motion was found. The text says why."""


class Section:
    """A case, set up. `origin` has the slots of a fixed size, as they are at `origin_time`."""

    def __init__(self, case: Case) -> None:
        problem = prepare(case)
        self.case, self._track = case, problem.water_velocity
        self._frequency, self.wave_vector = forcing_of(problem)
        met = float(self._frequency - self.wave_vector @ self._track)
        if abs(met) * _LONGEST * problem.ship.time_scale < 2 * math.pi:
            raise Lost("the ship all but keeps pace with the wave")
        self.period, self._sense = 2 * math.pi / abs(met), math.copysign(1, met)
        self.run = run = Run(replace(problem, duration=2e4 * problem.ship.time_scale + 1e3 * self.period))
        self.horizon = problem.duration
        self.adrift = np.zeros(2, bool)  # whether nothing holds her in x, and in y
        self.stride = self._stride()
        self.rows: list[np.ndarray] | None = None  # gathers the run's rows while it is a list
        self.advance(0)
        self.course = run.vector.item(MEAN), run.vector.item(MEAN + 1)
        run.rewind(0, *self.course)
        self.slots = slots_of(run)
        self.origin: Values = self._lead_in()
        self.origin_time: float = self.time
        self._base = run.save()

    def _stride(self) -> int:
        run, sampled = self.run, [member for member in self.run.forces.members if member.sample_period]
        stride = math.lcm(*(max(round(member.sample_period / run.time_step), 1) for member in sampled))
        if sampled and stride * run.time_step * _FEWEST_SAMPLES > self.period:
            raise InputError(
                f"{' and '.join(member.chosen.title for member in sampled)}: the samples repeat only every "
                f"{stride * run.time_step:.3g} s, and the wave every {self.period:.3g} s, so no motion is periodic. "
                f"A period needs at least {_FEWEST_SAMPLES} of them: shorten sample_period."
            )
        return stride

    def _lead_in(self) -> Values:
        """Run until whatever plain models gather has its final size."""
        members, rest = self.run.forces.members, self.run.vector[:MEAN].copy()
        now = before = self.read(self.slots)
        for _ in range(_LEAD_IN * any(not (m.is_compiled or m.is_function) for m in members)):
            self.advance(self.run.step + self.stride * math.ceil(self.period / self.interval))
            self.slots = slots_of(self.run)
            now, before = self.read(self.slots), now
            if self._sizes(now) == self._sizes(before):
                break
            # In so sudden a sea she might otherwise capsize.
            self.run.vector[2:RATES], self.run.vector[RATES + 2 : MEAN] = rest[2:RATES], rest[RATES + 2 :]
            self.run.evaluate_again(MOVED)
        return {name: values for name, values in now.items() if 0 < len(values) == len(before.get(name, ()))}

    @staticmethod
    def _sizes(values: Values) -> dict[str, int]:
        return {name: len(each) for name, each in values.items()}

    @property
    def time(self) -> float:
        """Of the run, in seconds."""
        return self.run.step * self.run.time_step

    @property
    def interval(self) -> float:
        """Seconds between the instants at which every model samples."""
        return self.stride * self.run.time_step

    def read(self, names: Iterable[str]) -> Values:
        """These slots now, with x and y from the set track."""
        values = {name: self.slots[name].read().copy() for name in names}
        values[MOTION][:2] -= self._track * self.time
        return values

    def resume(self) -> None:
        """Go back to the instant of `origin`."""
        self.run.restore(self._base)
        self.run.rewind(self.run.step, *self.course)

    def start(self, values: Values, step: int = 0, mean: Iterable[float] | None = None) -> None:
        """Begin with these slots, by default at the section at t = 0, and with stage 1 for their mean speed and yaw."""
        self.run.restore(self._base)
        for name, each in values.items():
            self.slots[name].write(each)
        self.run.vector[:2] += self._track * step * self.run.time_step
        try:
            self.run.rewind(step, *(values[MOTION][MEAN : MEAN + 2] if mean is None else mean))
        except ComputationError as error:
            raise Lost(str(error)) from error

    def turns(self) -> float:
        """How many waves have passed."""
        t = self.time
        phase = self._frequency * t - self.wave_vector @ np.where(
            self.adrift, self.run.vector[:2], self._track * t
        )
        return self._sense * float(phase) / (2 * math.pi)

    def cross(self, names: Iterable[str]) -> tuple[float, Values]:
        """Run a little past the next section. Returns its time, and these slots as they were there."""
        run, now = self.run, self.turns()
        goal, last = math.floor(now + 1e-9) + 1, run.step + 4 * self.period / run.time_step
        rate, caution = self.interval / self.period, 0.5 if self.adrift.any() else 1.0
        while (strides := math.floor(caution * ((goal - now) / rate - _SIDE + 1))) > 0 and run.step < last:
            self.advance(run.step + strides * self.stride)
            before, now = now, self.turns()
            rate = max((now - before) / strides, rate / 2)
        seen = [(now, self.time, self.read(names))]
        while len(seen) < 2 * _SIDE or seen[-_SIDE][0] <= goal:
            if run.step >= last:
                raise Lost("the ship is carried along by the wave")
            self.advance(run.step + self.stride)
            seen.append((self.turns(), self.time, self.read(names)))
        turns, times, values = zip(*seen[-2 * _SIDE :], strict=True)
        weights = _lagrange([each - goal for each in turns])
        try:
            # As changes, so that a constant stays one to the last bit.
            stacks = {name: np.array([each[name] for each in values]) for name in names}
        except ValueError:
            raise Lost("a model holds more numbers at some times than at others") from None
        return float(weights @ times), {name: a[0] + weights @ (a - a[0]) for name, a in stacks.items()}

    def advance(self, until: int) -> None:
        """Run to this step."""
        run = self.run
        try:
            for rows in run.advance(until):
                if self.rows is not None:
                    self.rows.append(rows.copy())
        except ComputationError as error:
            raise Lost(str(error)) from error
        if run.status != RUNNING:
            raise Lost(_ENDS.get(run.status) or run.message.partition(" at t = ")[0])


def _lagrange(places: list[float]) -> np.ndarray:
    """The weights that interpolate at zero."""
    if any(later <= earlier for earlier, later in pairwise(places)):
        raise Lost("the ship is carried along by the wave")
    return np.array([math.prod(b / (b - a) for b in places if b != a) for a in places])


def forcing_of(problem: Problem) -> tuple[float, np.ndarray]:
    """The frequency and the wave vector of what drives the ship."""
    waves, moving = problem.waves, [motion for motion in problem.prescribed.values() if motion.moves]
    if len(waves) > 1 or not (len(waves) or moving):
        raise InputError(
            f"A periodic motion needs a regular wave, and the sea has {len(waves) or 'no'} components. Set "
            'sea.model = "regular", or prescribe a harmonic motion in calm water.'
        )
    if len(waves):
        frequency, vector = waves.frequency.item(), waves.wave_number * travel(waves.direction)[:, 0]
    else:
        frequency, vector = moving[0].frequency, np.zeros(2)
    met = abs(frequency - vector @ problem.water_velocity)
    if any(motion.history or abs(motion.frequency - met) > 1e-5 * met for motion in moving):
        raise InputError(
            "A periodic motion needs every prescribed motion to be harmonic, with the one period at which the ship "
            f"is driven{f': {2 * math.pi / met:.7g} s' if met else ''}."
        )
    return frequency, vector
