"""Records settle before they are counted, and a study says when they have not."""

import json
import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from hullwave.studies.common.settling import check_stationary, lengthened, settling_time, trends
from hullwave.studies.criteria.direct import _first_failure
from hullwave.studies.runner import identity
from reference.ships import bundled, dtc, regular
from study_cases import write_case

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
SEA = {"model": "jonswap", "hs": 4, "tp": 13.5, "heading": 180}
START_UP = bundled("c11", 0.03, sea=SEA, run={"speed": 1.0})
ONE_POINT = {"polar.speeds": [1.0], "polar.headings": [150], "polar.mirror": False}


def said(result):
    return " ".join(json.loads(result.attrs["warnings"]))


def test_the_default_follows_the_ships_roll_period_and_only_a_random_sea_has_one(tmp_path):
    for changes in {}, {"loading.gm": 4}, {"hull.builtin": "ropax"}, {"hull.scale": 1 / 50, "sea.hs": 0.05}:
        case = START_UP.updated(changes | {"run.speed": 0})
        period = 2 * math.pi / hw.setup_of(case.updated({"sea": None})).roll.frequency
        assert settling_time(case) == pytest.approx(220 * period, rel=0.15)
    assert 0 < settling_time(START_UP.updated({"loading.gm": -0.3})) < 3 * settling_time(START_UP)
    assert 0 < settling_time(START_UP.updated({"run.free": ["heave"]})) < 600
    time = np.arange(0, 300, 0.5)
    np.savetxt(
        tmp_path / "probe.csv", np.c_[time, np.sin(time)], delimiter=",", header="time,eta", comments=""
    )
    measured = {"sea": {"model": "record", "file": tmp_path / "probe.csv"}, "run.duration": 200}
    for changes in {"sea": None}, {"sea": regular(1, 200)}, measured:
        assert settling_time(START_UP.updated(changes)) == 0
    with pytest.raises(hw.InputError, match=r"too short.*study\.settle"):
        hw.sweep(START_UP.updated(measured | {"study.settle": 200}), {"run.speed": [0]}, workers=1)
    assert lengthened(START_UP, 100).run.duration == 100 + hw.setup_of(START_UP).ship.time_scale * 300


def test_every_study_counts_what_a_single_run_has_after_the_settling():
    start = {"sea.heading": 150, "run.initial_heel": 25, "run.realisation": 2}
    case = START_UP.updated(start | ONE_POINT | {"run.duration": 200, "study.settle": 700})
    case = case.updated({"polar.points.bridge.position": [0, 0, 40], "forces.damping.ratio": 0.2})
    point = {"model": "point", "position": [0, 0, 40]}
    alone = hw.simulate(case.updated({"run.duration": 900, "observers.bridge": point})).sel(
        time=slice(700, None)
    )
    largest, deviation = float(abs(alone["roll"]).max()), float(alone["roll"].std())
    assert largest < 10
    ensemble, polar = hw.ensemble(case, 1, workers=1), hw.polar(case, workers=1)
    for result in ensemble, polar, hw.sweep(case, {"run.speed": [1.0]}, workers=1):
        assert result["max_roll"].item() == pytest.approx(largest, rel=0.01)
        assert result["roll_std"].item() == pytest.approx(deviation, rel=1e-3)
        assert result["duration"].item() == pytest.approx(200, abs=1)
        assert (result["settle"].item(), result.attrs["settle"], result.attrs["record_duration"]) == (
            700,
            700,
            200,
        )
    assert polar["lateral_acceleration"].item() == pytest.approx(
        float(abs(alone["bridge_apparent_y"]).max()), rel=1e-3
    )
    assert "settled for 700 s" in hw.plot(ensemble).get_supxlabel()


def test_a_cluster_that_began_while_settling_is_not_counted():
    def heeling(state):
        return hw.Wrench(roll=2e7 * math.sin(0.25 * state.t))

    changes = {"sea.hs": 0.1, "forces.heeling": heeling, "run.duration": 200, "study.settle": 300}
    result = hw.ensemble(START_UP.updated(changes), 1, levels=[2], workers=1)
    assert result["clusters"].item() == 0 and "only in clusters that began" in said(result)
    assert result["peak_rate"].item() == pytest.approx(3600 * 0.25 / math.pi, rel=0.1)


def overturning(state):
    return hw.Wrench(roll=3e9 * (state.t > 60))


