"""IGES files, written here entity by entity."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from hullwave_hulls.errors import HullwaveWarning, InputError
from hullwave_hulls.guessing.mistakes import check_hull
from hullwave_hulls.loading import load_hull
from untidy import binary_stl, joined, particulars, sheet

pytest.importorskip("cascadio")
UNITS = {"2,2HMM": 1e-3, "6,1HM": 1.0, "1,4HINCH": 0.0254, "4,2HFT": 0.3048}
# The port half of a Wigley hull is exactly one biquadratic patch.
WIGLEY = np.array(
    [[[x, b * s, z] for s, z in ((0, 0), (1, 3.125), (1, 6.25))] for x, b in ((-50, 0), (0, 10), (50, 0))]
)
EXACT = 4 / 9 * 100 * 10 * 6.25, 5 / 8 * 6.25 + 3 / 35 * 10**2 / 6.25


def patch(net):
    """A Bézier patch, as entity 128."""
    m, n = net.shape[0] - 1, net.shape[1] - 1
    knots = [float(at > degree) for degree in (m, n) for at in range(2 * degree + 2)]
    weights = [1.0] * (m + 1) * (n + 1)
    return [128, m, n, m, n, 0, 0, 1, 0, 0, *knots, *weights, *net.swapaxes(0, 1).ravel(), 0.0, 1.0, 0.0, 1.0]


def iges(entities, unit="6,1HM", statuses=None):
    """`statuses` are by the entities' places in the list. A group has the form 7."""

    def section(letter, lines):
        return [f"{line:<72}{letter}{number:7}" for number, line in enumerate(lines, 1)]

    heading = ["1H,,1H;,4Hhull,8Hhull.igs,4Htest,4Htest,32,38,6,308,15,4Hhull,1.0,", f"{unit},1,1.0,"]
    heading += ["15H20200101.000000,1.E-6,1000.0,1Ha,1Ha,11,0,15H20200101.000000;"]
    directory, parameters = [], []
    for place, values in enumerate(entities):
        words = [f"{v:.9E}," if isinstance(v, float) else f"{v}," for v in values]
        words[-1] = words[-1][:-1] + ";"
        lines = [f"{''.join(words[at : at + 3]):<64}{len(directory) + 1:8}" for at in range(0, len(words), 3)]
        fields = (
            [values[0], len(parameters) + 1, 0, 0, 0, 0, 0, 0, (statuses or {}).get(place, "00000000")],
            [values[0], 0, 0, len(lines), 7 * (values[0] == 402)],
        )
        directory += ["".join(f"{field:>8}" for field in row) for row in fields]
        parameters += lines
    counts = f"S{1:7}G{len(heading):7}D{len(directory):7}P{len(parameters):7}"
    parts = zip("SGDPT", (["A hull"], heading, directory, parameters, [counts]), strict=True)
    return "".join(f"{line}\n" for letter, lines in parts for line in section(letter, lines))


def loaded(tmp_path, text, name="hull.igs", **declared):
    (tmp_path / name).write_bytes(text.encode())
    return load_hull(tmp_path / name, **declared)


