"""Choosing methods of added resistance, their warnings, and the command."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave_plugins.added_resistance import maruo
from reference.ships import box

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
EXAMPLES = Path(__file__).parents[2] / "examples"
CASE = hw.Case(
    hull={"builtin": "c11"},
    sea={"model": "regular", "amplitude": 2, "length": 262},
    run={"froude": 0.15},
    hydrodynamics="strip_theory",
)
UNIT = 1025 * hw.GRAVITY * 40**2 / 262


def from_table(folder, text, *arguments, **keys):
    (folder / "tank.csv").write_text(text, encoding="utf-8")
    return hw.resistance(CASE, *arguments, method={"model": "table", "file": folder / "tank.csv"}, **keys)


def barge(length):
    return {"hull": {"mesh": box(length), "panels": 1000}, "loading": {"draught": 6, "gm": 2}}


def warnings_of(result):
    return " ".join(json.loads(result.attrs["warnings"]))


@hw.resistance_method("flat")
def flat(encounter: hw.Encounter, newtons: float = 1e5) -> float:
    return newtons * encounter.amplitude**2


def test_a_users_method_gives_curves_and_the_mean_of_a_spread_sea():
    sea = {"model": "jonswap", "hs": 4, "tp": 10, "seed": 1, "spreading": 4}
    result = hw.resistance(CASE.updated({"sea": sea}), [1, 2], method={"model": flat, "newtons": 3e5})
    assert result["coefficient"].values == pytest.approx(3e5 / UNIT, rel=0.01)
    assert result["mean_resistance"].item() == pytest.approx(3e5 * 4**2 / 8, rel=0.01)


SPREAD = {"model": "jonswap", "hs": 4, "tp": 10, "seed": 1, "spreading": 2, "heading": 160}


@pytest.mark.parametrize("heading", [163, -163, 95])
@pytest.mark.parametrize("spreading", [2, 5000])
def test_the_mean_in_a_spread_sea_is_the_sum_over_its_components(heading, spreading):
    def by_heading(encounter):
        return 1e5 * encounter.frequency * (2 - encounter.direction[0])

    case = CASE.updated({"sea": SPREAD | {"heading": heading, "spreading": spreading}})
    waves = prepare(case).waves
    frequency = np.minimum(waves.frequency, np.sqrt(2 * np.pi * hw.GRAVITY * 16 / 262))
    expected = 1e5 * frequency * (2 - np.cos(waves.direction)) @ waves.amplitude**2
    found = hw.resistance(case, [1], method=by_heading)["mean_parts"].sel(part="waves").item()
    # A chord of 10° is within h²/8 = 0.4 % of a cosine.
    assert found == pytest.approx(expected, rel=0.004)


def test_the_next_record_and_sea_state_reuse_maruos_answers_and_its_warnings(monkeypatch):
    calls, rule = [], maruo.wave_rule
    monkeypatch.setattr(maruo, "wave_rule", lambda *given: calls.append(given) or rule(*given))
    sea = SPREAD | {"spreading": None, "heading": 20}
    case = CASE.updated(
        {"sea": sea, "run.froude": 0.1234, "run.duration": 10, "forces.drift": "added_resistance"}
    )

    def new_calls(changes):
        calls.clear()
        assert "head to beam seas" in warnings_of(hw.simulate(case.updated(changes)))
        return len(calls)

    first = new_calls({})
    assert new_calls({"sea.seed": 2}) == 0
    assert new_calls({"sea.hs": 5}) == 0
    assert new_calls({"resistance.resolution": 2}) == new_calls({"loading.gm": 2.5}) == first


def test_a_users_method_is_asked_anew_each_time():
    level = [1e5]

    def changing(encounter):
        return level[0]

    before = hw.resistance(CASE, [1], method=changing)["coefficient"].item()
    level[0] *= 3
    after = hw.resistance(CASE, [1], method=changing)["coefficient"].item()
    assert after - before == pytest.approx(2e5 / UNIT)


def test_a_method_that_returns_no_number_is_named():
    with pytest.raises(hw.ComputationError, match=r"\(flat\) returned inf"):
        hw.resistance(CASE, [1], method=hw.resistance_method("flat")(lambda encounter: np.inf))


def test_a_table_is_interpolated_in_length_and_speed(tmp_path):
    text = "Fn;λ/L;Coefficient\n0,1;0,5;2\n0,1;1,5;4\n0,2;1,5;9\n0,2;0,5;3\n0,2;1;10\n"
    result = from_table(tmp_path, text, [0.5, 1], froudes=[0.1, 0.15])
    assert result["coefficient"].values == pytest.approx(np.array([[2, 3], [2.5, 6.5]]))
    assert not warnings_of(result)


def test_beyond_a_table_its_last_value_is_held_with_a_warning(tmp_path):
    result = from_table(tmp_path, "0.5 2\n1.5 4\n", [2])
    assert result["coefficient"].item() == pytest.approx(4)
    assert "covers length_ratio from 0.5 to 1.5" in warnings_of(result)


@pytest.mark.parametrize(
    "text, message",
    [("1 2 3\n2 3 4\n", "needs a header"), ("1 2\n1 3\n", "twice"), ("0 2\n1 3\n", "above zero")],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, message):
    with pytest.raises(hw.InputError, match=message):
        from_table(tmp_path, text, [1])


def test_short_waves_raise_a_blunt_bow_to_its_reflection_and_leave_long_waves_alone():
    blunt = hw.Case(**barge(100))
    plain, corrected = (
        hw.resistance(blunt, [0.08, 4], method=method) for method in ("maruo", {"short_waves": True})
    )
    assert "short_waves = true" in warnings_of(plain) and "short_waves" not in warnings_of(corrected)
    short, long = corrected["parts"].sel(part="reflection").values[0]
    assert short > 0 and long == pytest.approx(0, abs=1e-3)
    # A wall that reflects the whole wave feels ½ ρ g ζ² on each metre.
    assert corrected["resistance"][0, 0].item() == pytest.approx(1025 * hw.GRAVITY * 20 / 2, rel=0.02)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"sea.heading": 30}, "head to beam seas"),
        ({"run.froude": 0.5}, "Froude number is 0.50"),
        (barge(60), "slender hull"),
        ({"run.froude": 0, "resistance.model": "gerritsma_beukelman"}, "too high"),
    ],
)
def test_outside_the_theorys_range_there_is_a_warning(changes, message):
    assert message in warnings_of(hw.resistance(CASE.updated(changes), [1]))
    assert not warnings_of(hw.resistance(CASE, [1]))


@pytest.mark.parametrize(
    "changes, keys, message",
    [
        ({}, {"method": "marou"}, "Did you mean 'maruo'"),
        ({"resistance.short_wave": True}, {}, "short_wave"),
        ({"resistance.short_waves": "often"}, {}, "true or false"),
        ({}, {"froudes": [-0.1]}, "zero or more"),
        ({}, {"roll_amplitude": [5, 10]}, "one for each"),
        ({}, {"roll_amplitude": 5, "simulate": True}, "only one"),
        ({}, {"roll_damping": 1e8}, "needs a roll amplitude"),
        ({"sea": None}, {"roll_amplitude": 5}, "regular"),
        ({}, {"lengths": [0.1], "simulate": True}, "steeper"),
        ({"run.duration": 60}, {"simulate": True}, "run.duration"),
    ],
)
def test_bad_requests_are_refused(changes, keys, message):
    with pytest.raises(hw.InputError, match=message):
        hw.resistance(CASE.updated(changes), **{"lengths": [1], **keys})


def test_maruo_refuses_a_stage_one_without_sections():
    with pytest.raises(hw.InputError, match="sections of strip theory"):
        _ = hw.Encounter(None, object(), 1.0, 0.0, np.pi, 1.0, np.zeros(6)).strips


def test_the_command_prints_parts_that_sum_to_the_coefficient_and_leaves_its_files(tmp_path):
    case, output = EXAMPLES / "c11_parametric_roll.toml", tmp_path / "curve.nc"
    reply = run_command(
        "resistance", case, "--lengths", "0.8,1", "--roll-amplitude", "20", "--json", "-o", output
    )
    data = reply.json
    assert data["length_ratio"] == [0.8, 1]
    assert np.sum(list(data["parts"].values()), axis=0) == pytest.approx(data["coefficient"])
    assert hw.open_result(output)["coefficient"].values[0] == pytest.approx(data["coefficient"])
    assert output.with_suffix(".png").exists()


def test_the_example_finds_roll_at_low_speed_and_more_resistance_with_it():
    example = runpy.run_path(EXAMPLES / "added_resistance_with_roll.py")
    simulated, given = example["study"]([0.0, 0.15], "strip_theory")
    assert simulated["roll_amplitude"].values[:, 0] == pytest.approx([20, 0], abs=5)
    assert (np.diff([result["coefficient"].values[0, 0] for result in given.values()]) > 0).all()
    assert len(example["draw"](simulated, given).axes) == 6
