"""The RoPax under its own propellers and rudders, in waves."""

from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from hullwave.results.summary import turning_points
from reference.ships import bundled, regular

EXAMPLES = Path(__file__).parents[2] / "examples"
MODELS = {
    "drag": "holtrop_mennen",
    "hull": "mmg_hull",
    "screws": "propeller",
    "rudder": "rudder",
    "pilot": "autopilot",
}
# Added masses well away from strip theory's, which the waves' motions must not notice.
MASSES = {"forces.hull.m_y": 0.09, "forces.hull.j_z": 0.005}


def moored(**changes):
    case = bundled("ropax", 0.046, run={"speed": 8, "duration": 700})
    return case.updated({key.replace("__", "."): value for key, value in changes.items()})


def free(**changes):
    running = {"run__mode": "free_running"} | {
        f"forces__{name}": {"model": model} for name, model in MODELS.items()
    }
    return moored(**running | changes)


def without_hull_forces(**changes):
    """Moored, with the propellers and rudders, which feel the waves."""
    return free(run__mode="moored", forces__hull=None, forces__pilot=None, **changes)


def irregular(hs, heading):
    return {"model": "jonswap", "hs": hs, "tp": 10, "heading": heading, "seed": 1}


def oscillation(result, name, start=300):
    """Second differences, which leave the slow motion out."""
    return np.diff(result[name].sel(time=slice(start, None)).values, 2)


def test_in_calm_water_the_ship_keeps_the_set_speed_exactly():
    result = hw.simulate(free(run__duration=100))
    assert result["u"].values == pytest.approx(8, abs=1e-6)
    assert abs(result["y"]).max() < 1e-6
    assert result.attrs["warnings"] == "[]"


def test_upright_in_head_seas_its_emerging_screws_do_not_start_it_rolling():
    with pytest.warns(hw.HullwaveWarning, match="nothing can start it rolling"):
        result = hw.simulate(free(sea=regular(3, 190), run__duration=200))
    assert result["screws_immersed"].min() < 1
    assert not result["roll"].any() and not result["yaw"].any()


@pytest.mark.parametrize("heading", [180, 135, 45])
def test_it_holds_speed_and_course_in_head_and_quartering_seas(heading):
    result = hw.simulate(free(sea=irregular(4, heading), run__duration=1500, run__initial_heel=1))
    late = result.sel(time=slice(300, None))
    assert 0.8 * 8 < late["u"].mean() < 8
    assert late["u"].std() < 0.1 * 8
    assert abs(late["yaw"].mean()) < 0.3
    assert abs(late["yaw"] - late["yaw_linear"]).max() < 4


def test_it_rolls_parametrically_as_a_moored_ship_does_at_the_speed_that_it_is_left_with():
    case = hw.load_case(EXAMPLES / "ropax_free_running.toml")
    result = hw.simulate(case)
    summary, speed = hw.summarise(result), np.polyfit(result["time"][-1200:], result["x"][-1200:], 1)[0]
    met = np.sqrt(hw.GRAVITY * 2 * np.pi / 190) + 2 * np.pi / 190 * speed
    assert summary["roll_period"] == pytest.approx(2 * 2 * np.pi / met, rel=0.01)
    assert summary["roll_amplitude"] > 10
    assert abs(result["yaw"]).max() < 3
    held = hw.summarise(hw.simulate(moored(sea=case.sea, run__speed=speed, run__initial_heel=1)))
    assert summary["roll_amplitude"] == pytest.approx(held["roll_amplitude"], rel=0.05)


@pytest.mark.filterwarnings("ignore:.*springs", "ignore:.*no manoeuvring forces")
@pytest.mark.parametrize("sea", [regular(0.1, 250, 30), regular(0.1, 600, -90), irregular(0.5, 135)])
def test_motions_at_wave_frequencies_are_those_of_the_moored_ship(sea):
    held, running = hw.simulate(without_hull_forces(sea=sea)), hw.simulate(free(sea=sea).updated(MASSES))
    for name in hw.MOTIONS[1:]:
        assert oscillation(running, name).std() == pytest.approx(oscillation(held, name).std(), rel=0.03), (
            name
        )


@pytest.mark.filterwarnings("ignore:.*springs", "ignore:.*no manoeuvring forces")
def test_the_hulls_model_and_the_autopilot_leave_the_lateral_transfer_functions_alone():
    sea = regular(0, 200, 60)  # in a higher wave, surge reaches the other motions through the rudder
    cases = without_hull_forces(sea=sea), free(sea=sea, run__mode="moored").updated(MASSES)
    bare, fitted = (hw.rao(case, [0.8, 1.5, 3])["amplitude"].values for case in cases)
    assert fitted[:, 1::2] == pytest.approx(bare[:, 1::2], rel=1e-6)
    assert fitted == pytest.approx(bare, rel=0.005)


