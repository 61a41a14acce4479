"""Every format gives the volume and KM of theory, and bad files give an InputError."""

import gzip
import warnings

import numpy as np
import pytest
import trimesh
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from hullwave_hulls import limits, readers
from hullwave_hulls.errors import HullwaveWarning, InputError
from hullwave_hulls.loading import load_hull
from untidy import (
    BOX_VOLUME_AND_KM,
    HALF,
    HALF_PANELS,
    QUARTER,
    QUARTER_PANELS,
    binary_stl,
    box,
    box_files,
    is_closed,
    numbered,
    particulars,
    rows,
    text_stl,
)

pytestmark = pytest.mark.filterwarnings("error")

FILES = box_files()
SOLID = box([-20, -5, -4], [20, 5, 3])
CORNERS = QUARTER[QUARTER_PANELS]
LID = np.array([[[0, 0, 0], [20, 0, 0], [20, 5, 0], [0, 5, 0]]])


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("船体 files")

    def load(name, content, **declared):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_hull(folder / name, **declared)

    return load


def assert_is_the_box(hull):
    assert is_closed(hull.mesh)
    assert particulars(hull.mesh, 4)[:2] == approx(BOX_VOLUME_AND_KM, rel=1e-6)


SAVINGS = {
    "plain": str.encode,
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "marked, tabs, old Mac": lambda text: text.replace(" ", "\t").replace("\n", "\r").encode("utf-8-sig"),
    "Fortran": lambda text: text.replace(".0\n", ".0D+00\n").encode(),
}


@pytest.mark.slow
@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", FILES)
def test_every_format_however_it_is_saved(load, name, saving):
    assert_is_the_box(load(name, SAVINGS[saving](FILES[name])))


@pytest.mark.parametrize("name", FILES)
def test_every_format_gzipped_under_a_name_in_capitals(load, name):
    assert_is_the_box(load(name.upper() + ".GZ", gzip.compress(FILES[name].encode())))


