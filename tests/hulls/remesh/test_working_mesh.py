from collections import Counter
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwave_hulls.errors import HullwaveWarning, InputError
from hullwave_hulls.generated.particulars import generate_hull
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.remesh.working_mesh import working_mesh
from solids import (
    afloat,
    block,
    ellipsoid,
    inclined,
    metacentre,
    righting_levers,
    soup,
    together,
    with_fan_lid,
    with_t_junctions,
)

BARGE = block((0, 100), (-10, 10), (-5, 7))


@cache
def ship():
    return afloat(generate_hull(100, 16, 5, 10, block_coefficient=0.6).mesh, 5)


def assert_closed_but_for_the_centreplane(half):
    assert half.vertices[:, 1].min() >= 0
    sides = Counter(
        (a, b) for face in half.faces.tolist() for a, b in zip(face, face[1:] + face[:1], strict=True)
    )
    rim = [side for side, uses in sides.items() if uses != sides[side[::-1]]]
    assert (half.vertices[np.array(rim, int), 1] == 0).all()


def assert_same_hydrostatics(half, hull, elliptic=False):
    found, expected = immersion(half.with_mirror_image()), immersion(hull)
    size = np.ptp(hull.vertices, axis=0)
    assert found.volume == pytest.approx(expected.volume, rel=1e-5)
    assert ((found.centre - expected.centre) / size)[::2] == pytest.approx(0, abs=1e-5)
    assert found.waterplane_area == pytest.approx(expected.waterplane_area, rel=1e-5)
    assert found.waterplane_centre[0] == pytest.approx(expected.waterplane_centre[0], abs=1e-5 * size[0])
    assert found.waterplane_inertia[0] == pytest.approx(expected.waterplane_inertia[0], rel=1e-5)
    # An ellipse has the least product of inertias for its area, so no small change can set all three.
    assert found.waterplane_inertia[1] == pytest.approx(
        expected.waterplane_inertia[1], rel=1e-4 if elliptic else 1e-5
    )


