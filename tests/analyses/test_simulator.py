"""Stepping, setting, saving and continuing. The reference is always the run that nobody interrupted."""

import pickle
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from plugin_cases import calm, in_both_forms, load_of, write
from reference.ships import bundled, regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
TESTS = Path(__file__).parents[1]
FREE = TESTS.parent / "examples" / "ropax_free_running.toml"
KEEPER = {"plugins": [str(TESTS / "stateful_models.py")], "forces.own.model": "keeper"}
SEA = {"model": "jonswap", "hs": 4, "tp": 9, "heading": 140, "seed": 3}
DRIFT = {"forces.drift": "added_resistance", "hydrodynamics": "strip_theory"}
CASES = {
    # She alters course and loses speed, so stage 1's tables and the drift are solved on the way.
    "free": KEEPER | {"sea": SEA, "run.duration": 90, "run.output_every": 3, "forces.autopilot.yaw": 25},
    "drift": DRIFT | {"run.duration": 150, "run.ramp": 20},
    "all": KEEPER
    | {"sea": SEA | {"spreading": 40}, "run.duration": 90, "forces.autopilot.yaw": 4}
    | DRIFT
    | {"initial": {"roll": 12, "after_ramp": True}},
}
EACH = ["free", "drift", pytest.param("all", marks=pytest.mark.slow)]


@cache
def whole(name):
    case = hw.load_case(FREE, CASES[name])
    return case, hw.simulate(case)


def assert_same_record(found, expected):
    assert set(found.variables) == set(expected.variables)
    for name in expected.variables:
        np.testing.assert_array_equal(found[name].values, expected[name].values, err_msg=str(name))
    assert found.attrs["status"] == expected.attrs["status"]


@pytest.mark.slow
@pytest.mark.parametrize("name", EACH)
def test_single_steps_with_detours_give_the_record_to_the_last_bit(name):
    case, expected = whole(name)
    sim, count = hw.Simulator(case), 0
    while sim.status == "incomplete":
        hw.wetted_hull(sim.state._replace(roll=0.3))
        if (count := count + 1) % 97 == 1:
            saved = sim.snapshot()
            sim.vector = sim.vector + 0.02
            sim["rudder_rudder_order"] = -0.5
            sim.step(70)
            sim.restore(saved)
        sim.step()
    assert_same_record(sim.result(), expected)


@pytest.mark.slow
@settings(max_examples=3)
@given(st.integers(0, 280))
def test_a_pickled_snapshot_goes_on_in_another_simulator(steps):
    case, expected = whole("free")
    first, second = hw.Simulator(case), hw.Simulator(case)
    first.step(steps)
    saved = pickle.loads(pickle.dumps(first.snapshot()))
    for sim in second, second, first:
        sim.restore(saved)
        assert sim.state[:22] == first.state[:22] or first.status == "completed"
        sim.step(10_000)
        assert_same_record(sim.result(), expected)


@pytest.mark.slow
def test_a_snapshot_goes_on_in_a_new_process(tmp_path):
    case, expected = whole("all")
    sim = hw.Simulator(case)
    sim.step(301)
    (tmp_path / "saved").write_bytes(pickle.dumps(sim.snapshot()))
    script = f"""
        import pickle, hullwave as hw
        sim = hw.Simulator(hw.load_case({str(FREE)!r}, {CASES["all"]!r}))
        sim.restore(pickle.load(open("saved", "rb")))
        sim.step(10_000)
        hw.save_result(sim.result(), "on.nc")
    """
    subprocess.run([sys.executable, write(tmp_path / "on.py", script)], cwd=tmp_path, check=True)
    assert_same_record(hw.open_result(tmp_path / "on.nc"), expected)


@pytest.mark.slow
@pytest.mark.parametrize("name", EACH)
def test_a_stored_result_goes_on_to_the_whole_record(name, tmp_path):
    case, expected = whole(name)
    early = hw.simulate(case, tmp_path / "a.nc", until=10.1)
    assert (
        early.attrs["status"] == "incomplete" and 10.1 <= early["time"][-1] < 10.1 + early.attrs["time_step"]
    )
    middle = hw.simulate(case, continue_from=tmp_path / "a.nc", until=77)
    assert_same_record(hw.simulate(case, tmp_path / "b.nc", continue_from=middle), expected)


