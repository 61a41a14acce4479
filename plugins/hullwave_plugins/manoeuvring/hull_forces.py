"""The hull's manoeuvring forces by the MMG standard method."""

import math
from pathlib import Path
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.coefficients import DERIVATIVES, Coefficients, read_coefficients
from hullwave_plugins.manoeuvring.derivatives import ADDED_MASSES, PLANE, added_masses, derivatives, mass_unit
from hullwave_plugins.manoeuvring.level_plane import AT_REST, MANOEUVRING, level_motion, level_wrench
from hullwave_plugins.manoeuvring.oscillation import roll_coupling, sum_waves, wave_table, with_roll
from hullwave_plugins.manoeuvring.resistance_curve import RESISTANCE

Prime = Annotated[float, "non-dimensional", Field(gt=-50, lt=50)] | None
_STRIPS = 10


@hw.force("mmg_hull", compile=True)
class MmgHull:
    """The hull's manoeuvring forces and added masses by the MMG method (Yasukawa and Yoshimura 2015), about midships.

        X = −R0 + Xvv v² + Xvr v r + Xrr r² + Xvvvv v⁴
        Y = Yv v + Yr r + Yvvv v³ + Yvvr v² r + Yvrr v r² + Yrrr r³, and N likewise

    Forces are divided by ½ρLTU², v by U, r by U/L, and masses by ½ρL²T. In slow motion these terms replace the
    added masses, Munk moment and transom lift of the radiation model. v and r leave out the sway and yaw of natural
    roll, and those of stage 1's response to the waves. The hull's lift damping in roll is thus left to the roll
    damping model. The side force acts `centre_of_effort` draughts below the waterline, so the ship heels in a turn.

    The coefficients come from the keys, or else from the `file`. Derivatives that are in neither come from
    Yoshimura and Masumoto's (2012) regression, and added masses from strip theory. There is no resistance without
    `r_0`. From a drift angle of 40°, or r = 1.8, the polynomials are replaced by the Munk moment and cross-flow
    drag, which are also used at rest and going astern.
    """

    order = 10
    long_waves_only = True
    outputs: ClassVar = {"oscillating_v": "m/s", "oscillating_r": "rad/s", "oscillating_yaw": "rad"}
    linear_without_sample = True  # it only sums stage 1's own motion

    def __init__(
        self,
        setup: hw.Setup,
        file: Path | None = None,
        column: str | None = None,
        r_0: Prime = None,
        m_x: Prime = None,
        m_y: Prime = None,
        j_z: Prime = None,
        x_vv: Prime = None,
        x_vr: Prime = None,
        x_rr: Prime = None,
        x_vvvv: Prime = None,
        y_v: Prime = None,
        y_r: Prime = None,
        y_vvv: Prime = None,
        y_vvr: Prime = None,
        y_vrr: Prime = None,
        y_rrr: Prime = None,
        n_v: Prime = None,
        n_r: Prime = None,
        n_vvv: Prime = None,
        n_vvr: Prime = None,
        n_vrr: Prime = None,
        n_rrr: Prime = None,
        centre_of_effort: Annotated[float, "draughts below the waterline", Field(ge=-2, le=2)] = 0.5,
        cross_flow_drag: Annotated[float, Field(ge=0, le=3)] = 0.8,
    ) -> None:
        keys, ship = locals(), setup.ship
        if column and not file:
            raise hw.InputError("column belongs to a file: give the file, or remove it.")
        self.mmg_coefficients = read_coefficients(file, column, ship) if file else Coefficients()
        given = self.mmg_coefficients.values | {
            name: keys[name] for name in (*DERIVATIVES, *ADDED_MASSES, "r_0") if keys[name] is not None
        }
        if not 0 <= given.get("r_0", 0) < 0.2:
            raise hw.InputError(
                f"r_0 is {given['r_0']:g}: give the resistance as a positive share of ½ρLTU²."
            )
        self.length, self.midships, self.drag = float(ship.lpp), ship.midships, cross_flow_drag
        self.height = ship.water_level - centre_of_effort * ship.draught
        self.force_unit = mass_unit(ship) / ship.lpp
        self.straight_drag = self.force_unit * given.get("r_0", 0.0)
        self.supplies = (MANOEUVRING, "cross-flow drag", *([RESISTANCE] if self.straight_drag else []))

        slow = 1e-4 / ship.time_scale
        added, lift = (part[0] for part in setup.radiation(np.array([slow])))
        self.own_lift, self.own_damping = lift.real.copy(), -slow * added.imag
        self.masses, excess = added_masses(ship, added.real[np.ix_(PLANE, PLANE)], given)
        values = list(derivatives(ship, given, self.masses[0], self.masses[1], setup.speed).values())
        self.surge, self.lateral = np.array(values[:4]), np.reshape(values[4:], (2, 6))

        self.roll = roll_coupling(setup)
        without_roll = np.eye(6)[PLANE]
        without_roll[1:, 3] = -self.roll[:2, 0]
        self.inertia = without_roll.T @ excess @ without_roll
        self.relief = (without_roll.T @ excess)[:, 1:].copy()
        self.table, self.limits = wave_table(setup, self.roll, solved=False)
        self.in_waves, self.sampled_at = np.zeros((3, 3)), 0.0
        self.oscillating_v = self.oscillating_r = self.oscillating_yaw = 0.0

    def after_setup(self, setup: hw.Setup) -> None:
        """Stage 1's motions are known only now, with the rudder and whatever steers it."""
        self.table, self.limits = wave_table(setup, self.roll)

    def calm_water_resistance(self, speed: float) -> float:
        """Newtons on a straight course."""
        return self.straight_drag * speed**2

    def linearise(self, frequency: np.ndarray) -> np.ndarray:
        """Stage 1's sway, roll and yaw meet no load, so their inertia is taken out again."""
        lateral = self.inertia.copy()
        lateral[0, 0] = 0
        return -1j * frequency[:, None, None] * lateral

    def sample(self, state: hw.State) -> None:
        sum_waves(state, self.table, self.limits, self.in_waves)
        self.sampled_at = state.t

    def load(self, state: hw.State) -> hw.Wrench:
        waves, since = self.in_waves, state.t - self.sampled_at
        dv, dr = waves[1, 0] + since * waves[2, 0], waves[1, 1] + since * waves[2, 1]
        rolling = with_roll(self.roll, state)
        self.oscillating_v = waves[0, 0] + since * (waves[1, 0] + dv) / 2 + rolling[0]
        self.oscillating_r = waves[0, 1] + since * (waves[1, 1] + dr) / 2 + rolling[1]
        self.oscillating_yaw = waves[0, 2] + since * waves[1, 2] + rolling[2]
        v, r, cos, sin = level_motion(state)
        u, v, r = state.u, v - self.oscillating_v, r - self.oscillating_r

        middle, m_x, m_y = v + self.midships * r, self.masses[0], self.masses[1]
        munk = (m_y - m_x) / (self.force_unit * self.length)
        x, y, n, square = _forces(self.surge, self.lateral, self.drag, munk, u, middle, r * self.length)
        x = self.force_unit * x - self.straight_drag * square + m_y * middle * r
        y = self.force_unit * y - m_x * u * r
        n = self.force_unit * self.length * n + self.midships * y
        total = level_wrench(x, y, n, self.height, cos, sin)

        # Undo what the radiation model makes of this slow motion, and what `inertia` makes of the waves' motion.
        slow, wave = (v * cos, -v * sin, r * sin, r * cos), (dv, dr)
        lift, damping, relief = self.own_lift, self.own_damping, self.relief
        return hw.Wrench(
            total[0] + _undone(lift, damping, relief, 0, u, slow, wave),
            total[1] + _undone(lift, damping, relief, 1, u, slow, wave),
            total[2] + _undone(lift, damping, relief, 2, u, slow, wave),
            total[3] + _undone(lift, damping, relief, 3, u, slow, wave),
            total[4] + _undone(lift, damping, relief, 4, u, slow, wave),
            total[5] + _undone(lift, damping, relief, 5, u, slow, wave),
        )


