import json

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from plugin_cases import blocks, calm, write

SEA = {"model": "bretschneider", "hs": 2, "tz": 8, "heading": 120, "seed": 4}
MODELS = """
    import hullwave as hw

    @hw.force("linear")
    def linear(state, b1: float): return hw.Wrench(roll=-b1 * state.p)

    @hw.force("cubic")
    def cubic(state, b3: float = 1e9): return hw.Wrench(roll=-b3 * state.p**3)

    @hw.force("fragile")
    def fragile(state): return hw.Wrench(roll=0 / (5 - state.t))
"""
CASE = """
    plugins = ["models.py"]
    hull.builtin = "ropax"
    run = {duration = 40, initial_heel = 5, time_step = 0.25}
    forces.damping = {model = "linear", b1 = 1e8, b3 = 2e10}
"""


@pytest.fixture
def case_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "models.py", MODELS)
    return write(tmp_path / "case.toml", CASE)


def test_each_variant_is_its_own_run_less_the_keys_of_the_others(case_file):
    outcome = run_command("compare", case_file, "--vary", "forces.damping.model=linear,cubic,none", "--json")
    assert "linear: leaving out b3" in outcome.err and "cubic: leaving out b1" in outcome.err
    variants, stored = outcome.json["variants"], hw.open_result(outcome.json["output"])
    assert [variant["name"] for variant in variants] == ["linear", "cubic", "no damping"]
    assert all("leaving out" in warning for warning in outcome.json["warnings"])
    assert (case_file.parent / outcome.json["plot"]).stat().st_size and outcome.json["same_waves"]
    for variant, table in zip(
        variants, [{"model": "linear", "b1": 1e8}, {"model": "cubic", "b3": 2e10}, None], strict=True
    ):
        alone = hw.simulate(hw.load_case(case_file, {"forces.damping": table}))
        assert (stored["roll"].sel(variant=variant["name"]).values == alone["roll"].values).all()
        assert variant["roll_amplitude"] == hw.summarise(alone)["roll_amplitude"]
        assert variant["roll_std"] == pytest.approx(alone["roll"].std().item())
    assert "damping" not in variants[2]["mean_power"] and variants[0]["mean_power"]["damping"] < 0


def test_variants_meet_the_same_waves_whatever_their_speed_duration_or_step():
    case = calm(None, 60, {"free": []}, sea=SEA)
    varied = {"run.speed": np.array([0, 8]), "run.duration": [30, 900], "run.time_step": [0.25]}
    comparison = hw.compare(case.updated({"forces.pressure": "linear_pressure"}), varied)
    assert (
        comparison.attrs["same_waves"] and comparison["variant"][1] == "speed=0, duration=900, time_step=0.25"
    )
    short, long = comparison["wave_elevation"].values[:2]
    assert short[:121] == pytest.approx(long[:121], abs=1e-3) and np.isnan(short[121:]).all()
    assert len(prepare(case).waves) < len(prepare(case.updated({"run.duration": 900, "run.speed": 8})).waves)

    coarse, fine = hw.compare(case, {"run.time_step": [0.3, 0.125]})["wave_elevation"].values
    assert coarse == pytest.approx(fine, abs=0.01)


def test_a_varied_sea_is_each_variants_own():
    comparison = hw.compare(calm(None, 30, {"free": []}, sea=SEA), {"sea.hs": [1, 2]})
    low, high = comparison["wave_elevation"].values
    assert high == pytest.approx(2 * low, abs=1e-5) and not comparison.attrs["same_waves"]
    with pytest.warns(hw.HullwaveWarning, match="calm: leaving out hs, tz, seed"):
        seas = hw.compare(calm(sea=SEA), {"sea.model": ["calm", "jonswap"]})
    assert abs(seas["wave_elevation"]).max("time").values.astype(bool).tolist() == [False, True]


def test_a_failed_variant_is_kept_and_the_others_finish(case_file):
    arguments = "--vary", "forces.damping.model=fragile,cubic", "-o", "both.nc"
    outcome = run_command("compare", case_file, *arguments)
    assert outcome.code == 1 and "fragile: [forces.damping] (fragile) raised at t = 5 s" in outcome.err
    stored = hw.open_result("both.nc")
    assert stored["status"].values.tolist() == ["failed", "completed"] and "failed" in outcome.out
    assert stored["duration"].values.tolist() == [4.75, 40]


