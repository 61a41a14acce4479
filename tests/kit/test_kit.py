"""The list of models, the template of a package, and the checks for a force."""

import json
import math
import os
import subprocess
import sys
from typing import ClassVar

import pytest

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave.testing import check_force
from plugin_cases import calm, on_the_path, write
from reference.ships import free_decay


def test_the_list_gives_keys_units_defaults_and_origin(tmp_path):
    source = '''
        from typing import Annotated, Literal
        from pydantic import Field
        import hullwave as hw

        @hw.force("keel", compile=True)
        def keel(state, span: Annotated[float, "m", Field(gt=0)], side: Literal["a", "b"] = "a",
                 speeds: list[hw.Speed] | None = None):
            """First line.

            The rest.
            """
    '''
    write(tmp_path / "mine.py", source)
    case = write(
        tmp_path / "case.toml", 'plugins = ["mine.py"]\nhull.builtin = "c11"\nforces.f.model = "typo"'
    )
    listed = run_command("plugins", case, "--json", "-o", tmp_path / "list.json").json
    assert listed == json.loads((tmp_path / "list.json").read_text()) and not listed["broken"]
    models = {model["name"]: model for model in listed["models"]}
    assert all(model["description"] for model in models.values())
    assert (models["keel"]["origin"], models["keel"]["compiled"]) == ("mine.py", True)
    assert (models["regular"]["origin"], models["regular"]["kind"]) == ("hullwave", "sea_model")
    span, side, speeds = models["keel"]["parameters"]
    assert span == {
        "name": "span",
        "type": "number",
        "required": True,
        "default": None,
        "units": "m",
        "range": "> 0",
    }
    assert (side["type"], side["default"], speeds["type"]) == ('"a" | "b"', "a", "list of number")
    ranges = {(name, key["name"]): key["range"] for name in models for key in models[name]["parameters"]}
    assert (ranges["fins", "design_speed"], ranges["jonswap", "seed"]) == ("> 0", "≥ 0, < 2⁶³")
    assert "The rest" in run_command("plugins", case, "--model", "keel").out
    assert "The rest" not in run_command("plugins", case).out
    assert "Did you mean 'regular'" in run_command("plugins", "--model", "regullar").err


@pytest.mark.slow
def test_a_generated_package_installs_passes_its_tests_and_damps_as_theory_says(tmp_path):
    package, site = tmp_path / "package", tmp_path / "site"
    assert (
        "pyproject.toml" in run_command("new-plugin", "Hullwave-Keels", "-o", package, "--json").json["files"]
    )
    options = "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--target", site
    environment = os.environ | {"PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", *options, package], check=True, env=environment
    )
    with pytest.raises(hw.InputError, match="no force called 'keels'"):
        hw.load_case(package / "example.toml")
    with on_the_path(site):
        case = hw.load_case(package / "example.toml").updated({"run.initial_heel": 0.5, "run.free": ["roll"]})
        result, roll = hw.simulate(case), prepare(case).roll
        tests = {}
        exec((package / "tests" / "test_hullwave_keels.py").read_text(), tests)
        assert [test() for name, test in tests.items() if name.startswith("test_")] == [None, None]
    assert json.loads(result.attrs["plugins"])["hullwave-keels"] == "0.1.0"
    expected = (5e7 + roll.potential_damping) / roll.critical_damping
    assert free_decay(result)[1] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    "name", ["2fast", "a b", "../up", "class", "numpy", "roll-damping", "hullwave", "kéel", ""]
)
def test_a_name_that_would_not_work_is_refused(tmp_path, name):
    assert run_command("new-plugin", name, "-o", tmp_path / "new").code == 2
    assert not list(tmp_path.iterdir())


def test_a_new_package_never_overwrites(tmp_path):
    kept = write(tmp_path / "keels" / "README.md", "mine")
    for place in kept, kept.parent, kept / "inside":
        assert run_command("new-plugin", "keels", "-o", place).code == 2
    assert kept.read_text() == "mine" and list(kept.parent.iterdir()) == [kept]


class Lagging:
    """A damper behind two lags, which turns it into a driver if they are long."""

    states: ClassVar = {"first": "rad/s", "second": "rad/s"}

    def __init__(self, setup, lag: float):
        self.lag = lag

    def load(self, state):
        self.d_first, self.d_second = (state.p - self.first) / self.lag, (self.first - self.second) / self.lag
        return hw.Wrench(roll=-1e7 * self.second)


@hw.force("overflowing", compile=True)
def overflowing(state, count: int = 2**40):
    return hw.Wrench(roll=-state.p * (1 + count * count / 2.0**80))


def test_springs_dampers_and_lift_pass_the_checks():
    check_force(lambda s: hw.Wrench(roll=-1e8 * s.roll), case=calm(run={"speed": 5}))
    check_force(lambda s: hw.Wrench(surge=1e5 * s.v * s.r, sway=-1e5 * s.u * s.r), dissipative=True)
    check_force(Lagging, {"lag": 0.5}, dissipative=True)
    check_force(lambda s: hw.Wrench(sway=hw.wave_at(s, 9.0, 0.0, -9.0).v))
    check_force(lambda s: hw.Wrench(roll=1.0), symmetric=False)


@pytest.mark.parametrize(
    ("model", "keys", "words"),
    [
        (lambda s: hw.Wrench(roll=-(s.p**2)), {}, "not symmetric.*roll"),
        (lambda s: hw.Wrench(heave=hw.wave_at(s, 0.0, 9.0, -9.0).head), {}, "not symmetric.*heave"),
        (lambda s: hw.Wrench(heave=math.nan if abs(s.roll) > 0.4 else 1.0), {}, "large forced motion.*NaN"),
        (lambda s: hw.Wrench(heave=math.sqrt(0.4 - abs(s.roll))), {}, "(?s)large forced motion.*math.sqrt"),
        (lambda s: hw.Wrench(), {}, "no load at all"),
        (lambda s: hw.Wrench(roll=s.p * (1 - 100 * s.p**2)), {}, "not dissipative: in small forced roll"),
        (Lagging, {"lag": 8.0}, "not dissipative"),
        (overflowing, {}, "differs between its compiled and plain forms"),
    ],
)
def test_each_fault_fails_its_check(model, keys, words):
    with pytest.raises(AssertionError, match=words):
        check_force(model, keys, dissipative=True)
