import math

import numpy as np
import pytest

import hullwave as hw
from commands import run_command

CASE = """
[hull]
builtin = "c11"
[sea]
model = "bretschneider"
hs = 5.5
tz = 10.5
[run]
time_step = 0.6
free = ["heave", "roll", "pitch"]
[forces.damping]
model = "roll_damping"
ratio = 0.025
b2 = 1e10
"""
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("risk")
    (folder / "c11.toml").write_text(CASE)
    return folder


@pytest.fixture(scope="module")
def case(folder):
    return hw.load_case(folder / "c11.toml")


def command(folder, *arguments):
    return run_command(
        "risk", folder / "c11.toml", "--json", "--workers", 1, "-o", folder / "out.nc", *arguments
    )


@pytest.fixture(scope="module")
def checked(folder):
    """Makes the response set too."""
    return command(
        folder, "--limit", 20, "--hours", 0.25, "--records", 8, "--check", "--realisations", 6
    ).json


@pytest.fixture(scope="module")
def responses(folder, checked):
    return hw.open_result(folder / "out_responses.nc")


def test_wave_groups_give_the_rate_of_direct_simulation(checked):
    groups, direct = checked["curve"], checked["check"]["curve"]
    counted = np.array(direct["exceedances"]) >= 30
    assert np.array(direct["limit"])[counted].max() >= 15
    ratio = np.array(groups["rate"], float)[counted] / np.array(direct["rate"])[counted]
    assert np.abs(np.log(ratio)).max() < np.log(2)
    (lower, upper), (direct_lower, direct_upper) = checked["interval"], checked["check"]["interval"]
    assert max(lower, direct_lower) < min(upper, direct_upper)


def test_the_direct_method_has_the_same_keys(folder, checked):
    direct = command(folder, "--limit", 20, "--hours", 0.25, "--method", "direct", "--realisations", 1).json
    assert direct.keys() == checked.keys() - {"check"}
    assert direct["interval"][0] < direct["probability"] < direct["interval"][1]
    assert (folder / "out.png").stat().st_size > 10_000


def test_a_stored_set_serves_another_sea_without_a_run(case, responses, checked):
    calmer = hw.risk(
        case.updated({"sea.hs": 4, "sea.model": "jonswap", "sea.tz": 9}), 15, 0.25, responses=responses
    )
    assert calmer.attrs["runs"] == 0
    assert 0 < calmer["interval"][0] < calmer["probability"] < calmer["interval"][1]
    assert (np.diff(calmer["curve_probability"].dropna("level")) <= 0).all()


@pytest.mark.filterwarnings("ignore:Roll never passed")
def test_far_above_every_roll_the_bound_is_low_enough_for_the_guidance(case, responses):
    found = hw.risk(case.updated({"sea.hs": 3.4}), 40, responses=responses)
    assert (
        found["exceedances"] == 0
        and -math.log(0.025) / found["exposure"] < found["rate_interval"][1] < 0.0036
    )


def test_the_papers_scheme_says_that_it_is_for_comparison(case, responses, checked):
    with pytest.warns(hw.HullwaveWarning, match="comparison only"):
        paper = hw.risk(case, 10, method="paper", responses=responses)
    assert paper["curve_rate"].sel(level=10) == pytest.approx(checked["check"]["curve"]["rate"][9], rel=0.6)


def test_each_stored_exit_is_the_next_entry_and_entries_reach_large_roll(responses):
    exits, entries = responses["exit_roll"].values[:-1], responses["entry_roll"].values[1:]
    assert 0.6 < np.mean(exits == entries) < 1
    assert (responses["max_roll"] >= np.abs(responses["exit_roll"])).all()
    assert responses["trusted_roll"] > 30
    assert hw.plot(responses).axes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sea.hs": 8}, "outside the response set, which covers Hs 3.3 to 7.15 m"),
        ({"sea.tz": 14}, "outside the response set"),
        ({"sea.spreading": 2}, "study.disturbance"),
        ({"sea.heading": 170}, r"heading \(180, not 170\)"),
        ({"run.speed": 2}, r"speed \(0, not 2\)"),
        ({"loading.gm": 2.2}, "another loading"),
        ({"hull.builtin": "ropax"}, "another hull"),
        ({"forces.damping.ratio": 0.03}, r"another \[forces.damping\]"),
        ({"forces.extra": lambda state: hw.Wrench()}, r"another \[forces.extra\]"),
        ({"resistance.short_waves": True}, r"\[resistance\]"),
    ],
)
def test_a_set_is_never_stretched_to_another_case(case, responses, changes, message):
    with pytest.raises(hw.InputError, match=message):
        hw.risk(case.updated(changes), responses=responses)


def test_a_limit_beyond_the_stored_roll_is_not_extrapolated_to(case, responses):
    small = responses.assign(roll=responses["roll"].where(np.abs(responses["roll"]) < 18))
    with pytest.raises(hw.InputError, match="limit of 25° is outside the response set"):
        hw.risk(case, 25, responses=small)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--limit", 0], "limit must be"),
        (["--hours", "nan"], "hours must be"),
        (["--method", "drect"], "Did you mean 'direct'"),
        (["--method", "direct", "--check"], "needs no check"),
        (["--hs", "6,4"], "two rising numbers"),
        (["--records", 3], "multiple of 4"),
        (["--set", "sea.hs=0"], "irregular sea"),
        (["--set", 'run.free=["heave"]'], "Roll is locked"),
    ],
)
def test_bad_input_is_refused(folder, arguments, message):
    outcome = command(folder, *arguments)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_polar_diagram_can_show_probability(folder, checked):
    # One degree off head seas is what the disturbance makes of them.
    grid = "polar.speeds=[0]", "polar.headings=[179,181]", "polar.roll_limits.roll=15", "run.duration=300"
    arguments = [
        "polar",
        folder / "c11.toml",
        "--json",
        "--workers",
        1,
        "-o",
        folder / "dial.nc",
        "--probability",
    ]
    arguments += [part for setting in grid for part in ("--set", setting)]
    [[starboard, port]] = run_command(*arguments, "--records", 8, "--hours", 0.25).json["probability"]
    lower, upper = checked["check"]["curve"]["interval"][14]
    assert lower < starboard == port < upper


def test_a_polar_diagrams_own_records_bound_the_probability(case):
    grid = {"polar.speeds": [0], "polar.headings": [90], "polar.realisations": 2, "run.duration": 180}
    with pytest.warns(hw.HullwaveWarning, match="rough"):
        diagram = hw.risk_polar(case.updated(grid), 0.1, method="direct", workers=1)
    # With none of n records exceeding, the share that does not is at least the nth root of 2.5 %.
    assert diagram["probability"].item() == 0
    assert diagram["interval"].values.ravel() == pytest.approx([0, 1 - (0.025**0.5) ** 2])
