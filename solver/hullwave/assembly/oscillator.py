"""A towing tank's oscillator for the models: it forces a motion about the steady course, and measures their loads."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullwave.binding.calls import LOAD, MEMBER, OCCASION, try_points
from hullwave.binding.driving import driving, wave_columns, weighted
from hullwave.binding.force_set import ForceSet
from hullwave.constants import SWAY
from hullwave.contract.dispersion import wave_number
from hullwave.contract.ship import Ship
from hullwave.contract.state import (
    ACCELERATION,
    IMAGINARY,
    MEAN_SPEED,
    POSE,
    REAL,
    STATE_SIZE,
    TIME,
    TRAVEL_X,
    TRAVEL_Y,
    VELOCITY,
    WATER_LEVEL,
    WAVE_NUMBER,
)
from hullwave.errors import warn
from hullwave.linear.system import turning_of
from hullwave.wetted.hull import make_hull

POINTS = 32  # in a cycle, for models without memory
MEMORY = 12  # √(Lpp/g): the least time for which a model with memory is driven before it is measured
_SETTLED, _MOST_WINDOWS, _BATCH = 1e-3, 60, 500
_PULSE, _DIED_OUT, _LONGEST_ECHO = 1e-5, 1e-6, 640


class Sines(NamedTuple):
    """A motion that is a sum of k sines, each with its wave. Any axes before that one count several such motions."""

    met: np.ndarray  # (..., k) rad/s
    pose: np.ndarray  # (..., k, 6) complex amplitudes
    wave: np.ndarray  # (..., k) complex elevations at G
    frequency: np.ndarray  # (..., k) the waves' own
    heading: np.ndarray  # (..., k)

    @classmethod
    def single(
        cls,
        met: np.ndarray,
        pose: np.ndarray,
        wave: np.ndarray | float = 0.0,
        frequency: np.ndarray | float = 0.0,
        heading: float = 0.0,
    ) -> "Sines":
        """Several motions (n, 6) of one sine each, by default in calm water."""
        met, *waves = np.broadcast_arrays(met, wave, frequency, heading, pose[:, 0])[:4]
        return cls(met[:, None], pose[:, None], *(each[:, None] for each in waves))

    def take(self, index: int | slice) -> "Sines":
        """Some of the motions."""
        return Sines(*(each[index] for each in self))


class Oscillator:
    """`called` marks the members whose `load` is called, and `sampled` those whose other methods are called too.

    No measurement leaves a trace in the models, or depends on an earlier one.
    """

    def __init__(
        self,
        forces: ForceSet,
        ship: Ship,
        speed: float,
        time_step: float,
        called: np.ndarray,
        sampled: np.ndarray,
    ) -> None:
        self._forces, self._ship, self._speed, self.time_step = forces, ship, speed, time_step
        table, members = forces.calls.table, forces.members
        is_load = table[:, OCCASION] == LOAD
        self._skipped = ~np.where(is_load, called[table[:, MEMBER]], (called & sampled)[table[:, MEMBER]])
        self._remembering = np.array(
            [
                bool(called[n] and (member.states or (sampled[n] and "sample" in member.methods)))
                for n, member in enumerate(members)
            ],
            bool,
        )
        self.has_memory = bool(self._remembering.any())
        self._slowest_sample = max(
            [m.sample_period for n, m in enumerate(members) if sampled[n]], default=0.0
        )
        self._inertias = {n: places for n, places in forces.layout.inertias.items() if called[n]}
        places = [forces.layout.loads[0], *self._inertias.values()]
        self._read = np.concatenate([each.ravel() for each in places])
        self._lever = np.array([1, 1, 1, ship.beam, ship.lpp, ship.lpp])

    def harmonic(self, motions: Sines, order: int = 1) -> np.ndarray:
        """Each member's steady complex load (n, members, 6), with that of its inertia, at the first sine's frequency.

        With `order`, it is at that multiple of the frequency. The other sines are at multiples too, and only the last
        may have a wave.
        """
        count = len(motions.met)
        if not (count and len(self._read)):
            return np.zeros((count, len(self._forces.members), 6), complex)
        if self.has_memory:
            return np.array([self._in_time(motions.take(row), order) for row in range(count)])
        batches = (motions.take(slice(first, first + _BATCH)) for first in range(0, count, _BATCH))
        return np.concatenate([self._at_once(batch, order) for batch in batches])

    def _at_once(self, motions: Sines, order: int) -> np.ndarray:
        """Without memory, the instants of one cycle serve. The clock stands at zero, as for the derivatives."""
        forces, count = self._forces, POINTS * motions.met.shape[1]
        phase = 2 * math.pi * (np.arange(count) + 0.5) / count
        frames, elevations = self._frames(motions, phase / motions.met[:, :1], is_running=False)
        wave, heading = elevations[..., -1], motions.heading[:, -1:]
        columns = (
            wave.real,
            wave.imag,
            wave_number(motions.frequency[:, -1:], self._ship.water_depth),
            np.cos(heading),
            np.sin(heading),
        )
        values = np.dstack([frames, *np.broadcast_arrays(*columns)]).reshape(-1, STATE_SIZE + 5)
        places = np.r_[
            np.arange(STATE_SIZE), np.array([REAL, IMAGINARY, WAVE_NUMBER, TRAVEL_X, TRAVEL_Y]) - 5
        ]
        out = np.zeros((len(values), len(self._read)))
        with forces.plain.kept(as_at_start=True), forces.trial(frames[0, 0], forces.initial_states):
            forces.show(wave_columns(np.zeros(1), np.zeros(1)))
            calls = forces.calls._replace(table=forces.calls.table.copy())
            calls.table[self._skipped, OCCASION] = 0
            values, start = np.ascontiguousarray(values), forces.memory.copy()
            forces.check(try_points(calls, LOAD, 0.0, start, places, values, self._read, out))
        loads = self._loads(out.reshape(len(frames), count, -1), frames)
        return np.einsum("t,ntmj->nmj", 2 / count * np.exp(-1j * order * phase), loads - loads[:, :1])

    def _in_time(self, motion: Sines, order: int) -> np.ndarray:
        """Window after window of whole cycles, until two agree."""
        if order != 1:  # a harmonic may be nothing but noise, which never settles
            return self._windows(motion, order, lambda found: len(found) > 3)[-1]
        if self._is_restless:
            # What does not come from the motion is the same in the opposite one.
            opposite = motion._replace(pose=-motion.pose, wave=-motion.wave)
            windows = [
                self._windows(each, order, lambda found: len(found) > 8)[-1] for each in (motion, opposite)
            ]
            return (windows[0] - windows[1]) / 2

        def late(found: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
            """The mean of the last quarter of the windows, and the members that differ from the quarter before."""
            count = max(len(found) // 4, 1)
            last, earlier = np.mean(found[-count:], axis=0), np.mean(found[-2 * count : -count], axis=0)
            change, size = (np.abs(each / self._lever).max(axis=1) for each in (last - earlier, last))
            # A load that strikes a stop meets the steps differently in each window, and never repeats exactly.
            return last, change > count * _SETTLED * size + 1e-12 * self._ship.mass

        load, unsettled = late(self._windows(motion, order, lambda found: not late(found)[1].any()))
        self._warn_of(unsettled)
        return load

    def _windows(
        self, motion: Sines, order: int, is_enough: Callable[[list[np.ndarray]], bool]
    ) -> list[np.ndarray]:
        met, scale, step = motion.met[0], self._ship.time_scale, self.time_step
        period = 2 * math.pi / abs(met)
        length = period * max(2, math.ceil(max(4 * scale, 10 * self._slowest_sample) / period))
        half_steps, found = np.arange(2 * math.ceil(length / step) + 1), list[np.ndarray]()
        window = np.sin(math.pi * np.minimum(half_steps * step / 2 / length, 1)) ** 2
        with self._driving(motion) as drive:
            while len(found) < _MOST_WINDOWS:
                time = (len(found) * half_steps[-1] + half_steps) * step / 2
                loads = drive(*self._frames(motion, time))
                shares = weighted(loads - loads[0, 0])
                found.append(
                    np.tensordot(4 * step / length * window * np.exp(-1j * order * met * time), shares, 1)
                )
                if len(found) > 1 and time[0] >= MEMORY * scale and is_enough(found):
                    break
        return found

    @cached_property
    def _is_restless(self) -> bool:
        """Whether a load changes by itself, as that of gusts does."""
        steps = math.ceil(5 * MEMORY * self._ship.time_scale / self.time_step)
        late = self.record(_still(), self.time_step, steps)[steps // 2 :, 0]
        return bool(np.ptp(late / self._lever, axis=0).max() > 1e-9 * self._ship.mass)

    def record(self, motion: Sines, time_step: float, steps: int) -> np.ndarray:
        """Each member's load (steps, 4 stages, members, 6) in one motion, from t = 0."""
        with self._driving(motion, time_step) as drive:
            return drive(*self._frames(motion, np.arange(2 * steps + 1) * time_step / 2))

    def small_impedance(
        self, members: np.ndarray, inertias: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """For the marked members, a function that gives their loads (n, marked, 6, 6) against a small unit pose.

        A short pulse holds every frequency at once. The loads of these `inertias` (members, 6, 6) are left out.
        """
        from scipy.interpolate import CubicSpline
        from scipy.special import ndtr

        step, scale = self.time_step, self._ship.time_scale
        # It must not hold frequencies that the samples would mistake for lower ones.
        width = max(1.5 * step, 0.8 * self._slowest_sample)
        steps = math.ceil((20 * scale + 12 * width) / step)
        echoes = []
        for motion in range(6):
            while True:
                echo = self._echo(motion, width, steps, inertias)[:, :, members]
                sizes = np.ptp(echo[3 * steps // 4 :, 0] / self._lever, axis=0), np.abs(echo / self._lever)
                ringing = (
                    sizes[0].max(axis=1) > _DIED_OUT * sizes[1].max(axis=(0, 1, 3)) + 1e-9 * self._ship.mass
                )
                if not ringing.any() or steps * step > _LONGEST_ECHO * scale:
                    break
                steps *= 2
            self._warn_of(np.isin(np.arange(len(members)), np.flatnonzero(members)[ringing]))
            echoes.append(echo)

        count, area = 16 * steps, width * math.sqrt(2 * math.pi)
        frequency = 4 * math.pi / step * np.fft.rfftfreq(count)
        frequency = frequency[frequency <= 2.5 / width]
        pulse = area * np.exp(-((width * frequency) ** 2) / 2 - 6j * width * frequency)
        columns = []
        for echo in echoes:
            # An integrator is left with a constant load, whose transform is known.
            rise = ndtr((np.arange(len(echo))[:, None] + [0, 0.5, 0.5, 1]) * step / width - 6)
            shares = step * weighted(echo - rise[..., None, None] * echo[-1, -1])
            columns.append(-np.fft.rfft(shares, count, axis=0)[: len(frequency)] / pulse[:, None, None])
        values, left = np.stack(columns, -1), np.stack([echo[-1, -1] for echo in echoes], -1) / area
        curve = CubicSpline(
            np.r_[-frequency[:0:-1], frequency], np.concatenate([values[:0:-1].conj(), values])
        )

        def impedance(at: np.ndarray) -> np.ndarray:
            # Past the pulse's frequencies, the damping and the stiffness stay as they were.
            held = np.clip(at, -frequency[-1], frequency[-1])
            found, growth = curve(held), np.maximum(np.abs(at) / frequency[-1], 1)[:, None, None, None]
            return (
                found.real + 1j * growth * found.imag - left / (1j * at + 1e-9 / scale)[:, None, None, None]
            )

        return impedance

    def _echo(self, motion: int, width: float, steps: int, inertias: np.ndarray) -> np.ndarray:
        """The loads in and after a Gaussian pulse of unit height: half of what they gain from minus to plus."""
        time = np.arange(2 * steps + 1) * self.time_step / 2
        place, size = (
            time / width - 6,
            _PULSE * (self._ship.beam if motion < 3 else 1.0) * width / self._ship.time_scale,
        )
        pose = np.zeros((len(time), 3, 6))
        pose[:, :, motion] = (
            np.exp(-(place**2) / 2) * [place**0, -place / width, (place**2 - 1) / width**2]
        ).T
        found = []
        for sign in 1, -1:
            frames = self._about_the_course(sign * size * pose, time)
            with self._driving(_still()) as drive:
                loads = drive(frames, np.zeros((len(time), 0)))
            found.append(
                loads + np.einsum("mij,tsj->tsmi", inertias, _at_stages(frames)[..., _ACCELERATIONS])
            )
        return (found[0] - found[1]) / (2 * size)

    @contextmanager
    def _driving(self, motion: Sines, time_step: float | None = None) -> Iterator[Callable[..., np.ndarray]]:
        waves, count = (
            wave_columns(wave_number(motion.frequency, self._ship.water_depth), motion.heading),
            len(motion.met),
        )
        hull = make_hull(self._ship, None, count) if count > 1 else None
        with driving(
            self._forces, time_step or self.time_step, self._read, waves, hull, self._skipped
        ) as drive:
            yield lambda frames, elevations: self._loads(drive(frames, elevations), _at_stages(frames))

    def _loads(self, read: np.ndarray, frames: np.ndarray) -> np.ndarray:
        size = self._forces.loads.size
        loads = read[..., :size].reshape(*read.shape[:-1], -1, 6)
        inertias = read[..., size:].reshape(*read.shape[:-1], len(self._inertias), 6, 6)
        loads[..., list(self._inertias), :] -= np.einsum(
            "...mij,...j->...mi", inertias, frames[..., _ACCELERATIONS]
        )
        return loads

    def _frames(
        self, motion: Sines, time: np.ndarray, *, is_running: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of a State, and the waves' elevations, at these times."""
        turns = np.exp(1j * time[..., :, None] * motion.met[..., None, :])
        rates = (1j * motion.met[..., None, None]) ** np.arange(3)[:, None] * motion.pose[..., None, :]
        pose = (turns @ rates.reshape(*motion.met.shape, 18)).real.reshape(*time.shape, 3, 6)
        return self._about_the_course(pose, time * is_running), turns * motion.wave[..., None, :]

    def _about_the_course(self, pose: np.ndarray, time: np.ndarray) -> np.ndarray:
        """From the pose and its two rates (..., 3, 6), with stage 1's kinematics: a linear model then stays linear."""
        frames, body = np.zeros((*time.shape, STATE_SIZE)), pose.copy()
        body[..., 1:, :] += pose[..., :2, :] @ turning_of(self._speed, self._ship.slip).T
        frames[..., TIME], frames[..., POSE : POSE + 18] = time, body.reshape(*time.shape, 18)
        frames[..., POSE : POSE + 2] += time[..., None] * self._ship.track_velocity(self._speed)
        return frames + steady_state(self._ship, self._speed)

    def _warn_of(self, unsettled: np.ndarray) -> None:
        for number in np.flatnonzero(unsettled):
            warn(
                f"The load of {self._forces.members[number].chosen.title} does not settle in forced motion, so its "
                "part in this answer is uncertain. Give the model some damping or a `linearise`, or simulate."
            )


_ACCELERATIONS = slice(ACCELERATION, ACCELERATION + 6)


def steady_state(ship: Ship, speed: float) -> np.ndarray:
    """The numbers of a State at t = 0 on the set course."""
    state, ahead = np.zeros(STATE_SIZE), speed + ship.slip[0]
    state[[VELOCITY, VELOCITY + SWAY, MEAN_SPEED, WATER_LEVEL]] = ahead, ship.slip[1], ahead, ship.water_level
    return state


def _still() -> Sines:
    return Sines.single(np.ones(1), np.zeros((1, 6))).take(0)


def _at_stages(frames: np.ndarray) -> np.ndarray:
    return np.stack([frames[:-1:2], frames[1::2], frames[1::2], frames[2::2]], axis=1)
