"""A uniform current. The laws of motion are the same in the water's axes, which gives every expected value."""

import math
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
SEA = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 130, "seed": 1}


class Drag:
    """A user's model, with a state and a `sample`."""

    states: ClassVar = {"lagged": "m/s"}
    outputs: ClassVar = {"through": "m/s"}

    def __init__(self, setup):
        self.lagged = self.through = 0.0

    def sample(self, state):
        self.through = state.u

    def load(self, state):
        self.d_lagged = state.v - float(hw.wave_at(state, 0.0, 0.0, -3.0).v) - self.lagged
        return hw.Wrench(sway=-2e4 * self.lagged)


def assert_moves_alike(result, expected, names=hw.MOTIONS, share=1e-4):
    for name in names:
        np.testing.assert_allclose(result[name], expected[name], atol=share * np.ptp(expected[name].values))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "current", "heading"), [(1.5, 1.5, 0), pytest.param(0, 3, 180, marks=pytest.mark.slow)]
)
def test_a_moored_ship_moves_as_at_her_speed_through_the_water(speed, current, heading):
    through = speed - current * math.cos(math.radians(heading))
    tables = {"forces.own": Drag, "observers.bow": {"model": "point", "position": [70, 3, 12]}}
    still = bundled("ropax", sea=SEA, run={"speed": through, "duration": 120}).updated(tables)
    case = still.updated({"run.speed": speed, "water": {"current": current, "current_heading": heading}})
    result = hw.simulate(case)
    assert_moves_alike(
        result, hw.simulate(still), [*hw.MOTIONS, "wave_elevation", "own_through", "bow_surge"]
    )
    np.testing.assert_allclose(result["x"] - result["surge"], speed * result["time"], atol=1e-9)
    np.testing.assert_allclose(
        hw.rao(case, [1, 2])["amplitude"], hw.rao(still, [1, 2])["amplitude"], rtol=1e-6
    )


@pytest.mark.slow
def test_a_free_ship_is_carried_along_and_turns_in_the_same_circle():
    models = ["holtrop_mennen", "mmg_hull", "propeller", "rudder", "turning_circle", "added_resistance"]
    run = {"mode": "free_running", "speed": 8, "duration": 250}
    still = bundled("ropax", sea=regular(1, 120, 150), run=run, hydrodynamics="strip_theory")
    still = still.updated({f"forces.{name}": name for name in models})
    result, expected = (
        hw.simulate(still.updated({"water": {"current": "2 kn", "current_heading": 60}})),
        hw.simulate(still),
    )
    assert_moves_alike(result, expected, [*hw.MOTIONS, "u", "v"])
    carried = 2 * hw.KNOT * result["time"].values
    np.testing.assert_allclose(result["x"] - expected["x"], carried / 2, atol=0.01)
    np.testing.assert_allclose(result["y"] - expected["y"], carried * math.sqrt(0.75), atol=0.01)
    assert result["turning_circle_advance"][-1] == pytest.approx(
        expected["turning_circle_advance"][-1].item()
    )


@pytest.mark.parametrize("heading", [90, 20])
def test_held_across_or_ahead_of_a_current_she_meets_the_waves_at_their_frequency_over_the_ground(heading):
    water, run = (
        {"current": 1.5, "current_heading": heading},
        {"free": ["heave", "roll", "pitch"], "duration": 400},
    )
    case = bundled("ropax", 0.1, sea=regular(0.05, 200, 60), water=water, run=run)
    with pytest.warns(hw.HullwaveWarning, match="astern or sideways"):
        result = hw.simulate(case)
    number, late = 2 * math.pi / 200, result.sel(time=slice(250, None))
    met = math.sqrt(hw.GRAVITY * number) + number * 1.5 * math.cos(math.radians(heading - 60))
    assert result.attrs["encounter_period"] == pytest.approx(2 * math.pi / met)
    np.testing.assert_allclose(late["wave_elevation"], 0.05 * np.cos(met * late["time"]), atol=1e-4)
    assert np.abs([late["x"], late["y"], late["sway"]]).max() < 1e-6
    assert late["v"].mean() == pytest.approx(-1.5 * math.sin(math.radians(heading)), rel=1e-3)
    found = (
        hw.rao(case, [200 / 158])["amplitude"].values[0] * 0.05 * np.r_[1, 1, 1, [math.degrees(number)] * 3]
    )
    for motion in 2, 3, 4:
        assert np.ptp(late[hw.MOTIONS[motion]].values) / 2 == pytest.approx(found[motion], rel=0.03)


def test_a_current_from_the_side_drags_a_moored_ship_against_her_springs():
    tables = {"forces.drag": {"model": "damping_matrix", "quadratic": [0, 4e5, 0, 0, 0, 0]}}
    water, run = {"current": 0.5, "current_heading": 90}, {"free": ["sway"], "duration": 2000}
    case = bundled("ropax", None, water=water, run=run).updated(tables)
    stiffness = hw.setup_of(case).springs[0][1, 1]
    assert hw.simulate(case)["y"][-1] == pytest.approx(4e5 * 0.5**2 / stiffness, rel=0.01)


def test_a_ship_that_drifts_in_still_air_feels_a_wind():
    wind = {"model": "wind", "speed": 0, "lateral_area": 3000, "frontal_area": 600, "height": 12}
    water, run = {"current": 2, "current_heading": 90}, {"mode": "free_running", "duration": 1}
    result = hw.simulate(bundled("ropax", water=water, run=run).updated({"forces.air": wind}))
    assert result["air_relative_speed"][0] == pytest.approx(2)
    assert result["air_relative_angle"][0] == pytest.approx(-90)


def test_a_fixed_probes_record_is_met_again_by_a_ship_that_is_moored_there(tmp_path):
    time = np.arange(0, 200, 0.25)
    elevation = np.cos(0.6 * time) * np.sin(np.pi * time / 200) ** 2
    np.savetxt(
        tmp_path / "probe.csv", np.c_[time, elevation], delimiter=",", header="time,elevation", comments=""
    )
    sea, run = (
        {"model": "record", "file": tmp_path / "probe.csv", "heading": 140},
        {"free": [], "ramp": 0, "duration": 190},
    )
    result = hw.simulate(
        bundled("ropax", None, sea=sea, water={"current": 1, "current_heading": 110}, run=run)
    )
    np.testing.assert_allclose(
        result["wave_elevation"], np.interp(result["time"], time, elevation), atol=0.01
    )
