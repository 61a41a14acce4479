"""The sea as the time loop sees it, moved along with the ship a window at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.kernel import bound, inlined, inner
from hullwave.compiled.lanes import WIDTH, load, store
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.state import IMAGINARY, REAL, WAVE_NUMBER
from hullwave.contract.water import Water
from hullwave.contract.waves import Waves
from hullwave.dynamics.carriers import (
    CHANNELS,
    Carriers,
    anchor,
    carry,
    is_few,
    make_shares,
    own_carriers,
    shared_carriers,
    sum_responses,
)
from hullwave.dynamics.further_signals import FurtherSignals, InWaves
from hullwave.dynamics.ramp import grown
from hullwave.dynamics.signal_tables import NOWHERE, Place, SignalTables
from hullwave.dynamics.stand_ins import Reach, StandIns, condensed
from hullwave.wetted.hull import make_hull, panels_of
from hullwave.wetted.wave_grid import make_grid, no_grid

# The window's anchor: its time, x and y, and the mean yaw that its tables are for.
_T, _X, _Y, _YAW = range(4)
_MOST_TURN = math.radians(3)


class Field(NamedTuple):
    """The arrays of the local sea."""

    carriers: Carriers  # which hold all over the hull
    at_g: Carriers  # fewer, which hold only as far as G goes, with stage 1's signals
    ripples: Carriers  # waves too short to load the hull; the recorded elevation and the models have them
    everything: np.ndarray  # as `State.waves`: the carriers, and then the ripples if any model looks at them
    anchor: np.ndarray  # (4,)
    phases: np.ndarray  # (2, columns) scratch
    signals: np.ndarray  # (CHANNELS,) stage 1 at this instant
    ramp: float  # s
    slack: float  # m: how far G may be from the anchor


class LocalSea:
    """Chooses the window, and anchors the field for each."""

    def __init__(self, problem: Problem, time_step: float, ramp: float) -> None:
        ship, waves = problem.ship, problem.waves
        short = waves.wave_number > 2 * math.pi / problem.shortest_wave
        problem.warn_of_short_waves()
        short &= not is_few(waves)
        waves, ripples, self._short = waves.select(~short), waves.select(short), short

        self.steps = max(round(3 * ship.time_scale / time_step), 1)
        self._half_time = self.steps * time_step / 2
        speed = math.hypot(*problem.water_velocity)
        slack = 1.1 * speed * self._half_time + 0.08 * ship.lpp
        points, crest = (
            ship.panels.vertices,
            max(3 * math.sqrt(waves.variance), waves.focus[1] if waves.focus else 0),
        )
        deepest = (
            min(float(np.hypot(points[:, 1], points[:, 2] - ship.water_level).max()), waves.depth) + crest
        )
        reach = slack + speed * time_step
        over_hull = Reach(self._half_time, reach + float(np.linalg.norm(points, axis=1).max()))
        self._tables, has_few = SignalTables(problem, waves), is_few(waves)
        cells = self._tables.places(waves)[1].astype(int), np.zeros(len(ripples), int)
        self._long_waves, self._ripples = (
            StandIns(each, cell, over_hull, problem.water_velocity, ship.lpp)
            for each, cell in zip((waves, ripples), cells, strict=True)
        )
        waves, ripples = self._long_waves.waves, self._ripples.waves
        if has_few:
            carriers, first, weights = own_carriers(waves)
            at_g, first_at_g, weights_at_g = own_carriers(waves)
            grid = no_grid()
        else:
            carriers, first, weights = shared_carriers(waves, *over_hull)
            at_g, first_at_g, weights_at_g = shared_carriers(waves, self._half_time, reach)
            shortest = min(2 * math.pi / waves.wave_number.max(), ship.lpp / 8)
            number = carriers.now[WAVE_NUMBER, : carriers.size]
            grid = make_grid(
                number, carriers.groups, panels_of(ship).points, deepest, float(shortest), waves.depth
            )

        water = _steep_water(problem, waves, carriers, first, weights, deepest)
        self.followers: list[Callable[[], None]] = []  # what else is worked out for each window
        self._held: Place | None = None
        shares = make_shares(waves, carriers, first, weights)
        self._shares_at_g = make_shares(waves, at_g, first_at_g, weights_at_g, *self._tables.places(waves))
        fewer, first, weights = condensed(ripples, over_hull)
        ripple_carriers = own_carriers(fewer)[0]
        ripple_shares = make_shares(ripples, ripple_carriers, first, weights)
        self._long_waves.followers, self._ripples.followers = [shares, self._shares_at_g], [ripple_shares]
        phases = aligned(2, max(len(carriers.frequency), len(ripple_carriers.frequency)))
        everything = carriers.now
        if len(ripples) and problem.simulated.wants_short_waves:
            everything = aligned(5, len(carriers.frequency) + len(ripple_carriers.frequency))
            everything[:] = np.hstack([carriers.now, ripple_carriers.now])
        self.hull = make_hull(ship, grid, carriers.size, problem.system.steady, water)
        self.window = np.r_[np.zeros(4), NOWHERE]  # the anchor, and the place of stage 1's tables
        self.field = Field(
            carriers,
            at_g,
            ripple_carriers,
            everything,
            self.window[:4],
            phases,
            aligned(CHANNELS),
            float(ramp),
            float(slack),
        )
        tables = self._tables.values
        parts = (at_g, self._shares_at_g, tables), (carriers, shares, tables[:0])
        parts += ((ripple_carriers, ripple_shares, tables[:0]),)  # type: ignore[assignment]
        self._anchors = [bound(anchor, *part, self.window) for part in parts if part[0].size]

    def choose_window(self, t: float, x: float, y: float, speed: float, yaw: float, turn_rate: float) -> None:
        """Put the anchor where a ship with this mean motion will be halfway through the window."""
        field = self.field
        ahead = max(min(speed * self._half_time, 0.9 * field.slack), -0.9 * field.slack)
        yaw += max(min(turn_rate * self._half_time, 0.9 * _MOST_TURN), -0.9 * _MOST_TURN)
        place = t + self._half_time, x + ahead * math.cos(yaw), y + ahead * math.sin(yaw)
        self.window[:] = *place, yaw, *(self._held or self._tables.followed(self._place, speed, yaw))

    def hold_tables(self, speed: float, yaw: float) -> None:
        """From the next window on, keep stage 1's tables as for this mean motion, without their hysteresis."""
        self._held = self._tables.settled(speed, yaw)

    def redraw(self, amplitude: np.ndarray, phase: np.ndarray) -> None:
        """Give the sea's components these amplitudes and phases, from the next `open_window`."""
        for stand_ins, own in (self._long_waves, ~self._short), (self._ripples, self._short):
            stand_ins.redraw(amplitude[own], phase[own])

    def forget(self) -> None:
        """Let the next window's tables follow its own speed and yaw, however near those of the last."""
        self.window[4:] = NOWHERE

    def open_window(self) -> None:
        """Work the field out from `window`, on which alone it depends."""
        if self._anchors:
            self._tables.blend(self._place)
        for stand_ins in self._long_waves, self._ripples:
            stand_ins.bring_to(*self.window[:3].tolist())
        for share_out in self._anchors:
            share_out(self.window)
        for follow in self.followers:
            follow()

    def further(self, response: InWaves, channels: int) -> FurtherSignals:
        """More signals like stage 1's, in this sea."""
        return FurtherSignals(
            self.field.at_g, self._shares_at_g, self._tables, self.window, response, channels
        )

    @property
    def _place(self) -> tuple[float, float]:
        return self.window.item(4), self.window.item(5)