BODIES = {
    "barge": lambda: BARGE,
    "T-junctions": lambda: with_t_junctions(with_t_junctions(ellipsoid((50, 8, 6), subdivisions=3)), 1),
    "fan lid": lambda: with_fan_lid(ship(), 2.0, (-80, 0)),
    "wetted part only": lambda: with_fan_lid(ship(), 0.0, (0, 0)),
    "catamaran": lambda: together(*(ellipsoid((20, 1.5, 2), (0, y, 0.5), 3) for y in (-5, 5))),
    "submarine": lambda: ellipsoid((40, 4, 4), (0, 0, -10), 3),
    "buoy": lambda: ellipsoid((3, 3, 12), subdivisions=3),
    "appendages": lambda: together(
        ship(),
        block((-52, -49), (-0.1, 0.1), (-5, -1)),
        *(block((-47, -44), (y - 0.05, y + 0.05), (-5, -2)) for y in (-4, 4)),
        block((-30, -10), (-6, 6), (5.01, 20)),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BODIES)
def test_any_body_stays_closed_and_keeps_its_hydrostatics_through_capsize(name):
    hull = BODIES[name]()
    half = working_mesh(hull, 1500)
    assert 1450 <= 2 * len(half.faces) <= 1500
    assert_closed_but_for_the_centreplane(half)
    assert_same_hydrostatics(half, hull, elliptic=name in ("T-junctions", "buoy"))
    volume, size = immersion(hull).volume, np.ptp(hull.vertices[:, 1:], axis=0).max()
    for heel in np.radians([30, 80, 130]):
        found, expected = (immersion(inclined(mesh, heel)) for mesh in (half.with_mirror_image(), hull))
        assert found.volume == pytest.approx(expected.volume, abs=0.005 * volume)
        assert found.volume * found.centre[1] == pytest.approx(
            expected.volume * expected.centre[1], abs=0.002 * volume * size
        )


@pytest.mark.slow
@pytest.mark.parametrize("panels", [300, 3001, 8000])
def test_the_number_of_panels_is_nearly_reached_and_never_passed(panels):
    half = working_mesh(ship(), panels)
    assert 0.97 * panels <= 2 * len(half.faces) <= panels
    assert_same_hydrostatics(half, ship())


def test_a_twelve_triangle_barge_gets_edges_short_enough_for_wave_pressure():
    triangles = working_mesh(BARGE, 3000).with_mirror_image().triangles
    bottom = triangles[(triangles[..., 2] < -4.9).all(axis=1)]
    areas = np.linalg.norm(np.cross(*(bottom[:, k] - bottom[:, 0] for k in (1, 2))), axis=1) / 2
    wavenumber = 2 * np.pi / 150
    lift = areas @ np.cos(wavenumber * (bottom[..., 0] - 50)).mean(axis=1)
    assert lift == pytest.approx(20 * 2 * np.sin(50 * wavenumber) / wavenumber, rel=0.002)


def test_the_default_mesh_keeps_km_at_other_draughts_and_the_righting_lever():
    mesh = working_mesh(ship()).with_mirror_image()
    for sinkage in (-1.7, -0.6, 0.6, 1.7):
        assert 5 + metacentre(mesh, sinkage) == pytest.approx(5 + metacentre(ship(), sinkage), rel=0.004)
    heels = np.arange(10, 91, 10)
    assert righting_levers(mesh, 2, heels) == pytest.approx(righting_levers(ship(), 2, heels), abs=0.008)


@pytest.mark.slow
@pytest.mark.parametrize("panels", [2200, 2500, 2800])
def test_the_righting_moment_is_kept_at_any_heel_trim_and_draught_that_a_wave_brings(panels):
    """Parametric roll moves by about 1 % for an error in GM of 0.01 % of the beam."""
    meshes, errors = (working_mesh(ship(), panels).with_mirror_image(), ship()), []
    poses = np.random.default_rng(0).uniform([0.1, -0.03, -1.5], [0.6, 0.03, 1.5], (40, 3))
    for heel, trim, sinkage in poses:
        found, expected = (immersion(inclined(mesh, heel, trim, sinkage)) for mesh in meshes)
        moment = found.volume * found.centre[1] - expected.volume * expected.centre[1]
        errors.append(moment / (immersion(ship()).volume * np.sin(heel)))
    assert np.sqrt(np.mean(np.square(errors))) < 0.5e-4 * 16


@pytest.mark.slow
@pytest.mark.parametrize("freeboard", [0.0, 0.15])
def test_a_lid_at_or_near_the_waterline_stays_dry(freeboard):
    hull = with_fan_lid(ship(), freeboard, (0, 0))
    half = working_mesh(hull, 2400)
    assert_same_hydrostatics(half, hull)
    assert immersion(half.with_mirror_image()).wetted_area == pytest.approx(
        immersion(hull).wetted_area, rel=0.01
    )


@cache
def coarse_ship():
    return working_mesh(ship(), 600)


@settings(max_examples=3)
@given(st.floats(0.005, 5), st.floats(-100, 100), st.integers(0, 100))
def test_scale_position_and_triangle_order_do_not_change_the_mesh(scale, shift, seed):
    triangles = np.random.default_rng(seed).permutation(ship().triangles)
    half = working_mesh(soup(np.roll(triangles, seed, axis=1) * scale + [shift, 0, 0]), 600)
    assert np.array_equal(half.faces, coarse_ship().faces)
    assert (half.vertices - [shift, 0, 0]) / scale == pytest.approx(coarse_ship().vertices, abs=1e-6)


@pytest.mark.parametrize("panels", [0, 20, 10**7])
def test_an_unusable_number_of_panels_is_refused(panels):
    with pytest.raises(InputError, match="panels"):
        working_mesh(BARGE, panels)


def test_a_lopsided_hull_is_refused():
    with pytest.raises(InputError, match="symmetric"):
        working_mesh(together(BARGE, block((20, 80), (10.1, 14), (-5, 7))), 400)


def test_too_few_panels_for_the_shape_are_reported():
    columns = together(*(block((x, x + 1), (y, y + 1), (-5, 5)) for x in range(0, 100, 5) for y in (-9, 8)))
    raft = together(columns, block((0, 100), (-10, 10), (-8, -5.1)))
    with pytest.warns(HullwaveWarning, match="its GM is not the hull's"):
        working_mesh(raft, 100)


def test_a_dry_hull_is_refused():
    with pytest.raises(InputError, match="under water"):
        working_mesh(afloat(BARGE, -6))
