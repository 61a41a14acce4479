"""NewWave, and the most likely wave for a linear response."""

import math

import numpy as np
import pytest

import hullwave as hw
from reference.ships import bundled

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
STATE = {"hs": 4, "tp": 10, "heading": 150}


def focused(free=(), speed=5, **keys):
    run = {"speed": speed, "duration": 200, "time_step": 0.1} | ({} if free is None else {"free": list(free)})
    return bundled("ropax", 0.08, sea={"model": "focused", "time": 150} | STATE | keys, run=run)


@pytest.mark.parametrize("water", [{}, {"depth": 25, "current": 1, "current_heading": 100}])
def test_newwave_is_the_seas_autocorrelation_about_its_crest(water):
    result = hw.simulate(focused(crest=3.5).updated({"water": water})).sel(time=slice(100, None))
    frequency = np.linspace(0.3, 4, 4000)
    ratio = frequency * 10 / (2 * math.pi)
    peaked = 3.3 ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2)
    spectrum, number = (
        ratio**-5 * np.exp(-1.25 * ratio**-4) * peaked,
        hw.wave_number(frequency, water.get("depth", math.inf)),
    )
    met = frequency + number * (
        5 * math.cos(math.radians(30)) + water.get("current", 0) * math.cos(math.radians(50))
    )
    expected = 3.5 * np.cos(np.outer(result["time"] - 150, met)) @ spectrum / spectrum.sum()
    np.testing.assert_allclose(result["wave_elevation"], expected, atol=0.03)


@pytest.mark.parametrize(
    "keys", [{}, {"embedded": True, "seed": 3}, {"embedded": True, "calibrate": False, "spreading": 4}]
)
def test_the_crest_is_at_the_given_place_and_time(keys):
    waves = hw.setup_of(focused(crest=4, x=300, y=-20, **keys)).waves
    along = 300 * np.cos(waves.direction) - 20 * np.sin(waves.direction)
    now = waves.amplitude * np.exp(1j * (waves.frequency * 150 - waves.wave_number * along + waves.phase))
    assert now.real.sum() == pytest.approx(4)
    assert waves.frequency @ now.imag == pytest.approx(0, abs=1e-9)


def test_far_from_an_embedded_crest_the_record_is_the_seeds_own():
    case = focused(crest=4, embedded=True, seed=3)
    plain = case.updated({"sea": None}).updated({"sea": {"model": "jonswap", "seed": 3} | STATE})
    embedded, own = (hw.simulate(each)["wave_elevation"] for each in (case, plain))
    assert embedded.sel(time=150, method="nearest") == pytest.approx(4, abs=0.01)
    assert abs(embedded - own).sel(time=slice(100)).max() < 0.03 * 4 < own.std()


@pytest.mark.parametrize(
    ("response", "value", "keys"),
    [
        ("pitch", 0.2, {}),
        ("bow_acceleration_z", -0.2, {"heading": 110, "embedded": True}),
        pytest.param("roll", 0.05, {"spreading": 4, "heading": 60}, marks=pytest.mark.slow),
        pytest.param("girder_vertical_bending", 2e6, {"index": 1}, marks=pytest.mark.slow),
    ],
)
def test_a_linear_response_peaks_at_its_value(response, value, keys):
    case = focused(None, hs=0.3, response=response, value=value, **keys)
    case = case.updated({"observers.bow": {"model": "point", "position": [70, 5, 12]}})
    if "index" in keys:
        case = case.updated({"observers.girder": {"model": "girder_loads", "x": [-40, 0]}})
    record = hw.simulate(case)[response]
    record = record[:, 1] - record[0, 1] if "index" in keys else record
    near = record.sel(time=slice(148, 152)) / value
    assert near.max() == pytest.approx(1, abs=0.03)
    assert near.idxmax("time") == pytest.approx(150, abs=0.25)


def test_a_tabulated_response_with_a_quarter_lead_is_focused_on_the_waves_front():
    transfer = [[0.01, 2, 90], [20, 2, 90]]
    waves, crest = (
        hw.setup_of(focused(**keys)).waves for keys in ({"transfer": transfer, "value": 6}, {"crest": 3})
    )
    np.testing.assert_allclose(waves.amplitude, crest.amplitude, rtol=1e-6)
    np.testing.assert_allclose(np.exp(1j * (waves.phase - crest.phase)), -1j, atol=1e-6)


@pytest.mark.slow
def test_a_high_lone_crest_is_continued_to_the_last_bit_and_rises_in_second_order():
    case = focused(None, hs=7, tp=13, crest=7.5, heading=180).updated({"water.wave_theory": "second_order"})
    whole, waves = hw.simulate(case), hw.setup_of(case).waves
    np.testing.assert_array_equal(
        hw.simulate(case, continue_from=hw.simulate(case, until=140))["pitch"], whole["pitch"]
    )
    # In deep water, the two kernels add up to half the lower wave number.
    rise = waves.amplitude @ np.minimum.outer(waves.wave_number, waves.wave_number) @ waves.amplitude / 2
    held = hw.simulate(case.updated({"run.free": []}))
    assert held["wave_elevation"].max() - 7.5 == pytest.approx(rise, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "crest or value is missing"),
        ({"crest": 14}, "would break"),
        ({"value": 1, "response": "roll", "heading": 180}, "does not excite"),
        ({"value": 1, "response": "bending"}, "must be one of surge, "),
        ({"crest": 1, "response": "roll"}, "takes a `value`"),
    ],
)
def test_a_focus_that_cannot_be_is_refused(keys, message):
    with pytest.raises(hw.InputError, match=message):
        hw.simulate(focused(None, **keys))


def test_a_focus_within_the_ramp_warns_and_statistics_are_refused():
    with pytest.warns(hw.HullwaveWarning, match="focused at 10 s"):
        hw.simulate(focused(crest=2, time=10), until=1)
    with pytest.raises(hw.InputError, match="has no statistics"):
        hw.seakeeping(focused(None, crest=2))
