import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from hullwave.plots.polar import resonant_heading
from hullwave.studies.common.disturbance import prepare_disturbed
from hullwave.studies.common.record import linear_share
from hullwave.studies.polar.study import Grid
from hullwave.studies.polar.symmetry import asymmetry, sea_is_symmetric
from study_cases import STORM, c11

EXAMPLE = Path(__file__).parents[2] / "examples/c11_polar.toml"
REGULAR = {"model": "regular", "amplitude": 2.0, "period": 16.0}
WIND = {"model": "wind", "speed": 20, "lateral_area": 7000, "frontal_area": 1400, "height": 15}


def example_at(knots, headings, **changes):
    grid = {
        "polar.speeds": [f"{speed} kn" for speed in knots],
        "polar.headings": headings,
        "polar.mirror": False,
    }
    return hw.polar(hw.load_case(EXAMPLE, grid | changes), workers=1).isel(realisation=0)


@pytest.mark.slow
def test_parametric_roll_about_head_seas_falls_with_speed():
    found = example_at([5, 25], [180, 165], **{"run.duration": 1800})
    assert (found["max_roll"][0] > 22).all() and (found["linear_share"][0] < 0.1).all()
    assert (found["max_roll"][1] < 10).all()
    assert found["exceeded"].values.tolist() == [[True, True], [False, False]]


@pytest.mark.slow
def test_synchronous_roll_is_in_quartering_seas_at_speed():
    found = example_at([20], [45, 90], **{"run.duration": 1800}).isel(speed=0)
    assert found["max_roll"][0] > max(10, 3 * found["max_roll"][1])
    assert found["linear_share"][0] > 0.5


@pytest.mark.slow
def test_following_seas_roll_a_ship_of_low_gm():
    low, own = (example_at([10], [0], **{"run.duration": 1800, "loading.gm": gm}) for gm in (1.0, 1.928))
    assert low["max_roll"].item() > 22 > 2 * own["max_roll"].item()
    assert low["linear_share"].item() < 0.1


def test_only_a_sea_exactly_along_the_ship_is_turned_and_to_each_side_in_turn():
    def heading(asked=None, sea=STORM, disturbance=1.0, **run):
        case = c11(sea=sea, run=run, study={"disturbance": disturbance})
        return round(math.degrees(prepare_disturbed(case, asked).waves.heading), 6)

    assert [heading(realisation=n, initial_heel=2) for n in range(3)] == [181, 179, 181]
    assert [heading(0), heading(150), heading(disturbance=0), heading(free=["heave"])] == [1, 150, 180, 180]
    assert [heading(sea=REGULAR), heading(sea=REGULAR, initial_heel=1)] == [181, 180]
    assert heading(sea=STORM | {"spreading": 2}) == pytest.approx(180, abs=0.9)


def test_a_mirrored_side_is_what_running_it_gives_and_accelerations_are_an_observers():
    points = {"wing": {"position": [-40, 20, 45], "limit": 0.01}, "keel": {"position": [0, 0, 0]}}
    grid = {"speeds": [6, 0], "headings": [300, 60, -60], "points": points}
    case = c11(120, REGULAR, polar=grid, run={"froude": 0.1}, loading={"trim": 1.0})
    result = hw.polar(case, workers=1)
    assert result["max_roll"].dims == ("speed", "heading", "realisation")
    assert (result["speed"].values.tolist(), result["heading"].values.tolist()) == ([6, 0], [300, 60, -60])
    assert result.attrs["runs"] == 2 and result["mirrored"].values.tolist() == [True, False, True]
    assert result["exceeded"].all() and (result["max_roll"] < 22).all()

    observer = {"model": "point", "position": points["wing"]["position"]}
    for heading in 60, 300:
        changes = {"sea.heading": heading, "run.froude": None, "run.speed": 6, "observers.wing": observer}
        direct, found = (
            hw.simulate(case.updated(changes)),
            result.sel(speed=6, heading=heading, realisation=0),
        )
        assert found["max_roll"] == pytest.approx(hw.summarise(direct)["max_roll"], rel=1e-3)
        largest = float(abs(direct["wing_apparent_y"]).max())
        assert found["lateral_acceleration"].sel(point="wing") == pytest.approx(largest, rel=1e-3)


def late_gust(state):
    return hw.Wrench(roll=1e7 * (state.t > 2000))


def stop_on_one_side(state):
    return hw.Wrench(roll=-1e9 * max(state.roll - 0.5, 0))


def cubic_spring(state):
    return hw.Wrench(roll=-1e9 * state.roll**3, heave=1e6 * state.roll**2, yaw=1e6 * state.v * state.u)


class Pump:
    """Its load is odd in its own state, which fills faster to one side."""

    states = {"ballast": "1"}  # noqa: RUF012

    def __init__(self, setup, bias: float):
        self.ballast, self.bias = 0.0, bias

    def load(self, state):
        self.d_ballast = state.roll + self.bias * abs(state.roll)
        return hw.Wrench(roll=-1e7 * self.ballast)