@hw.kernel
def _forces(
    surge: np.ndarray, lateral: np.ndarray, drag: float, munk: float, u: float, v: float, turn: float
) -> tuple[float, float, float, float]:
    """X, Y and N/L over ½ρLT, and the squared speed that resistance goes by. `turn` is r L.

    `surge` (4,) and `lateral` (2, 6) hold the derivatives.
    """
    share = 0.0
    if u > AT_REST:
        share = min(1.0, max(0.0, (u / math.sqrt(u * u + v * v + turn * turn / 4) - 0.4) / 0.35))
        share *= share * (3 - 2 * share)
    x = y = n = 0.0
    if share > 0:
        speed = math.sqrt(u * u + v * v)
        x = surge[0] * v * v + surge[1] * v * turn + surge[2] * turn * turn + surge[3] * (v * v / speed) ** 2
        terms = speed**2 * v, speed**2 * turn, v * v * v, v * v * turn, v * turn * turn, turn * turn * turn
        for index in range(6):
            y += lateral[0, index] * terms[index]
            n += lateral[1, index] * terms[index]
        x, y, n = share * x, share * y / speed, share * n / speed
    if share < 1:
        n -= (1 - share) * munk * u * v
        for strip in range(_STRIPS):
            place = (strip + 0.5) / _STRIPS - 0.5
            across = v + place * turn
            force = (1 - share) * drag / _STRIPS * across * abs(across)
            y -= force
            n -= force * place
    return x, y, n, u * abs(u) + share * v * v


@hw.kernel
def _undone(
    lift: np.ndarray,
    damping: np.ndarray,
    relief: np.ndarray,
    row: int,
    u: float,
    slow: tuple[float, float, float, float],
    wave: tuple[float, float],
) -> float:
    """One row of (u N + B) (6, 6) on v, w, q and r, and of `relief` (6, 2) on the rates of v and r."""
    load = relief[row, 0] * wave[0] + relief[row, 1] * wave[1]
    for index in range(4):
        column = (1, 2, 4, 5)[index]
        load += (u * lift[row, column] + damping[row, column]) * slow[index]
    return load
