"""Roll as a Mathieu-Duffing equation: a plugin that makes it one, and its solution without Hullwave.

    φ'' + 2ζφ' + (1 + h cos Ωt) φ + αφ³ = 0, with time in units of 1/ω₀

The solution integrates the variational equations to 1e-10, and solves for each bifurcation directly.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

import hullwave as hw

ROLL_PERIOD, RATIO, CUBIC = 25.0, 0.04, -1.0


@hw.force("mathieu_duffing", compile=True)
class MathieuDuffing:
    def __init__(self, setup, h: float, cubic: float = CUBIC):
        self.stiffness, self.frequency = setup.stiffness[3, 3], setup.waves.frequency.item()
        self.h, self.cubic = h, cubic

    def load(self, state):
        swing = self.h * math.cos(self.frequency * state.t)
        return hw.Wrench(roll=-self.stiffness * (swing + self.cubic * state.roll**2) * state.roll)


def case(tuning, h=0.3, **keys):
    """The C11 with roll alone, linear pressure and no memory, in head waves of Ω times her natural frequency."""
    return hw.Case(
        hull={"builtin": "c11"},
        loading={"roll_period": ROLL_PERIOD},
        sea={"model": "regular", "amplitude": 0.01, "period": ROLL_PERIOD / tuning},
        run={"free": ["roll"]},
        forces={
            "pressure": "linear_pressure",
            "radiation": "constant_coefficients",
            "damping": {"model": "roll_damping", "ratio": RATIO},
            "mathieu": {"model": MathieuDuffing, "h": h, **keys},
        },
    )


def one_period(start, h, tuning):
    """The state after one wave, its Jacobian, and the largest roll on the way."""

    def rates(t, y):
        (roll, rate), (along, across), spring = y[:2], y[2:].reshape(2, 2), 1 + h * math.cos(tuning * t)
        varied = -(spring + 3 * CUBIC * roll**2) * along - 2 * RATIO * across
        return [rate, -2 * RATIO * rate - spring * roll - CUBIC * roll**3, *across, *varied]

    span, tolerance = (0, 2 * math.pi / tuning), {"rtol": 1e-10, "atol": 1e-12}
    found = solve_ivp(rates, span, [*start, 1, 0, 0, 1], "DOP853", dense_output=True, **tolerance)
    end = found.y[:, -1]
    return end[:2], end[2:].reshape(2, 2), np.abs(found.sol(np.linspace(*span, 400))[0]).max()


def upright_multipliers(h, tuning):
    return np.linalg.eigvals(one_period([0, 0], h, tuning)[1])


def onset(tuning):
    """The h at which a multiplier of upright is −1."""
    return brentq(lambda h: np.linalg.det(one_period([0, 0], h, tuning)[1] + np.eye(2)), 0, 1.5)


def _averaged(amplitude, tuning):
    """The start and the h that first-order averaging gives a roll of this amplitude: only a first guess."""
    detuning, damping = 1 - tuning**2 / 4 + 0.75 * CUBIC * amplitude**2, RATIO * tuning
    phase = math.atan2(damping, -detuning) / 2
    start = amplitude * np.array([math.cos(phase), -tuning / 2 * math.sin(phase)])
    return [*start, 2 * math.hypot(detuning, damping)]


def rolling(amplitude, tuning):
    """The h at which she rolls so many degrees, and the two multipliers of that motion. Each wave reverses it."""

    def misses(unknowns):
        end, _, largest = one_period(unknowns[:2], unknowns[2], tuning)
        return [*(end + unknowns[:2]), largest - math.radians(amplitude)]

    *start, h = _solved(misses, _averaged(math.radians(amplitude), tuning))
    return h, np.linalg.eigvals(one_period(start, h, tuning)[1]) ** 2


def fold(tuning):
    """Its h and its roll in degrees, for a tuning below 2."""

    def misses(unknowns):
        end, jacobian, _ = one_period(unknowns[:2], unknowns[2], tuning)
        return [*(end + unknowns[:2]), np.linalg.det(jacobian + np.eye(2))]

    *start, h = _solved(misses, _averaged(math.sqrt((tuning**2 / 4 - 1) / (0.75 * CUBIC)), tuning))
    return h, math.degrees(one_period(start, h, tuning)[2])


def ends_rolling(heel, rate, h, tuning):
    """Whether she still rolls after 50 natural periods, from a start in degrees and degrees per second."""

    def rates(t, y):
        return [y[1], -2 * RATIO * y[1] - (1 + h * math.cos(tuning * t) + CUBIC * y[0] ** 2) * y[0]]

    start = np.radians([heel, rate * ROLL_PERIOD / (2 * math.pi)])
    return np.hypot(*solve_ivp(rates, (0, 100 * math.pi), start, "DOP853", rtol=1e-6).y[:, -1]) > 0.1


def _solved(misses, guess):
    found = fsolve(misses, guess, full_output=True, epsfcn=1e-12)[0]
    assert np.abs(misses(found)).max() < 1e-7
    return found
