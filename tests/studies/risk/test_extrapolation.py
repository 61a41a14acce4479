"""Rates too low to count, and the operational guidance that needs them."""

import numpy as np
import pytest
import xarray as xr

import hullwave as hw
from commands import run_command
from hullwave.studies.polar.guidance import with_guidance
from hullwave.studies.risk.extrapolation import fitted_rate

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
CASE = """
[hull]
builtin = "ropax"
panels = 400
[loading]
gm = 4
[sea]
model = "bretschneider"
hs = 1
tz = 8
heading = 90
[forces.damping]
model = "roll_damping"
ratio = 0.1
"""


def test_the_interval_holds_the_rate_of_rayleigh_peaks_a_thousand_times_rarer():
    heights, hours, random = np.array([7.0, 8, 9]), np.full(3, 30.0), np.random.default_rng(0)

    def rate(hs):
        return 100 * np.exp(-260 / hs**2)

    assert fitted_rate(4.5, heights, rate(heights) * hours, hours)[0] == pytest.approx(rate(4.5))
    fits = np.array(
        [fitted_rate(4.5, heights, random.poisson(rate(heights) * hours), hours) for _ in range(200)]
    )
    assert rate(7) > 1000 * rate(4.5) and np.mean((fits[:, 1] < rate(4.5)) & (rate(4.5) < fits[:, 2])) >= 0.95


@pytest.mark.parametrize("clusters", [[0, 2, 40], [30, 20, 10]])
def test_too_few_counts_or_falling_ones_give_no_rate(clusters):
    assert np.isnan(fitted_rate(4, np.array([5.0, 6, 7]), np.array(clusters), np.full(3, 10.0))).all()


@pytest.mark.parametrize(
    ("heights", "message"), [("2,3", "at least 3"), ("0.5,2,3", "above the case's"), ("2,3,30", "break")]
)
def test_bad_heights_are_refused_before_any_run(tmp_path, heights, message):
    (tmp_path / "case.toml").write_text(CASE)
    outcome = run_command("risk", tmp_path / "case.toml", "--heights", heights, "-o", tmp_path / "out.nc")
    assert outcome.code == 2 and message in outcome.err and len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_nearly_linear_roll_extrapolates_to_rices_rate(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    run = hw.simulate(hw.load_case(tmp_path / "case.toml", {"run.duration": 7200}))
    deviation, speed = float(run["roll"].std()), float(run["p"].std())
    arguments = "--method", "direct", "--realisations", 12, "--extrapolate", "--limit", 4.5 * deviation
    arguments += "--set", "study.settle=200"
    found = run_command(
        "risk", tmp_path / "case.toml", *arguments, "--workers", 1, "-o", tmp_path / "out.nc", "--json"
    ).json
    lower, upper = found["extrapolated"]["rate_interval"]
    assert lower < 3600 * speed / deviation / np.pi * np.exp(-(4.5**2) / 2) < upper < 1


def test_the_guidance_avoids_half_the_failure_values_and_what_is_unknown():
    grid = "speed", "heading", "realisation"
    roll = np.array([[[15, 24], [19, 22], [5, 5], [5, np.nan]]])
    diagram = xr.Dataset(
        {
            "max_roll": (grid, roll),
            "capsized": (grid, roll > 90),
            "failed": (grid, np.isnan(roll)),
            "lateral_acceleration": (
                (*grid, "point"),
                np.array([[[4.8] * 2, [1] * 2, [5] * 2, [1] * 2]])[..., None],
            ),
        }
    )
    assert with_guidance(diagram, 40)["avoid"].values.tolist() == [[False, True, True, True]]
    # A rate of 1e-6 a second is a probability of 0.01074 in three hours.
    bounds = xr.DataArray(
        [[[0, 0.0108], [0, 0.0107]]], dims=(*grid[:2], "bound"), coords={"bound": ["lower", "upper"]}
    )
    likely = diagram.isel(heading=[0, 1]).assign(
        probability=bounds[..., 0].drop_vars("bound"), interval=bounds
    )
    assert with_guidance(likely.assign_attrs(hours=3), 40)["avoid"].values.tolist() == [[True, False]]


@pytest.mark.slow
def test_a_polar_diagram_shows_the_guidance(tmp_path):
    (tmp_path / "case.toml").write_text(
        f"{CASE}[polar]\nspeeds = [0]\nheadings = [90, 180]\n[criteria]\nflooding_angle = 4\n[run]\nduration = 600\n"
    )
    outcome = run_command(
        "polar", tmp_path / "case.toml", "--guidance", "--workers", 1, "-o", tmp_path / "out.nc", "--json"
    )
    assert outcome.json["avoid"] == [[True, False]] and "not for approval" in outcome.json["notice"]
    assert "5 records of 3 h" in outcome.err