@pytest.mark.slow
def test_a_capsize_while_settling_is_reported_by_every_study():
    changes = {"forces.gust": overturning, "run.capsize_angle": 30, "run.duration": 20}
    case = START_UP.updated(changes | ONE_POINT)
    fixed = case.updated({"study.settle": 200})
    ensemble = hw.ensemble(fixed, 2, workers=1)
    for result in ensemble, hw.polar(case, workers=1), hw.sweep(case, {"sea.hs": [1]}, workers=1):
        assert result["capsized"].all() and (result["max_roll"] >= 30).all() and not result["duration"].any()
        assert ((result["capsize_time"] > 60) & (result["capsize_time"] < 70)).all()
        assert "capsized while settling" in said(result) and np.isnan(result["roll_std"]).all()
        hw.plot(result)
    assert np.isnan(ensemble["exceedance_rate"]).all()
    failure = _first_failure(fixed.updated({"run.ramp": 10}), 25, [])
    assert failure["end"] == 1 and 50 < failure["time"] < 60

    # A default that outlasts the ships gives way, so that they still have a rate: one capsize in each life.
    shortened = hw.ensemble(case, 2, levels=[25], workers=1)
    risk = hw.risk(case, 25, method="direct", realisations=2, workers=1)
    assert shortened["capsized"].all() and "count begins after" in said(shortened)
    life = shortened["capsize_time"].mean().item()
    assert life / 4 < shortened.attrs["settle"] <= life / 2
    assert risk["rate"].item() == pytest.approx(3600 / (life - risk.attrs["settle"]), rel=0.05)
    assert shortened["clusters"].item() == 2 and risk["probability"] > 0.99


def test_the_direct_assessment_does_not_count_a_failure_while_settling():
    case = bundled("c11", 0.1, run={"initial_roll_rate": 5, "duration": 30}, study={"settle": 150})
    found = _first_failure(case, 5, [])
    assert found["end"] == 0 and found["time"] == pytest.approx(30, abs=1)


@pytest.mark.slow
def test_a_study_that_counts_the_start_up_warns():
    case = START_UP.updated({"study.settle": 0})
    assert "not stationary" in said(hw.ensemble(case, 10, workers=1))
    grid = ONE_POINT | {"polar.headings": [180, 90], "sea.hs": 5, "polar.realisations": 3}
    warning = said(hw.polar(case.updated(grid), workers=1))
    assert "not stationary in 1 of 2 conditions" in warning and "heading = 180" in warning


def alarms(changes, records):
    columns = {
        "trends": changes,
        "starts_late": np.zeros(len(changes), bool),
        "settle": np.zeros(len(changes)),
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_stationary(columns, records, str)
    return len(caught)


@pytest.mark.parametrize(("conditions", "records"), [(1, 20), (50, 5)])
def test_stationary_records_seldom_warn_however_many_conditions_there_are(conditions, records):
    random = np.random.default_rng(0)
    assert sum(alarms(random.normal(size=(conditions * records, 4)), records) for _ in range(200)) < 12
    drifting = random.normal(size=(conditions * records, 4)) * 0.05
    drifting[:records, 1] += 0.8
    assert alarms(drifting, records)


@given(st.floats(-3, 3), st.floats(1, 30))
def test_a_trend_is_the_growth_between_thirds_and_turns_round_with_time(growth, size):
    time = np.linspace(0, 1, 3000, endpoint=False)
    motions = np.outer(size * np.exp(growth * time) * np.sin(600 * np.pi * time), np.ones(6))
    assert trends(motions)[:3] == pytest.approx(2 / 3 * growth, abs=0.01)
    assert trends(motions[::-1]) == pytest.approx(-trends(motions), abs=1e-9)


@pytest.mark.slow
def test_a_resumed_study_takes_no_record_of_another_settling_or_version(tmp_path, monkeypatch):
    def reused(settle):
        options = "--realisations", 1, "--set", f"study.settle={settle}", "-o", tmp_path / "e.nc", "--json"
        found = run_command("ensemble", file, *options).json
        assert found["settle"] == settle
        return found["reused"]

    file = write_case(tmp_path)
    assert [reused(settle) for settle in (10, 10, 20)] == [0, 1, 0]
    monkeypatch.setattr(identity, "own_source", lambda: "another version")
    assert reused(10) == 0


@pytest.mark.slow
def test_with_the_default_an_ensemble_has_the_statistics_of_long_records():
    """Those are single runs of over five hours, without their first quarter."""
    found = hw.ensemble(START_UP, 40, levels=[20], workers=1)
    long = [
        hw.simulate(START_UP.updated({"sea.heading": 181, "sea.seed": 1 + n, "run.duration": 20_000}))
        for n in range(4)
    ]
    deviation = np.concatenate([run["roll"].sel(time=slice(5000, None)).values for run in long]).std()
    # The two have sampling errors of 5 and 6 %, and counting the start-up halves the deviation.
    assert found["roll_std"].item() == pytest.approx(deviation, rel=0.25) and found["excess_kurtosis"] < 4


@pytest.mark.slow
def test_the_rate_of_an_ensemble_is_that_of_the_direct_risk(data):
    case = dtc(data, sea=SEA | {"hs": 5, "tp": 15.5}, run={})
    found = hw.ensemble(case, 60, levels=[20], workers=1)
    direct = hw.risk(case.updated({"sea.seed": 1}), 20, method="direct", realisations=10, workers=1)
    bounds = np.log([found["exceedance_rate_interval"].values[0], direct["rate_interval"].values])
    # The runs are chaotic, so each processor draws its own sample. One in a thousand differs by 3.3 standard errors.
    allowed = 3.3 * np.linalg.norm(np.diff(bounds) / (2 * 1.96))
    assert abs(np.log(found["exceedance_rate"].item() / direct["rate"].item())) < allowed < np.log(1.7)
