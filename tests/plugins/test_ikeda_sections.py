import math

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from commands import run_command
from hullwave.assembly.problem import prepare
from hullwave_plugins.damping.ikeda_parts import IkedaSection, hull_lift
from reference.ships import real_hull
from roll_tests import c11, decay_ratio, released
from validation.roll_damping import CYLINDERS, cylinder_coefficients, rounded_prism, sectional_worked_errors

KEELS = {"model": "ikeda_sections", "bilge_keel_width": 0.5, "bilge_keel_length": 80}


def test_each_part_gives_its_worked_value():
    assert np.abs(sectional_worked_errors()).max() < 1e-3


def test_the_cylinders_are_as_a_separate_coding_lists_them():
    ours, _, listed = cylinder_coefficients().T
    assert ours == pytest.approx(listed, rel=3e-3)  # they have three figures


@pytest.mark.parametrize("name", "ABC")
def test_a_tight_bilge_with_its_exact_area_has_the_measured_eddies(name):
    beam, draught, _, radius, measured, _ = CYLINDERS[name]
    fullness = 1 - (2 - math.pi / 2) * radius**2 / (beam * draught)
    # Repeated tests of one cylinder differ by a tenth, and the published factor would be 95 % high on B.
    assert IkedaSection(beam, draught, fullness, 0).eddy_coefficient() == pytest.approx(measured, rel=0.2)


@given(st.floats(0.02, 30), st.floats(0.02, 1), st.floats(-20, 3), st.floats(0.01, 0.7), st.floats(0.01, 5))
def test_any_section_damps_and_obeys_froude_scaling(breadth, fullness, og, amplitude, scale):
    def parts(size):
        section = IkedaSection(2 * breadth * size, size, fullness, og * size)
        roll = amplitude, size**-0.5
        return np.array([section.eddies(*roll), section.keel_drag(*roll, 0.05 * size)]) / size**3.5

    assert (parts(1.0) >= 0).all()
    assert parts(scale) == pytest.approx(parts(1.0), rel=1e-6, abs=1e-12)


def eddies_over_the_formulas(case, kg):
    """At 20° and at rest. The simplified formula is a regression on Ikeda's own program."""
    loaded = case.updated({"loading.gm": None, "loading.kg": kg})
    found = (
        hw.damping(loaded.updated({"forces.d": model}), speeds=[0], amplitudes=[20])
        for model in ("ikeda_sections", "ikeda")
    )
    sections, formula = (each["ratio"].sel(part="eddies").item() for each in found)
    return sections / formula


@pytest.mark.filterwarnings("ignore:The simplified Ikeda formula")
@pytest.mark.parametrize(
    ("hull", "kg"), [("c11", 11.5), ("c11", 15), ("c11", 18), ("ropax", 6.1), ("ropax", 11.5)]
)
def test_eddies_grow_with_the_height_of_g_as_in_the_simplified_formula(hull, kg):
    assert eddies_over_the_formulas(hw.Case(hull={"builtin": hull}), kg) == pytest.approx(1, abs=0.3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
@pytest.mark.parametrize(
    ("file", "lpp", "heights"),
    [("kcs_shipbuilder.stl", 230, (10.8, 14.3)), ("dtc_openfoam.stl.gz", 355, (14.5, 23.7))],
)
def test_eddies_of_real_hulls_are_near_the_simplified_formulas(data, file, lpp, heights):
    for kg in heights:
        assert eddies_over_the_formulas(real_hull(data, file, lpp=lpp), kg) == pytest.approx(1, abs=0.3)


@pytest.mark.slow
def test_a_prism_has_its_sections_damping_times_its_length():
    case = hw.Case(
        hull={"mesh": rounded_prism(200, 32, 20, 4)},
        loading={"draught": 10, "kg": 12, "roll_period": 20},
        forces={"damping": KEELS},
    )
    found = hw.damping(case, speeds=[0, 8], amplitudes=[10])
    parts = (found["ratio"] * found["critical_damping"]).squeeze() / 1025
    fullness, roll = 1 - (2 - math.pi / 2) * 16 / 320, (math.radians(10), math.pi / 10)
    section, reduced = IkedaSection(32, 10, fullness, -2), 8 / (math.pi / 10 * 200)
    keel_lift = math.pi * 8 * (0.5 * (section.keel_lever + 0.25)) ** 2
    expected = {
        "friction": 200 * section.friction(*roll, 1.14e-6) * np.array([1, 1 + 4.1 * reduced]),
        "eddies": 200 * section.eddies(*roll) / np.array([1, 1 + (reduced / 0.04) ** 2]),
        "bilge keels": 80 * (section.keel_drag(*roll, 0.5) + section.keel_pressure(*roll, 0.5)),
        "lift": [0, hull_lift(200, 32, 10, fullness, -2, 8) + keel_lift],
    }
    for name, values in expected.items():
        assert parts.sel(part=name).values == pytest.approx(values, rel=0.02), name


@pytest.mark.parametrize(("speed", "heel"), [(0, 20), (8, 8)])
def test_a_decay_shows_the_sum_of_the_parts(speed, heel):
    case = c11(speed, damping=KEELS, pressure={"model": "linear_pressure"})
    ratio, amplitude = decay_ratio(released(case, heel, 60))
    found = hw.damping(case, speeds=[speed], amplitudes=[amplitude])
    assert ratio == pytest.approx(float(found["ratio"].sum()), rel=0.05)


def test_keels_damp_most_where_the_bilge_is_fullest():
    def keels(x):
        case = c11(damping=KEELS | {"bilge_keel_x": x, "bilge_keel_length": 30})
        return hw.damping(case, speeds=[0], amplitudes=[15])["ratio"].sel(part="bilge keels").item()

    assert keels(0) > 1.3 * keels(50) > 0


@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_keels_beyond_the_hull_and_twin_hulls_are_refused():
    with pytest.raises(hw.InputError, match="bilge_keel_x"):
        prepare(c11(damping=KEELS | {"bilge_keel_x": 131}))
    parts = [((-20, y, 0), (20, y + 3, 5)) for y in (-7, 4)] + [((-19, -5, 3.5), (19, 5, 4.5))]
    twin = trimesh.boolean.union([trimesh.creation.box(bounds=bounds) for bounds in parts])
    with pytest.raises(hw.InputError, match="single hull"):
        prepare(hw.Case(hull={"mesh": twin}, loading={"draught": 2, "kg": 4}, forces={"d": "ikeda_sections"}))


def test_the_command_gives_a_polynomials_equivalent_damping_and_leaves_a_tank_out(tmp_path):
    (case := tmp_path / "case.toml").write_text(
        '[hull]\nbuiltin = "c11"\n[forces.own]\nmodel = "roll_damping"\nb1 = 1e8\nb2 = 3e9\nb3 = 2e10\n'
        '[forces.tank]\nmodel = "u_tube_tank"\n'
    )
    outcome = run_command(
        "damping", case, "--speeds", "0", "--amplitudes", "5,20", "-o", tmp_path / "d.png", "--json"
    )
    found = outcome.json
    rate = np.radians([5, 20]) * 2 * math.pi / found["natural_roll_period"]
    expected = (1e8 + 8 / (3 * math.pi) * 3e9 * rate + 0.75 * 2e10 * rate**2) / found["critical_damping"][0]
    assert found["parts"]["own"][0] == pytest.approx(expected, rel=1e-3)
    assert "[forces.tank]" in outcome.err and (tmp_path / "d.png").exists()
    assert run_command("damping", case, "--amplitudes", "0,5").code == 2