@pytest.mark.parametrize(
    ("force", "symmetric"),
    [
        (cubic_spring, True),
        (late_gust, False),
        (stop_on_one_side, False),
        ({"model": Pump, "bias": 0}, True),
        ({"model": Pump, "bias": 0.1}, False),
        (WIND, True),
        (WIND | {"heading": 90}, False),
    ],
)
def test_symmetry_is_judged_by_the_loads(force, symmetric):
    cause = asymmetry(c11(3600, REGULAR, forces={"extra": force}, run={"speed": 5}))["cause"]
    assert not cause if symmetric else "forces.extra" in cause


@pytest.mark.parametrize(
    ("changes", "symmetric"),
    [
        ({"forces.turn": None}, True),
        (
            {"forces.turn": None, "forces.rudder.gamma_r_plus": 0.64, "forces.rudder.gamma_r_minus": 0.4},
            False,
        ),
        ({"forces.turn.start": 700}, False),
    ],
)
def test_unequal_rudder_coefficients_and_a_late_turn_are_not_symmetric(changes, symmetric):
    cause = asymmetry(hw.load_case(EXAMPLE.with_name("ropax_turning_circle.toml"), changes))["cause"]
    assert not cause if symmetric else "rudder" in cause


def test_swell_from_one_side_is_not_symmetric():
    both = {
        "model": "wind_and_swell",
        "wind_hs": 5,
        "wind_tz": 8,
        "swell_hs": 1,
        "swell_tz": 14,
        "heading": 120,
    }
    seas = [STORM | {"spreading": 2}, both, both | {"swell_angle": 180}, both | {"swell_angle": 30}]
    assert [sea_is_symmetric(c11(sea=sea)) for sea in seas] == [True, True, True, False]


def test_a_lopsided_case_is_run_on_both_sides(tmp_path):
    wind = "forces.wind={model='wind',speed=30,lateral_area=7000,frontal_area=1400,height=15,heading=90}"
    settings = (
        wind,
        "run.duration=60",
        "study.settle=0",
        "polar.speeds=['10 kn']",
        "polar.headings=[60,300]",
        "polar.realisations=2",
    )
    options = [part for setting in settings for part in ("--set", setting)]
    data = run_command("polar", EXAMPLE, *options, "-o", tmp_path / "p.nc", "--json", "--colour-blind").json
    result = hw.open_result(tmp_path / "p.nc")
    assert (data["runs"], data["failed"], data["symmetric"]) == (4, 0, False)
    assert data["max_roll"] == result["max_roll"].max()
    assert len(np.unique(result["max_roll"])) == 4
    assert result["speed"].item() == pytest.approx(10 * 1852 / 3600)
    assert (tmp_path / "p.png").stat().st_size


def test_a_capsize_is_a_result_and_is_marked():
    sea = REGULAR | {"amplitude": 5, "period": 12}
    grid = {"speeds": [0], "headings": [180], "mirror": False}
    result = hw.polar(c11(600, sea, forces={}, polar=grid, run={"capsize_angle": 15}))
    assert result["capsized"].item() and result["exceeded"].item() and not result["failed"].item()
    assert result["duration"].item() < 600
    assert "capsize" in [text.get_text() for text in hw.plot(result).legends[0].get_texts()]


@given(st.lists(st.integers(-24, 24), min_size=1, unique=True))
def test_a_heading_is_only_ever_taken_from_itself_or_its_mirror_image(steps):
    headings = tuple(15.0 * step for step in steps)
    for symmetric in False, True:
        for asked, (source, mirrored) in zip(
            headings, Grid((0,), headings, range(1)).sources(symmetric), strict=True
        ):
            assert source == (-asked if mirrored else asked) % 360
            assert symmetric or not mirrored


def test_linear_share_needs_the_frequency_and_the_size_of_the_linear_roll():
    phase = np.linspace(0, 40 * np.pi, 800, endpoint=False)
    linear = np.cos(phase)
    assert linear_share(1.5 * np.cos(phase + 1) + 3, linear) == pytest.approx(1)
    assert linear_share(np.cos(phase / 2), linear) == pytest.approx(0, abs=1e-9)
    assert linear_share(3 * np.cos(phase / 2) + linear, linear) == pytest.approx(1 / 10)
    assert linear_share(40 * linear, linear) < 0.1


def test_resonance_lines_lie_where_the_encounter_frequency_is_met():
    frequency, speeds = 2 * math.pi / 11.5, np.array([0.5, 5.0, 12.0])
    headings = resonant_heading(11.5, np.full(3, 0.6), speeds)
    assert np.isnan(headings[0])
    assert (frequency - frequency**2 / hw.GRAVITY * speeds * np.cos(headings))[1:] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--set", "polar.speeds=[]"], "empty"),
        (["--set", "polar.headings=[30,30]"], "twice"),
        (["--set", "polar.points.bridge.limit=3"], "position is missing"),
        (["--set", "polar.realisations=100000000"], "past the limit"),
        (["--set", "sea="], "needs waves"),
        (["--workers", "0"], "workers must be"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, options, said):
    outcome = run_command("polar", EXAMPLE, *options, "-o", tmp_path / "p.nc")
    assert outcome.code == 2 and said in outcome.err
    assert not list(tmp_path.iterdir())
