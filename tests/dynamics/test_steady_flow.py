"""The ship's own steady wave: she sinks and trims, her GM changes, and nothing is counted twice."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from reference.ships import box, bundled, first_harmonic, free_decay, real_hull, regular, wigley
from reference.under_way import generated, left_of_a_disturbance, steady_state, under_way

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
slow = pytest.mark.slow
ROPAX = hw.Case(hull={"builtin": "ropax"}, loading={"draught": 6.1, "kg": 11.5})
RUNNING = under_way(ROPAX, 0.26, ratio=0.1).updated({"run.steady_flow": True, "run.duration": 150})
PANELS = {"hydrodynamics": {"model": "rankine", "resolution": 0.5}}


def given_wave(level=0.0, sinkage=0.0, pitch=0.0):
    """A user's steady flow: a level rise of the water and an attitude, which grow as the square of the speed."""

    class Given:
        stage_one_term = "steady_flow"

        def steady_state(self, speed):
            share = (speed / 10) ** 2
            return np.array([0.0]), np.array([level * share]), -sinkage * share, pitch * share

        def balance(self, speeds, loads):
            self.speeds, self.loads = speeds, loads

        def load(self, state):
            ahead, lift, moment = (np.interp(state.mean_speed, self.speeds, each) for each in self.loads.T)
            sin, cos = math.sin(state.roll), math.cos(state.roll)
            along, upwards = ahead - lift * state.pitch, lift + ahead * state.pitch
            return hw.Wrench(along, sin * upwards, cos * upwards, 0.0, cos * moment, -sin * moment)

    return {"run.steady_flow": True, "forces.steady_flow": Given}


@settings(max_examples=5)
@given(st.floats(-1, 1), st.floats(-0.5, 0.5))
def test_a_box_in_a_level_wave_has_the_stiffness_of_its_wetted_draught(level, sinkage):
    case = hw.Case(hull={"mesh": box()}, loading={"draught": 8, "kg": 6}, run={"speed": 10, "duration": 1})
    statics = hw.hydrostatics(case.updated(given_wave(level, sinkage))).sel(speed=10)
    wetted = 8 + level + sinkage
    # The moment of the buoyancy about G, over the weight. The rest of the steady load acts at G.
    assert statics["running_gm"].item() == pytest.approx(
        (wetted / 2 + 20**2 / 12 / wetted - 6) * wetted / 8, rel=1e-4
    )
    assert statics["running_sinkage"].item() == pytest.approx(sinkage)


@pytest.mark.parametrize("changes", [{}, {"forces.pressure": "linear_pressure"}, {"run.method": "direct"}])
def test_she_starts_and_stays_at_the_attitude_of_the_panels(changes):
    ship, result = hw.ship_of(ROPAX), hw.simulate(RUNNING.updated(changes))
    state = steady_state(ship, 0.26)[1]
    assert state.heave < -0.001
    np.testing.assert_allclose(
        result["heave"], ship.lpp * state.heave + ship.midships * state.pitch, atol=1e-4
    )
    np.testing.assert_allclose(result["pitch"], math.degrees(state.pitch), atol=1e-4)
    # The calm-water resistance has the wave's, so the springs feel none.
    assert np.abs(result["surge"]).max() < 1e-3


def test_with_pitch_locked_she_sinks_as_far_as_the_same_load_takes_her():
    free = hw.simulate(RUNNING)
    locked = hw.simulate(RUNNING.updated({"run.free": ["heave"]}))
    stiffness = hw.setup_of(RUNNING).stiffness
    expected = free["heave"].values[-1] + stiffness[2, 4] / stiffness[2, 2] * np.radians(
        free["pitch"].values[-1]
    )
    assert locked["heave"].values[[0, -1]] == pytest.approx(expected, rel=0.03)


def test_her_roll_period_follows_the_gm_of_her_running_waterline():
    # The bundled roll period is that at rest, and must not be imposed under way.
    still = bundled("ropax", 0.03, run={"froude": 0.26, "free": ["roll", "heave", "pitch"], "duration": 150})
    running = still.updated({"run.steady_flow": True, "run.initial_heel": 0.5})
    before, result = hw.simulate(still).attrs["natural_roll_period"], hw.simulate(running)
    ratio = hw.setup_of(running).stiffness[3, 3] / hw.setup_of(still).stiffness[3, 3]
    period, damping = free_decay(result)
    observed = hw.simulate(running.updated({"observers.stability": "stability", "run.initial_heel": 0}))
    np.testing.assert_allclose(observed["stability_gm"], ratio * hw.ship_of(still).gm, rtol=0.002)
    assert ratio > 1.2  # the wave wets her flat stern
    assert period == pytest.approx(before / math.sqrt(ratio), rel=0.01)
    assert period == pytest.approx(result.attrs["natural_roll_period"], rel=0.003)
    assert damping == pytest.approx(0.03, rel=0.03)


