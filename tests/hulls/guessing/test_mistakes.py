"""A wrong declaration gets the line that puts it right, and a right one gets no alarm."""

import re
import tomllib
import warnings

import numpy as np
import pytest
from pytest import approx

from hullwave_hulls.errors import InputError
from hullwave_hulls.first_case import case_text, guess_declaration
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.guessing.axes import Axes
from hullwave_hulls.guessing.mistakes import check_hull
from hullwave_hulls.loading import UNITS, load_hull
from reference.ships import REAL_HULLS
from untidy import DRAUGHT, below, binary_stl, box, joined, particulars, sheet, shifted, ship, ship_parts

AXES = [(b + x, u + z) for x in "xyz" for z in "xyz" for b in "+-" for u in "+-" if x != z]
SHIP = ship()


def complaints(source, lpp=None, draught=DRAUGHT, **declared):
    """The error, or else the warnings, of loading and checking."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            check_hull(load_hull(source, **declared), lpp=lpp, draught=draught, **declared)
        except InputError as error:
            return f"Error: {error}"
    return " ".join(str(warning.message) for warning in caught)


def scaled(mesh, factor):
    return Mesh(mesh.vertices * factor, mesh.faces)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The hull's sides differ")
@pytest.mark.parametrize("name", REAL_HULLS)
def test_a_real_hull_has_its_published_volume_and_km_and_raises_no_alarm(data, name):
    declared, lpp, draught, *published = REAL_HULLS[name]
    hull = load_hull(data / "hulls" / name, **declared)
    assert particulars(hull.mesh, draught)[:2] == approx(published, rel=0.005)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for given in lpp, None:
            check_hull(
                hull, lpp=given, draught=draught, **{k: declared[k] for k in declared.keys() - {"baseline"}}
            )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The hull's sides differ")
@pytest.mark.parametrize("name", list(REAL_HULLS)[1:])
def test_the_guess_for_a_real_hull_has_its_axes_and_about_its_length(data, name):
    declared, lpp, *_ = REAL_HULLS[name]
    guess = guess_declaration(data / "hulls" / name)
    assert (guess.bow, guess.up) == (declared.get("bow", "+x"), declared.get("up", "+z"))
    assert guess.baseline == declared.get("baseline")
    assert guess.lpp * declared.get("scale", 1) == approx(lpp, rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("mesh", [SHIP, below(SHIP, DRAUGHT)], ids=["closed", "wetted"])
def test_every_wrong_pair_of_axes_is_told_the_right_pair(mesh):
    for bow, up in AXES:
        message = complaints(mesh, bow=bow, up=up)
        advice = dict(re.findall(r'(bow|up) = "(..)"', message.partition("write")[2]))
        assert {"bow": bow, "up": up} | advice == {"bow": "+x", "up": "+z"}, message
        assert bool(message) == ((bow, up) != ("+x", "+z"))


@pytest.mark.parametrize("unit", ["mm", "cm", "ft", "in"])
def test_a_wrong_unit_is_certain_with_lpp(unit):
    assert re.match(f'Error.*units = "{unit}"', complaints(scaled(SHIP, 1 / UNITS[unit]), lpp=100))


def test_a_wrong_size_is_found_from_the_draught_or_the_length_alone():
    assert re.match('Error.*units = "mm"', complaints(scaled(SHIP, 1000)))
    assert re.match(r'(?!Error).*100,000 m long.*units = "mm"', complaints(scaled(SHIP, 1000), draught=None))
    assert re.match('Error.*units = "m" in place of', complaints(SHIP, scale=0.001))


def test_a_model_is_told_its_scale():
    assert re.match(r"Error.*scale = 59\.4 ", complaints(scaled(SHIP, 1 / 59.4), lpp=100))


def test_an_lpp_a_little_off_is_only_a_warning():
    assert re.match("(?!Error).*at odds with lpp = 110", complaints(SHIP, lpp=110))


def test_a_lid_at_the_waterline_asks_for_a_deck_height_unless_it_is_at_the_origin():
    assert re.match("Error.*deck_height = ", complaints(box([0, -5, 0], [40, 5, DRAUGHT - 1e-4])))
    assert complaints(box([0, -5, 1e-4 - DRAUGHT], [40, 5, 0])) == ""


def test_a_baseline_that_misses_the_hull_is_refused():
    with pytest.raises(InputError, match="runs from 0 to 10"):
        load_hull(SHIP, baseline=30.0)


def test_plating_with_a_thickness_is_doubted():
    walls = [box([0, y, 0], [50, y + 0.05, 9]) for y in (-5, 4.95)]
    assert "plating" in complaints(joined(box([0, -5, 0], [50, 5, 0.05]), *walls))


def raked_barge(ends):
    x, keel = np.array([0, 8, 42, 50]), np.array([ends[0], 0, 0, ends[1]])
    return sheet([[[a, 0, z], [a, 6, z], [a, 6, 4]] for a, z in zip(x, keel, strict=True)])


@pytest.mark.parametrize(
    ("mesh", "lpp", "draught"),
    [
        (scaled(SHIP, 0.02), 2, 0.12),
        (SHIP, 97, 2.5),
        (joined(SHIP, box([10, -5, 9], [70, 5, 30])), 100, DRAUGHT),
        (box([0, -15, 0], [90, 15, 6]), 90, 0.6),
        (box([0, -10, 0], [20, 10, 25]), 20, 10),
        (raked_barge((0, 3.5)), 50, 3),
        (raked_barge((3.5, 0)), 50, 3),
    ],
    ids=["model", "ballast", "superstructure", "light barge", "caisson", "raked bow", "raked stern"],
)
def test_no_false_alarm(mesh, lpp, draught):
    assert complaints(mesh, lpp, draught) == ""


@pytest.mark.parametrize("half", [False, True])
def test_the_guessed_case_declares_a_turned_wetted_hull_in_millimetres(tmp_path, half):
    wetted = shifted(below(ship_parts()[0] if half else SHIP, DRAUGHT), [0, 0, -DRAUGHT])
    axes = Axes("-y", "-z") if half else Axes("-z", "+y")
    path = tmp_path / 'my "hull".stl'
    path.write_bytes(binary_stl(Mesh(wetted.vertices @ axes.rotation * 1000, wetted.faces)))
    guess = guess_declaration(path)
    case = tomllib.loads(case_text(guess, path.name))
    assert case["hull"].pop("deck_height") > 1.3 * DRAUGHT
    assert case["hull"] == {"file": path.name, "units": "mm", "bow": axes.bow, "up": axes.up, "lpp": 100}
    assert (case["loading"]["draught"], guess.km) == approx((DRAUGHT, particulars(SHIP)[1]), rel=1e-4)