def test_the_command_stops_early_and_goes_on_without_touching_its_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = TESTS.parent / "examples" / "ropax_forced_roll.toml"
    assert run_command("run", case, "--until", 50, "--json").json["status"] == "incomplete"
    first = tmp_path / "ropax_forced_roll.nc"
    before = first.read_bytes()
    assert run_command("run", case, "--continue-from", first, "-o", first).code == 2
    assert run_command("run", case, "--continue-from", first, "--json").json["status"] == "completed"
    found, expected = hw.open_result("ropax_forced_roll_continued.nc"), hw.simulate(hw.load_case(case))
    np.testing.assert_array_equal(found["force"], expected["force"])
    np.testing.assert_allclose(found["force_quadrature"], expected["force_quadrature"], rtol=1e-9, atol=1e-3)
    assert first.read_bytes() == before


def test_a_finished_run_goes_on_for_as_long_as_its_sea_does_not_repeat():
    case = bundled("ropax", sea=regular(1, 150, 120), run={"duration": 60})
    longer = case.updated({"run.duration": 100})
    assert_same_record(hw.simulate(longer, continue_from=(short := hw.simulate(case))), hw.simulate(longer))
    with pytest.raises(hw.InputError, match="already reaches t = 60 s"):
        hw.simulate(case, continue_from=short)
    with pytest.raises(hw.InputError, match=r"differs in sea\.amplitude"):
        hw.simulate(longer.updated({"sea.amplitude": 2}), continue_from=short)

    case = case.updated({"sea": SEA | {"components": 200}})
    short = hw.simulate(case)
    # Evenly spaced frequencies repeat after 2π over their step.
    repeat = 2 * np.pi / np.diff(short.encoding["setup"]["wave_frequency"]).min()
    assert hw.simulate(case.updated({"run.duration": 0.95 * repeat}), continue_from=short)["time"][-1] > 60
    with pytest.raises(hw.InputError, match="starts to repeat"):
        hw.simulate(case.updated({"run.duration": 1.01 * repeat}), continue_from=short)


def test_what_cannot_go_on_says_why():
    released = hw.open_result(TESTS / "compatibility/files/simulation_v1.nc")
    with pytest.raises(hw.InputError, match="holds no final state"):
        hw.simulate(calm(), continue_from=released)
    case = calm(None, 20, {"initial_roll_rate": 20, "capsize_angle": 10})
    with pytest.raises(hw.InputError, match="capsized at"):
        hw.simulate(case, continue_from=hw.simulate(case))
    with pytest.raises(hw.InputError, match="until = 30 s must lie between"):
        hw.simulate(case, until=30)
    with pytest.raises(hw.InputError, match=r"another case.*run\.capsize_angle"):
        hw.Simulator(calm(None, 20, {"initial_roll_rate": 20})).restore(hw.Simulator(case).snapshot())


class Reads:
    def __init__(self, setup):
        self.moments, self.moment = (1e5 * n for n in range(10**6)), 0.0

    def sample(self, state):
        self.moment = next(self.moments)

    def load(self, state):
        return hw.Wrench(roll=self.moment)


class ReadsAndSaves(Reads):
    def save_state(self):
        return {"moment": self.moment}

    def restore_state(self, saved):
        self.moment = saved["moment"]
        self.moments = (1e5 * n for n in range(round(self.moment / 1e5) + 1, 10**6))


def test_a_state_that_cannot_be_saved_is_refused_unless_the_model_saves_it():
    case = calm({"f": Reads})
    with pytest.raises(hw.InputError, match=r"\[forces.f\].*generator.*save_state"):
        hw.Simulator(case).snapshot()
    with pytest.raises(hw.InputError, match=r"cannot be continued.*generator"):
        hw.simulate(case, continue_from=hw.simulate(case, until=2))
    saving = calm({"f": ReadsAndSaves})
    assert_same_record(hw.simulate(saving, continue_from=hw.simulate(saving, until=2)), hw.simulate(case))


