"""A word-for-word copy of a bundled model, under another name in a user's file, gives the original's numbers."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest

import hullwave as hw
from hullwave.discovery.registry import Registry
from plugin_cases import calm, load_of, write
from reference.ships import regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
OWN = {"gravity": "gravity", "diffraction": "diffraction", "mooring": "soft_springs"}
OWN |= {"pressure": "nonlinear_pressure", "radiation": "retardation"}
FREE = {"mode": "free_running", "speed": 7, "duration": 80, "ramp": 10, "initial_heel": 3}
WIND = {"model": "wind", "speed": 15, "lateral_area": 2500, "frontal_area": 500, "height": 9}
STEERED = {name: name for name in ("mmg_hull", "propeller", "rudder", "autopilot", "added_resistance")}
MOORED = {"speed": 4, "duration": 40, "ramp": 10, "initial_heel": 3}
CASES = {
    "own loads": {
        "run": MOORED,
        "forces": OWN | {"drift": "added_resistance", "damping": {"model": "roll_damping", "ratio": 0.04}},
        "resistance": {"model": "maruo"},
        "sea": regular(1, 200, 20),
    },
    "simpler loads": {
        "run": MOORED,
        "forces": {
            "pressure": "linear_pressure",
            "radiation": "constant_coefficients",
            "drift": "added_resistance",
        }
        | {"damping": "ikeda", "drag": "cross_flow_drag", "slam": "slamming"}
        | {"fins": {"model": "fins", "area": 8}, "matrix": {"model": "damping_matrix", "linear": [1e4] * 6}},
        "resistance": {"model": "gerritsma_beukelman"},
        "sea": {"model": "jonswap", "hs": 3, "tp": 9, "heading": 40},
    },
    "turning": {
        "run": FREE,
        "forces": STEERED
        | {
            "hull": "holtrop_mennen",
            "trial": {"model": "turning_circle", "start": 20},
            "damping": "ikeda_sections",
        }
        | {"wind": WIND, "gusts": "gusts"},
        "resistance": {"model": "snnm"},
        "observers": {
            "bow": {"model": "point", "position": [70, 0, 15]},
            "end": {"model": "limit", "magnitude": 40},
        },
    },
    "zigzag": {
        "run": FREE,
        "forces": STEERED | {"hull": "holtrop_mennen", "trial": "zigzag", "tank": "u_tube_tank"},
        "resistance": {"model": "stawave2"},
    },
    "captive": {
        "run": {"speed": 6, "duration": 60, "free": ["heave"]},
        "prescribed": {"pitch": {"amplitude": 1, "period": 7}},
        "forces": OWN,
    },
}


def copied(case, folder):
    """The case with every model that it names replaced by a copy of its whole source file."""
    tables, files = case.given(), {}
    named = [("sea_model", tables["sea"]), ("hydrodynamics", tables.get("hydrodynamics"))]
    named += [
        ("resistance_method", tables.get("resistance")),
        *(("force", t) for t in tables["forces"].values()),
    ]
    for kind, table in [*named, *(("observer", t) for t in tables.get("observers", {}).values())]:
        if table:
            source = Path(inspect.getfile(Registry().find(kind, table["model"]).model))
            text = re.sub(r'^(@[\w.]+\(")(\w+")', r"\1my_\2", source.read_text("utf-8"), flags=re.MULTILINE)
            files[source] = write(folder / f"my_{source.stem}.py", text)
            table["model"] = f"my_{table['model']}"
    return hw.Case(**tables, plugins=list(files.values()))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_copies_give_the_same_simulation_transfer_functions_and_resistance(name, tmp_path):
    case = hw.Case(
        **{"hull": {"builtin": "ropax"}, "sea": regular(1, 170, 150), "hydrodynamics": "strip_theory"}
        | CASES[name]
    )
    copy = copied(case, tmp_path)
    for analysis in (
        hw.simulate,
        lambda case: hw.rao(case, [1.2]),
        lambda case: hw.resistance(case, [0.4, 1.2]),
    ):
        found, expected = analysis(copy), analysis(case)
        for variable, values in expected.data_vars.items():
            np.testing.assert_array_equal(found[variable].values, values.values, err_msg=variable)
        assert found.attrs["warnings"].replace("my_", "") == expected.attrs["warnings"]


def test_a_users_model_keeps_a_name_that_was_bundled_later(tmp_path):
    source = """
        import hullwave as hw

        @hw.force("gravity")
        def weight_on_deck(state):
            return hw.Wrench(heave=-1e5)
    """
    result = hw.simulate(calm({"crane": "gravity"}, plugins=[write(tmp_path / "mine.py", source)]))
    assert load_of(result, "crane", "heave")[0] == -1e5
    assert load_of(result, "gravity", "heave")[0] == -hw.GRAVITY * result.encoding["setup"]["mass"]


def test_a_rudder_finds_any_model_that_offers_what_a_propeller_does():
    class Jet:
        count, diameter, offset, wake, inflow, race = 1, 4.0, 0.0, 0.1, 5.0, 12.0

        def load(self, state):
            return hw.Wrench()

    alone, behind = (
        hw.setup_of(calm(jet | {"rudder": "rudder"}, 5, {"speed": 5})).models["rudder"].turning_moment()
        for jet in ({}, {"jet": Jet})
    )
    assert behind > 1.5 * alone