def test_cases_and_results_are_compared_by_their_names(case_file):
    case = hw.load_case(case_file, {"forces.damping.b3": None})
    hw.save_result(hw.simulate(case), "earlier.nc")
    comparison = hw.compare(["earlier.nc", case])
    assert (
        comparison["variant"].values.tolist() == ["earlier", "variant 2"] and comparison.attrs["same_waves"]
    )
    assert (comparison["force"][0] == comparison["force"][1]).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--vary forces.damping.model=linear,cubic --set forces.damping.b2=1", "unknown key 'b2'"),
        ("--vary forces.damping.model=linear,cubbic", "Did you mean 'cubic'"),
        ("--vary run.speed=0,-1", "speed=-1: run.speed"),
        ("--vary run.free=[roll,heave],[rol]", "'rol' is not a motion"),
        ("--vary run.speed", "table.key=a,b"),
        ("--vary run.speed=1,,2", "empty value"),
        ("--vary run.speed=1,2 --vary run.speed=3", "varied twice"),
        ("", "two variants or more"),
        ("missing.nc", "no result file"),
        ("case.toml", "given twice"),
    ],
)
def test_bad_input_is_refused_before_any_run(case_file, arguments, words):
    outcome = run_command("compare", case_file, *arguments.split())
    assert outcome.code == 2 and words in outcome.err
    assert not list(case_file.parent.glob("*.nc"))


def test_the_manuals_example_gives_powers_that_sum_to_the_change_of_kinetic_energy():
    manual = {}
    exec("\n".join(blocks("comparing.md", "python")), manual)
    result, budget = manual["result"], manual["budget"]
    assert (manual["roll"].values == result["roll"].values).all()
    velocity = np.array([result[name].values[-1] for name in "uvwpqr"]) * np.repeat([1, np.pi / 180], 3)
    energy = prepare(manual["case"]).ship.inertia @ velocity**2 / 2
    work = budget["mean_power"].values * result["time"].values[-1]
    assert work.sum() == pytest.approx(energy, abs=0.005 * abs(work).max())


def test_a_linear_damper_takes_half_b_times_the_squared_rate():
    damper = {"model": lambda state: hw.Wrench(roll=-2e8 * state.p)}
    driver = {"model": lambda state: hw.Wrench(roll=1e6 * np.sin(np.pi * state.t / 10))}
    result = hw.simulate(calm({"f": damper, "driver": driver}, 400, {"free": ["roll"]}))
    budget, rate = (
        hw.force_budget(result, start=300).sel(model="f"),
        np.radians(result["p"][-160:].max().item()),
    )
    assert budget["mean_power"].item() == pytest.approx(-2e8 * rate**2 / 2, rel=0.01)
    assert budget["load_std"].sel(component="roll").item() == pytest.approx(2e8 * rate / 2**0.5, rel=0.01)
    with pytest.raises(hw.InputError, match="outside the run"):
        hw.force_budget(result, start=500)


@pytest.mark.parametrize("duration", [300, 303])
def test_gravity_does_no_mean_work_wherever_in_its_cycle_the_run_ends(duration):
    sea = {"model": "regular", "amplitude": 1, "length": 200, "heading": 120}
    case = hw.Case(hull={"builtin": "ropax"}, sea=sea, run={"duration": duration, "free": ["heave", "pitch"]})
    power = hw.force_budget(hw.simulate(case))["mean_power"]
    assert abs(power.sel(model="gravity")) < 0.02 * abs(power.sel(model="radiation"))


def test_run_gives_power_and_cpu_share_and_keeps_timings_out_of_the_file(case_file):
    told = run_command("run", case_file, "--set", "forces.damping.b3=", "--forces", "--json").json
    assert set(told["cpu_share"]) == {"pressure", "radiation", "damping", "the rest"}
    assert sum(told["cpu_share"].values()) == pytest.approx(1) and told["mean_power"]["damping"] < 0
    stored = hw.open_result(told["output"])
    assert "cpu" not in json.dumps([list(stored.variables), list(stored.attrs)])
