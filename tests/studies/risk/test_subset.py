"""Subset simulation gives known probabilities, and events that happen again from rest."""

import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from figure_faults import faults
from hullwave.assembly.problem import prepare
from hullwave.dynamics.run import Run
from hullwave.studies.common.channels import Reader, channels_of
from hullwave.studies.risk.channel import Response
from hullwave.studies.risk.subset.estimate import mean_share, shares
from hullwave.studies.risk.subset.packets import Packets
from hullwave.studies.risk.subset.seas import AT_REST, Record, Work
from hullwave.studies.risk.subset.survey import Plan, spectrum_of, survey
from reference import toy_seas
from reference.fitting import Brake
from reference.ships import linear_ropax

SEA = {"model": "bretschneider", "hs": 3, "tz": 10, "heading": 120}
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")


def quick(**changes):
    return linear_ropax(run={"time_step": 0.5}, study={"settle": 100}).updated(
        {"hull.panels": 600, **changes}
    )


def test_the_sampler_finds_the_tail_of_rayleighs_law():
    """The logarithm of one population's share scatters by about 0.7, and so that of their mean by 0.2."""
    level = math.sqrt(math.log(1e5))
    each = [
        shares(toy_seas.population(toy_seas.linear, level, 200, seed, math.inf), np.array([level]))
        for seed in range(12)
    ]
    mean, lower, upper = mean_share(*np.array(each)[:, :, 0].T)
    assert 0.5e-5 < mean < 2e-5
    assert lower < 1e-5 < upper < 10 * lower


@pytest.mark.parametrize("scatter", [0.3, 1.0, 1.5])
def test_the_interval_holds_the_mean_of_skewed_populations(scatter):
    trials = 1e-9 * np.exp(scatter * np.random.default_rng(0).standard_normal((100, 8)) - scatter**2 / 2)
    _, lower, upper = np.transpose([mean_share(each, np.full(8, 60), each / 10) for each in trials])
    assert np.mean((lower < 1e-9) & (upper > 1e-9)) >= 0.85


@given(st.floats(1e-9, 0.1))
def test_one_very_low_population_does_not_raise_the_upper_bound_far(low):
    mean, lower, upper = mean_share(
        1e-6 * np.array([low, 1, 2, 1, 0.5, 1, 1.5, 1]), np.full(8, 60), np.zeros(8)
    )
    assert lower < mean < upper < 4 * mean


class Foresight:
    """Its load comes from the waves that it was set up with."""

    def __init__(self, setup):
        self.waves = setup.waves

    def load(self, state):
        waves = self.waves
        return hw.Wrench(roll=1e7 * waves.amplitude @ np.cos(waves.frequency * state.t + waves.phase))


WATERS = {
    "states": {"forces.brake": {"model": Brake, "gain": 2e10}, "run.time_step": 0.25},
    "shallow": {"water.depth": 25, "run.speed": 4},
    "current": {"water.current": 1.5, "water.current_heading": 150},
    "second_order": {"water.wave_theory": "second_order", "forces.pressure": None},
    "foresight": {"forces.own": Foresight},
}


@pytest.mark.parametrize(
    "name", [name if name == "current" else pytest.param(name, marks=pytest.mark.slow) for name in WATERS]
)
def test_a_run_that_goes_on_in_changed_waves_is_the_run_from_rest_in_them(name, monkeypatch):
    """The packets leak a thousandth of their height into the past, and the resonance gathers some of that."""
    monkeypatch.setattr("hullwave.studies.risk.subset.survey._WAVES", 100)
    case, response = quick(sea=SEA, **WATERS[name]), Response()
    speed = hw.Simulator(case).state.u
    plan = Plan(**survey(case, response, speed, True))._replace(counted=5)
    assert plan.depth
    assert plan.is_sea_read == (name == "foresight")
    case = case.updated({"run.duration": plan.track.duration, "run.ramp": plan.ramp})
    spectrum = spectrum_of(case, plan.track.duration, speed)
    packets = Packets(spectrum, plan.track, plan.span)
    work = Work(response, plan.steps, plan.centre, packets, plan.is_sea_read, plan.last_window)

    def peaks(sea, after, count):
        return np.array([window.peak for window in islice(sea.windows(after), count)])

    sea = Record(case, spectrum, work).first_sea()
    *_, middle = islice(sea.windows(AT_REST), 50)
    changed = sea.changed(middle, 1.0, np.random.default_rng(0))
    before, after = peaks(sea, middle, plan.depth), peaks(changed, middle, plan.depth)
    again = peaks(type(sea)(Record(case, spectrum, work), changed.coefficients), AT_REST, 50 + plan.depth)
    assert np.abs(after - before).max() > 0.15 * after.max()
    assert after == pytest.approx(again[50:], abs=0.01 * after.max())


