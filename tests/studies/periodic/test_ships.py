"""Periodic motions of a ship, beside simulations of the same case."""

import math
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from reference import long_runs
from reference.ships import bundled, regular
from zoo import Keel

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
KEY = "sea.amplitude"


def c11(**changes):
    case = bundled(
        "c11", 0.03, sea=regular(1.45, 175), run={"free": ["heave", "roll", "pitch"], "duration": 2500}
    )
    return case.updated(
        {"hull.panels": 500} | {key.replace("__", "."): each for key, each in changes.items()}
    )


@hw.force("lagging_damper", compile=True)
class LaggingDamper:
    """A sampled controller, with an actuator that lags."""

    sample_period = 0.5
    states: ClassVar = {"moment": "N m"}

    def __init__(self, setup, ratio: float = 0.02):
        self.gain, self.moment, self.wanted = ratio * setup.roll.critical_damping, 0.0, 0.0

    def sample(self, state):
        self.wanted = -self.gain * state.p

    def load(self, state):
        self.d_moment = (self.wanted - self.moment) / 1.5
        return hw.Wrench(roll=self.moment)


def on_a_timer(state):
    return hw.Wrench(roll=2e7 * math.sin(0.11 * state.t))


@pytest.mark.slow
def test_the_command_finds_the_hysteresis_that_simulations_show_and_resumes(tmp_path):
    hw.save_case(case := c11(), tmp_path / "case.toml")
    line = "periodic", tmp_path / "case.toml", "--vary", f"{KEY}=1:1.8", "-o", tmp_path / "a.nc", "--json"
    found, result = run_command(*line).json, hw.open_result(tmp_path / "a.nc")
    upright, rolling = found["branches"]
    assert max(upright["roll_amplitude"]) == 0 and rolling["periods"] == 2
    onset, fold = found["bifurcations"][0], min(found["bifurcations"], key=lambda each: each["value"])
    assert (onset["kind"], fold["kind"]) == ("period_doubling", "fold")
    assert upright["stable"] == [value < onset["value"] for value in upright["value"]]
    assert onset["value"] == pytest.approx(long_runs.onset(case, KEY, onset["value"]), rel=0.02)
    assert found["coexistence"][0]["value"] == pytest.approx([fold["value"], onset["value"]], rel=0.02)

    # An ordinary run, which knows nothing of the diagram.
    top = hw.summarise(hw.simulate(case.updated({KEY: 1.8, "run.initial_heel": 5})))["roll_amplitude"]
    assert rolling["roll_amplitude"][-1] == pytest.approx(top, abs=0.3)
    rates = result["growth_rate"].where(result["periods"] == 2).values
    roll = result["roll_amplitude"].values[saddle := np.nanargmax(rates)]
    below, above = (long_runs.final_roll(case, result, saddle, side) for side in (0.99, 1.01))
    assert below < 1 and above > roll + 3

    again = run_command(*line).json
    assert (again["reused"], again["branches"]) == (1, found["branches"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"forces__own": LaggingDamper, "sea": regular(1.2, 230)},
        {
            "water": {"depth": 45, "current": 0.5, "current_heading": 150, "wave_theory": "stream_function"},
            "sea": regular(1.2, 230),
        },
    ],
    ids=["states and a sample", "a steep wave on a shallow current"],
)
def test_the_stable_roll_is_the_one_that_a_run_ends_in(changes):
    case = c11(**changes)
    result = hw.periodic(case, {KEY: (1.15, 1.2)}, workers=1)
    last = result.isel(point=(result["value"] == 1.2) & result["stable"])
    simulated = hw.summarise(hw.simulate(case.updated({"run.initial_heel": 5})))
    at = last.isel(point=int(last["roll_amplitude"].argmin("point")))
    assert at["roll_amplitude"].item() == pytest.approx(simulated["roll_amplitude"], abs=0.3)
    assert at["roll_amplitude"] > 5
    assert at["period"].item() == pytest.approx(2 * simulated["encounter_period"], rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "said"), [(Keel, "is not smooth"), (on_a_timer, "cannot see or set")])
def test_a_model_that_shooting_cannot_take_is_named(model, said):
    with pytest.raises(hw.InputError, match=rf"\[forces.own\] \({model.__name__}\).* {said}"):
        hw.periodic(c11(forces__own=model), {KEY: (1, 2)}, workers=1)


@pytest.mark.parametrize(
    ("changes", "values", "options", "said"),
    [
        ({"sea": {"model": "jonswap", "hs": 3, "tp": 9}}, {"sea.hs": (1, 2)}, {}, "needs a regular wave"),
        ({}, {KEY: (1, 1)}, {}, "two different numbers"),
        ({}, {KEY: (1, 2, 3)}, {}, "two different numbers"),
        ({}, {KEY: (1, math.nan)}, {}, "two different numbers"),
        ({}, {"run.speed": ("1 kn", "fast")}, {}, "two different numbers"),
        ({}, {KEY: (-1, 2)}, {}, "amplitude"),
        ({}, {"sea.amplitud": (1, 2)}, {}, "amplitude"),
        ({}, {"initial.p": (1, 2)}, {}, "ask for basins"),
        ({}, dict.fromkeys([KEY, "sea.length", "run.speed"], (1, 2)), {}, "one key, or two"),
        ({"run__free": ["heave"]}, None, {"basins": True}, "roll must be free"),
        ({}, None, {"heels": []}, "heels must be a list"),
    ],
)
def test_bad_input_is_refused_before_any_run(changes, values, options, said):
    with pytest.raises(hw.InputError, match=said):
        hw.periodic(c11(**changes), values, progress=pytest.fail, **options)
