"""A pair of active roll fins."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

import hullwave as hw

_PROFILE_DRAG = 0.01
_PLATE_DRAG = 1.2
_STALL_WIDTH = math.radians(10)


@hw.kernel
def foil(attack: float, slope: float, induced: float, stall: float) -> tuple[float, float]:
    """Lift and drag coefficients: linear lift up to the stall, and 10° later a flat plate's normal force."""
    stalled = min(max((abs(attack) - stall) / _STALL_WIDTH, 0.0), 1.0)
    attached, normal = slope * min(max(attack, -stall), stall), _PLATE_DRAG * math.sin(attack)
    lift = (1 - stalled) * attached + stalled * normal * math.cos(attack)
    drag = (1 - stalled) * induced * attached**2 + stalled * normal * math.sin(attack)
    return lift, _PROFILE_DRAG + drag


@hw.kernel
def scheduled(wanted: float, limit: float, speed: float, least: float, design: float) -> float:
    """What the controller passes on, at this speed, of the angle that it wants."""
    return 0.0 if speed <= least else min(max(wanted, -limit), limit) * min(1.0, (design / speed) ** 2)


@hw.force("fins", compile=True)
class Fins:
    """A pair of active roll stabiliser fins, which one actuator turns in opposite directions.

    Each fin has the lift ½ρV²A CL(α), and a drag. The inflow speed V and the angle of attack α come from the fin's
    angle and its motion through the waves. At zero speed the fins therefore act only as paddles, and a fin in the
    air gives no force. Up to `stall_angle`, CL = aα. The default `lift_slope` is a = 1.8πΛ / (1.8 + √(Λ² + 4)),
    after Whicker and Fehlner (1958), where Λ is the effective `aspect_ratio`.

    The controller demands the angle gain × roll rate + angle_gain × roll, up to `max_angle`. It does so
    continuously, or once in each `sample_period`. Above `design_speed` the demand falls as 1/U², which keeps the
    lift constant. Below `least_speed` it is zero. The fins follow with a first-order `lag`, no faster than
    `max_rate`. A positive angle opposes a heel to starboard. The input `added_demand` (rad) is added to the
    controller's angle, so with `gain = 0` another model or a `Simulator` commands the fins.

    Defaults: the fins are at the bilge amidships, and point away from G. The gain gives the full angle at a roll
    amplitude of 5°. With T the natural roll period, the lag is T/60, and a swing from stop to stop takes T/8.

    Range: the lift is quasi-steady, without cavitation, free-surface effects, or the fins' wake on the bilge keels.
    """

    states: ClassVar = {"angle": "rad"}
    long_waves_only = True
    is_active_device = is_measured_when_large = True
    inputs = ("added_demand",)
    outputs: ClassVar = {"demand": "rad"}

    def __init__(
        self,
        setup: hw.Setup,
        area: Annotated[float, "m2, of each", Field(gt=0)],
        x: Annotated[float, "m forward of midships"] = 0.0,
        y: Annotated[float, "m from the centreline", Field(gt=0)] | None = None,
        z: Annotated[float, "m above the baseline"] | None = None,
        tilt: Annotated[float, "deg below the horizontal", Field(ge=0, le=90)] | None = None,
        aspect_ratio: Annotated[float, Field(gt=0)] = 3.0,
        lift_slope: Annotated[float, "1/rad", Field(gt=0.5, le=10)] | None = None,
        stall_angle: Annotated[float, "deg", Field(ge=1, le=60)] = 25.0,
        max_angle: Annotated[float, "deg", Field(ge=1, le=60)] = 20.0,
        max_rate: Annotated[float, "deg/s", Field(gt=0)] | None = None,
        lag: Annotated[float, "s", Field(gt=0)] | None = None,
        gain: Annotated[float, "deg per deg/s", Field(ge=0)] | None = None,
        angle_gain: Annotated[float, "deg per deg"] = 0.0,
        sample_period: Annotated[float, "s", Field(gt=0)] | None = None,
        design_speed: Annotated[hw.Speed, Field(gt=0)] | None = None,
        least_speed: hw.Speed = 0.0,
    ) -> None:
        ship, frequency = setup.ship, setup.roll.frequency
        z = 0.25 * ship.draught if z is None else z
        self.x, self.y, self.z = ship.from_g(x, y or ship.beam / 2, z)
        if z >= ship.draught or abs(x) > ship.lpp / 2 or self.y > ship.beam or z < -ship.draught:
            raise hw.InputError(
                "the fins are not on the wetted hull. x is from midships, y from the centreline and z from the "
                "baseline, all in metres."
            )
        self.load_span = self.x
        slant = math.atan2(-self.z, self.y) if tilt is None else math.radians(tilt)
        self.sideways, self.upward = math.sin(slant), math.cos(slant)  # the port fin's normal
        self.half_density, self.size = ship.density * area / 2, math.sqrt(area)
        self.slope = lift_slope or 1.8 * math.pi * aspect_ratio / (1.8 + math.hypot(aspect_ratio, 2))
        self.induced = 1 / (0.9 * math.pi * aspect_ratio)
        self.stall, self.max_angle = math.radians(stall_angle), math.radians(max_angle)
        period = 2 * math.pi / frequency
        self.max_rate = math.radians(max_rate or 16 * max_angle / period)
        self.lag = lag or period / 60
        self.gain, self.angle_gain = max_angle / (5 * frequency) if gain is None else gain, angle_gain
        self.sample_period = sample_period or 0.0
        self.design_speed, self.least_speed = design_speed or math.inf, least_speed
        self.speed = float(setup.speed)
        self.angle = self.demand = self.added_demand = 0.0
        if setup.speed <= least_speed:
            hw.warn(f"At {setup.speed:.3g} m/s the fins are idle: they need forward speed to give lift.")

    def sample(self, state: hw.State) -> bool:
        wanted = self.gain * state.p + self.angle_gain * state.roll + self.added_demand
        self.demand = scheduled(wanted, self.max_angle, state.mean_speed, self.least_speed, self.design_speed)
        return False

    def load(self, state: hw.State) -> hw.Wrench:
        demand = self.demand
        if self.sample_period == 0:
            wanted = self.gain * state.p + self.angle_gain * state.roll + self.added_demand
            demand = scheduled(wanted, self.max_angle, state.mean_speed, self.least_speed, self.design_speed)
        self.d_angle = min(max((demand - self.angle) / self.lag, -self.max_rate), self.max_rate)

        surge = sway = heave = roll = pitch = yaw = 0.0
        for side in (1.0, -1.0):
            x, y, z, sideways = self.x, side * self.y, self.z, side * self.sideways
            wave = hw.wave_at(state, x, y, z)
            ahead = state.u + state.q * z - state.r * y - wave.u
            across = (state.v + state.r * x - state.p * z - wave.v) * sideways
            across += (state.w + state.p * y - state.q * x - wave.w) * self.upward
            attack = -side * self.angle - math.atan2(across, ahead)
            lift, drag = foil(attack, self.slope, self.induced, self.stall)
            wet = min(max(0.5 + wave.depth / self.size, 0.0), 1.0)
            scale = wet * self.half_density * math.hypot(ahead, across)
            forward, normal = -scale * (drag * ahead + lift * across), scale * (lift * ahead - drag * across)
            port, up = normal * sideways, normal * self.upward
            surge, sway, heave = surge + forward, sway + port, heave + up
            roll, pitch, yaw = (
                roll + y * up - z * port,
                pitch + z * forward - x * up,
                yaw + x * port - y * forward,
            )
        return hw.Wrench(surge, sway, heave, roll, pitch, yaw)

    def linearise(self, frequency: np.ndarray) -> np.ndarray:
        """Stated, so that a run's own stage 1 has a sampled controller too."""
        rate = 1j * np.where(frequency == 0, 1e-9, frequency)
        hold = np.sinc(frequency * self.sample_period / (2 * np.pi)) * np.exp(-rate * self.sample_period / 2)
        turn = (self.gain + self.angle_gain / rate) * hold / (1 + rate * self.lag)
        turn *= scheduled(1.0, 1.0, self.speed, self.least_speed, self.design_speed)
        matrix = np.zeros((len(frequency), 6, 6), complex)
        for side in 1, -1:
            place, normal = (self.x, side * self.y, self.z), (0, side * self.sideways, self.upward)
            across, ahead = (np.r_[axis, np.cross(place, axis)] for axis in (normal, (1, 0, 0)))
            matrix += (self.slope + _PROFILE_DRAG) * np.outer(across, across)
            matrix += 2 * _PROFILE_DRAG * np.outer(ahead, ahead)
            matrix[:, :, 3] += side * self.speed * self.slope * turn[:, None] * across
        return self.half_density * self.speed * matrix
