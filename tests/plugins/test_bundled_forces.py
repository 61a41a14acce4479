"""The bundled forces, put through the checks that a stranger's gets."""

import pytest

import hullwave as hw
from hullwave.testing import check_force
from reference.ships import regular

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")

DRIVEN = {"resistance": "holtrop_mennen", "propeller": "propeller"}
STEERED = DRIVEN | {"rudder": "rudder"}
WIND = {"speed": 20, "lateral_area": 3000, "frontal_area": 600, "height": 12, "heading": 180}
# Each with its keys, the forces that it needs, and whether it is passive.
FORCES = {
    "roll_damping": ({"b1": 1e7, "b2": 1e8, "b3": 1e9}, {}, True),
    "roll_decay": ({"slope": 0.01, "intercept": 0.1}, {}, True),
    "ikeda": ({"bilge_keel_width": 0.5, "bilge_keel_length": 50}, {}, True),
    "damping_matrix": (
        {"linear": [1e4, 1e5, 1e5, 1e7, 1e8, 1e8], "quadratic": [0, 1e5, 0, 1e8, 0, 0]},
        {},
        True,
    ),
    "cross_flow_drag": ({"vertical": 1.0}, {}, True),
    "u_tube_tank": ({"gm_loss": 0.2}, {}, True),
    "added_resistance": ({}, {}, False),
    "fins": ({"area": 12}, {}, False),
    "wind": (WIND, {}, False),
    "holtrop_mennen": ({}, {}, True),
    "resistance_table": ({"speeds": [0, 5, 10], "resistances": [0, 1e5, 5e5]}, {}, True),
    "mmg_hull": ({}, STEERED, False),
    "propeller": ({}, {"resistance": "holtrop_mennen"}, False),
    "rudder": ({}, DRIVEN | {"autopilot": "autopilot"}, False),
}
MOVING = {
    "compartment": ({"x": [-10, 10], "z": [1, 8], "fill": 0.4}, {}, False),
    "deck_well": ({"x": [-10, 10], "bulwark": 1, "fill": 0.3, "freeing_ports": 1}, {}, False),
    "free_surface_tank": ({"at": [0, 0, 12], "length": 2, "breadth": 20, "depth": 1}, {}, False),
    "sliding_cargo": ({"mass": 200, "at": [0, 0, 10], "friction": 0.2, "travel": 4}, {}, False),
}


@pytest.mark.parametrize("name", [*FORCES, *(pytest.param(name, marks=pytest.mark.slow) for name in MOVING)])
def test_it_is_finite_symmetric_the_same_when_compiled_and_if_passive_dissipative(name):
    keys, others, passive = (FORCES | MOVING)[name]
    run = {"speed": 6, "mode": "free_running" if others else "moored"}
    check_force(
        name,
        keys,
        case=hw.Case(
            hull={"builtin": "ropax"},
            run=run,
            sea=regular(1, 158),
            forces=others,
            hydrodynamics="strip_theory",
        ),
        dissipative=passive,
    )