DIALECTS = {
    "a panel a line.gdf": "\n1, 9.81\n1, 1\n3\n" + rows(CORNERS.reshape(3, 12), ", "),
    "wrapped.gdf": "1 title\n1 9.81\n1 1\n3 0\n" + rows(CORNERS.reshape(-1, 4)).replace(" 0 0 ", " 2*0 "),
    "with a lid.gdf": "t\n1 9.81\n1 1\n4\n" + rows(np.vstack([CORNERS, LID]).reshape(-1, 3)),
    "feet.gdf": "t\n1 32.174\n1 1\n3\n" + rows(CORNERS.reshape(-1, 3) / 0.3048),
    "no flag on a half.gdf": "t\n1 9.81\n0 0\n6\n" + rows(HALF[HALF_PANELS].reshape(-1, 3)),
    "decimal commas.gdf": "t\n1,0 9,81\n1 1\n3\n" + rows(CORNERS.reshape(-1, 3) + 0.0).replace("0 ", "0,0 "),
    "blocks and a tank.hst": "# note\nsymmetry_body 1 2\nNUMPANEL 1 1 3\n"
    f"COORDINATES\n{numbered(QUARTER[:4], 10)}ENDCOORDINATES\nCOORDINATES\n{numbered(QUARTER[4:], 14)}"
    f"ENDCOORDINATES\nPANEL TYPE 1\n{numbered(QUARTER_PANELS[:2] + 10)}ENDPANEL\n"
    f"PANEL TYPE 0\n{rows(QUARTER_PANELS[2:] + 10)}10 12 15\nENDPANEL\n",
    "nemoh.dat": FILES["box.mar"],
    "mesher input.dat": f"14\n6\n{rows(HALF)}{rows(HALF_PANELS + 1)}",
    "asymmetric.out": "2 .false. 4\n" + "".join(f"{x} 4 0\n-5 -5 5 5\n0 -4 -4 0\n" for x in (0, 40)),
    "no header.txt": "".join(f"{x} 5 4\n{x} 5 0\n" for x in (0, 10, 40)),
    "x once.csv": "Lines plan\n\nStation;X [m];Half breadth [mm];Height [mm]\n"
    + "".join(f"{i};{x};0;0\n;;5000;0\n;;5000;4000\n" for i, x in enumerate(("0,0", "12,5", "40,0"))),
    "by waterline.csv": "z,0,10,40\n4,5,5,5\n1.5,5,,5\n0,5,5,5\n",
    "labelled.csv": "Station,x (m),WL 0.0 m,WL 1.5 m,WL 4.0 m\nAP,0,5,5,5\n1,10,5,-,5\nFP,40,5,5,5\n",
    "blank corner.csv": ",0,1.5,4\n0,5,5,5\n10,5,5,5\n40,5,5,5\n",
    "solid header.stl": binary_stl(SOLID, b"solid hull, from a vertex editor"),
    "no count.stl": binary_stl(SOLID)[:80] + bytes(4) + binary_stl(SOLID)[84:],
    "two solids.stl": text_stl(SOLID)
    .replace("endfacet\n", "endfacet\nendsolid a\nsolid vertex b\n", 1)
    .upper(),
    "binary.ply": trimesh.Trimesh(SOLID.vertices, SOLID.faces).export(file_type="ply"),
    "scene.glb": trimesh.Trimesh(SOLID.vertices, SOLID.faces).export(file_type="glb"),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_dialects(load, name):
    assert_is_the_box(load(name, DIALECTS[name]))


def test_a_unit_that_both_the_file_and_the_user_state_is_applied_once(load):
    assert_is_the_box(load("feet.gdf", DIALECTS["feet.gdf"], scale=0.3048))


def test_a_trimesh_and_a_plugins_quadrilaterals(load):
    assert_is_the_box(load_hull(trimesh.Trimesh(SOLID.vertices, SOLID.faces)))
    plugin = {".stl": lambda path: (HALF * float(path.read_text()), HALF_PANELS.tolist())}
    assert_is_the_box(load("own.stl", "1", readers=plugin))
    assert_is_the_box(load("own.stl.gz", gzip.compress(b"1"), readers=plugin))
    with pytest.raises(InputError, match=r"plugin function .* ValueError"):
        load("own.stl", "one", readers=plugin)


def wigley_table(stations, waterlines):
    x, z = np.linspace(-50, 50, stations), np.append(np.linspace(0, 6.25, waterlines), 9)
    return x, z, 5 * np.outer(1 - (x / 50) ** 2, 1 - np.minimum(z / 6.25 - 1, 0) ** 2)


@pytest.mark.parametrize("layout", ["half-breadths", "points", "z down", "shuffled"])
def test_a_coarse_table_of_the_wigley_hull_is_lofted_fair(load, layout):
    x, z, y = wigley_table(11, 5)
    up = "-z" if layout == "z down" else "+z"
    points = np.stack(np.broadcast_arrays(x[:, None], y, z * int(up[0] + "1")), -1).reshape(-1, 3)
    text = "x,y,z\n" + rows(
        np.random.default_rng(0).permutation(points) if layout == "shuffled" else points, ","
    )
    if layout == "half-breadths":
        text = "x," + rows([z], ",") + rows(np.column_stack([x, y]), ",")
    exact = 4 / 9 * 100 * 10 * 6.25, 5 / 8 * 6.25 + 3 / 35 * 10**2 / 6.25
    # Chords would lose 2.5 % of the volume.
    assert particulars(load("wigley.csv", text, up=up).mesh, 6.25)[:2] == approx(exact, rel=0.008)


def test_lofting_keeps_the_knuckles_of_a_raked_barge(load):
    keel = {0: 3, 5: 1.5, 10: 0, 20: 0, 30: 0, 40: 0, 45: 1.5, 50: 3}
    text = "".join(f"{x} 0 {z}\n{x} 5 {z}\n{x} 5 6\n" for x, z in keel.items())
    assert particulars(load("barge.txt", text).mesh, 4)[0] == approx(10 * (50 * 4 - 10 * 3))


def test_pdstrip_gap_between_a_bulb_and_the_hull_above_it(load):
    section = "6 1 3\n0 1 0 0 2 2\n0 1 2 3 3 4\n"
    assert particulars(load("bulb.out", f"2 T 4\n0 {section}30 {section}").mesh, 4)[0] == approx(
        30 * (2 + 4), rel=5e-3
    )


def test_pdstrip_gap_between_twin_hulls(load):
    section = "8 1 4\n-6 -6 -4 -4 4 4 6 6\n3 0 0 3 3 0 0 3\n"
    with pytest.warns(HullwaveWarning, match="multihull"):
        hull = load("twin.out", f"2 F 3\n0 {section}30 {section}")
    assert particulars(hull.mesh, 3)[:2] == approx([360, 1.5 + (4 * 25 + 16 / 12) / 12])


def test_a_submerged_bulb_does_not_lower_the_rim(load):
    text = "x,0,1,2,3,4\n0,3,4,4,4,4\n20,3,4,4,4,4\n30,0,1,0.5,0.5,1\n32,0,0.6,0.2,,\n"
    assert load("bulb.csv", text).open_top == 4


def test_an_empty_cell_under_a_section_is_its_keel_but_a_dome_does_not_deepen_the_rest(load):
    text = "x,-2,0,2,4\n0,,,5,5\n20,,,5,5\n20.001,,5,5,5\n40,,5,5,5\n"
    assert particulars(load("keel.csv", text).mesh, 4)[0] == approx(20 * 30 + 20 * 40, rel=1e-3)


def test_zeros_above_the_deck_do_not_turn_a_table_upside_down(load):
    text = "x,0,3,6,6.1\n0,3,4,5,0\n20,3,4,5,0\n40,3,4,5,0\n"
    assert particulars(load("deck.csv", text).mesh, 6)[0] == approx(40 * 48, rel=2e-3)


def test_numbered_stations_are_not_silently_taken_for_positions(load):
    with pytest.warns(HullwaveWarning, match="stations 0 to 2"):
        assert_is_the_box(load("a.csv", "station,0,4\n0,5,5\n1,5,5\n2,5,5\n", scale=(20, 1, 1)))


BAD = {
    "empty.stl": (b"", "is empty"),
    "blank.gdf": (" \n\n", "is empty"),
    "cut.stl": (binary_stl(SOLID)[:-30], "truncated"),
    "cut text.stl": (text_stl(SOLID)[:600], "truncated"),
    "cut.stl.gz": (gzip.compress(binary_stl(SOLID))[:-20], "truncated"),
    "cut.gdf": (FILES["box.gdf"][:-12], "truncated"),
    "cut.hst": (FILES["box.hst"][:-25], "truncated"),
    "cut.mar": (FILES["box.mar"][:-8], "truncated"),
    "cut.mgf": (FILES["box.mgf"][:-33], "truncated"),
    "cut.out": (FILES["box.out"][:-12], "truncated"),
    "cut.ply": (FILES["box.ply"][:-16], "truncated"),
    "cut.obj": (FILES["box.obj"][:-3], "incomplete"),
    "cut.step": ("ISO-10303-21;\nHEADER;", "truncated|optional"),
    "nan.stl": (text_stl(SOLID).replace("-20", "nan", 1), "NaN"),
    "nan.gdf": (FILES["box.gdf"].replace("20", "NaN", 1), 'line 7: .*"NaN"'),
    "nan.csv": (FILES["points.csv"].replace("4.5", "NaN", 1), "line 4: .*NaN"),
    "too few counted.gdf": (FILES["box.gdf"].replace("\n3\n", "\n2\n"), "numbers follow"),
    "higher order.gdf": (FILES["box.gdf"].replace("\n3\n", "\n3 1\n"), "higher-order"),
    "billions.gdf": (FILES["box.gdf"].replace("\n3\n", "\n3000000000\n"), "from 1 to 5,000,000"),
    "lost point.mar": (FILES["box.mar"].replace("1 4 3 2", "1 4 3 99"), "point 99"),
    "two bodies.hst": ("NBBODY 2\n" + FILES["box.hst"], "several bodies"),
    "flat station.csv": ("x,y,z\n0,0,0\n0,5,0\n20,0,0\n20,5,0\n40,0,0\n40,5,0\n40,5,4\n", "down to the keel"),
    "record.csv": ("time,roll\n0,1\n1,2\n", "not a table of offsets"),
    "pointer.stl": ("version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    "hull.sldprt": ("anything", "no reader"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_with_the_cause(load, name):
    content, cause = BAD[name]
    with pytest.raises(InputError, match=cause):
        load(name, content)


def test_limits_on_triangles_and_unpacked_size(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRIANGLES", 11)
    for name in "box.stl", "box.obj", "box.ply":
        with pytest.raises(InputError, match="12 triangles, and the limit is 11"):
            load(name, FILES[name])
    monkeypatch.setattr(readers, "MAX_MESH_BYTES", 5_000_000)
    with pytest.raises(InputError, match="limit of 5 MB"):
        load("bomb.stl.gz", gzip.compress(bytes(1_000_000)) * 1000)


WORDS = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "nan",
    "99999999999",
    "2.5",
    "x",
    "\n",
    ",",
    '"',
    "3*",
    "END",
    "\0",
]


@pytest.mark.slow
@settings(max_examples=150)
@given(
    name=st.sampled_from(list(FILES)),
    edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(WORDS)), max_size=3),
)
@example(name="box.mgf", edits=[(24, 3, "1e308")])
def test_a_damaged_file_gives_a_closed_hull_or_an_input_error(load, name, edits):
    text = FILES[name]
    for place, length, word in edits:
        place %= len(text)
        text = text[:place] + word + text[place + length :]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HullwaveWarning)
        try:
            hull = load(name, text)
        except InputError as error:
            assert name in str(error)
        else:
            assert is_closed(hull.mesh) and np.isfinite(hull.mesh.vertices).all()


def test_heights_of_buttocks_are_not_taken_for_half_breadths(load):
    body = "".join(f"{x},5,5,5,0.1\n" for x in (-20, 0.5, 20))
    with pytest.warns(HullwaveWarning, match="left out: Butt 1"):
        assert_is_the_box(load("buttocks.csv", "x,WL 0m,WL 2.5m,WL 4.5m,Butt 1\n" + body))
    with pytest.raises(InputError, match="two columns for one waterline"):
        load("twice.csv", "x,WL 0m,WL 2.5m,WL 4.5m,H 2.5m\n" + body)
