"""Each kind of fault leaves the hydrostatics of the clean hull, and is reported."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hullwave_hulls.errors import HullwaveWarning, InputError
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.guessing.axes import Axes
from hullwave_hulls.loading import load_hull
from untidy import (
    DEPTH,
    DRAUGHT,
    areas,
    below,
    box,
    flipped,
    is_closed,
    joined,
    particulars,
    sheet,
    shifted,
    ship,
    ship_parts,
    side,
    soup,
    without,
)

pytestmark = pytest.mark.filterwarnings("error")

SHIP = ship()
PLATING, TRANSOM, DECK = ship_parts()
CLEAN = particulars(SHIP)
POINTS = side()
AXES = [(b + x, u + z) for x in "xyz" for z in "xyz" for b in "+-" for u in "+-" if x != z]


def both(*halves):
    return joined(*halves).with_mirror_image()


def across(line):
    """A plate from a line on the port side to the centreplane."""
    return sheet(np.stack([line, line * [1, 0, 1]]))


def starboard(mesh):
    return flipped(Mesh(mesh.vertices * [1, -1, 1], mesh.faces))


def jittered(mesh, size):
    return shifted(mesh, np.random.default_rng(1).uniform(-size, size, mesh.vertices.shape))


def retriangulated_deck():
    return sheet(np.stack([POINTS[:, -1] * [1, 0, 1], POINTS[:, -1]], axis=1))


FAULTS = {
    "inward": (flipped(SHIP), "inward-facing"),
    "mixed normals": (flipped(SHIP, slice(None, None, 3)), "inward-facing"),
    "degenerate": (joined(SHIP, soup(SHIP.triangles[:9, [0, 0, 1]])), "9 degenerate"),
    "exported twice": (joined(SHIP, SHIP), "repeated"),
    "double-sided": (joined(flipped(SHIP), SHIP), "repeated"),
    "deck meshed twice": (joined(SHIP, both(retriangulated_deck())), "non-manifold"),
    "rounded coordinates": (jittered(SHIP, 1e-4), "Stitched"),
    "holes": (without(SHIP, [42, 100, 101, 530]), "Covered"),
    "open deck": (both(PLATING, TRANSOM), "lid"),
    "open transom": (both(PLATING, DECK), "Covered 1 hole"),
    "open deck and transom": (both(PLATING), "1 open end"),
    "port half": (joined(PLATING, TRANSOM, DECK), "port half"),
    "open starboard half": (starboard(PLATING), "starboard half"),
    "half off centre": (shifted(PLATING, [0, -31, 0]), "y = -31"),
    "solid half": (joined(PLATING, TRANSOM, DECK, sheet(POINTS[:, [0, -1]] * [1, 0, 1])), "port half"),
    "off centre": (shifted(SHIP, [0, 8, 0]), "from y = 8"),
    "welded inner deck": (joined(SHIP, both(across(POINTS[:, 5]))), "inner decks"),
    "bulkhead in an open hull": (both(PLATING, TRANSOM, across(POINTS[10])), "inner decks"),
    "loose inner deck": (joined(SHIP, sheet([[[30, -3, 4], [30, 3, 4]], [[60, -3, 4], [60, 3, 4]]])), ""),
    "tank": (joined(SHIP, box([40, -2, 2], [50, 2, 5])), "120 m³ of overlap"),
    "void": (joined(SHIP, flipped(box([40, -2, 2], [50, 2, 5]))), "120 m³ of overlap"),
    "bilge keels": (
        joined(SHIP, both(sheet(np.stack([POINTS[8:12, 5], POINTS[8:12, 5] + [0, 0.4, -0.4]])))),
        "non-manifold",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_mended_and_reported(fault):
    mesh, report = FAULTS[fault]
    hull = load_hull(mesh)
    assert is_closed(hull.mesh)
    assert particulars(hull.mesh) == approx(CLEAN, rel=3e-4)
    assert hull.repairs and report in " ".join(hull.repairs)


def test_a_clean_hull_needs_no_repair():
    hull = load_hull(SHIP)
    assert (hull.repairs, hull.open_top) == ((), None)
    assert particulars(hull.mesh) == approx(CLEAN, rel=1e-12)


@pytest.mark.parametrize("whole", [True, False])
def test_patches_meshed_separately_are_stitched(whole):
    patches = [
        sheet(side(stations, girth, x, s))
        for stations, girth, x, s in [
            (31, 14, (0, 45), (0, 0.6)),
            (24, 9, (0, 45), (0.6, 1)),
            (29, 11, (45, 100), (0, 0.6)),
            (40, 12, (45, 100), (0.6, 1)),
        ]
    ]
    half = joined(flipped(patches[0]), *patches[1:])
    hull = load_hull(half.with_mirror_image() if whole else half)
    assert is_closed(hull.mesh) and hull.open_top == approx(DEPTH)
    assert particulars(hull.mesh) == approx(particulars(ship(stations=120, girth=50)), rel=3e-3)


def test_a_crack_in_a_flat_side_is_not_taken_for_a_centreplane():
    lower = sheet([[[x, -5, 9], [x, -5, 0], [x, 5, 0], [x, 5, 1]] for x in (0, 50)])
    upper = sheet([[[x, 5, 1.2], [x, 5, 9], [x, -5, 9]] for x in (0, 50)])
    assert particulars(load_hull(joined(lower, upper)).mesh)[0] == approx(3000)


def test_slivers_tangled_by_noise_do_not_spoil_the_orientation():
    seen = []
    for seed in range(4):
        random = np.random.default_rng(seed)
        fine = soup(ship(stations=12, girth=40).triangles)
        fine = shifted(
            flipped(fine, random.random(len(fine.faces)) < 0.5), random.normal(0, 1e-3, fine.vertices.shape)
        )
        seen.append(particulars(load_hull(fine).mesh)[0])
    assert seen == approx([particulars(ship(stations=12, girth=40))[0]] * 4, rel=2e-3)


def test_a_moonpool_in_a_wetted_part_stays_open():
    def ring(length, breadth, z):
        return [[x * length, y * breadth, z] for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1))]

    hull = load_hull(sheet([ring(20, 5, 6), ring(20, 5, 0), ring(3, 2, 0), ring(3, 2, 6)]), deck_height=10.0)
    assert particulars(hull.mesh, 8)[0] == approx(8 * (400 - 24))


def test_a_rudder_counts_once_whether_it_overlaps_touches_or_hangs_free():
    barge = box([0, -5, 2], [50, 5, 9])
    for top, open_top in (3.0, False), (3.0, True), (2.0, False), (2.0, True), (1.5, False):
        rudder = box([1, -0.25, 0], [4, 0.25, top])
        hull = load_hull(joined(barge, without(rudder, [1, 7]) if open_top else rudder))
        assert particulars(hull.mesh)[0] == approx(50 * 10 * 4 + 3 * 0.5 * min(top, 2))


@pytest.mark.parametrize("overlap", [0, 5])
def test_blocks_make_one_hull(overlap):
    hull = load_hull(joined(box([0, -5, 0], [30, 5, 9]), box([30 - overlap, -5, 0], [50, 5, 9])))
    assert particulars(hull.mesh) == approx([3000, 3 + 100 / 72, 500 + 120 * 6])


def test_a_half_hull_keeps_one_whole_rudder():
    rudder = box([1, -0.2, 1], [4, 0.2, 3])
    hull = load_hull(joined(PLATING, rudder))
    assert particulars(hull.mesh)[0] == approx(CLEAN[0] + 3 * 0.4 * 2)


def test_the_lid_follows_the_sheer():
    hull = load_hull(both(ship_parts(sheer=3.0)[0]))
    assert hull.open_top == approx(DEPTH)
    assert particulars(hull.mesh, 20)[0] == approx(particulars(ship(sheer=3.0), 20)[0], rel=0.02)
    assert hull.mesh.vertices[np.abs(hull.mesh.vertices[:, 0] - 50) < 10, 2].max() < 1.04 * DEPTH


def test_a_wetted_part_floats_at_its_rim_although_it_is_a_hair_short():
    hull = load_hull(below(SHIP, DRAUGHT - 1e-4))
    assert hull.open_top == approx(DRAUGHT, abs=2e-4)
    assert particulars(hull.mesh) == approx(CLEAN, rel=1e-5)


def test_a_triangle_missing_from_the_rim_does_not_lower_it():
    mesh = both(*ship_parts(stations=41)[:2])
    at_rim = np.flatnonzero((mesh.triangles[..., 2] == DEPTH).sum(axis=1) == 2)
    assert load_hull(without(mesh, [at_rim[15]])).open_top == DEPTH


def test_deck_height_extends_the_sides_vertically():
    waterplane = immersion(shifted(SHIP, [0, 0, -DRAUGHT])).waterplane_area
    hull = load_hull(below(SHIP, DRAUGHT), deck_height=14.0)
    assert hull.open_top == 14 and is_closed(hull.mesh)
    assert immersion(shifted(hull.mesh, [0, 0, -20])).volume == approx(CLEAN[0] + 8 * waterplane)


def test_deck_height_lifts_a_lid():
    hull = load_hull(box([0, -5, -4], [40, 5, 0]), deck_height=9.0)
    assert particulars(hull.mesh) == approx([2400, 3 + 100 / 72, 400 + 100 * 6])


def test_deck_height_cannot_lower_a_hull_or_lift_a_deck_with_sheer():
    with pytest.raises(InputError, match="below that"):
        load_hull(PLATING, deck_height=8.0)
    with pytest.raises(InputError, match="Remove deck_height"):
        load_hull(ship(sheer=3.0), deck_height=15.0)


def test_slight_asymmetry_leaves_no_heeling_moment_and_the_same_volume():
    vertices = SHIP.vertices.copy()
    vertices[:, 1] *= np.where(vertices[:, 1] > 0, 1 + 0.02 * np.sin(vertices[:, 0] / 32) ** 8, 1)
    lopsided = Mesh(vertices, SHIP.faces)
    hull = load_hull(lopsided)
    assert immersion(shifted(hull.mesh, [0, 0, -DRAUGHT])).centre[1] == approx(0, abs=1e-9)
    assert particulars(hull.mesh) == approx(particulars(lopsided), rel=1e-3)
    assert "symmetric" in hull.repairs[-1]


def test_a_sponson_on_one_side_is_neither_doubled_nor_lost():
    with pytest.warns(HullwaveWarning, match="sides differ"):
        hull = load_hull(joined(box([0, -5, 0], [50, 5, 9]), box([20, 4, 1], [30, 7, 5])))
    assert particulars(hull.mesh)[0] == approx(3000 + 80, rel=1e-3)


def test_gross_asymmetry_is_refused():
    proa = joined(box([0, -5, 0], [50, 5, 9]), box([10, 15, 1], [40, 18, 7]))
    with pytest.raises(InputError, match="only symmetric hulls"):
        load_hull(proa)


def test_a_catamaran_is_named_and_keeps_both_hulls():
    demihull = both(PLATING)
    with pytest.warns(HullwaveWarning, match="multihull"):
        hull = load_hull(joined(shifted(demihull, [0, 20, 0]), shifted(demihull, [0, -20, 0])))
    assert particulars(hull.mesh)[0] == approx(2 * CLEAN[0])


def test_large_holes_warn_and_then_are_refused():
    x, _, z = SHIP.triangles.mean(axis=1).T
    with pytest.warns(HullwaveWarning, match="missing"):
        load_hull(without(SHIP, (np.abs(x - 45) < 5) & (z < 1.5)))
    with pytest.raises(InputError, match="too much to mend"):
        load_hull(without(SHIP, (np.abs(x - 45) < 30) & (z < 3)))


def test_a_plate_or_a_heap_of_triangles_is_no_hull():
    with pytest.raises(InputError, match=r"no volume|no hull|too much"):
        load_hull(DECK)
    with pytest.raises(InputError, match="loose pieces"):
        load_hull(soup(np.random.default_rng(0).random((50, 3, 3))))


@pytest.mark.slow
@given(
    axes=st.sampled_from(AXES),
    scale=st.sampled_from([1e-3, 0.3048, 1.0, 59.4]),
    parts=st.sampled_from([(PLATING,), (PLATING, TRANSOM), (PLATING, DECK), (PLATING, TRANSOM, DECK)]),
    halving=st.sampled_from([both, joined, lambda *parts: starboard(joined(*parts))]),
    seed=st.integers(0, 1000),
)
def test_a_hull_rotated_scaled_halved_reordered_or_flipped_has_the_same_hydrostatics(
    axes, scale, parts, halving, seed
):
    random = np.random.default_rng(seed)
    mesh = halving(*parts)
    mesh = flipped(mesh, random.random(len(mesh.faces)) < random.choice([0, 0.5, 1]))
    vertices = (mesh.vertices + random.uniform(-50, 50, 3)) @ Axes(*axes).rotation / scale
    faces = np.roll(random.permutation(mesh.faces), seed, axis=1)
    hull = load_hull(Mesh(vertices, faces), scale=scale, bow=axes[0], up=axes[1])
    assert particulars(hull.mesh) == approx(CLEAN, rel=1e-6)
    assert areas(hull.mesh) @ hull.mesh.triangles[..., 1].mean(axis=1) == approx(0, abs=5)


def test_three_factors_scale_length_beam_and_height_and_the_baseline_is_the_files():
    turned = Mesh(
        box([10, -5, -1], [50, 5, 8]).vertices @ Axes("+y", "-z").rotation, box([0] * 3, [1] * 3).faces
    )
    vertices = load_hull(turned, scale=(2, 3, 0.5), bow="+y", up="-z", baseline=-1.0).mesh.vertices
    assert vertices.min(axis=0) == approx([20, -15, -1])
    assert vertices.max(axis=0) == approx([100, 15, 3.5])