@pytest.mark.parametrize("stage_one", [{}, pytest.param(PANELS, marks=slow)], ids=["strips", "panels"])
@pytest.mark.parametrize(("heading", "ratio"), [(140, 1.0), (60, 1.5)])
def test_the_remainder_stays_of_second_order(stage_one, heading, ratio):
    def run(amplitude):
        sea = regular(amplitude, 158 * ratio, heading)
        return hw.simulate(RUNNING.updated(stage_one | {"sea": sea, "run.duration": 800}))

    small, large = (run(amplitude).sel(time=slice(500, None)) for amplitude in (0.05, 0.1))
    rao = hw.rao(RUNNING.updated(stage_one | {"sea": regular(0.05, 158 * ratio, heading)}), [ratio]).squeeze()
    for name in "heave", "roll", "pitch":
        first, second = (np.linalg.norm(each[name] - each[f"{name}_linear"]) for each in (small, large))
        assert second / first == pytest.approx(4, rel=0.08), name
        unit = 0.05 * (1 if name == "heave" else 360 / (158 * ratio))
        found = abs(first_harmonic(small, name, rao["encounter_frequency"].item(), 500))
        assert found == pytest.approx(unit * rao["amplitude"].sel(motion=name).item(), rel=0.02), name


@slow
def test_the_panels_heave_and_pitch_already_have_the_running_waterline():
    case = RUNNING.updated(PANELS | {"run.free": ["heave", "pitch"]})
    with_it, without = (hw.rao(case.updated({"run.steady_flow": on}), [0.8, 1.2, 2]) for on in (True, False))
    # What is left is the tilt of the body axes, by 0.0025 rad.
    np.testing.assert_allclose(with_it["amplitude"], without["amplitude"], atol=0.01)


@hw.force("governor", compile=True)
def governor(state, speed: float = 0.0):
    return hw.Wrench(surge=2e6 * (speed - state.u))


def test_the_attitude_follows_a_change_of_speed_and_a_snapshot_holds_it():
    run = {"speed": 5, "mode": "free_running", "free": ["surge", "heave", "pitch"], "duration": 400}
    case = ROPAX.updated({"run": run, "forces.engine": {"model": governor, "speed": 11.3}})
    sim = hw.Simulator(case.updated(given_wave(-0.3, 0.3, 0.002)))
    sim.step(50)
    saved = sim.snapshot()
    sim.step(round(350 / sim.time_step))
    end = sim.state
    assert end.u == pytest.approx(11.3, rel=1e-3)
    assert (end.z, end.pitch) == pytest.approx((-0.3 * 1.13**2, 0.002 * 1.13**2), rel=0.005)
    sim.restore(saved)
    sim.step(round(350 / sim.time_step))
    assert sim.state[:13] == end[:13]


@slow
@pytest.mark.parametrize("case", [ROPAX, wigley(kg=0.12), generated(4)], ids=["ropax", "wigley", "broad"])
def test_every_motion_still_decays_in_calm_water(case):
    for froude in 0.15, 0.4:
        assert left_of_a_disturbance(under_way(case, froude).updated({"run.steady_flow": True})).max() < 0.02


@slow
def test_so_it_does_behind_a_wet_transom(data):
    case = under_way(real_hull(data, "dtmb5415_navaltoolbox.stl"), 0.4)
    assert left_of_a_disturbance(case.updated({"run.steady_flow": True})).max() < 0.02


@slow
def test_the_command_gives_the_attitude_against_speed_and_a_free_ship_has_it(tmp_path):
    (path := tmp_path / "ship.toml").write_text(
        '[hull]\nbuiltin = "ropax"\n[loading]\ndraught = 6.1\nkg = 11.5\n[run]\nfroude = 0.26\nsteady_flow = true\n'
    )
    running = run_command("hydrostatics", path, "--json", "-o", tmp_path / "ship.png").json["running"]
    froude, sinkage = np.array(running["froude"]), np.array(running["sinkage"])
    assert (froude[0], froude[-1]) == pytest.approx((0, 0.4))
    # At low speed the flow is the double body's, whose suction goes as the square of the speed.
    assert sinkage[2] / sinkage[1] == pytest.approx(4, rel=0.1)
    result = hw.simulate(under_way(RUNNING, 0.26, free_running=True).updated({"run.steady_flow": True}))
    assert result["heave"].values[-1] == pytest.approx(np.interp(0.26, froude, running["heave"]), rel=0.03)


def test_a_gm_that_the_speed_takes_away_is_named():
    case = hw.Case(hull={"mesh": box()}, loading={"draught": 5, "kg": 9.1}, run={"speed": 10, "duration": 1})
    with pytest.warns(hw.HullwaveWarning, match=r"steady flow lowers GM from 0\.0667 m to -0\.17 m"):
        hw.simulate(case.updated(given_wave(0.3)))


def test_its_table_needs_the_key_and_the_key_needs_its_table():
    with pytest.raises(hw.InputError, match=r"needs run\.steady_flow = true"):
        hw.simulate(ROPAX.updated({"forces.steady_flow": "steady_flow"}))
    with pytest.raises(hw.InputError, match="Choose another name"):
        hw.simulate(RUNNING.updated({"forces.steady_flow": governor}))
    assert (
        "steady_flow"
        in hw.simulate(ROPAX.updated({"forces.steady_flow": governor, "run.duration": 1}))["model"]
    )
    with pytest.raises(hw.InputError, match=r"steady_flow.*up to a Froude number of 0\.4"):
        hw.simulate(RUNNING.updated({"run.froude": 0.6}))


def test_a_listed_ship_starts_at_the_list_of_her_running_gm():
    case = RUNNING.updated({"loading.tcg": 0.03})
    expected = -math.degrees(0.03 * hw.ship_of(case).mass * hw.GRAVITY / hw.setup_of(case).stiffness[3, 3])
    assert hw.simulate(case)["roll"].values[[0, -1]] == pytest.approx(expected, rel=0.03)
