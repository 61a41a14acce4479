"""A first run, which shows how a case is to be sampled."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hullwave.assembly.problem import prepare
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.state import POSE, TIME
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.choices import choose_models
from hullwave.dynamics.run import RUNNING, Run
from hullwave.errors import InputError, warn
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.common.disturbance import heading_offset
from hullwave.studies.common.settling import settling_time
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.subset.packets import Packets, Track
from hullwave.studies.risk.subset.sampler import REACH

_WAVES = 600  # periods over which the channel is watched
_LONGEST_WINDOW = 8  # wave periods
_FORGOTTEN, _LONGEST_MEMORY = 0.05, 10  # an autocorrelation; windows
_FROZEN, _LONGEST_WAIT = 0.1, 60  # of the sea's variance; wave periods
_MARGIN = 5 * REACH  # windows into which samples may slide


class Plan(NamedTuple):
    """What the survey found. Lengths of time are in windows."""

    time_step: float
    ramp: float
    steps: int  # in a window
    centre: float  # the score of the channel's mean
    settle: int
    counted: int  # in each record
    depth: int  # of the runs of a chain; 0 if they start from rest
    is_sea_read: bool
    velocity: tuple[float, float]  # through the water
    radius: float
    speed: float
    units: str
    meaning: str

    @property
    def window(self) -> float:
        """Seconds."""
        return self.steps * self.time_step

    @property
    def last_window(self) -> int:
        """The last that a sample may have."""
        return self.settle + self.counted + (_MARGIN if self.depth else 0) - 1

    @property
    def span(self) -> float:
        """The seconds of sea that a move changes."""
        return (self.depth + 1) * self.window

    @property
    def track(self) -> Track:
        """A record outlasts its last window, so that the packets there do not come round to its start."""
        return Track(self.velocity, self.radius, (self.last_window + 4) * self.window + 2 * self.span)


def spectrum_of(case: Case, duration: float, speed: float) -> Waves:
    """The components of record `run.realisation`, with the spectrum's own amplitudes and the studies' disturbance."""
    waves = choose_models(case).sea(Voyage(duration, speed, case.run.realisation))
    return replace(waves, direction=waves.direction + math.radians(heading_offset(case, waves)))


def _watched(case: Case, response: Response, speed: float) -> tuple[Run, Reader, np.ndarray, np.ndarray]:
    """A run, and after its settling its rows and the channel's most extreme element."""
    period = 2 * math.pi / spectrum_of(case, 1.0, speed).mean_frequency
    settle = settling_time(case)
    duration = settle + _WAVES * period
    run = Run(
        prepare(
            case.updated({"run.duration": duration, "run.output_every": None}),
            spectrum_of(case, duration, speed),
        )
    )
    read = Reader(channels_of(run), response.channel)
    parts = [(rows[:, : POSE + 2].copy(), read(rows)) for rows in run.advance(run.steps)]
    rows, values = (np.concatenate(each) for each in zip(*parts, strict=True))
    first = min(run.step_at(max(settle, run.ramp)), len(rows) // 2)
    if (len(rows) - first) * run.time_step < 10 * period:
        raise InputError(f"{run.message} That is no rare event: count it with `hullwave ensemble`.")
    if not np.isfinite(values[first:]).all():
        raise InputError(f"{response.channel} is not always a number, so it has no probability.")
    if not np.ptp(values[first:]) and response.channel in MOTIONS:
        raise InputError(f"Nothing excites {response.channel} in this sea. Check study.disturbance.")
    return run, read, rows[first:], values[first:, response.score(values[first:]).max(axis=0).argmax()]


def _window(run: Run, values: np.ndarray) -> int:
    """The steps in a mean period of the channel. One that is seldom active, or very slow, takes the waves'."""
    waves, crossings = run.problem.waves, int(np.count_nonzero(np.diff(values > values.mean())))
    period = 2 * math.pi / waves.mean_frequency / run.time_step
    shortest = min((waves.encounter_period(run.problem.speed) or math.inf) / run.time_step, period)
    return max(round(min(max(2 * len(values) / max(crossings, 1), shortest), _LONGEST_WINDOW * period)), 8)


def survey(case: Case, response: Response, speed: float, is_sampled: bool) -> dict[str, Any]:
    """A job, which gives a `Plan`. A direct count needs only its window and its centre."""
    run, read, rows, values = _watched(case, response, speed)
    steps, ship = _window(run, values), run.problem.ship
    window, period = steps * run.time_step, 2 * math.pi / run.problem.waves.mean_frequency
    settle = math.ceil(max(settling_time(case), run.ramp) / window)
    plan = Plan(
        time_step=run.time_step,
        ramp=run.ramp,
        steps=steps,
        centre=float(response.score(values.mean())),
        settle=settle,
        counted=min(max(settle // 2, 100), 400),
        depth=0,
        is_sea_read=False,
        velocity=tuple((rows[-1, POSE:] - rows[0, POSE:]) / (rows[-1, TIME] - rows[0, TIME]) - ship.current),
        radius=0.6 * ship.lpp,
        speed=speed,
        units=read.units,
        meaning=read.meaning,
    )
    if not is_sampled:
        return plan._asdict()
    is_sea_read, obstacle = _tried(run.problem.case, run.problem.waves, run.step_at(run.ramp + 20 * period))
    memory, wait = _memory(values, steps), math.ceil(4 * period / window)
    while not obstacle:
        trial = plan._replace(depth=wait + memory, settle=settle + wait + memory, is_sea_read=is_sea_read)
        packets = Packets(spectrum_of(case, trial.track.duration, speed), trial.track, trial.span)
        if packets.frozen(wait * window) < _FROZEN:
            if is_sea_read:
                warn(
                    "A model takes the waves from its set-up, so each run is set up anew. That takes several times "
                    "as long."
                )
            return trial._asdict()
        wait *= 2
        if wait * window > _LONGEST_WAIT * period:
            obstacle = (
                "The waves ahead cannot change unless those that the ship has met do: she keeps pace with their "
                "groups, or the sea has too few components."
            )
    warn(
        f"{obstacle} Each of the many runs therefore starts from rest, and settles for {settle * window:.0f} s. "
        "Set study.settle to no more than the ship needs."
    )
    return plan._replace(counted=max(settle // 3, 10))._asdict()


def _memory(values: np.ndarray, steps: int) -> int:
    """Half as many windows again as the channel's energy is correlated over."""
    energy = ((values - values.mean()) ** 2)[: len(values) // steps * steps].reshape(-1, steps).mean(axis=1)
    energy -= energy.mean()
    lags = range(1, _LONGEST_MEMORY)
    lag = next((n for n in lags if energy[n:] @ energy[:-n] <= _FORGOTTEN * energy @ energy), _LONGEST_MEMORY)
    return min(max(math.ceil(1.5 * lag), 3), _LONGEST_MEMORY)


def _tried(case: Case, waves: Waves, steps: int) -> tuple[bool, str]:
    """Whether a model takes the waves from its set-up, and why a run cannot go back to a saved state, if it cannot."""

    def rows_of(run: Run, until: int) -> bytes:
        return b"".join(rows.tobytes() for rows in run.advance(until)) if run.status == RUNNING else b""

    other = replace(waves, phase=np.roll(waves.phase, 1))
    fresh, redrawn = Run(prepare(case, other)), Run(prepare(case, waves))
    redrawn.redraw(other.amplitude, other.phase)
    is_sea_read = rows_of(fresh, steps) != rows_of(redrawn, steps)
    try:
        saved = fresh.save()
    except InputError as error:
        return is_sea_read, str(error)
    first = rows_of(fresh, 2 * steps)
    fresh.restore(saved)
    is_same = rows_of(fresh, 2 * steps) == first
    return is_sea_read, "" if is_same else "A model keeps a state that a snapshot does not hold."