class Push:
    inputs = ("moment",)

    def __init__(self, setup):
        self.states, self.work = {"work": "J"}, 0.0

    def load(self, state):
        self.d_work = self.moment * state.p
        return hw.Wrench(roll=self.moment)


class Switch:
    def __init__(self, setup):
        self.outputs, self.moment = {"moment": "N m"}, 0.0

    def sample(self, state):
        self.moment = 2e6 if state.t >= 2 else 1e6

    def load(self, state):
        return hw.Wrench()


@pytest.mark.parametrize("form", in_both_forms(Push))
def test_an_input_that_is_set_acts_at_once_and_is_held_as_a_controllers_output_would_be(form):
    sea = {"sea": regular(1, 150, 120)}
    expected, sim = (
        hw.simulate(calm({"push": form, "switch": Switch}, **sea)),
        hw.Simulator(calm({"push": form}, **sea)),
    )
    sim["push_moment"] = 1e6
    sim.step(16)
    sim["push_moment"] = 2e6
    assert sim["force.push.roll"] == sim["push_moment"] == 2e6 and sim.state.t == 2
    sim.step(24)
    for name in "roll", "push_work":
        np.testing.assert_array_equal(sim.result()[name], expected[name])
    np.testing.assert_array_equal(load_of(sim.result(), "push"), load_of(expected, "push"))

    sim = hw.Simulator(calm({"push": form, "switch": Switch}))
    sim["push_moment"], sim["push_work"] = 0.0, 5.0
    sim.step(30)
    assert sim.state.roll == 0 and sim.vector[sim.vector_names.index("push_work")] == 5


def test_an_assigned_vector_alone_decides_what_follows():
    case = bundled("c11", sea=SEA, run={"speed": 6, "duration": 100})
    first, second = hw.Simulator(case), hw.Simulator(case.updated({"initial": {"roll": 20, "yaw": 6}}))
    for sim in first, second:
        sim.step(51)
    first.vector = second.vector = second.vector
    assert first.state[:22] == second.state[:22] and len(first.vector) == len(set(first.vector_names))
    for sim in first, second:
        sim.step(100)
    np.testing.assert_array_equal(first.vector, second.vector)


def test_misuse_is_named():
    sim = hw.Simulator(calm({"push": Push, "switch": Switch}))
    for misuse, words in (
        (lambda: sim["push_momen"], "Did you mean 'push_moment'"),
        (lambda: sim["roll"], "is in `state`"),
        (lambda: sim.__setitem__("switch_moment", 1), "Only an input or a state"),
        (lambda: sim.__setitem__("push_moment", np.nan), "one finite number"),
        (lambda: setattr(sim, "vector", [0, 1]), "numbers of shape"),
        (lambda: sim.step(0.5), "whole number"),
        (lambda: (sim.step(1000), sim.step()), "ended as 'completed', at t = 5 s"),
    ):
        with pytest.raises(hw.InputError, match=words):
            misuse()


def test_a_snapshot_brings_a_failed_run_back():
    sim = hw.Simulator(calm({"push": Push}))
    saved = sim.snapshot()
    sim["push_moment"] = 1e18
    with pytest.raises(hw.ComputationError, match="diverged"):
        sim.step(20)
    sim.restore(saved)
    sim.step(40)
    assert_same_record(sim.result(), hw.simulate(calm({"push": Push})))


@pytest.mark.slow
def test_a_state_that_is_sent_to_another_process_is_refused_there_by_name(tmp_path):
    sea = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 150}
    simulator = hw.Simulator(bundled("ropax", sea=sea, run={"duration": 10}))
    (tmp_path / "state").write_bytes(pickle.dumps(simulator.state._replace(z=1.0)))
    code = "import pickle, hullwave as hw; hw.pressure_load(pickle.load(open('state', 'rb')))"
    said = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert "from another process" in said.stderr
