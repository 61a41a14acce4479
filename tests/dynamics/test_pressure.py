import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from reference.ships import bundled, regular
from reference.twins import pressure_error, pressure_load, wave_terms

IRREGULAR = {"model": "bretschneider", "hs": 7, "tz": 10.5, "heading": 140, "seed": 3}


def test_a_regular_wave_gives_the_direct_sum_to_single_precision():
    # The waves are sampled at a trial pose, whose error goes as the cube of the step: 1e-4 at the default.
    run = {"duration": 200, "speed": 8, "time_step": 0.05}
    assert pressure_error(hw.simulate(bundled("c11", sea=regular(3, 220, 130), run=run))).max() < 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("speed", [0, 11])
def test_carriers_and_grid_give_the_direct_sum_within_half_a_percent(speed):
    result = hw.simulate(bundled("c11", sea=IRREGULAR, run={"duration": 400, "speed": speed}))
    assert pressure_error(result, shortest_wave=262 / 16).max() < 0.005
    assert pressure_error(result, as_vectors=True).max() < 0.005


def test_several_directions_give_the_direct_sum_within_half_a_percent():
    generator = np.random.default_rng(1)
    frequency, direction = np.linspace(0.35, 0.95, 90), np.radians(np.tile([100, 170, 215], 30))
    waves = hw.Waves(frequency, 0.25, generator.uniform(0, 2 * np.pi, 90), direction)
    result = hw.simulate(bundled("c11", run={"duration": 300, "speed": 6}), waves=waves)
    assert pressure_error(result).max() < 0.005


def test_the_recorded_elevation_is_the_sum_of_all_components_at_g():
    result = hw.simulate(bundled("c11", sea=IRREGULAR, run={"duration": 400, "speed": 11}))
    late = result.sel(time=slice(result.attrs["ramp"], None))
    direct = wave_terms(result, late["time"].values, late["x"].values, late["y"].values)[0].sum(axis=1)
    assert np.abs(late["wave_elevation"].values - direct).max() < 2e-3 * direct.std()


def test_clipping_holds_through_a_whole_capsize():
    run = {"duration": 60, "initial_heel": 30, "initial_roll_rate": 25, "capsize_angle": 400, "ramp": 0}
    result = hw.simulate(bundled("ropax", 0.01, sea=regular(1.5, 120, 110), run=run))
    assert result["roll"].max() > 180
    # The waves were sampled at the last trial pose, which in so fast a roll is a little off the recorded one.
    assert pressure_error(result, samples=40).max() < 1e-3


@settings(max_examples=8)
@given(st.floats(-170, 170))
def test_a_heeled_ship_starts_with_its_weight_carried(heel):
    run = {"duration": 0.1, "initial_heel": heel, "capsize_angle": 180}
    result = hw.simulate(bundled("ropax", run=run))
    weight = hw.GRAVITY * result.encoding["setup"]["mass"].item()
    loads = result["force"].isel(time=0)
    assert np.abs(loads.sel(model=["pressure", "gravity"]).sum("model")[:3]).max() < 1e-5 * weight
    np.testing.assert_allclose(loads.sel(model="pressure"), pressure_load(result, 0), atol=1e-4 * weight)


def test_an_upright_ship_in_an_irregular_head_sea_has_no_side_load_at_all():
    sea = {"model": "jonswap", "hs": 7, "tp": 12}
    with pytest.warns(hw.HullwaveWarning, match="initial_heel"):
        result = hw.simulate(bundled("c11", sea=sea, run={"duration": 200}))
    assert not result["force"].sel(model="pressure", component=["sway", "roll", "yaw"]).any()
    assert result["pitch"].std() > 0.3


@pytest.mark.parametrize("hull", ["c11", "ropax"])
def test_a_roll_of_a_millionth_of_a_radian_is_not_lost_in_rounding(hull):
    case = bundled(hull, run={"duration": 10})
    ship, state = hw.ship_of(case), hw.Simulator(case).state
    roll = np.linspace(-1e-6, 1e-6, 41)
    moment = np.array([hw.pressure_load(state._replace(roll=each)).roll for each in roll])
    slope = moment @ roll / (roll @ roll)
    assert slope == pytest.approx(-ship.mass * hw.GRAVITY * ship.gm, rel=0.02)
    # Single precision rounds a head of a metre, on a strip of a metre along each side, with a lever of the draught.
    rounding = 2**-24 * ship.density * hw.GRAVITY * 2 * ship.lpp * ship.draught
    assert np.std(moment - slope * roll) < rounding / 2
