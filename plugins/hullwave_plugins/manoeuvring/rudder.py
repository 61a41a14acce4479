"""Rudders in the propellers' race, and their steering gear."""

import math
from typing import Annotated, ClassVar

from pydantic import Field

import hullwave as hw
from hullwave_plugins.manoeuvring.coefficients import coefficients_of
from hullwave_plugins.manoeuvring.level_plane import MANOEUVRING, level_motion, level_wrench, supplied
from hullwave_plugins.manoeuvring.oscillation import roll_coupling, with_roll
from hullwave_plugins.neighbours import Screws, offering

Ratio = Annotated[float, Field(ge=0, le=2)] | None
Position = Annotated[float, "Lpp forward of midships", Field(ge=-2, le=0)] | None
_ORDERS = "rudder_order", "trial_order", "on_trial", "ordered_at"
_SEPARATED = 1.2  # the normal-force coefficient of a stalled plate
_STALL_WIDTH = 0.12  # in the sine of the angle of attack


@hw.force("rudder", compile=True)
class Rudder:
    """A rudder behind each propeller, after Yasukawa and Yoshimura (2015). A positive angle turns to starboard.

        F = ½ρ A (uR² + vR²) fα sin α,  α = δ − atan(vR/uR),  vR = γ U (β − lR r)
        uR = ε √(η (uP + κ (race − uP))² + (1 − η) uP²),  η = D / span
        X = −(1 − tR) F sin δ,  Y = (1 + aH) F cos δ,  N = (xR + aH xH) L F cos δ

    Beyond `stall_angle` of attack, fα sin α falls to 1.2, the value of a stalled plate. The angle δ follows another
    model's output `rudder_order` (rad), up to `max_angle` and no faster than `rate`. γ is `gamma_r_plus` in a turn
    to starboard.

    The flow is relative to the waves' orbital velocity at mid-span, where the force acts. F is proportional to the
    fraction of the span that is below the incident wave's surface. The flow leaves out the sway and yaw of natural
    roll, because a ship's measured roll damping already includes the rudder's. The rudder's load at wave
    frequencies is included in stage 1.

    Defaults: missing keys come from the file of `mmg_hull`, or else from the ship. The total area is then LT/100 (1
    + 25 (B/L)²), the aspect ratio is 1.8, fα is Fujii's, and the interaction coefficients are Yoshimura and
    Masumoto's (2012). Behind a single propeller, these include ε = 2.26 − 1.82 (1 − w) and κ = 0.55/ε. Otherwise ε
    = 1 and κ = 0.55, on our own assumption that the rudder is in the same wake as the propellers.
    """

    order = 30
    long_waves_only = True
    linear_without_sample = True
    inputs = (*_ORDERS, "inflow", "race")
    outputs: ClassVar = {"angle": "rad", "normal_force": "N", "immersed": "1"}

    def __init__(
        self,
        setup: hw.Setup,
        count: Annotated[int, Field(ge=1, le=2)] | None = None,
        area: Annotated[float, "m2 each", Field(gt=0)] | None = None,
        span: Annotated[float, "m", Field(gt=0)] | None = None,
        max_angle: Annotated[float, "degree", Field(gt=0, le=70)] = 35.0,
        rate: Annotated[float, "degree/s", Field(gt=0)] | None = None,
        stall_angle: Annotated[float, "degree", Field(ge=5, le=90)] = 35.0,
        f_alpha: Annotated[float, "1/rad", Field(gt=0, le=10)] | None = None,
        t_r: Ratio = None,
        a_h: Ratio = None,
        x_h: Position = None,
        x_r: Position = None,
        l_r: Position = None,
        gamma_r_plus: Ratio = None,
        gamma_r_minus: Ratio = None,
        epsilon: Ratio = None,
        kappa: Ratio = None,
        height: Annotated[float, "m from the baseline up to its lower edge"] = 0.0,
    ) -> None:
        ship, known = setup.ship, coefficients_of(setup)
        propeller: Screws | None = offering(setup, Screws)
        count = count or (propeller.count if propeller else 1)
        usual = ship.lpp * ship.draught / 100 * (1 + 25 * (ship.beam / ship.lpp) ** 2) / count
        area = known.choose(area, "a_r", usual)
        span = known.choose(span, "h_r", min(math.sqrt(1.8 * area), 0.9 * ship.draught))
        aspect, fullness = span**2 / area, ship.block_coefficient * ship.beam / ship.lpp
        self.force_unit = ship.density / 2 * area * count
        self.slope = known.choose(f_alpha, "f_alpha", 6.13 * aspect / (aspect + 2.25))
        self.stall = math.sin(math.radians(stall_angle))
        self.max_angle, self.rate = math.radians(max_angle), math.radians(rate or 2.32)

        self.drag_share = 1 - known.choose(t_r, "t_r", 0.39)
        on_hull = known.choose(a_h, "a_h", 3.6 * fullness)
        position = known.choose(x_r, "x_r", -0.5) + on_hull * known.choose(x_h, "x_h", -0.4)
        self.side_share = 1 + on_hull
        self.arm = position * ship.lpp + self.side_share * ship.midships
        self.load_span = self.arm / self.side_share  # with the load that it induces on the hull
        self.x, _, self.height = ship.from_g(
            known.choose(x_r, "x_r", -0.5) * ship.lpp, 0.0, height + span / 2
        )
        self.span, self.midships = span, ship.midships
        self.immersed = _wet(ship.water_level - self.height, span)
        self.offset = propeller.offset if propeller and propeller.count == count else 0.0
        self.roll = roll_coupling(setup)
        self.lever = known.choose(l_r, "l_r", -0.9) * ship.lpp
        self.gamma_plus = known.choose(gamma_r_plus, "gamma_r_plus", 2.06 * fullness + 0.14)
        self.gamma_minus = known.choose(gamma_r_minus, "gamma_r_minus", 2.06 * fullness + 0.14)
        usual = 2.26 - 1.82 * (1 - propeller.wake) if propeller and propeller.count == count == 1 else 1.0
        self.epsilon, self.kappa = (
            known.choose(epsilon, "epsilon", usual),
            known.choose(kappa, "kappa", 0.55 / usual),
        )
        # One rudder between two screws, or two beside one, stand outside the race.
        self.covered = min(propeller.diameter / span, 1.0) if propeller and propeller.count == count else 0.0
        self.in_wake = propeller is not None

        self.inflow, self.race = (propeller.inflow, propeller.race) if propeller else (setup.speed, 0.0)
        self.rudder_order = self.trial_order = self.on_trial = 0.0
        self.started = False
        self.angle = self.normal_force = self.moved_from = self.moved_at = self.ordered_at = 0.0
        _check(setup, area * count, span, rate)

    def turning_moment(self) -> float:
        """Newton metres to starboard for each radian of a small angle, on a straight course at the set speed."""
        along = _axial_flow(self.inflow, self.race, self.epsilon, self.kappa, self.covered)
        return -self.arm * self.immersed * self.force_unit * self.slope * along**2

    def sample(self, state: hw.State) -> None:
        # The controllers are sampled later, so the order is still that of the step just made.
        order = self.trial_order if self.on_trial else self.rudder_order
        reach = self.rate * max(state.t - max(self.moved_at, self.ordered_at), 0.0)
        self.moved_from = _moved(self.moved_from, order, self.max_angle, reach)
        self.moved_at, self.started = state.t, True

    def load(self, state: hw.State) -> hw.Wrench:
        order = self.trial_order if self.on_trial else self.rudder_order
        reach = self.rate * max(state.t - max(self.moved_at, self.ordered_at), 0.0)
        if not (self.started or state.t):  # stage 1's trials: the gear keeps up with a small order
            reach = self.max_angle
        self.angle = _moved(self.moved_from, order, self.max_angle, reach)
        v, r, cos_roll, sin_roll = level_motion(state)
        wave = hw.wave_at(state, self.x, 0.0, self.height)
        rolling = with_roll(self.roll, state)
        r -= rolling[1]
        v += self.midships * r - rolling[0]
        v -= wave.v * cos_roll - wave.w * sin_roll
        u, lifted = state.u - wave.u, self.offset * sin_roll
        self.immersed = (_wet(wave.depth - lifted, self.span) + _wet(wave.depth + lifted, self.span)) / 2
        across = math.sqrt(u**2 + v**2) * math.atan2(v, abs(u)) + self.lever * r
        across *= self.gamma_plus if across > 0 else self.gamma_minus
        inflow = self.inflow if self.in_wake else u
        along = _axial_flow(inflow, self.race, self.epsilon, self.kappa, self.covered)

        cos, sin, square = math.cos(self.angle), math.sin(self.angle), along**2 + across**2
        attack = (along * sin - across * cos) / math.sqrt(square) if square else 0.0
        attached = self.slope * min(abs(attack), self.stall)
        stalled = min(1.0, max(0.0, (abs(attack) - self.stall) / _STALL_WIDTH))
        coefficient = attached + stalled * (min(self.slope * abs(attack), _SEPARATED) - attached)
        self.normal_force = self.immersed * self.force_unit * square * math.copysign(coefficient, attack)
        side, drag = self.normal_force * cos, self.drag_share * self.normal_force * sin
        load = level_wrench(-drag, self.side_share * side, self.arm * side, self.height, cos_roll, sin_roll)
        return hw.Wrench(load[0], load[1], load[2], load[3], load[4], load[5])