@pytest.mark.filterwarnings("ignore:No water flows")
@pytest.mark.parametrize("speed", [0, 8])
def test_roll_keeps_its_given_period_and_damping(speed):
    result = hw.simulate(free(run__speed=speed, run__initial_roll_rate=1, run__duration=130).updated(MASSES))
    times, peaks = turning_points(result["time"].values, result["p"].values)
    swings = np.abs(np.diff(peaks))
    assert (times[10] - times[2]) / 4 == pytest.approx(20 / np.sqrt(1 - 0.046**2), rel=0.005)
    assert np.log(swings[1] / swings[9]) / (8 * np.pi) == pytest.approx(0.046, abs=0.002)


def test_a_steady_turn_heels_the_ship_outward_by_the_moment_about_half_draught():
    end = hw.simulate(free(forces__turn="turning_circle", run__duration=500)).isel(time=-1)
    # Hull and rudder, both near half draught, supply the centripetal force.
    heel = end["u"] * end["r"] * (12 - 6.1 / 2) / (hw.GRAVITY * 1.5)
    assert end["r"] < 0
    assert end["roll"].item() == pytest.approx(heel.item(), rel=0.08)


def test_in_a_turning_circle_stage_one_follows_the_heading_and_the_circles_drift_with_the_waves():
    case = hw.load_case(EXAMPLES / "ropax_turning_circle.toml").updated({"sea.amplitude": 1})
    result, direct = hw.simulate(case), hw.simulate(case.updated({"run.method": "direct"}))
    for name in "heave", "pitch":
        assert (result[name] - result[f"{name}_linear"]).std() < 0.25 * result[name].std()
        assert oscillation(result, name).std() == pytest.approx(oscillation(direct, name).std(), rel=0.02)
    assert hw.summarise(result)["figures"] == pytest.approx(hw.summarise(direct)["figures"], rel=0.01)
    turning = result.sel(time=slice(200, None))
    first, second = np.interp([270, 630], -turning["yaw"], turning["x"])
    assert second < first - 5


def test_the_autopilot_holds_its_order_between_samples_and_takes_the_short_way_round():
    result = hw.simulate(free(forces__pilot__yaw=350, forces__pilot__sample_period=2))
    changes = result["time"].values[1:][np.diff(result["pilot_rudder_order"].values) != 0]
    assert len(changes) > 100
    assert changes % 2 == pytest.approx(0)
    assert result["yaw"][-1] == pytest.approx(-10, abs=0.1)
    assert result["yaw"].min() > -13


def test_a_ship_that_starts_from_rest_gathers_way_and_is_steered():
    cruising = hw.simulate(free(run__duration=1))["screws_revolutions"].values[0]
    case = free(run__speed=0, run__duration=2000, forces__screws__revolutions=cruising, forces__pilot__yaw=20)
    end = hw.simulate(case).isel(time=-1)
    assert (end["u"].item(), end["yaw"].item()) == pytest.approx((8, 20), rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"forces__screws": None}, "nothing to propel it"),
        ({"forces__pilot": None}, "nothing to steer it"),
        ({"forces__hull": None}, "a rudder and no manoeuvring forces"),
        ({"run__mode": "moored"}, "propeller does not set the speed"),
        ({"run__speed": 0}, "No water flows past the rudder"),
        ({"forces__screws__revolutions": 110}, "not per minute"),
        ({"forces__rudder__area": 0.05}, "rudder area"),
        ({"forces__hull__y_v": -0.3}, "y_r, y_vvv.* are estimated"),
    ],
)
def test_a_set_up_that_would_mislead_is_warned_of(changes, message):
    with pytest.warns(hw.HullwaveWarning, match=message):
        hw.simulate(free(run__duration=1, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"forces__drag": None}, "no model gives a resistance"),
        ({"forces__hull__r_0": 0.015}, "both supply the calm-water resistance"),
        ({"forces__rudder": None}, "no rudder to steer with"),
        ({"forces__turn": "turning_circle", "run__mode": "moored"}, "it is held on its course"),
        ({"forces__turn": {"model": "zigzag", "angle": 40}}, "max_angle"),
        ({"forces__turn": "turning_circle", "forces__zigzag": "zigzag"}, "both supply"),
        ({"forces__hull__y_v": 0.3}, "y_v must be negative"),
        ({"forces__screws__kt": [-0.1, -0.3, 0.4]}, "from the constant upward"),
        ({"forces__screws__c_1": 2}, "go together"),
    ],
)
def test_a_set_up_that_cannot_work_is_refused(changes, message):
    with pytest.raises(hw.InputError, match=message):
        hw.simulate(free(**changes))
