"""A plugin at fault is named, with the simulated time and its own traceback."""

import math
import os
import subprocess
import sys
from typing import ClassVar

import numpy as np
import pytest

import hullwave as hw
from commands import run_command
from plugin_cases import calm, in_both_forms, write


def failure(case):
    with pytest.raises(hw.ComputationError) as caught:
        hw.simulate(case)
    return caught.value


def fickle(state, fault: int = 0):
    gains = (1.0, 2.0)
    if state.t >= 2 and fault == 0:
        raise ValueError("past the table")
    if state.t >= 2 and fault == 1:
        return hw.Wrench(pitch=math.nan)
    if state.t < 2 or fault == 2:
        return hw.Wrench(roll=gains[int(state.t)])


FICKLE = in_both_forms(fickle)


@pytest.mark.parametrize("model", FICKLE, ids=["plain", "compiled"])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (0, ['raise ValueError("past the table")', "in fickle"]),
        (1, ["NaN or infinity in pitch"]),
        (2, ["IndexError", "gains[int(state.t)]"]),
        (3, ["must return a hw.Wrench", "not None"]),
    ],
)
def test_a_fault_in_a_run_is_named_and_the_record_so_far_is_kept(model, fault, words):
    error = failure(calm({"sound": lambda state: hw.Wrench(), "f": {"model": model, "fault": fault}}))
    for word in ["[forces.f] (fickle)", "t = 2 s", *words]:
        assert word in str(error)
    assert "_binding" not in str(error) and "force_set" not in str(error)
    assert error.result["time"].values[-1] == 1.875


@pytest.mark.parametrize("returned", [None, 3.0, hw.Wrench(roll=np.zeros(2)), hw.Wrench(roll=1j)])
def test_a_force_must_return_a_wrench_of_numbers(returned):
    assert "must return a hw.Wrench" in str(failure(calm({"f": lambda state: returned})))


def test_a_fault_in_the_set_up_has_its_traceback():
    class Careless:
        def __init__(self, setup):
            self.mass = setup.ship.weight

    message = str(failure(calm({"f": Careless})))
    assert all(word in message for word in ("[forces.f] (Careless)", "t = 0 s", "setup.ship.weight"))


def test_a_fault_at_a_state_tried_for_stage_one_says_so():
    message = str(failure(calm({"f": lambda state: hw.Wrench(roll=math.sqrt(state.p))})))
    assert "before the run, at a trial state: p = -" in message


def test_the_giver_of_a_nan_is_blamed_and_not_its_taker():
    class Giver:
        outputs: ClassVar = {"thrust": "N"}

        def load(self, state):
            self.thrust = math.nan if state.t > 1 else 0.0
            return hw.Wrench()

    class Taker:
        inputs = ("thrust",)

        def load(self, state):
            return hw.Wrench(surge=self.thrust)

    assert "(Giver) returned NaN or infinity in self.thrust" in str(failure(calm({"a": Taker, "b": Giver})))


def test_a_force_that_blows_the_run_up_is_blamed():
    message = str(failure(calm({"f": lambda state: hw.Wrench(heave=1e9 * state.t**8)})))
    assert "diverged" in message and "[forces.f]" in message


def test_ctrl_c_in_a_force_is_not_its_fault():
    def interrupted(state):
        if state.t > 1:
            raise KeyboardInterrupt
        return hw.Wrench()

    with pytest.raises(KeyboardInterrupt):
        hw.simulate(calm({"f": interrupted}))


def helper(p):
    return p


def calls_python(state):
    return hw.Wrench(roll=helper(state.p))


def returns_a_number(state):
    return state.p


class HoldsADict:
    gains: ClassVar = {"p": 1.0}

    def load(self, state):
        return hw.Wrench(roll=self.gains["p"])


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (calls_python, ["needs @hw.kernel", "helper(state.p)"]),
        (returns_a_number, ["must return a hw.Wrench"]),
        (HoldsADict, ["self.gains is of type dict"]),
    ],
)
def test_what_cannot_be_compiled_is_named_with_its_place_and_the_cure(model, words):
    message = str(failure(calm({"f": in_both_forms(model)[1]})))
    for word in [f"[forces.f] ({model.__name__})", "t = 0 s", "compile=True", "test_faults.py", *words]:
        assert word in message


def test_the_command_exits_1_with_the_plugins_frames_alone(tmp_path):
    source = """
        import hullwave as hw

        @hw.observer("talker")
        def talker(state):
            print("noise")
            1 / (1 - state.t)
    """
    write(tmp_path / "mine.py", source)
    text = 'plugins = ["mine.py"]\nhull.builtin = "ropax"\nrun.time_step = 0.25\nobservers.o.model = "talker"'
    outcome = run_command("run", write(tmp_path / "case.toml", text), "-o", tmp_path / "out.nc", "--json")
    assert (outcome.code, outcome.out) == (1, "")
    assert "[observers.o] (talker) raised at t = 1 s" in outcome.err
    assert outcome.err.count('File "') == 1 and 'mine.py", line 7' in outcome.err


class Delay:
    def __init__(self, setup):
        self.past, self.count = [0, 0, 0], 3

    def load(self, state):
        self.past[: self.count] = np.full(3, 0.5)
        return hw.Wrench(roll=self.past[1])


def test_a_list_of_integers_that_is_written_by_a_slice_keeps_its_fractions():
    result = hw.simulate(calm({"f": in_both_forms(Delay)[1]}, 0.5))
    assert (result["force"].sel(model="f", component="roll") == 0.5).all()


@pytest.mark.slow
def test_without_the_compiler_the_command_says_why_it_cannot_run(tmp_path):
    command = [
        sys.executable,
        "-m",
        "hullwave",
        "run",
        write(tmp_path / "case.toml", 'hull.builtin = "ropax"'),
    ]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True
    )
    assert (
        done.returncode == 2
        and b"NUMBA_DISABLE_JIT is set" in done.stderr
        and b"Traceback" not in done.stderr
    )
