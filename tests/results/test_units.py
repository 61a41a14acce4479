"""Every `units` attribute is one that UDUNITS reads."""

import ast
from pathlib import Path

import pytest

import hullwave as hw
from hullwave.results.units import unit_attributes
from study_cases import c11

Unit = pytest.importorskip("cf_units").Unit
pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/compatibility/files"
SMALL_POLAR = {
    "polar": {
        "speeds": [0],
        "headings": [150],
        "realisations": 1,
        "points": {"bridge": {"position": [0, 0, 30]}},
    }
}


def example(name):
    return hw.load_case(ROOT / f"examples/{name}.toml")


def check(dataset):
    for part in dataset, dataset.encoding.get("setup", dataset):
        for name, variable in part.variables.items():
            assert not Unit(variable.attrs["units"]).is_unknown(), name


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda: hw.hydrostatics(c11()),
        lambda: hw.rao(c11(), [1.0]),
        lambda: hw.describe_sea(c11()),
        lambda: hw.simulate(c11()),
        lambda: hw.force_budget(hw.simulate(c11()), c11()),
        lambda: hw.compare([hw.open_result(STORED / "simulation_v1.nc"), hw.simulate(c11())]),
        lambda: hw.ensemble(c11(), 2, workers=1),
        lambda: hw.polar(c11().updated(SMALL_POLAR), workers=1),
        lambda: hw.sweep(c11(), {"forces.damping.bilge_keel_width": [0.3], "sea.heading": [170]}, workers=1),
        *(
            pytest.param(make, marks=pytest.mark.slow)
            for make in (
                lambda: hw.resistance(c11(), [1.0]),
                lambda: hw.simulate(example("ropax_turning_circle")),
                lambda: hw.simulate(example("c11_tank")),
            )
        ),
    ],
)
def test_each_kind_of_result_has_units_that_parse(make):
    check(make())


def test_so_has_every_variable_that_the_source_labels():
    """This reaches the results that are too costly to make here."""
    calls = [
        node
        for file in (ROOT / "solver").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "labelled" and len(node.args) == 4
    ]
    written = {call.args[2].value for call in calls if isinstance(call.args[2], ast.Constant)}
    for file in STORED.glob("*.nc"):
        written |= {variable.attrs["units"] for variable in hw.open_result(file).variables.values()}
    assert {"N or N m", "m or rad", "1/h"} <= written
    assert not any(Unit(unit_attributes(words)["units"]).is_unknown() for words in written)


def test_so_has_every_key_that_a_sweep_can_vary():
    written = {key["units"] for model in hw.list_plugins()["models"] for key in model["parameters"]} - {None}
    assert not any(Unit(unit_attributes(words)["units"]).is_unknown() for words in written)


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ("N or N m", "newton"),
        ("m above the keel", "metre"),
        ("deg per deg/s", "second"),
        ("deg/s2", "degree/s2"),
        ("of critical", "1"),
        ("Lpp forward of midships", "1"),
        ("kn", "knot"),
        ("kNm", "1000 N m"),
        ("lbf ft", "lbf ft"),
        ("in", "inch"),
        ("-", "1"),
    ],
)
def test_words_become_the_unit_that_they_mean(words, meant):
    assert Unit(unit_attributes(words)["units"]).convert(1.0, Unit(meant)) == pytest.approx(1)


def test_a_variable_of_forces_and_moments_names_both_units():
    force = hw.simulate(c11())["force"]
    assert (force.attrs["units"], force.attrs["units_in_words"]) == ("N", "N or N m")
    assert force.attrs["long_name"].endswith("in N or N m")
