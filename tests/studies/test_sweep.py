import re
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from hullwave.cli.options import number_list, value_list
from hullwave.studies.polar.climate import north_atlantic, read_scatter
from study_cases import c11

EXAMPLES = Path(__file__).parents[2] / "examples"
LINEAR_DAMPING = {"damping": {"model": "roll_damping", "ratio": 0.03}}


def test_response_curves_in_small_waves_are_the_transfer_functions():
    sea = {"model": "regular", "amplitude": 0.1, "period": 9}
    case, ratios = c11(200, sea, run={"free": ["heave", "pitch"]}, forces={}), np.array([1.0, 1.5, 2.5])
    result = hw.sweep(case, {"sea.length": 262 * ratios}, workers=1)
    heave = hw.rao(case, ratios)["amplitude"].sel(motion="heave").values
    assert result["sea_length"].units == "m"
    assert result["heave_amplitude"].values[:, 0] / 0.1 == pytest.approx(heave, rel=0.02)
    assert len(hw.plot(result).axes) == 6


def test_the_stability_chart_has_its_tongue_at_half_the_roll_period(tmp_path):
    varied = "--vary", "sea.period=8.34:16.34:4", "--vary", "sea.amplitude=0.1,2", "--set", "run.duration=500"
    data = run_command(
        "sweep", EXAMPLES / "c11_parametric_roll.toml", *varied, "-o", tmp_path / "s.nc", "--json"
    ).json
    assert data["values"] == {"sea.period": [8.34, 12.34, 16.34], "sea.amplitude": [0.1, 2]}
    assert (np.array(data["max_roll"]) > 10).tolist() == [[False, False], [False, True], [False, False]]
    assert hw.open_result(tmp_path / "s.nc")["max_roll"].dims == (
        "sea_period",
        "sea_amplitude",
        "realisation",
    )


@pytest.mark.parametrize("loading", [{}, {"kg": 18.0, "roll_period": 24.0}])
def test_varying_gm_keeps_the_inertia_so_the_roll_period_goes_as_its_inverse_root(loading):
    result = hw.sweep(c11(5, {}, loading=loading, forces=LINEAR_DAMPING), {"loading.gm": [1.5, 3]}, workers=1)
    periods = result["natural_roll_period"].values[:, 0]
    assert periods[0] / periods[1] == pytest.approx(2**0.5, rel=0.03)


def test_a_key_of_a_callable_object_is_swept_with_its_unit():
    class Drag:
        def __call__(self, state, b1: Annotated[float, "N m s"] = 0.0):
            return hw.Wrench(roll=-b1 * state.p)

    result = hw.sweep(c11(5, {}, forces={"drag": Drag()}), {"forces.drag.b1": [1e7, 1e8]}, workers=1)
    assert result["forces_drag_b1"].units == "N m s"


def test_lists_and_ranges_of_values():
    assert value_list("0.1:0.3:0.1", "") == [0.1, 0.2, 0.3]
    assert value_list("9:4:-2", "") == [9, 7, 5]
    assert value_list("5 kn, 2", "") == ["5 kn", 2]
    assert value_list("[1,2]", "") == [1, 2]
    assert number_list(".5,1.,+2,1e1", "") == [0.5, 1, 2, 10]
    assert number_list("0.5:1.5:0.5", "") == [0.5, 1, 1.5]
    for text in "1:2:0", "2:1:1", "1:2:20", "0:inf:1":
        with pytest.raises(hw.InputError, match="FROM:TO:STEP"):
            value_list(text, "")


@pytest.mark.parametrize(
    ("varied", "said"),
    [("sea.amplitud=1,2", "amplitude"), ("sea.height", "name each key"), ("sea.height=", "lacks a value")],
)
def test_a_bad_key_exits_2(tmp_path, varied, said):
    outcome = run_command(
        "sweep", EXAMPLES / "c11_parametric_roll.toml", "--vary", varied, "-o", tmp_path / "s.nc"
    )
    assert outcome.code == 2 and said in outcome.err


@pytest.mark.slow
def test_the_booklet_goes_down_until_nothing_exceeds_and_has_a_page_a_diagram(tmp_path):
    settings = (
        "run.duration=100",
        "study.settle=0",
        "polar.speeds=[0]",
        "polar.headings=[90]",
        "polar.mirror=false",
    )
    options = [part for setting in (*settings, "polar.roll_limits={cargo=5}") for part in ("--set", setting)]
    options += ["--gm", "1,8", "--heights", "4.5,0.5,0.25", "-o", tmp_path / "set.nc", "--json"]
    data = run_command("booklet", EXAMPLES / "c11_polar.toml", *options).json
    pages = [(round(page["gm"], 6), round(page["hs"], 6), page["tz"]) for page in data["diagrams"]]
    # The stiff ship is near resonance in these beam seas, and the tender one far from it.
    high, low = [(4.5, tz) for tz in (8.5, 9.5, 10.5)], [(0.5, tz) for tz in (5.5, 6.5, 7.5)]
    assert pages == [(1, *sea) for sea in high] + [(8, *sea) for sea in high + low]
    assert hw.open_result(tmp_path / "set.nc")["max_roll"].dims == (
        "diagram",
        "speed",
        "heading",
        "realisation",
    )
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "set.pdf").read_bytes())) == 9


def test_the_likeliest_periods_are_those_of_the_iacs_table(data):
    assert (
        read_scatter(data / "wave_climate/iacs_rec34_rev1_Hs_Tz.csv").likeliest == north_atlantic().likeliest
    )
    assert north_atlantic().heights() == [14.5, 12.5, 10.5, 8.5, 6.5, 4.5, 2.5, 0.5]
    assert read_scatter(data / "wave_climate/iacs_rec34_rev2_Hs_T0m1.csv").likeliest[8.5] == (
        11.5,
        12.5,
        13.5,
    )


def test_a_scatter_table_must_name_its_period(tmp_path):
    path, rows = (
        tmp_path / "site.csv",
        ",6,8,10,12,Sum\n2,5,9,1,4,19\n4,0,,3,1,4\n6,0,0,0,0,0\nSum,5,9,4,5,23\n",
    )
    path.write_text("Hs\\T0m1" + rows)
    climate = read_scatter(path)
    assert climate.likeliest == {2: (6, 8, 12), 4: (10, 12)}
    # In Bretschneider's spectrum the energy period is Γ(5/4) / 1.25^¼ = 0.857 of the peak's.
    assert [sea["sea.tp"] for sea in climate.seas(4, 1.0)] == pytest.approx(
        [10 / 0.8572, 12 / 0.8572], rel=1e-3
    )
    with pytest.raises(hw.InputError, match="no sea state near"):
        climate.seas(9, 1.0)
    for corner in "Hs", "Tz\\Hs":
        path.write_text(corner + rows)
        with pytest.raises(hw.InputError, match="say which period"):
            read_scatter(path)
