import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullwave as hw
from hullwave.discovery.registry import Registry
from hullwave.statics.ship import load_ship
from hullwave.statics.weights import wet_weights
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Mesh
from reference.ships import DTC_GZ, box, bundled, dtc, regular


def barge(**loading):
    return hw.Case(hull={"mesh": box(), "panels": 1200}, loading=loading)


def test_a_barge_has_the_particulars_and_the_wall_sided_gz_of_theory():
    statics = hw.hydrostatics(barge(draught=8, kg=7))
    radius = 20**2 / (12 * 8)
    assert statics["volume"] == pytest.approx(16000)
    assert statics["km"] == pytest.approx(4 + radius)
    assert statics["wetted_area"] == pytest.approx(2000 + 240 * 8)
    heel = np.radians(np.arange(0, 36, 5))
    expected = np.sin(heel) * (4 + radius - 7 + radius * np.tan(heel) ** 2 / 2)
    np.testing.assert_allclose(statics["gz"][:8], expected, atol=1e-6)
    # On its side the barge is symmetric again, with B at half its depth.
    assert statics["gz"].sel(heel=90) == pytest.approx(8 - 7, abs=1e-6)
    assert list(statics["heel"]) == list(range(0, 91, 5))


def test_trim_moves_g_as_theory_says_and_lcg_gives_the_trim_back():
    trimmed = load_ship(barge(draught=8, trim=2, kg=4), Registry())
    assert trimmed.lcg == pytest.approx(-(100**2) / (12 * 8) * 2 / 100, rel=1e-3)
    found = load_ship(barge(displacement=trimmed.mass / 1000, lcg=trimmed.lcg, kg=4), Registry())
    assert (found.draught, found.trim) == pytest.approx((8, 2), rel=1e-4)


def test_displacement_gives_back_the_draught():
    ship = load_ship(bundled("c11", loading={"displacement": 67508, "water_density": 1000}), Registry())
    assert ship.draught == pytest.approx(11.5, rel=1e-3)


@pytest.mark.parametrize(
    ("loading", "cause"),
    [
        ({"displacement": 40000, "kg": 7}, "holds 32000"),
        ({"draught": 8, "kg": 7, "lcg": 45}, "no equilibrium"),
        ({"draught": 17, "kg": 7}, "above the deck"),
        ({"draught": 8}, "gm is missing"),
        ({"kg": 7}, "draught is missing"),
    ],
)
def test_a_loading_that_cannot_float_is_refused(loading, cause):
    with pytest.raises(hw.InputError, match=cause):
        hw.hydrostatics(barge(**loading))


def test_stability_falls_on_a_crest_and_rises_in_a_trough():
    statics = hw.hydrostatics(bundled("c11", sea=regular(2.62, 262)))
    assert statics["gm_wave"].sel(crest=0) < 0.7 * statics["gm"]
    assert statics["gm_wave"].sel(crest=0.5) > 1.3 * statics["gm"]
    working = statics.sel(heel=slice(5, 45))
    assert (working["gz_crest"] < working["gz"]).all()
    assert (working["gz_trough"] > working["gz"]).all()


def test_a_vanishing_wave_gives_the_still_water_values():
    statics = hw.hydrostatics(bundled("ropax", sea=regular(1e-5, 158)))
    np.testing.assert_allclose(statics["gz_crest"], statics["gz_panels"], atol=1e-4)
    np.testing.assert_allclose(statics["gm_wave"], statics["gm"].item(), rtol=0.01)


@settings(max_examples=15)
@given(st.tuples(*[st.floats(-3, 3)] * 3), st.floats(-6, 6))
def test_vertex_weights_give_archimedes_force_through_the_centre_of_buoyancy(turn, sinkage):
    from scipy.spatial.transform import Rotation

    mesh = Mesh(box().vertices, box().faces).moved(Rotation.from_rotvec(turn).as_matrix(), [0, 0, sinkage])
    depth, wet = -mesh.vertices[:, 2], immersion(mesh)
    expected = wet.volume * np.array([0, 0, 1, wet.centre[1], -wet.centre[0], 0])
    np.testing.assert_allclose(depth @ wet_weights(mesh, depth), expected, atol=1e-3)


@pytest.mark.slow
def test_the_dtc_has_its_published_hydrostatics(data):
    statics = hw.hydrostatics(dtc(data))
    assert statics["volume"] == pytest.approx(173398, rel=0.003)
    assert statics["km"] == pytest.approx(24.929, abs=0.02)
    np.testing.assert_allclose(statics["gz"].sel(heel=list(DTC_GZ)), list(DTC_GZ.values()), atol=0.02)
    np.testing.assert_allclose(statics["gz_panels"], statics["gz"], atol=0.03)
    ship = load_ship(dtc(data), Registry())
    working = immersion(ship.panels.with_mirror_image().moved(np.eye(3), [0, 0, -ship.water_level]))
    gm = working.centre[2] + working.waterplane_inertia[0] / working.volume + ship.water_level
    assert gm == pytest.approx(2, rel=0.01)
