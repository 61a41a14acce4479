"""`hullwave criteria`, its page, and the simulations beside the rule."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import hullwave as hw
from commands import run_command
from hullwave.studies.criteria.direct import _first_failure, failure_rate
from hullwave.studies.criteria.limits import passing_ranges

ROOT = Path(__file__).parents[3]
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("criteria")
    shutil.copy(ROOT / "examples" / "c11_criteria.toml", folder / "c11.toml")
    return folder


def command(folder, *arguments):
    return run_command(
        "criteria", folder / "c11.toml", "-o", folder / "out.html", "--workers", 1, "--json", *arguments
    )


@pytest.mark.slow
def test_the_c11_is_vulnerable_at_level_1_and_by_c1_and_the_page_is_not_for_approval(folder):
    found = command(folder).json
    roll, loss = found["parametric_roll"], found["pure_loss"]
    assert roll["level_1"]["vulnerable"] is True and roll["level_1"]["value"] > roll["level_1"]["standard"]
    assert roll["c1"] > 0.06 and roll["vulnerable"] is (roll["c2"] > 0.025)
    assert roll["c1"] == pytest.approx(np.dot(roll["waves"]["weight"], roll["waves"]["counts"]))
    each = roll["courses"]["c2"]
    assert roll["c2"] == pytest.approx((sum(each) - (each[12] + each[13]) / 2) / 25)
    # Roll is worst near the head-sea speed at which waves are met twice in each roll period.
    number = 2 * math.pi / 262
    tuned = (4 * math.pi / 24.68 - math.sqrt(9.81 * number)) / number
    assert tuned < roll["courses"]["speed"][np.argmax(each)] < tuned + 3 and np.argmax(each) < 13
    assert loss["applies"] and loss["vulnerable"] is (max(loss["cr1"], loss["cr2"]) > 0.06)
    assert found["ship"]["depth"] == pytest.approx(24.45) and found["ship"][
        "bilge_keel_area"
    ] == pytest.approx(61.2)
    assert not any("contradict" in warning for warning in found["warnings"])
    page = (folder / "out.html").read_text("utf-8")
    assert all(
        words in page for words in ("second-hand", "not checked against the circular", "not for approval")
    )
    assert page.count("<table>") == 8 and page.count("<img") == 2
    assert hw.case_of(hw.open_result(folder / "out.nc")).criteria.service_speed == pytest.approx(24 * hw.KNOT)


@pytest.mark.slow
def test_a_case_without_damping_gets_ikedas_and_its_own_sea_plays_no_part():
    case = hw.Case(
        hull={"builtin": "c11"},
        sea={"model": "regular", "amplitude": 1, "length": 90},
        run={"froude": 0.1, "free": ["heave", "pitch"]},
        prescribed={"roll": {"amplitude": 5, "period": 20}},
        criteria={"service_speed": "10 kn", "bilge_keel_area": 60},
    )
    with pytest.warns(hw.HullwaveWarning, match="no viscous roll damping"):
        found = hw.criteria(case)
    same = hw.case_of(found).updated({"sea": None, "run.free": None})
    expected = hw.damping(same, speeds=[0], amplitudes=[1, 10, 25])["total"][0]
    assert found["course_damping"][12].values == pytest.approx(expected.values, rel=0.01)
    assert not found["loss_applies"] and not found["loss_vulnerable"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set criteria.service_speed=", "service_speed is missing"),
        ("--set criteria.depth=10", "not above the draught"),
        ("--set criteria.depth=40", "the hull ends"),
        ("--set criteria.full_load_draught=9", "below this loading"),
        ("--set loading.kg=21", "need a positive one"),
        ("--scatter absent.csv", "absent.csv"),
        ("--realisations 3", "needs --direct"),
        ("--draughts 11,30", "between zero and the depth"),
        ("--kg 30", "No loading has a positive GM"),
    ],
)
def test_bad_input_is_refused(folder, arguments, message):
    outcome = command(folder, *arguments.split())
    assert outcome.code == 2 and message in outcome.err


def test_islands_are_kept_apart():
    assert passing_ranges(np.arange(7.0), np.array([1, 1, 0, 1, 0, 1, 1], bool)) == [[0, 1], [3, 3], [5, 6]]


@given(st.integers(1, 200), st.floats(0.1, 1e3))
def test_the_bounds_of_a_rate_are_those_of_chi_squared(failures, time):
    ends = stats.chi2.ppf([0.025, 0.975], 2 * failures) / (2 * time)
    assert failure_rate(failures, time, failures) == pytest.approx([failures / time, *ends])
    assert failure_rate(0, time, 8) == pytest.approx([0, 0, -math.log(0.025) / time])


def test_a_record_ends_at_its_first_failure_of_either_kind():
    case = hw.Case(hull={"builtin": "c11"}, run={"initial_roll_rate": 5, "duration": 30})
    frequency = 2 * math.pi / 24.68
    rolled = _first_failure(case, 5, [])
    assert rolled["end"] == 1 and rolled["time"] == pytest.approx(math.asin(frequency) / frequency, abs=0.4)
    # At a height h above G an accelerometer reads (g + hω²) φ, which is g at 5° for this one.
    height = 18.4 + 9.81 * (1 / math.radians(5) - 1) / frequency**2
    jolted = _first_failure(case, 40, [(0, 0, height)])
    assert jolted["end"] == 2 and jolted["time"] == pytest.approx(rolled["time"], abs=0.5)
    assert _first_failure(case, 40, [(0, 0, 40)])["end"] == 0


@pytest.mark.slow
def test_limits_are_the_verdicts_of_each_loading(folder):
    found = command(folder, "--draughts", "11.5", "--kg", "17,19.5,21").json["limits"]
    alone = command(folder, "--set", "loading.kg=19.5").json
    assert found["c2"][0][1] == pytest.approx(alone["parametric_roll"]["c2"]) and found["c2"][0][2] is None
    assert found["cr2"][0][1] == pytest.approx(alone["pure_loss"]["cr2"]) and found["passing_kg"] == [
        [[17, 17]]
    ]


@pytest.mark.slow
def test_the_solver_rolls_where_the_single_equation_does_and_a_direct_assessment_decides(folder):
    (folder / "site.csv").write_text("Hs\\Tz,10.5,11.5\n1,500,500\n3,10,0\n")
    found = command(folder, "--scatter", folder / "site.csv", "--simulate", "--direct", "--realisations", 2,
                    "--set", "criteria.flooding_angle=1").json  # fmt: skip
    ruled = np.array(found["parametric_roll"]["courses"]["roll"])[:, 1]
    simulated = np.array(found["simulated"]["roll"], float)[:, 1]
    # In so low a wave, heave and pitch change GM much as the rule's balance does.
    assert ruled.max() > 15 and simulated == pytest.approx(ruled, abs=4)
    direct = found["direct"]
    assert direct["failure_angle"] == 1 and set(direct["verdict"]) <= {"fails", "passes", "undecided"}
    assert direct["verdict"][direct["mode"].index("beam seas")] == "fails" and direct["passes"] is False
    assert (folder / "out.html").read_text("utf-8").count("<img") == 4


@pytest.mark.slow
def test_a_pass_at_level_1_that_level_2_contradicts_keeps_the_rules_verdict_with_a_warning():
    keels = {"model": "ikeda_sections", "bilge_keel_width": 0.4, "bilge_keel_length": 76.5}
    tables = {"criteria": {"service_speed": "24 kn"}, "forces": {"damping": keels}}
    found = hw.criteria(hw.Case(hull={"builtin": "c11"}, loading={"draught": 23.5, "gm": 1}, **tables))
    assert (
        not found["roll_vulnerable"] and not found["loss_vulnerable"] and min(found["c2"], found["cr1"]) > 0.5
    )
    assert found.attrs["warnings"].count("levels contradict each other") == 2
