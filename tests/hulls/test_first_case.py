"""What `hullwave init` makes of files as they come, and whether its advice works."""

import re
import tomllib
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullwave as hw
from commands import run_command
from hull_family import crafts
from hullwave_hulls.first_case import Stated, guess_declaration
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.guessing.axes import Axes
from hullwave_hulls.guessing.mistakes import check_hull
from hullwave_hulls.loading import UNITS, load_hull
from untidy import binary_stl, box, joined, particulars, rows, shifted, ship_parts

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
FILES = Path(__file__).with_name("files")
AXES = [(b + x, u + z) for x in "xyz" for z in "xyz" for b in "+-" for u in "+-" if x != z]


def file(name):
    return FILES / (f"{name}.gz" if name.endswith(".stl") else name)


def stl(folder, mesh):
    (folder / "hull.stl").write_bytes(binary_stl(mesh))
    return folder / "hull.stl"


def heard(action):
    """What it returns, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return action(), " ".join(str(warning.message) for warning in caught)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "volume", "km"), [("strake", 392.9, 6.481), ("siding", 94.2, 2.422)])
def test_a_half_hull_with_a_strake_or_a_keels_siding_is_its_whole(name, volume, km):
    guess, said = heard(lambda: guess_declaration(file(f"{name}_half.stl")))
    assert (guess.bow, guess.up, guess.deck_height, said) == ("+x", "+z", None, "")
    for part in "half", "whole":
        assert particulars(load_hull(file(f"{name}_{part}.stl")).mesh, 1.8)[:2] == approx(
            (volume, km), rel=5e-4
        )


def test_a_low_after_deck_is_a_real_one(tmp_path):
    case = hw.init_case(file("supply.stl"), tmp_path / "c.toml", {"loading.draught": 4, "loading.gm": 1})
    found = hw.hydrostatics(case)
    assert case.hull.deck_height is None
    assert float(found["gz"].max()) == approx(0.21, abs=0.015)
    assert found["gz"].sel(heel=25) > 0 > found["gz"].sel(heel=30)
    assert "deck_height" not in found.attrs["warnings"]


@pytest.mark.parametrize("name", ["cutaway.stl", "trawler.stl", "yacht.stl"])
def test_a_boat_is_right_way_round_with_g_inside_it_and_draws_no_warning(name):
    guess, said = heard(lambda: guess_declaration(file(name)))
    assert (guess.bow, guess.up, said) == ("+x", "+z", "")
    assert 0.5 < (guess.km - guess.gm) / (guess.draught + guess.freeboard) < 0.85
    hull = load_hull(file(name))
    for draught in guess.draught, None:
        assert heard(lambda: check_hull(hull, lpp=guess.lpp, draught=draught))[1] == ""  # noqa: B023


def test_an_open_boats_sides_can_be_extended():
    assert load_hull(file("open_boat.stl"), deck_height=5.0).open_top == 5


@pytest.mark.parametrize("has_lids", [False, True])
def test_the_columns_of_a_wetted_semi_submersible_are_extended(tmp_path, has_lids):
    lids = [box([x, y, -13], [x + 12, y + 12, 0]) for x in (-36, 24) for y in (-34, 22)]
    closed = joined(*lids, *(box([-50, y, -20], [50, y + 16, -12]) for y in (-36, 20)))
    path = stl(tmp_path, closed) if has_lids else file("semi.gdf")
    guess = guess_declaration(path)
    assert (guess.up, guess.draught) == ("+z", 20)
    hull = load_hull(path, deck_height=guess.deck_height)
    assert particulars(hull.mesh, 30)[0] == approx(2 * 100 * 16 * 8 + 4 * 12 * 12 * 22)


def test_the_space_between_columns_is_no_hold_and_a_doubt_reaches_the_terminal(tmp_path):
    outcome = run_command("init", file("crane.stl"), "-o", tmp_path / "c.toml", "--json")
    assert outcome.json["hull"]["up"] == "+z"
    assert 'up = "+z" is in doubt' in outcome.err
    assert "overlap" not in outcome.err


def test_stated_axes_are_believed_and_the_other_guesses_follow(tmp_path):
    lying = Mesh(
        ship_parts()[0].with_mirror_image().vertices[:, [0, 2, 1]], ship_parts()[0].with_mirror_image().faces
    )
    with pytest.raises(hw.InputError, match="on its side"):
        load_hull(lying)
    assert 'write up = "+y"' in heard(lambda: load_hull(lying, are_axes_stated=True))[1]
    wide = hw.Case(hull={"mesh": box([0, -20, 0], [10, 20, 4]), "bow": "+x"}, loading={"draught": 2, "gm": 9})
    assert hw.hydrostatics(wide)["volume"] == approx(800)
    turned = hw.init_case(file("strake_half.stl"), tmp_path / "c.toml", {"hull.up": "-y"})
    # That way up, it ends at the origin, as a wetted part does.
    assert (turned.hull.up, turned.loading.draught) == ("-y", approx(1.03 * 5.5))


def test_a_stated_displacement_or_scale_sets_the_other_guesses():
    guess = guess_declaration(file("plain.csv"), stated=Stated(scale=2.0, volume=8 * 6074.4))
    assert (guess.draught, guess.lpp, guess.km) == approx((12, 200, 14.04), rel=2e-3)


@pytest.mark.parametrize("heading", ["Distance from AP (m)", "x from AP [m]", "Abstand"])
def test_distances_beside_the_stations_numbers_are_the_positions(tmp_path, heading):
    path = tmp_path / "lines.csv"
    path.write_text(file("station_and_distance.csv").read_text().replace("Distance from AP (m)", heading))
    hull, said = heard(lambda: load_hull(path))
    assert (particulars(hull.mesh)[0], said) == (approx(6074, rel=1e-3), "")


def test_the_positions_may_end_the_row(tmp_path):
    lines = file("station_and_distance.csv").read_text().splitlines()
    (tmp_path / "lines.csv").write_text("\n".join(",".join(line.split(",")[::-1]) for line in lines))
    assert particulars(load_hull(tmp_path / "lines.csv").mesh)[0] == approx(6074, rel=1e-3)


def test_a_table_in_two_units_is_told_its_scale(tmp_path):
    arguments = "init", file("x_in_m_offsets_in_mm.csv"), "-o", tmp_path / "c.toml"
    refusal = run_command(*arguments)
    assert refusal.code == 2 and "m and mm" in refusal.err
    assert run_command(*arguments, "--set", re.search(r'--set "(.*?)"', refusal.err)[1]).code == 0
    assert hw.hydrostatics(hw.load_case(tmp_path / "c.toml"))["volume"] == approx(6074, rel=1e-3)


@pytest.mark.parametrize(("corner", "span"), [("x/L", 1), ("x", 2), ("Station", 10)])
def test_a_table_in_fractions_asks_for_the_main_dimensions(tmp_path, corner, span):
    table = np.loadtxt(file("plain.csv"), delimiter=",", skiprows=1) / [100 / span, *[8] * 7]
    path = tmp_path / "lines.csv"
    path.write_text(f"{corner}," + rows([np.array([0, 1, 2, 4, 6, 8, 10]) / 6], ",") + rows(table, ","))
    for attempt in lambda: guess_declaration(path), lambda: load_hull(path, scale=100):
        with pytest.raises(hw.InputError, match=r"fractions of the main dimensions.*scale = \[L, B / 2, T\]"):
            attempt()
    assert particulars(load_hull(path, scale=(100 / span, 8, 6)).mesh)[0] == approx(6074, rel=1e-3)


@pytest.mark.slow
@given(crafts())
def test_the_guess_for_any_craft_is_upright_with_its_own_deck_and_g_inside(tmp_path_factory, craft):
    guess = guess_declaration(stl(tmp_path_factory.mktemp("craft"), craft.mesh()))
    assert (guess.bow, guess.up, guess.deck_height) == ("+x", "+z", None)
    assert max(guess.draught, guess.km - guess.gm) < 0.9 * craft.lowest_deck
    whole = replace(craft, is_half=False, is_decked=True).mesh()
    assert guess.km == approx(particulars(whole, guess.draught)[1], rel=3e-3)


def runs_upright(path, folder):
    case = hw.init_case(path, folder / "case.toml")
    result = hw.simulate(case)
    assert result.attrs["status"] == "completed"
    assert np.abs(result["roll"]).max() < 15
    assert not re.search("at odds|seems to|deck_height", result.attrs["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["crane.stl", "open_boat.stl", "semi.gdf", "trawler.stl"])
def test_what_init_writes_for_an_awkward_file_runs(tmp_path, name):
    runs_upright(file(name), tmp_path)


@pytest.mark.slow
@settings(max_examples=10)
@given(crafts())
def test_what_init_writes_for_any_craft_runs_upright(tmp_path_factory, craft):
    folder = tmp_path_factory.mktemp("craft")
    runs_upright(stl(folder, craft.mesh()), folder)


def following_advice(mesh, lpp, draught, declared):
    """The hull, once each line that a message offers has been written into the declaration."""

    def attempt():
        try:
            hull = load_hull(mesh, **declared)
            check_hull(hull, lpp=lpp, draught=draught, **declared)
        except hw.InputError as error:
            warnings.warn(str(error), stacklevel=1)
            return None
        return hull

    for _ in range(4):
        hull, said = heard(attempt)
        if not (advice := re.search(r'write ((?:(?: and )?\w+ = [-+"\w.]*["\d])+)', said)):
            assert hull, said
            return hull
        lines = tomllib.loads(advice[1].replace(" and ", "\n"))
        declared = declared | ({"scale": UNITS[lines["units"]]} if "units" in lines else lines)
    raise AssertionError(said)


@pytest.mark.slow
@settings(max_examples=30)
@given(crafts(), st.sampled_from(AXES), st.sampled_from(list(UNITS.values())))
def test_advice_on_axes_and_units_leads_to_the_right_hull(craft, axes, unit):
    mesh, draught = craft.mesh(), craft.depth * (craft.keel + 0.6)
    if craft.kind == "barge":  # which is a fair barge upside down too
        axes = "+x", "+z"
    turned = Mesh(shifted(mesh, [3, 0, 0]).vertices @ Axes(*axes).rotation / unit, mesh.faces)
    hull = following_advice(turned, craft.length, draught, {})
    assert particulars(hull.mesh, draught)[:2] == approx(
        particulars(load_hull(mesh).mesh, draught)[:2], rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(("block_coefficient", "is_full"), [(0.5, False), (0.8, True)])
def test_a_full_hull_is_offered_the_drag_of_its_bilges(tmp_path, block_coefficient, is_full):
    hull = hw.generate_hull(120, 20, 7, 12, block_coefficient=block_coefficient)
    mesh, path = stl(tmp_path, getattr(hull, "mesh", hull)), tmp_path / "c.toml"
    assert list(hw.init_case(mesh, path, {"loading.draught": 7}).forces) == ["damping"]
    _, heading, offer = path.read_text().partition("# [forces.drag]")
    assert bool(heading) == is_full
    if is_full:
        keys = tomllib.loads(offer.replace("# ", ""))
        changes = {"loading.draught": 7} | {f"forces.drag.{key}": value for key, value in keys.items()}
        case = hw.init_case(mesh, tmp_path / "d.toml", changes).updated({"run.duration": 40})
        assert hw.simulate(case)["force"].sel(model="drag", component="heave").std() > 0


@pytest.mark.parametrize(("beam", "is_offered"), [(20, True), (35, False)])
def test_a_slender_hull_is_offered_the_panels_from_a_froude_number_of_a_fifth(tmp_path, beam, is_offered):
    hull = hw.generate_hull(120, beam, 7, 12, block_coefficient=0.55)
    mesh, path = stl(tmp_path, getattr(hull, "mesh", hull)), tmp_path / "c.toml"
    assert not hw.init_case(mesh, path, {"loading.draught": 7, "hull.lpp": 120}).hydrodynamics
    text = path.read_text()
    assert ("Above about 13 kn" in text and '# [hydrodynamics]\n# model = "rankine"' in text) == is_offered
