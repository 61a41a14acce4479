"""The energy of each roll cycle, and the mean forces along the track."""

from functools import cache
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from figure_faults import faults
from hullwave.results import budget as means
from hullwave.results import cycles
from reference.energy import hard_runs
from reference.ships import bundled, regular
from zoo import ZOO, Delayed

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
EXAMPLES = Path(__file__).parents[2] / "examples"
BEAM_SEA = bundled("ropax", sea=regular(1.5, 300, 100), run={"duration": 120})


@cache
def parametric():
    return hw.simulate(hw.load_case(EXAMPLES / "c11_parametric_roll.toml"))


def assert_closes(result, within=0.01):
    budget = hw.force_budget(result)
    assert budget.sizes["cycle"] >= 3
    assert max(abs(budget["closure"]).max(), abs(budget["roll_closure"]).max()) < within


@pytest.mark.parametrize("name", hard_runs())
def test_the_work_in_each_cycle_is_the_gain_in_kinetic_energy(name):
    assert_closes(hw.simulate(hard_runs(120)[name]))


@pytest.mark.parametrize("name", ["states", "delay", "keel", "inertia", "asymmetric"])
def test_it_closes_with_any_plugin(name):
    model, keys, table = ZOO[name]
    assert_closes(hw.simulate(BEAM_SEA.updated({f"forces.{table}": {"model": model, **keys}})))


def test_the_work_of_a_held_moment_is_that_which_the_model_finds_itself():
    class Metered(Delayed):
        states: ClassVar = {"energy": "J"}

        def load(self, state):
            self.d_energy = self.moment * state.p
            return super().load(state)

    result = hw.simulate(BEAM_SEA.updated({"forces.held": Metered, "run.output_every": 3}))
    np.testing.assert_allclose(
        result["work"].sel(model="held", motions="roll"), result["held_energy"], atol=1e-3
    )
    mean = hw.force_budget(result, start=0)["mean_power"].sel(model="held")
    assert mean == pytest.approx(result["held_energy"].values[-1] / result["time"].values[-1])


def test_the_waves_feed_parametric_roll_and_the_damping_drains_it():
    last = hw.force_budget(parametric()).isel(cycle=-1)
    period, work = last["cycle_end"] - last["cycle_start"], last["roll_work"]
    assert period == pytest.approx(2 * parametric().attrs["encounter_period"], rel=0.002)
    assert work.sel(model="pressure") > -0.8 * work.sel(model="damping") > 0


def test_in_forced_roll_a_damper_takes_pi_b_omega_a_squared():
    forced = {"prescribed.roll": {"amplitude": 10, "period": 16}, "run.duration": 100}
    case = bundled("ropax", forces={"damping": {"model": "roll_damping", "b1": 2e7}}).updated(forced)
    last = hw.force_budget(hw.simulate(case)).isel(cycle=-1)
    taken = np.pi * 2e7 * 2 * np.pi / 16 * np.radians(10) ** 2
    assert last["roll_work"].sel(model="damping") == pytest.approx(-taken, rel=1e-3)
    assert last["cycle_amplitude"] == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("lacking", [[], ["work"]])
def test_a_long_record_is_read_in_stretches_and_one_from_an_earlier_version_by_its_rows(lacking, monkeypatch):
    whole = hw.force_budget(parametric())
    for module in cycles, means:
        monkeypatch.setattr(module, "ROWS_AT_ONCE", 51)
    parts = hw.force_budget(parametric().drop_vars(lacking))
    for name in "work", "roll_work", "roll_coupling", "energy_change", "track_force":
        np.testing.assert_allclose(parts[name], whole[name], atol=1e-3 * abs(whole[name]).max().item())


def test_a_force_that_is_missing_from_the_record_is_warned_of():
    with pytest.warns(hw.HullwaveWarning, match="energy budget is out"):
        hw.force_budget(parametric().drop_sel(model="damping"))


def test_the_cycle_that_holds_the_jump_of_a_late_start_is_left_out():
    result = hw.simulate(BEAM_SEA.updated({"initial": {"roll": 15, "after_ramp": True}, "run.duration": 160}))
    budget, ramp = hw.force_budget(result), result.attrs["ramp"]
    assert_closes(result)
    assert (budget["cycle_end"] < ramp).any() and (budget["cycle_start"] > ramp).any()
    assert not ((budget["cycle_start"] < ramp) & (budget["cycle_end"] > ramp)).any()


def test_along_the_track_gravity_is_no_resistance_and_the_forces_balance():
    budget = hw.force_budget(parametric(), start=900 - 8 * 2 * parametric().attrs["encounter_period"])
    along, weight = (
        budget["track_force"].sel(direction="along"),
        9.81 * parametric().encoding["setup"]["mass"],
    )
    assert abs(budget["mean_load"].sel(model="gravity", component="surge")) > 5 * abs(along).max()
    np.testing.assert_allclose(budget["track_force"].sel(model="gravity"), [0, 0, -weight], atol=1e-3)
    assert abs(along.sum()) < 0.05 * abs(along).max()


def test_a_free_ship_has_her_own_track():
    def push(state):
        return hw.Wrench(surge=1e5)

    run = {"mode": "free_running", "speed": 5, "duration": 20, "free": ["surge", "sway"]}
    case = bundled("ropax", run=run, initial={"yaw": 50}).updated({"forces.push": push})
    budget = hw.force_budget(hw.simulate(case))
    np.testing.assert_allclose(budget["track_force"].sel(model="push"), [1e5, 0, 0], atol=100)
    assert budget.sizes["cycle"] == 0 and faults(hw.plot(budget)) == []


def test_the_command_reads_a_result_or_runs_it_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hw.save_result(parametric(), "run.nc")
    told = run_command("force-budget", "run.nc", "--start", "700", "--json").json
    stored = hw.open_result(told["output"])
    assert told["cycles"]["roll_work"]["damping"] == stored["roll_work"].sel(model="damping").values.tolist()
    assert min(told["cycles"]["start"]) > 700 and told["track_force"]["along"]["mooring"] > 0
    assert faults(hw.plot(stored)) == [] and Path(told["plot"]).exists()
    upright = run_command("force-budget", "run.nc", "--set", "run.initial_heel=0", "--json").json
    assert upright["cycles"]["start"] == []
    assert run_command("force-budget", told["output"]).code == 2
