from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from roll_tests import c11, decay_ratio, loads, released

EXAMPLE = Path(__file__).parents[2] / "examples" / "ropax_fins.toml"
FINS = {"model": "fins", "area": 15, "y": 21, "z": 3, "lift_slope": 3.5, "gain": 3, "lag": 0.4}
PRESSURE = 1025 / 2 * 10**2 * 15


def arm():
    return np.hypot(21, prepare(c11()).ship.kg - 3)


def test_fins_stop_a_parametric_roll():
    case = hw.load_case(EXAMPLE)
    assert hw.summarise(hw.simulate(case.updated({"forces.fins": None})))["roll_amplitude"] > 10
    assert hw.summarise(hw.simulate(case))["roll_amplitude"] < 0.1


@pytest.mark.parametrize("period", [None, 2.0])
def test_a_decay_shows_the_damping_of_linear_theory(period):
    case = c11(10, {"free": ["roll"]}, fins={**FINS, "sample_period": period, "gain": 2})
    mode = prepare(case).roll
    delay = np.exp(-0.5j * mode.frequency * (period or 0)) / (1 + 0.4j * mode.frequency)
    damping = mode.potential_damping + 2 * PRESSURE * 3.5 * arm() * (2 * delay.real + arm() / 10)
    assert decay_ratio(released(case))[0] == pytest.approx(damping / mode.critical_damping, rel=0.03)


@pytest.mark.slow
def test_the_stated_linearisation_is_the_derivative_of_the_load():
    case = c11(10, fins={**FINS, "x": 30, "tilt": 20, "angle_gain": 0.5, "design_speed": 8})
    model, frequency = prepare(case).forces.members[0].model, 0.7

    def slope(own=0.0, **change):
        load, rate = loads(case, [own], mean_speed=10, **{**change, "u": 10 + change.get("u", 0)})
        return (np.r_[load, rate] - np.r_[loads(case, u=10, mean_speed=10)[0], 0]) / 1e-7

    by_velocity = np.transpose([slope(**{name: 1e-7}) for name in "uvwpqr"]).astype(complex)
    by_velocity[:, 3] += slope(roll=1e-7) / (1j * frequency)
    by_angle = slope(1e-7)
    expected = by_velocity[:6] + np.outer(by_angle[:6], by_velocity[6]) / (1j * frequency - by_angle[6])
    assert -model.linearise(np.array([frequency]))[0] == pytest.approx(expected, rel=1e-3, abs=3e3)


def test_lift_is_linear_up_to_the_stall_and_then_falls():
    case = c11(10, fins=FINS)
    lift = [-loads(case, [np.radians(a)], u=10)[0][3] / (2 * PRESSURE * arm()) for a in (10, 25, 40, -40)]
    plate = 0.6 * np.sin(np.radians(80))
    assert lift == pytest.approx([3.5 * np.radians(10), 3.5 * np.radians(25), plate, -plate])


def test_above_the_design_speed_the_lift_is_kept_and_under_the_least_there_is_none():
    case = c11(10, fins={**FINS, "design_speed": 8, "least_speed": 3})
    rates = [loads(case, u=speed, mean_speed=speed, p=1e-3)[1][0] for speed in (2, 5, 8, 16)]
    assert rates == pytest.approx(3e-3 / 0.4 * np.array([0, 1, 1, 0.25]))


def test_the_angle_and_its_rate_stay_within_their_limits_and_a_sampled_demand_is_held():
    result = released(
        c11(10, fins={**FINS, "gain": 20, "max_angle": 12, "max_rate": 4, "sample_period": 2}), 15, 60
    )
    time, angle, demand = (result[name].values for name in ("time", "fins_angle", "fins_demand"))
    assert 11.9 < np.abs(angle).max() <= 12 + 1e-9
    assert np.abs(np.diff(angle) / np.diff(time)).max() == pytest.approx(4)
    changes = time[1:][np.diff(demand) != 0]
    assert len(changes) > 3 and changes == pytest.approx(2 * np.round(changes / 2))


def test_a_fin_in_the_air_gives_nothing():
    assert not loads(c11(10, fins=FINS), [0.2], u=10, water_level=-50)[0].any()


def test_fins_at_rest_warn_and_fins_off_the_hull_are_refused():
    with pytest.warns(hw.HullwaveWarning, match="idle"):
        prepare(c11(fins=FINS))
    with pytest.raises(hw.InputError, match="not on the wetted hull"):
        prepare(c11(10, fins={**FINS, "z": 14}))