def _steep_water(
    problem: Problem, waves: Waves, carriers: Carriers, first: np.ndarray, weights: np.ndarray, deepest: float
) -> Water | None:
    """That of the case's theory of steep waves, if it has one."""
    theory = problem.case.water.wave_theory
    if theory == "linear" or not waves.variance:
        return None
    if theory == "stream_function":
        from hullwave.wetted.steep.stream import stream_water

        return stream_water(waves, deepest)
    from hullwave.wetted.steep.bound_set_up import bound_water

    columns = first[:, None] + np.arange(weights.shape[1])
    squares = np.bincount(
        columns.ravel(), (weights * waves.amplitude[:, None]).ravel() ** 2, carriers.now.shape[1]
    )
    points = problem.ship.panels.vertices
    return bound_water(waves, carriers.now, np.sqrt(squares), points, deepest, problem.shortest_wave)


@inlined
def advance_sea(field: Field, t: float, x: float, y: float) -> tuple[float, float]:
    """Bring the waves and stage 1's signals to G at this instant. Returns the carriers' elevation, and the ramp."""
    offset, ramp = _offset(field.anchor, t, x, y), _ramp(t, field.ramp)
    carry(field.at_g, offset, ramp, field.phases)
    sum_responses(field.at_g, field.phases, field.signals)
    elevation, columns = carry(field.carriers, offset, ramp, field.phases), field.carriers.now.shape[1]
    if field.everything.shape[1] > columns:
        carry(field.ripples, offset, ramp, field.phases)
        for row in (REAL, IMAGINARY):
            for first in range(0, columns, WIDTH):
                store(field.everything, (row, first), load(field.carriers.now, (row, first)))
            for first in range(0, field.ripples.now.shape[1], WIDTH):
                store(field.everything, (row, columns + first), load(field.ripples.now, (row, first)))
    return elevation, ramp


@inlined
def ripple_elevation(field: Field, t: float, x: float, y: float) -> float:
    """What the shortest waves add to the elevation at G."""
    return carry(field.ripples, _offset(field.anchor, t, x, y), _ramp(t, field.ramp), field.phases)


@inner
def has_left_window(anchor: np.ndarray, slack: float, x: float, y: float, mean_yaw: float) -> bool:
    """Whether the ship has moved or turned too far from the anchor."""
    return (x - anchor[_X]) ** 2 + (y - anchor[_Y]) ** 2 > slack**2 or abs(
        mean_yaw - anchor[_YAW]
    ) > _MOST_TURN


@inner
def _offset(anchor: np.ndarray, t: float, x: float, y: float) -> tuple[float, float, float]:
    return t - anchor[_T], x - anchor[_X], y - anchor[_Y]


@inner
def _ramp(t: float, length: float) -> float:
    return 1.0 if t >= length else grown(t / length)
