"""The sea as the time loop sees it, moved along with the ship a window at a time."""

import math
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.kernel import inlined, inner
from hullwave.compiled.lanes import WIDTH, load, store
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.state import IMAGINARY, REAL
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
from hullwave.dynamics.pressure import Panels
from hullwave.dynamics.signal_tables import SignalTables
from hullwave.dynamics.wave_grid import make_grid, no_grid
from hullwave.dynamics.wave_head import Sampler, make_sampler

# The window's anchor: its time, x and y, and the mean yaw that its tables are for.
_T, _X, _Y, _YAW = range(4)
_MOST_TURN = math.radians(3)


class Field(NamedTuple):
    """The arrays of the local sea."""

    carriers: Carriers  # which hold all over the hull
    at_g: Carriers  # fewer, which hold only as far as G goes, with stage 1's signals
    ripples: Carriers  # waves too short to load the hull; the recorded elevation and the models have them
    everything: np.ndarray  # as `State.waves`: the carriers, and then the ripples if any model looks at them
    sampler: Sampler
    anchor: np.ndarray  # (4,)
    phases: np.ndarray  # (2, columns) scratch
    signals: np.ndarray  # (CHANNELS,) stage 1 at this instant
    ramp: float  # s
    slack: float  # m: how far G may be from the anchor


class LocalSea:
    """Chooses the window, and anchors the field for each."""

    def __init__(self, problem: Problem, panels: Panels, time_step: float, ramp: float) -> None:
        ship, waves = problem.ship, problem.waves
        short = waves.wave_number > 2 * math.pi / problem.shortest_wave
        problem.warn_of_short_waves()
        short &= not is_few(waves)
        waves, ripples = waves.select(~short), waves.select(short)

        self.steps = max(round(3 * ship.time_scale / time_step), 1)
        self._half_time = self.steps * time_step / 2
        slack = 1.1 * problem.speed * self._half_time + 0.08 * ship.lpp
        if is_few(waves):
            carriers, first, weights = own_carriers(waves)
            at_g, first_at_g, weights_at_g = own_carriers(waves)
            grid = no_grid()
        else:
            points = ship.panels.vertices
            radius = float(np.linalg.norm(points, axis=1).max())
            reach = slack + problem.speed * time_step
            carriers, first, weights = shared_carriers(waves, self._half_time, radius + reach)
            at_g, first_at_g, weights_at_g = shared_carriers(waves, self._half_time, reach)
            deepest = np.hypot(points[:, 1], points[:, 2] - ship.water_level).max() + 3 * math.sqrt(
                waves.variance
            )
            shortest = min(2 * math.pi / waves.wave_number.max(), ship.lpp / 8)
            grid = make_grid(carriers, panels.points, float(deepest), float(shortest))

        self._tables = SignalTables(problem, waves)
        self._shares = make_shares(waves, first, weights)
        self._shares_at_g = make_shares(waves, first_at_g, weights_at_g, self._tables.table, self._tables.row)
        ripple_carriers, first, weights = own_carriers(ripples)
        self._ripple_shares = make_shares(ripples, first, weights)
        phases = aligned(2, max(len(carriers.frequency), len(ripple_carriers.frequency)))
        everything = carriers.now
        if len(ripples) and problem.forces.wants_short_waves:
            everything = aligned(5, len(carriers.frequency) + len(ripple_carriers.frequency))
            everything[:] = np.hstack([carriers.now, ripple_carriers.now])
        sampler = make_sampler(carriers, grid, panels.points)
        self.field = Field(
            carriers,
            at_g,
            ripple_carriers,
            everything,
            sampler,
            np.zeros(4),
            phases,
            aligned(CHANNELS),
            ramp,
            slack,
        )

    def open_window(self, t: float, x: float, y: float, speed: float, yaw: float, turn_rate: float) -> None:
        """Anchor the field where a ship with this mean motion will be halfway through the window."""
        field = self.field
        ahead = max(min(speed * self._half_time, 0.9 * field.slack), -0.9 * field.slack)
        yaw += max(min(turn_rate * self._half_time, 0.9 * _MOST_TURN), -0.9 * _MOST_TURN)
        place = t + self._half_time, x + ahead * math.cos(yaw), y + ahead * math.sin(yaw)
        field.anchor[:] = *place, yaw
        self._tables.follow(speed, yaw)
        anchor(field.at_g, self._shares_at_g, self._tables.values, *place)
        anchor(field.carriers, self._shares, self._tables.values[:0], *place)
        if field.ripples.size:
            anchor(field.ripples, self._ripple_shares, self._tables.values[:0], *place)


@inlined
def advance_sea(field: Field, t: float, x: float, y: float) -> float:
    """Bring the carriers and stage 1's signals to G at this instant, and return the carriers' elevation."""
    offset, ramp = _offset(field.anchor, t, x, y), _ramp(t, field.ramp)
    carry(field.at_g, offset, ramp, field.phases)
    sum_responses(field.at_g, field.phases, field.signals)
    return carry(field.carriers, offset, ramp, field.phases)


@inlined
def ripple_elevation(field: Field, t: float, x: float, y: float) -> float:
    """What the shortest waves add to the elevation at G."""
    return carry(field.ripples, _offset(field.anchor, t, x, y), _ramp(t, field.ramp), field.phases)


@inner
def gather_waves(field: Field, t: float, x: float, y: float) -> None:
    """Bring `everything` to this instant, at which the carriers already are."""
    columns = field.carriers.now.shape[1]
    ripple_elevation(field, t, x, y)
    for row in (REAL, IMAGINARY):
        for first in range(0, columns, WIDTH):
            store(field.everything, (row, first), load(field.carriers.now, (row, first)))
        for first in range(0, field.ripples.now.shape[1], WIDTH):
            store(field.everything, (row, columns + first), load(field.ripples.now, (row, first)))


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
    """From nothing to one, with no jump in slope or curvature."""
    if t >= length:
        return 1.0
    share = t / length
    return share**3 * (10 - 15 * share + 6 * share**2)
