import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave.studies.decay import calibration
from roll_tests import c11, released
from validation import roll_damping

SLOPE, INTERCEPT, PERIOD = 0.005, 0.04, 2.0
LINE = {"model": "roll_decay", "slope": SLOPE, "intercept": INTERCEPT}


def record(start="cut", step=0.02, noise=0.0, uneven=False):
    """A decay from 12° at t = 0, whose envelope solves dA/dn = −(slope A + intercept) A."""
    random = np.random.default_rng(0)
    time = np.arange(0 if start == "cut" else -20, 40, step)
    time += uneven * random.uniform(-0.4, 0.4, len(time)) * step
    growth = np.exp(INTERCEPT * np.maximum(time, 0) * 2 / PERIOD)
    wave = np.cos(2 * np.pi * time / PERIOD)
    roll = wave * INTERCEPT * 12 / ((INTERCEPT + SLOPE * 12) * growth - SLOPE * 12)
    rise = np.clip((time + 16) / 8, 0, 1)
    before = {
        "held": 12 * rise,
        "pumped": roll * rise,
        "ragged": roll * rise * (1 - 0.05 * np.sin(1.3 * time)),
    }
    roll = np.where(time < 0, before.get(start, roll * (time > -PERIOD / 4)), roll)
    return time, roll + noise * random.standard_normal(len(time))


def assert_line(found, tolerance=0.03):
    assert float(found["period"]) == pytest.approx(PERIOD, rel=0.002)
    assert [float(found["slope"]), float(found["intercept"])] == pytest.approx(
        [SLOPE, INTERCEPT], rel=tolerance
    )


def saved(path, columns, header="", delimiter=","):
    np.savetxt(path, np.transpose(columns), delimiter=delimiter, header=header, comments="")
    return path


@pytest.mark.parametrize("start", ["cut", "pushed", "held", "pumped", "ragged"])
@pytest.mark.parametrize("sampling", [{}, {"step": 0.2}, {"step": 0.005, "noise": 0.05, "uneven": True}])
def test_the_line_is_found_however_the_test_was_started_and_sampled(start, sampling):
    time, roll = record(start, **sampling)
    found = hw.decay((time, roll - 2.5))
    assert_line(found, 0.04 if "noise" in sampling else 0.01)
    assert float(found["offset"]) == pytest.approx(-2.5, abs=0.01)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda t, roll: roll + 0.02 * t,
        lambda t, roll: np.where(np.arange(len(t)) % 173 == 50, 40, roll),
        lambda t, roll: np.where(np.arange(len(t)) % 7 == 3, np.nan, roll),
        lambda t, roll: roll * np.exp(-np.maximum(t - 25, 0)),
        lambda t, roll: np.clip(roll, -9, 9),
        lambda t, roll: roll % 360,
        lambda t, roll: roll.round(1),
        lambda t, roll: roll + 0.1 * np.sin(70 * t),
    ],
    ids=["drift", "spikes", "dropouts", "caught", "clipped", "wrapped", "rounded", "vibration"],
)
def test_the_line_survives_a_spoilt_record(spoil):
    time, roll = record("pushed")
    assert_line(hw.decay((time, spoil(time, roll))), 0.04)


@given(st.floats(-10, 10), st.floats(-1e3, 1e6), st.sampled_from([1, -1]), st.floats(1, 100))
def test_offset_clock_side_and_scale_leave_the_line_alone(offset, clock, side, scale):
    time, roll = record(step=0.05)
    assert_line(hw.decay((clock + time / math.sqrt(scale), offset + side * roll), scale=scale), 0.005)


@pytest.mark.parametrize("ratio", [0.005, 0.05, 0.15])
def test_a_linear_oscillator_gives_its_damping_ratio_and_no_slope(ratio):
    time = np.arange(0, 150, 0.1)
    found = hw.decay((time, 15 * np.exp(-ratio * time) * np.cos(math.sqrt(1 - ratio**2) * time)))
    assert float(found["damping_ratio"]) == pytest.approx(ratio, rel=0.002)
    assert abs(found["slope"]) < 1e-3 * ratio


def test_files_give_their_columns_and_units_or_have_them_guessed_aloud(tmp_path):
    time, roll = record()
    named = saved(
        tmp_path / "a.csv", [0 * time, np.radians(roll), 1000 * time], "Pitch;Roll [rad];Time [ms]", ";"
    )
    assert_line(found := hw.decay(named))
    assert found.attrs["assumed"] == "[]"
    for size, unit in (1, "degrees"), (np.pi / 180, "radians"):
        assert_line(found := hw.decay(saved(tmp_path / "b.txt", [time, size * roll], delimiter=" ")))
        assert unit in found.attrs["assumed"] and "column 2" in found.attrs["assumed"]
    three = saved(tmp_path / "c.csv", [time, 0 * time, roll])
    assert_line(hw.decay(three, column=3))
    with pytest.raises(hw.InputError, match="which column is roll"):
        hw.decay(three)
    with pytest.raises(hw.InputError, match="which column is roll"):
        hw.decay(saved(tmp_path / "d.csv", [time, roll], "time,pitch"))
    with pytest.raises(hw.InputError, match="no unit of angle"):
        hw.decay(saved(tmp_path / "d.csv", [time, roll], "t,roll [deg/s]"))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda t, roll: (t, roll / 15), "could be degrees or radians"),
        (lambda t, roll: (t, 0 * t), "no free decay"),
        (lambda t, roll: (t, np.sin(3 * t)), "no free decay"),
        (lambda t, roll: (t, roll[::-1]), "no free decay"),
        (lambda t, roll: (t, np.random.default_rng(0).normal(size=len(t))), "no free decay"),
        (lambda t, roll: (t[:100], roll[:100]), "no free decay"),
        (lambda t, roll: (t % 30, roll), "time goes back"),
        (lambda t, roll: (t, roll[1:]), "equal length"),
    ],
)
def test_what_is_no_clear_decay_is_refused(change, said):
    with pytest.raises(hw.InputError, match=said):
        hw.decay(change(*record()))


