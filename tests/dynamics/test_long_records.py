"""A long record's components go through stand-ins, and must still be the sea that was drawn."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.dynamics import local_sea, stand_ins
from hullwave.dynamics.carriers import make_shares, own_carriers
from hullwave.dynamics.run import Run
from hullwave.dynamics.stand_ins import Reach, StandIns, condensed
from reference.ships import bundled

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
CARRIERS_ERROR = 0.003  # at the far corner of a window


def terms(waves, t, x, y):
    along = x * np.cos(waves.direction) + y * np.sin(waves.direction)
    return np.exp(1j * (waves.frequency * t - waves.wave_number * along))


def elevation(waves, t, x, y):
    return (waves.amplitude * np.exp(1j * waves.phase)) @ terms(waves, t, x, y)


def random_waves(seed, count, depth):
    random = np.random.default_rng(seed)
    frequency = np.r_[random.uniform(0.4, 1.0, count), random.uniform(1, 3, 20), [0.7] * 9]
    values = random.random((3, len(frequency)))
    return hw.Waves(
        frequency, values[0], 7 * values[1], np.floor(2 * values[2]) + 1, depth=depth, focus=(9, 99)
    )


@given(st.integers(0, 99), st.sampled_from([0, 50, 3000]), st.sampled_from([8, math.inf]), st.floats(0, 7))
def test_each_component_is_made_of_its_band_at_the_edge_of_the_reach(seed, count, depth, bearing):
    waves, reach = random_waves(seed, count, depth), Reach(40, 300)
    few, first, weights = condensed(waves, reach)
    place = -reach.seconds, reach.metres * math.cos(bearing), reach.metres * math.sin(bearing)
    own = np.r_[terms(few, *place), np.zeros(6)][first[:, None] + np.arange(weights.shape[1])]
    # Six of Chebyshev's nodes err by at most θ⁶ / (16 · 6!), with θ half the band's 1.8 rad, if phase is linear.
    assert np.abs((weights * own).sum(axis=1) - terms(waves, *place)).max() < 2 * 0.9**6 / (16 * 720)
    assert len(few) <= min(len(waves), 500)
    assert few.variance == pytest.approx(waves.variance)
    assert (few.depth, few.significant_height) == (depth, 99)
    assert (few.frequency.min(), few.frequency.max()) == (waves.frequency.min(), waves.frequency.max())


@given(st.floats(0, 1e6), st.floats(-1e5, 1e5), st.floats(-1e5, 1e5), st.sampled_from([0.0, 12.0]))
def test_stand_ins_give_the_sea_wherever_the_ship_has_gone(t, x, y, speed):
    waves, window = random_waves(1, 8000, math.inf), Reach(9, 200)
    made = StandIns(waves, (waves.frequency * 50).astype(int), window, np.r_[speed, 0.0], 150)
    assert len(made.waves) < len(waves) / 4
    made.followers = [shares := make_shares(made.waves, *own_carriers(made.waves))]
    made.bring_to(t, x, y)
    few = made.waves.select(shares.order)
    few = hw.Waves(
        few.frequency, shares.amplitudes[0, : len(few)], 2 * np.pi * shares.waves[3], few.direction
    )
    corner = t + window.seconds, x - 0.6 * window.metres, y - 0.8 * window.metres
    assert abs(elevation(few, *corner) - elevation(waves, *corner)) < 3e-4 * np.linalg.norm(waves.amplitude)


def long_case(hull="ropax", **sea):
    sea = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 150, "seed": 2} | sea
    return bundled(hull, sea=sea, run={"speed": 8, "duration": 108_000, "ramp": 30})


def turning(state):
    return hw.Wrench(yaw=-3e9 * (state.r - 0.02))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hull", "changes"),
    [
        ("ropax", {}),
        ("c11", {"sea.tp": 6, "sea.spreading": 2, "run.duration": 7200}),
        ("ropax", {"water.depth": 20, "water.wave_theory": "second_order", "sea.hs": 2}),
        ("ropax", {"run.mode": "free_running", "forces.turning": turning}),
    ],
)
def test_a_run_is_as_it_would_be_with_every_component_in_every_window(hull, changes, monkeypatch):
    case = long_case(hull).updated(changes)
    result = hw.simulate(case, until=500)
    monkeypatch.setattr(stand_ins, "_WINDOWS", ())
    monkeypatch.setattr(local_sea, "condensed", own_places)
    plain = hw.simulate(case, until=500)
    for name in "wave_elevation", "heave", "pitch", "roll", "roll_linear":
        assert np.abs(result[name] - plain[name]).max() < CARRIERS_ERROR * plain[name].std()
    assert not result["heave"].equals(plain["heave"])


def own_places(waves, reach):
    return waves, *own_carriers(waves)[1:]


def test_the_recorded_elevation_is_the_sum_of_the_components_and_a_restored_run_repeats_itself():
    case = long_case(tp=5.5, hs=1).updated({"run.duration": 20_000})
    simulator, waves = hw.Simulator(case), prepare(case).waves
    simulator.step(round(70 / simulator.time_step))
    saved = simulator.snapshot()
    simulator.step(round(330 / simulator.time_step))
    result = simulator.result()
    late = result.isel(time=slice(-1, 400, -97))
    places = zip(*(late[name].values for name in ("time", "x", "y")), strict=True)
    direct = [elevation(waves, *place).real for place in places]
    assert np.abs(late["wave_elevation"] - direct).max() < CARRIERS_ERROR * math.sqrt(waves.variance)
    simulator.restore(saved)
    simulator.step(round(330 / simulator.time_step))
    assert simulator.result().equals(result)


def test_a_redrawn_sea_is_that_of_a_new_run():
    case = long_case().updated({"run.duration": 20_000})
    run, other = Run(prepare(case)), prepare(case.updated({"sea.seed": 3}))
    start = run.save()
    list(run.advance(100))
    run.redraw(other.waves.amplitude, other.waves.phase)
    run.restore(start)
    fresh = Run(other)
    for each in run, fresh:
        list(each.advance(300))
    assert np.array_equal(run.row, fresh.row)


@pytest.mark.slow
def test_a_state_that_was_saved_with_every_short_wave_goes_on(monkeypatch):
    def probe(state):
        return hw.Wrench(heave=1e5 * hw.wave_at(state, 30.0, 5.0, 0.0).elevation)

    case = long_case(tp=5.5, hs=1).updated({"run.duration": 20_000, "forces.probe": probe})
    run = Run(prepare(case))
    monkeypatch.setattr(local_sea, "condensed", own_places)
    earlier = Run(prepare(case))
    list(earlier.advance(400))
    saved = earlier.save()
    assert saved.arrays["all_waves"].size > run.save().arrays["all_waves"].size
    assert run.fits(saved)
    run.restore(saved)
    for each in run, earlier:
        list(each.advance(600))
    np.testing.assert_allclose(run.vector[:6], earlier.vector[:6], atol=1e-4)