@pytest.mark.slow
@pytest.mark.parametrize("unit", UNITS)
def test_a_wigley_half_hull_has_the_volume_and_km_of_theory_in_any_unit(tmp_path, unit):
    hull = loaded(tmp_path, iges([patch(WIGLEY / UNITS[unit])], unit), scale=UNITS[unit])
    assert particulars(hull.mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


@pytest.mark.parametrize("ending", ["\r\n", ""])
def test_the_line_ends_do_not_matter(tmp_path, ending):
    hull = loaded(tmp_path, iges([patch(WIGLEY)]).replace("\n", ending), "HULL.IGES")
    assert particulars(hull.mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


def test_a_ship_in_loose_patches_has_the_hydrostatics_of_its_stl(tmp_path):
    def station(x, breadth, keel):
        return [[x, 0, keel], [x, breadth, keel], [x, breadth, keel + 0.1 * (10 - keel)], [x, breadth, 10]]

    bodies = (
        [(0, 6, 5), (15, 8, 0), (30, 8, 0)],
        [(30, 8, 0), (60, 8, 0)],
        [(60, 8, 0), (85, 8, 0), (100, 0, 0)],
    )
    nets = [np.array([station(*each) for each in body], float) for body in bodies]
    nets.append(np.stack([nets[0][0] * [1, 0, 1], nets[0][0]]))  # the transom

    def points(net):
        for _ in range(2):  # de Casteljau's rule, along each direction in turn
            t, rows = np.linspace(0, 1, 41)[:, None, None, None], net[None]
            while rows.shape[1] > 1:
                rows = (1 - t) * rows[:, :-1] + t * rows[:, 1:]
            net = rows[:, 0].swapaxes(0, 1)
        return net

    stl = tmp_path / "hull.stl"
    stl.write_bytes(binary_stl(joined(*(sheet(points(net)) for net in nets))))
    line = [110, -20.0, 0.0, 0.0, 120.0, 0.0, 0.0]
    hull = loaded(tmp_path, iges([line, *map(patch, nets)]))
    assert particulars(hull.mesh) == approx(particulars(load_hull(stl).mesh), rel=5e-3)


def test_a_truncated_or_foreign_file_or_one_of_curves_is_refused(tmp_path):
    whole = iges([patch(WIGLEY)])
    lines = whole.splitlines(keepends=True)
    for text in whole[: len(whole) // 2], "".join(lines[:8] + lines[9:]), "solid hull\nendsolid\n", " ":
        with pytest.raises(InputError, match="truncated, or is not an IGES file"):
            loaded(tmp_path, text)
    with pytest.raises(InputError, match="no surface"):
        loaded(tmp_path, iges([[110, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]]))


@pytest.mark.slow
def test_the_library_prints_nothing_into_the_json(tmp_path):
    (tmp_path / "hull.igs").write_text(iges([patch(WIGLEY)]))
    command = [sys.executable, "-m", "hullwave", "init", "hull.igs", "--json"]
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    done = subprocess.run(command, cwd=tmp_path, env=buffered, capture_output=True, check=True)
    assert json.loads(done.stdout)["hull"]["lpp"] == approx(100, rel=0.01)


def test_the_advice_on_scale_works_for_a_file_that_names_the_wrong_unit(tmp_path):
    hull = loaded(tmp_path, iges([patch(WIGLEY)], "2,2HMM"), scale=1e-3)
    with pytest.raises(InputError, match=r"scale = 1e\+03"):
        check_hull(hull, lpp=100, draught=6.25, scale=1e-3)
    assert particulars(load_hull(tmp_path / "hull.igs", scale=1e3).mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


WIDER = patch(WIGLEY * [1, 1.1, 1])


@pytest.mark.parametrize(
    ("others", "statuses"),
    [
        ([WIDER], {1: "01000000"}),
        ([WIDER], {1: "10000000"}),
        ([WIDER, [144, 3, 0, 0, 0]], {1: "00010000", 2: "01000000"}),
        ([WIDER, [144, 1, 0, 0, 0]], {0: "01010000", 1: "01000000"}),
        ([WIDER, [402, 2, 1, 3]], {0: "00020000", 1: "01020000"}),
        ([WIDER, [308, 0, "4Hhu,l", 2, 3, 1], [408, 5, 0.0, 0.0, 0.0, 1.0]], {1: "01010000"}),
        ([WIDER, [308, 0, "4Hdock", 1, 3], [408, 5, 0.0, 0.0, 0.0, 1.0]], {3: "01000000"}),
    ],
    ids=[
        "plain",
        "shifted digit",
        "trimmed",
        "blanked base of a shown face",
        "in a group",
        "in a block",
        "block",
    ],
)
@pytest.mark.slow
def test_blanked_surfaces_are_left_out(tmp_path, others, statuses):
    hull = loaded(tmp_path, iges([patch(WIGLEY), *others], statuses=statuses))
    assert particulars(hull.mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


def test_a_file_of_blanked_surfaces_says_so(tmp_path):
    with pytest.raises(InputError, match="blanked"):
        loaded(tmp_path, iges([patch(WIGLEY)], statuses={0: "01000000"}))


@pytest.mark.parametrize(
    ("whole", "damaged"),
    [
        ("-5.000000000E+01", "-5.0000000#0E+01"),
        ("-5.000000000E+01", "-5.000000000E 01"),
        ("-5.000000000E+01", "-5.0000,0000E+01"),
        ("-5.000000000E+01", "-5.0000;0000E+01"),
        ("E+00,-5.000000000E+01", "E+00 -5.000000000E+01"),
        ("128,2,2,", "128,3,2,"),
        ("4Hhull,8", "4H,8"),
        ("     128       1", "     128      91"),
    ],
)
def test_a_damaged_surface_is_refused(tmp_path, whole, damaged):
    with pytest.raises(InputError, match="is damaged"):
        loaded(tmp_path, iges([patch(WIGLEY)]).replace(whole, damaged, 1))


@pytest.mark.parametrize(
    ("plain", "foreign"),
    [
        ("A hull", "Skøgå "),
        ("A hull", "船体"),
        ("4Hhull,8", "4Hkøl!,8"),
        ("4Hhull,8", "6H船体,  8"),
        ("4Hhull,8", "4H船!,8"),
    ],
)
@pytest.mark.slow
def test_names_may_be_in_utf8_with_their_columns_counted_either_way(tmp_path, plain, foreign):
    hull = loaded(tmp_path, iges([patch(WIGLEY * 1000)], "2,2HMM").replace(plain, foreign, 1))
    assert particulars(hull.mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("2,", 1e-3),
        ("4,4HFEET", 0.3048),
        ("3,2HFT", 0.3048),
        ("3,5HYARDS", 0.9144),
        ("7,2HKM", 1e3),
        (",", 0.0254),
    ],
)
@pytest.mark.parametrize("is_declared", [False, True])
@pytest.mark.slow
def test_the_unit_is_applied_once_however_it_is_stated(tmp_path, unit, size, is_declared):
    hull = loaded(tmp_path, iges([patch(WIGLEY / size)], unit), scale=size if is_declared else 1)
    assert particulars(hull.mesh, 6.25)[:2] == approx(EXACT, rel=2e-3)


def test_a_flag_and_a_name_that_disagree_are_pointed_out(tmp_path):
    with pytest.warns(HullwaveWarning, match='names its unit "MM", but its flag says M'):
        hull = loaded(tmp_path, iges([patch(WIGLEY)], "6,2HMM"))
    assert np.ptp(hull.mesh.vertices[:, 0]) == approx(100)
