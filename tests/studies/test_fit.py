"""A fit finds the keys of the ship that made its records, and says what they cannot show."""

import inspect
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.signal import lfilter

import hullwave as hw
from commands import run_command
from figure_faults import faults
from hullwave.studies.fit.intervals import Block, uncertainty
from hullwave.studies.fit.reading import History, Reading
from hullwave.studies.fit.starts import period_of, release_of
from reference import fitting
from reference.fitting import TRUTH, damped_ropax, noisy

RATIO, GM, GAIN = TRUTH
WRONG = {RATIO: 0.039, GM: 1.05, GAIN: 2.6e10}
BEAM = {"model": "regular", "amplitude": 1, "period": 18, "heading": 90}
KNOWN = {"roll": "degree", "heave": "m", "pitch": "degree"}


def fitted(case, record, adjust, **options):
    result = hw.fit(case, record, adjust, workers=1, **options)
    return dict(zip(result["key"].values, result["values"].values, strict=True)), result


def decay_of(heel, seed=0):
    result = hw.simulate(damped_ropax().updated({"run.initial_heel": heel}))
    return noisy(result, 0.01, 0.0, np.random.default_rng(seed))


def save(path, header, *columns):
    np.savetxt(path, np.transpose(columns), delimiter=",", header=header, comments="")
    return path


@pytest.mark.slow
def test_the_command_finds_damping_gm_and_a_plugins_gain_in_a_model_test(tmp_path):
    """At 1:49 and in radians. The model is held for a while, by a sensor whose zero is off."""
    (tmp_path / "brake.py").write_text(inspect.getsource(fitting))
    case = damped_ropax().updated({"plugins": ["brake.py"], "forces.brake.model": "sampled_brake", **WRONG})
    hw.save_case(case.updated({"folder": tmp_path}), tmp_path / "ship.toml")
    record, held = decay_of(15), np.arange(-20, 0, 0.25)
    time, roll = np.r_[held, record["time"]] + 50, np.r_[np.full(len(held), 15), record["roll"]] + 0.4
    file = save(tmp_path / "test.csv", "t [s],phi [rad]", time / 7, np.radians(roll))
    command = ["fit", tmp_path / "ship.toml", "--record", file, "--scale", 49, "--adjust", ",".join(TRUTH)]
    command += ["--workers", 1, "-o", tmp_path / "fit.nc", "--json"]
    found = run_command(*command).json
    assert found["values"] == pytest.approx(TRUTH, rel=0.03)
    assert found["rms_error"] == pytest.approx(0.01 * record["roll"].std(), rel=0.1)
    assert found["unknowns"][0]["offset.roll"] == pytest.approx(0.4, abs=0.01)
    assert all(0 < upper - lower < 0.1 * TRUTH[key] for key, (lower, upper) in found["intervals"].items())
    assert found["indistinguishable"] == found["warnings"] == []
    assert hw.load_case(found["case"]).loading.gm == found["values"][GM]
    assert faults(hw.plot(hw.open_result(found["output"]), diagnostics=True)) == []
    again = run_command(*command).json
    assert (again["reused"], again["values"]) == (again["runs"], found["values"])


@pytest.mark.slow
def test_it_finds_the_coefficients_of_an_equation_that_scipy_solved():
    """With linear pressure, no radiation and roll alone, the solver is that equation."""
    case = hw.Case(
        hull={"builtin": "ropax", "panels": 600},
        loading={"gm": 2.6, "kxx": 10},
        run={"free": ["roll"]},
        forces={"pressure": "linear_pressure", "radiation": lambda state: hw.Wrench()},
    ).updated({"forces.damping": {"model": "roll_damping", "b1": 0.0}})
    inertia, time = hw.ship_of(case).mass * 10**2, np.arange(0, 200, 0.3)

    def rate(_, y):
        return y[1], -hw.GRAVITY * 2.0 / 10**2 * y[0] - (2e7 + 6e8 * abs(y[1])) * y[1] / inertia

    roll = np.degrees(solve_ivp(rate, time[[0, -1]], [0.05, 0], t_eval=time, rtol=1e-9, atol=1e-12).y[0])
    values, _ = fitted(case, (time, roll), "loading.gm,forces.damping.b1,forces.damping.b2")
    assert list(values.values()) == pytest.approx([2.0, 2e7, 6e8], rel=0.01)


@pytest.mark.slow
def test_a_forced_roll_and_a_table_of_amplitudes_are_matched_together(tmp_path):
    case, periods = damped_ropax().updated({"forces.damping.ratio": 0.1}), [17, 20]
    forced = {"prescribed.roll": {"amplitude": 12, "period": 16}, "run.free": [], "run.duration": 70}
    swept = hw.sweep(case.updated({"sea": BEAM}), {"sea.period": periods}, workers=1)
    table = save(
        tmp_path / "a.csv", "wave period [s],roll amplitude [deg]", periods, swept["roll_amplitude"][:, 0]
    )
    records = [hw.simulate(case.updated(forced)), table]
    values, result = fitted(case, records, {RATIO: 0.07, GAIN: 1.4e10}, changes=[forced, {"sea": BEAM}])
    assert values == pytest.approx({RATIO: 0.1, GAIN: TRUTH[GAIN]}, rel=0.01)
    assert result["series_channel"].values.tolist() == ["force.restraint.roll", "roll"]
    assert faults(hw.plot(result)) == []