def test_a_second_test_in_the_record_and_heavy_noise_are_pointed_out():
    time, roll = record("pushed")
    with pytest.warns(hw.HullwaveWarning, match="several tests"):
        assert_line(hw.decay((np.r_[time, time + 60], np.r_[roll, roll])))
    with pytest.warns(hw.HullwaveWarning, match="uncertain by"):
        hw.decay(record(step=0.2, noise=0.4))


def test_with_a_straight_gz_curve_calibrated_coefficients_are_those_of_the_averaged_theory():
    case = c11(5, pressure={"model": "linear_pressure"})
    found = hw.decay(case=case, slope=SLOPE, intercept=INTERCEPT)
    b1, b2, mode = float(found["b1"]), float(found["b2"]), prepare(case).roll
    # The theory is of first order in the decrement, which is up to 0.1.
    assert b1 + mode.potential_damping == pytest.approx(INTERCEPT * mode.critical_damping / np.pi, rel=0.05)
    assert b2 == pytest.approx(3 / 8 * math.degrees(SLOPE) * mode.critical_damping / mode.frequency, rel=0.05)


def test_calibrated_coefficients_give_the_line():
    found = hw.decay(case=c11(5), slope=SLOPE, intercept=INTERCEPT)
    b1, b2 = float(found["b1"]), float(found["b2"])
    for damping in LINE, {"model": "roll_damping", "b1": b1, "b2": b2}:
        again = hw.decay(released(c11(5, damping=damping), 12))
        assert [float(again["slope"]), float(again["intercept"])] == pytest.approx(
            [SLOPE, INTERCEPT], rel=0.02
        )


def test_runs_in_other_seas_share_one_calibration_but_other_loadings_do_not(monkeypatch):
    b1 = prepare(c11(5, damping=LINE)).forces.members[0].model.b1
    monkeypatch.setattr(calibration, "simulate", None)
    sea = {"model": "jonswap", "hs": 3, "tp": 10, "heading": 150, "seed": 1}
    other = c11(5, {"realisation": 3, "duration": 99}, damping=LINE).updated({"sea": sea})
    assert prepare(other).forces.members[0].model.b1 == b1
    with pytest.raises(hw.ComputationError):
        prepare(other.updated({"loading.roll_period": 26}))


def test_other_forces_act_on_top_unless_they_are_included():
    case = c11(5, damping=LINE, rudder={"model": "roll_damping", "b1": 5e7})
    alone = prepare(case).forces.members[0].model.b1
    together = prepare(case.updated({"forces.damping.include": ["rudder"]})).forces.members[0].model.b1
    assert alone - together == pytest.approx(5e7, rel=0.01)
    with pytest.raises(hw.InputError, match="being calibrated"):
        prepare(case.updated({"forces.damping.include": ["damping"]}))


def test_an_included_propeller_does_not_blame_the_case_for_the_tests_mooring():
    drive = {"resistance": {"model": "holtrop_mennen"}, "propeller": {"model": "propeller"}}
    run = {"mode": "free_running", "free": ["surge", "heave", "roll", "pitch"], "duration": 1}
    result = hw.simulate(c11(8, run, damping=LINE | {"include": list(drive)}, **drive))
    assert "run.mode" not in result.attrs["warnings"]


def test_records_at_two_speeds_are_interpolated(tmp_path):
    time, roll = record()
    for name, extra in ("a.csv", 0), ("b.csv", 0.02):
        saved(tmp_path / name, [time, roll * np.exp(-extra * time)], "t,roll [deg]")
    keys = {"model": "roll_decay", "record": ["a.csv", "b.csv"], "speeds": [0, 10], "scale": 152}
    case = c11(5, damping=keys).updated({"folder": tmp_path})
    ends = [
        hw.decay(tmp_path / name, c11(speed), scale=152)["b1"]
        for name, speed in (("a.csv", 0), ("b.csv", 10))
    ]
    assert prepare(case).forces.members[0].model.b1 == pytest.approx(np.mean(ends))


def test_the_command_reports_and_draws_and_misses_a_scale(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "test.csv", record())
    (tmp_path / "ship.toml").write_text('[hull]\nbuiltin = "c11"\n')
    alone = run_command("decay", "test.csv", "--json").json
    assert_line(alone)
    assert alone["b1"] is None and alone["b2"] is None
    outcome = run_command("decay", "test.csv", "--case", "ship.toml", "--json", "-o", "fit.png")
    assert "lacks its scale" in outcome.err and outcome.json["b2"] > 0
    assert (tmp_path / "fit.png").stat().st_size and hw.open_result("fit.nc")["b1"] == outcome.json["b1"]
    assert run_command("decay", "absent.csv").code == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The intercept is below")
@pytest.mark.parametrize("test", roll_damping.RECORDS)
def test_the_kvlcc2_records_give_their_period_and_damping_and_calibrate(data, test):
    file, (knots, ratio) = roll_damping.record(data, test), roll_damping.RECORDS[test]
    found = hw.decay(file)
    assert float(found["period"]) == pytest.approx(roll_damping.PERIOD, rel=0.005)
    assert float(found["damping_ratio"]) == pytest.approx(ratio, rel=0.1)
    found = hw.decay(file, roll_damping.tanker(knots), scale=roll_damping.SCALE)
    assert found.attrs["iterations"] <= 6
    assert roll_damping.calibration_error(found) < 0.02
