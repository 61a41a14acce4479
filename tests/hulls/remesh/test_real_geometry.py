"""Real hulls through the working mesh and the sections."""

from functools import cache

import numpy as np
import pytest

from hullwave_hulls.generated.particulars import generate_hull
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.sections import cut_sections
from hullwave_hulls.loading import load_hull
from hullwave_hulls.remesh.working_mesh import working_mesh
from reference.ships import DTC_GZ
from solids import afloat, metacentre, righting_levers

pytestmark = [
    pytest.mark.filterwarnings("ignore::hullwave_hulls.errors.HullwaveWarning"),
    pytest.mark.filterwarnings("error:.*working mesh"),
]

HULLS = {
    "dtc": ("dtc_openfoam.stl.gz", 14.5, {"scale": 59.407}),
    "kcs": ("kcs_shipbuilder.stl", 10.8, {"up": "-z"}),
    "ropax": ("ropax1_shipbuilder.stl", 7.1, {"up": "-z"}),
    "frigate": ("dtmb5415_navaltoolbox.stl", 6.15, {"baseline": 0.0}),
    "wigley": ("wigley_openfoam.stl.gz", 6.25, {"scale": 100}),
    "s175 with a deck": ("s175_shipx.mgf", 9.5, {"bow": "-x", "deck_height": 15.4}),
    "tanker": ("mss_tanker.gdf", 10.0, {}),
    "quarter hull": ("bemrosetta_Ship.hst", 11.5, {}),
    "yacht with a deck": ("pdstrip_geomet.out", 0.964, {"deck_height": 2.0}),
    "boat": ("capytaine_boat_200.mar", 4.72, {}),
}


@cache
def placed(data, name):
    file, draught, keys = HULLS[name]
    return afloat(load_hull(data / "hulls" / file, **keys).mesh, draught)


@cache
def working(data, name):
    return working_mesh(placed(data, name)).with_mirror_image()


@pytest.mark.slow
@pytest.mark.parametrize("name", HULLS)
def test_the_default_working_mesh_keeps_volume_km_and_wetted_area(data, name):
    hull, mesh = placed(data, name), working(data, name)
    draught = HULLS[name][1]
    assert len(mesh.faces) <= 6000
    assert immersion(mesh).volume == pytest.approx(immersion(hull).volume, rel=1e-5)
    assert immersion(mesh).wetted_area == pytest.approx(immersion(hull).wetted_area, rel=0.01)
    for sinkage, tolerance in ((0, 1e-5), (-0.25 * draught, 5e-3)):
        km = draught + metacentre(hull, sinkage)
        assert draught + metacentre(mesh, sinkage) == pytest.approx(km, rel=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("name", HULLS)
def test_section_areas_give_the_volume_by_the_plain_trapezoidal_rule(data, name):
    sections = cut_sections(placed(data, name), 161)
    x, areas = np.array([(section.x, section.area) for section in sections]).T
    assert np.trapezoid(areas, x) == pytest.approx(immersion(placed(data, name)).volume, rel=5e-3)
    for contour in (contour for section in sections for contour in section.contours):
        assert (contour * [1, -1] >= 0).all()
        assert (contour[[0, -1]] == 0).any(axis=1).all() or (contour[0] == contour[-1]).all()


def test_the_dtc_has_its_reference_hydrostatics_and_righting_levers(data):
    hull = placed(data, "dtc")
    assert immersion(hull).volume == pytest.approx(173_398, rel=3e-3)
    assert 14.5 + metacentre(hull) == pytest.approx(24.929, abs=0.02)
    assert righting_levers(hull, 22.93 - 14.5, list(DTC_GZ)) == pytest.approx(list(DTC_GZ.values()), abs=0.02)


def test_the_dtcs_working_mesh_keeps_gz_through_capsize(data):
    heels = [*range(10, 91, 10), 105, 120, 135, 150, 165]
    full, reduced = (righting_levers(mesh(data, "dtc"), 22.93 - 14.5, heels) for mesh in (placed, working))
    assert reduced == pytest.approx(full, abs=0.03)


def test_the_generator_given_the_dtcs_particulars_gives_its_change_of_km_with_draught(data):
    """A check of the fit, not a validation: the DTC is one of the hulls that the lines were fitted to."""
    generated = afloat(generate_hull(355, 51, 14.5, 34, volume=173_398, km=24.929).mesh, 14.5)
    for sinkage in (-3, 3, 6):
        km = 14.5 + metacentre(placed(data, "dtc"), sinkage)
        assert 14.5 + metacentre(generated, sinkage) == pytest.approx(km, rel=0.02)