@hw.kernel
def _moved(angle: float, order: float, limit: float, reach: float) -> float:
    """The angle after moving towards the order by at most `reach`. An order of NaN gives NaN."""
    wanted = math.copysign(limit, order) if abs(order) > limit else order
    return angle + math.copysign(reach, wanted - angle) if abs(wanted - angle) > reach else wanted


@hw.kernel
def _wet(depth: float, span: float) -> float:
    """The share of the span that is under water, when its middle is this deep."""
    return min(max(0.5 + depth / span, 0.0), 1.0)


@hw.kernel
def _axial_flow(inflow: float, race: float, epsilon: float, kappa: float, covered: float) -> float:
    inside = inflow + kappa * (race - inflow)
    square = covered * inside * abs(inside) + (1 - covered) * inflow * abs(inflow)
    return epsilon * math.copysign(math.sqrt(abs(square)), square)


def _check(setup: hw.Setup, area: float, span: float, rate: float | None) -> None:
    ship = setup.ship
    if "yaw" in setup.case.run.free and not supplied(setup, MANOEUVRING):
        hw.warn(
            "The ship has a rudder and no manoeuvring forces: in strip theory its hull hardly resists drift, so it "
            "will not answer the helm as a ship does. Add the force mmg_hull."
        )
    if not 0.003 < area / (ship.lpp * ship.draught) < 0.1 or span > 1.5 * ship.draught:
        hw.warn(
            f"The rudder area is {area / (ship.lpp * ship.draught):.2%} of Lpp × draught, and the span "
            f"{span / ship.draught:.2g} draughts; ships have about 2 % and 0.7. Check their scale."
        )
    if rate is None and ship.lpp < 20:
        hw.warn(
            f"The rudder moves at a ship's 2.32°/s, and this hull is {ship.lpp:.3g} m long. Set its rate."
        )