@pytest.mark.slow
def test_a_record_that_begins_in_motion_gives_the_phase_of_its_wave():
    case = damped_ropax().updated({"sea": BEAM})
    record = noisy(hw.simulate(case), 0.02, 2.0, np.random.default_rng(0))
    late = record["time"] > 98
    values, _ = fitted(
        case, (record["time"][late] - 98, record["roll"][late]), {RATIO: 0.039, "sea.phase": None}
    )
    assert values[RATIO] == pytest.approx(TRUTH[RATIO], rel=0.1)
    assert values["sea.phase"] % 360 == pytest.approx(360 * 98 / 18 % 360, abs=3)


@pytest.mark.slow
def test_two_keys_with_one_effect_and_a_key_with_none_are_named():
    case = damped_ropax().updated({"forces.more": {"model": "roll_damping", "b1": 1e7}, "run.free": ["roll"]})
    record = noisy(hw.simulate(case.updated({"run.initial_heel": 10})), 0.02, 0.0, np.random.default_rng(0))
    with pytest.warns(hw.HullwaveWarning) as caught:
        values, result = fitted(
            case, record, {RATIO: 0.02, "forces.more.b1": None, GM: 1.3, "loading.kyy": None}
        )
    assert json.loads(result.attrs["indistinguishable"]) == [[RATIO, "forces.more.b1"], ["loading.kyy"]]
    assert [str(each.message)[:16] for each in caught] == ["The data cannot ", "The data do not "]
    assert np.isinf(result["intervals"].sel(key=RATIO, bound="upper"))
    assert values[GM] == pytest.approx(TRUTH[GM], rel=0.01)


@pytest.mark.parametrize(
    ("adjust", "options", "said"),
    [
        ("loading.gmm", {}, "no key 'loading.gmm'.*loading.gm"),
        ("hull.panels", {}, "only a real number"),
        ("run.duration", {}, "cannot be fitted"),
        ("run.spring_period", {}, "Give it a start"),
        ("loading.gm,LOADING.GM", {}, "each key to adjust once"),
        ("loading.gm[0]", {}, "no item 0"),
        ({"loading.kxx": -1}, {}, "cannot start from -1"),
        (GM, {"scale": 0}, "The scale"),
        (GM, {"changes": [{}, {}]}, "one for each"),
        (GM, {"changes": [{GM: 2}]}, "set for one record"),
        (GM, {"start": 1000}, "too few samples"),
        (GM, {"column": {"rol": "roll"}}, "no channel 'rol'"),
    ],
)
def test_bad_input_is_refused(adjust, options, said):
    time = np.arange(200.0)
    with pytest.raises(hw.InputError, match=said):
        fitted(damped_ropax(), {"time": time, "roll": 9 * np.cos(time / 3)}, adjust, **options)


def test_each_channel_of_a_table_is_read_in_its_units_and_scaled(tmp_path):
    time = np.arange(40) / 4
    file = save(tmp_path / "t.csv", "time [s],heave [mm],phi [rad],z2 [deg]", time, time, time / 100, time)
    for columns, expected in [
        ({}, {"heave": 0.016, "roll": math.degrees(0.01)}),
        ({"pitch": "-z2", "roll": "-phi"}, {"pitch": -1, "roll": -math.degrees(0.01)}),
    ]:
        reading = Reading(columns, None, 16)
        found = reading.histories(file, reading.opened(file), damped_ropax(), KNOWN)
        assert {each.channel: each.values[-1] / time[-1] for each in found} == pytest.approx(expected)
        assert found[0].time == pytest.approx(4 * time)


@given(st.floats(2, 30), st.floats(0.01, 0.04), st.booleans())
def test_a_decay_is_matched_from_its_release_until_it_is_caught(period, ratio, is_caught):
    cycles = np.arange(-2, 14, 0.02)
    free = np.maximum(cycles, 0)
    roll = 10 * np.exp(-2 * math.pi * ratio * free - 3 * is_caught * np.maximum(free - 9, 0))
    history = History("roll", "degree", cycles * period, roll * np.cos(2 * math.pi * free))
    release = release_of(history, period_of(history), None)
    assert abs(release.time) < 0.1 * period
    assert 7 < release.last / period < 9.6 if is_caught else release.last == history.time[-1]


@pytest.mark.parametrize("kept", [0.0, 0.9])
def test_the_intervals_of_a_linear_fit_hold_the_truth_in_correlated_noise(kept):
    """Intervals for independent residuals would hold it in about a third of the second set of trials."""
    time, random, held = np.linspace(0, 1, 200), np.random.default_rng(0), []
    slopes = np.c_[np.exp(-2 * time) * np.cos(25 * time), time * np.sin(25 * time)]
    for _ in range(30):
        noise = lfilter([1], [1, -kept], random.standard_normal(300))[100:]
        error = np.linalg.lstsq(slopes, noise)[0]
        found = uncertainty([Block(0, noise - slopes @ error, slopes, True)], np.ones(2), np.zeros(2))
        held.append(np.abs(error) / found.half_width)
    assert np.mean(np.less(held, 1)) >= 0.85
    assert np.median(held) > 0.2  # 0.34 for exact intervals


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_a_measured_decay_is_matched_better_than_by_its_decrement_line(data):
    from validation.large_roll import anthineas

    case, file = anthineas(data), data / "large_roll/roll_decay.csv"
    keys = ["forces.damping.b1", "forces.damping.b2"]
    _, result = fitted(case, file, keys, time_column="t_full_s")
    release = {"run.initial_heel": float(result["measured"][0]), "run.duration": 210}
    before = hw.compare(case.updated(release), measured=file, columns={"time": "t_full_s"})
    assert result["rms_error"] < before["rms_error"].item()
