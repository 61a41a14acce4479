"""Hulls whose triangles do not simply bound them are rebuilt, straightened, warned of or refused."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from hullwave_hulls.errors import HullwaveWarning, InputError
from hullwave_hulls.geometry.immersion import clip_below
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.guessing.mistakes import check_hull
from hullwave_hulls.loading import load_hull
from hullwave_hulls.repair.enclosure import doubled_area, misfit
from untidy import (
    DEPTH,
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
HALF = joined(PLATING, TRANSOM)
CLEAN = particulars(SHIP)


def part(mesh, axis, low=-np.inf, high=np.inf):
    triangles = clip_below(mesh.triangles, mesh.triangles[..., axis] - min(high, 1e3))
    return soup(clip_below(triangles, max(low, -1e3) - triangles[..., axis]))


def prism(outline):
    """A body 50 m long with this section (y, z), and flat ends that are fans."""
    ring = np.array([*outline, outline[0]], float)
    aft, fore = (np.column_stack([np.full(len(ring), x), ring]) for x in (0, 50))
    return sheet([aft * [1, 0, 0] + [0, 0, 0.05], aft, fore, fore * [1, 0, 0] + [0, 0, 0.05]])


def with_inner_skin(half):
    """The skins meet at the rim."""
    inner = half.vertices * [0.99, 0.98, 0.99] + [0.5, 0, 0.1]
    return joined(
        half, flipped(Mesh(np.where(half.vertices[:, 2:] < DEPTH, inner, half.vertices), half.faces))
    )


def test_a_hull_with_two_skins_displaces_what_its_outer_one_does():
    with pytest.warns(HullwaveWarning, match="outer envelope"):
        hull = load_hull(with_inner_skin(HALF).with_mirror_image())
    assert is_closed(hull.mesh) and hull.open_top == approx(DEPTH, rel=1e-3)
    assert particulars(hull.mesh)[:2] == approx(CLEAN[:2], rel=3e-3)


def test_patches_that_overlap_count_once():
    strips = [part(HALF, 2, high=3.3), part(HALF, 2, low=2.9)]
    patches = [part(strip, 0, *span) for strip in strips for span in ((-1, 52), (47.5, 101))]
    with pytest.warns(HullwaveWarning, match="outer envelope"):
        hull = load_hull(joined(*patches).with_mirror_image())
    assert particulars(hull.mesh)[:2] == approx(CLEAN[:2], rel=3e-3)


def test_a_shell_that_passes_through_itself_counts_once():
    # The deck makes a loop inside the section.
    looped = prism([(-5, 0), (5, 0), (5, 9), (-2, 9), (-2, 3), (2, 3), (2, 9.01), (-5, 9.01)])
    assert misfit(looped.welded(), looped) == approx(4 * 6 / 90, rel=0.1)
    with pytest.warns(HullwaveWarning, match="outer envelope"):
        assert particulars(load_hull(looped).mesh)[:2] == approx([3000, 3 + 100 / 72], rel=3e-3)


def test_a_dry_hold_is_not_flooded_but_a_dock_open_aft_is():
    walls = [box([0, -5, 0], [50, 5, 1]), box([0, -5, 0], [50, -4, 9]), box([0, 4, 0], [50, 5, 9])]
    dock = joined(*walls, box([40, -5, 0], [50, 5, 9]))
    assert particulars(load_hull(dock).mesh)[0] == approx(3000 - 40 * 8 * 5)
    with pytest.warns(HullwaveWarning, match="open holds"):
        hull = load_hull(joined(dock, box([0, -5, 0], [10, 5, 9])))
    assert particulars(hull.mesh)[0] == approx(3000, rel=3e-3)


def barge_with_hold(floor):
    sides = [box([0, -5, 0], [50, -4, 9]), box([0, 4, 0], [50, 5, 9])]
    ends = [box([x, -5, 0], [x + 10, 5, 9]) for x in (0, 40)]
    return joined(box([0, -5, 0], [50, 5, floor]), *sides, *ends)


def test_a_shallow_hold_is_warned_of_where_its_floor_is_under_water():
    hull = load_hull(barge_with_hold(floor=4.5))
    check_hull(hull, lpp=50, draught=4)
    with pytest.warns(HullwaveWarning, match=r"counts as flooded, which takes about 1[12]"):
        check_hull(hull, lpp=50, draught=6)  # 30 × 8 × 1.5 of 3,000


def test_a_hull_that_cannot_be_rebuilt_is_refused():
    """The hold would be flooded, and the envelope would fill the moonpool ahead of it."""
    bow = [box([49, y, 0], [70, y + 2, 9]) for y in (-5, 3)] + [box([65, -5, 0], [70, 5, 9])]
    with pytest.raises(InputError, match="volume in doubt"):
        load_hull(joined(barge_with_hold(floor=0.3), *bow))


@pytest.mark.slow
@pytest.mark.parametrize("mesh", [SHIP, HALF], ids=["whole", "half"])
@pytest.mark.parametrize("angles", [(0.1, 0), (0, 1), (-2, 1.5)])
def test_a_hull_slightly_yawed_or_heeled_is_straightened(mesh, angles):
    turn = Rotation.from_euler("xz", angles[::-1], degrees=True).as_matrix()
    hull = load_hull(mesh.moved(turn, np.array([3, 7, 1])))
    assert particulars(hull.mesh) == approx(CLEAN, rel=2e-4)
    assert f"yawed by {abs(angles[0]):.2f}° and heeled by {angles[1]:.2f}°" in " ".join(hull.repairs)


def test_a_half_cut_beyond_the_centreplane_is_mirrored_in_the_centreplane():
    assert particulars(load_hull(part(SHIP, 1, low=-0.3)).mesh) == approx(CLEAN, rel=1e-6)


@pytest.mark.parametrize("axis", [0, 1])
def test_no_water_lies_in_a_narrow_gap_between_blocks_or_halves(axis):
    step = np.eye(3)[axis]
    low, high = np.array([-25, -5, 0]), np.array([25, 5, 9])
    hull = load_hull(
        joined(box(low, high * (1 - step) - 0.01 * step), box(low * (1 - step) + 0.01 * step, high))
    )
    assert particulars(hull.mesh) == approx([3000, 3 + 100 / 72, 500 + 120 * 6])


def test_loose_plates_gain_no_volume_though_they_are_bent_or_larger_than_the_hull():
    keel = sheet([[[x, 3, 2], [x, 7 - (x - 50) ** 2 / 200, 0.1]] for x in range(35, 66, 5)])
    water = sheet([[[x, y, 6] for y in (-40, 0, 40)] for x in (-50, 50, 150)])
    hull = load_hull(joined(SHIP, keel.with_mirror_image(), water))
    assert particulars(hull.mesh) == approx(CLEAN) and hull.open_top is None


def test_a_missing_bow_is_warned_of():
    with pytest.warns(HullwaveWarning, match="open over .* fore end"):
        load_hull(part(SHIP, 0, high=80))


@pytest.mark.parametrize("whole", [True, False])
def test_a_large_triangle_missing_from_the_rim_does_not_lower_it(whole):
    half = joined(*ship_parts(stations=6, girth=4)[:2])
    mesh = half.with_mirror_image() if whole else half
    at_rim = np.flatnonzero((mesh.triangles[..., 2] == DEPTH).sum(axis=1) == 2)
    with pytest.warns(HullwaveWarning, match="missing"):
        hull = load_hull(without(mesh, at_rim[2]))
    assert hull.open_top == DEPTH
    assert particulars(hull.mesh) == approx(particulars(ship(stations=6, girth=4)))


def test_a_step_in_the_sheer_is_no_notch():
    points = side()
    forecastle = sheet(np.stack([points[15:, -1], points[15:, -1] + [0, 0, 3]], axis=1))
    hull = load_hull(joined(HALF, forecastle))
    assert hull.open_top == DEPTH and "hole" not in " ".join(hull.repairs)


def test_the_warning_says_where_a_one_sided_part_is():
    with pytest.warns(HullwaveWarning, match=r"less to starboard from about x = 12\d.* to 1[23]\d"):
        load_hull(shifted(joined(box([0, -5, 0], [50, 5, 9]), box([20, 4, 1], [30, 7, 5])), [100, 0, 0]))


def test_half_a_catamaran_is_mirrored_or_warned_of():
    half = joined(box([0, 6, 0], [50, 10, 9]), box([0, -1, 7], [50, 8, 9]))
    with pytest.warns(HullwaveWarning, match="multihull"):
        assert particulars(load_hull(part(half, 1, low=0)).mesh)[0] == approx(2 * 50 * 4 * 6)
    with pytest.warns(HullwaveWarning, match="half of a catamaran"):
        load_hull(box([0, 6, 0], [50, 10, 9]))


def test_a_bulkhead_that_stays_shows_as_doubled_area():
    blocks = joined(box([0, -5, 0], [30, 5, 9]), box([30, -5, 0], [50, 5, 9]))
    assert (doubled_area(blocks), doubled_area(SHIP)) == approx((2 * 10 * 9, 0))