@pytest.mark.slow
def test_the_command_gives_rices_formula_for_heave_and_events_that_run_again(tmp_path):
    case = quick()
    hw.save_case(case, tmp_path / "ship.toml")
    spectra = hw.seakeeping(case).sel(motion="heave")
    limit = -4 * float(spectra["std"])
    rate = 3600 / float(spectra["zero_crossing_period"]) * math.exp(-(4**2) / 2)
    options = ["--channel", "heave", "--side", "below", "--limit", limit, "--samples", 60, "--workers", 1]
    found = run_command(
        "risk", tmp_path / "ship.toml", "--method", "subset", *options, "-o", tmp_path / "r.nc", "--json"
    ).json
    assert found["rate_interval"][0] < found["rate"] < found["rate_interval"][1]
    assert rate / 3 < found["rate"] < 3 * rate
    event = found["events"][0]
    again = hw.simulate(hw.load_case(event["case"]))["heave"].sel(time=event["time"], method="nearest")
    assert again == pytest.approx(event["peak"], rel=1e-4)
    assert again < limit
    assert faults(hw.plot(hw.open_result(found["output"]))) == []


def test_every_channel_is_read_from_the_rows_as_a_result_has_it():
    changes = {"sea": SEA, "water.current": 1, "water.depth": 40, "run.speed": 3, "run.duration": 30}
    case = quick(**changes, **{"forces.brake": {"model": Brake, "gain": 2e10}, "run.time_step": 0.25})
    run, result = Run(prepare(case)), hw.simulate(case)
    channels, rows = channels_of(run), np.concatenate([part.copy() for part in run.windows()])
    assert {"surge", "keel_clearance", "brake_moment", "force.brake.roll"} <= channels.keys()
    for name in channels.keys() & result.keys():
        expected = result[name].values.reshape(len(rows), -1)
        assert Reader(channels, name)(rows) == pytest.approx(expected, rel=1e-5, abs=1e-6), name


def test_a_sea_that_is_not_calibrated_has_rayleighs_amplitudes():
    case = quick(**{"run.duration": 3000})
    fixed, drawn = (prepare(case.updated({"sea.calibrate": each})).waves.amplitude for each in (True, False))
    energy = (drawn / fixed) ** 2
    assert len(energy) > 400
    assert [energy.mean(), energy.std()] == pytest.approx([1, 1], abs=0.2)


@pytest.mark.parametrize(
    ("changes", "options", "said"),
    [
        ({}, {"channel": "heav", "limit": 1}, "no channel 'heav'.*heave"),
        ({}, {"channel": "heave"}, "Give the limit"),
        ({}, {"samples": 5}, "samples must be"),
        ({}, {"channel": "capsize", "limit": 30}, "no limit"),
        ({"run.free": ["heave"]}, {}, "locked"),
        ({"sea": {"model": "regular", "amplitude": 1, "period": 9}}, {}, "irregular sea"),
    ],
)
def test_bad_input_is_refused(changes, options, said):
    with pytest.raises(hw.InputError, match=said):
        hw.risk(quick(**changes), method="subset", workers=1, **options)
