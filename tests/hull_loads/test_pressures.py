"""Stage 1's pressures, and the hull's in a run."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

import hullwave as hw
from hullwave.hull_loads.surface import unit_loads
from reference.hull_loads import Capytaine, complex_of, integrated, time_against_rao, with_girder
from reference.ships import bundled, regular, wigley

pytestmark = pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
PANELS = {"hydrodynamics": {"model": "rankine", "resolution": 0.5}}
TAPS = {"model": "hull_pressure", "points": [[0, 20, 6], [0, 0, 0], [-20, -20, 11], [0, 20, 24]]}


@pytest.mark.parametrize("stage_one", [{}, pytest.param(PANELS, marks=pytest.mark.slow)])
def test_a_sources_pressures_add_up_to_its_loads_under_way(stage_one):
    setup = hw.setup_of(wigley(0.3, kg=0.12).updated(stage_one))
    source, frequency = setup.hydrodynamics, np.linspace(0.3, 6, 20) / setup.ship.time_scale
    for coarse in False, True:
        sheets = [(coarse and each.coarse) or each for each in source.pressures(setup.speed)]

        def whole(part, *arguments, sheets=sheets):
            return sum(getattr(each, part)(*arguments) @ unit_loads(each.corners)[1] for each in sheets)

        # From astern the ship overtakes the shorter waves. Strip theory has no pressure in surge.
        pairs = [
            (whole("diffraction", frequency, h), source.diffraction(frequency, setup.speed, h))
            for h in (2.5, -0.5)
        ]
        met, motion = frequency * np.tile([1, -1], 10), np.array([0, 1, 1j, 3, 1, 1j])
        pairs += [
            (
                whole("radiation", met, np.tile(motion, (20, 1))),
                -source.impedance_at_speed(met, setup.speed) @ motion,
            )
        ]
        for found, wanted in pairs:
            assert (np.abs(found - wanted).max(axis=0) < 0.02 * np.abs(wanted).max(axis=0))[1:].all()


@pytest.mark.slow
def test_a_ship_that_rides_a_very_long_wave_feels_no_change_of_pressure():
    rao = hw.rao(bundled("c11", sea=regular(0.01, 100, 120), observers={"taps": TAPS}), [200])
    weight = 1025 * hw.GRAVITY
    assert rao["taps_froude_krylov_amplitude"].values[0] == pytest.approx(
        weight * np.r_[1, 1, 1, 0], rel=0.005
    )
    assert rao["taps_pressure_amplitude"].max() < 0.005 * weight


@pytest.mark.slow
def test_pressure_and_bending_at_rest_agree_with_capytaines():
    pytest.importorskip("capytaine")
    case, lengths, headings = wigley(kg=0.12), [1.0], [180, 135]
    other, x = Capytaine(case, lengths, headings, 1500), [-0.6, 0, 0.6]
    case = with_girder(case, x).updated({"observers.taps": TAPS | {"points": other.points()}})
    exact = other.bending(x)
    for stage_one, allowed in (PANELS, 0.05), ({}, 0.05):
        rao = hw.rao(case.updated(stage_one), lengths, headings=headings)
        bending = complex_of(rao, "girder_vertical_bending").swapaxes(0, 1)
        assert np.abs(bending - exact).max() < allowed * np.abs(exact).max()
        # This wave is near the resonance of roll, which only the panels have right.
        assert other.pressure_errors(rao)[0, : 2 if stage_one else 1].max() < allowed


@pytest.mark.slow
def test_in_a_steep_sea_the_pressures_integrate_to_the_recorded_loads_and_taps_read_the_same():
    sea = {"model": "jonswap", "hs": 9, "tp": 12, "heading": 130, "seed": 1}
    case = bundled("c11", sea=sea, run={"speed": 8, "duration": 200, "initial_heel": 20, "ramp": 20})
    ship = hw.ship_of(case)
    vertices = ship.panels.with_mirror_image().vertices
    chosen = np.flatnonzero(np.abs(np.abs(vertices[:, 1]) - ship.beam / 2) < 0.01)
    points = (vertices[chosen] - ship.from_g(0, 0, 0)).tolist()
    simulator = hw.Simulator(case.updated({"observers.taps": TAPS | {"points": points}}))
    found, recorded = [], []
    for _ in range(8):
        simulator.step(25)
        pressure = simulator.hull_pressure()
        still, incident, *linear = pressure["integral"].values
        assert still + incident == pytest.approx(simulator["force.pressure"], abs=1e-5 * ship.mass * ship.lpp)
        assert linear[1] == pytest.approx(integrated(pressure, "radiation"))
        faces = [integrated(pressure, part) for part in ("hydrostatic", "froude_krylov")]
        assert sum(faces)[:3] == pytest.approx((still + incident)[:3])
        found.append(linear)
        recorded.append([simulator[f"force.{part}"] for part in ("diffraction", "radiation")])
        taps = simulator["taps_pressure"]
        assert taps == pytest.approx(pressure["vertex_pressure"].values[chosen], abs=0.02 * taps.max())
        parts = [simulator[f"taps_{part}"] for part in pressure["part"].values]
        assert (
            taps == pytest.approx(sum(parts))
            and taps.min() == 0
            and not np.any(np.array(parts)[:, taps == 0])
        )
    error, size = np.abs(np.subtract(found, recorded)).max(axis=0), np.abs(recorded).max(axis=0)
    assert (error < 1e-3 * size)[:, 1:].all()  # strip theory leaves out the load of its pressure in surge


@pytest.mark.slow
def test_in_small_waves_the_taps_follow_their_transfer_functions():
    case = bundled("c11", 0.1, sea=regular(0.02, 220, 140), run={"speed": 10}, observers={"taps": TAPS})
    parts = "pressure", "hydrostatic", "froude_krylov", "diffraction", "radiation"
    assert time_against_rao(case, [f"taps_{part}" for part in parts]).max() < 0.01


@hw.hydrodynamics("without_pressures")
def without_pressures(ship):
    own = hw.strip_theory(ship)
    names = "frequencies", "radiation", "diffraction", "impedance_at_speed", "rolls_as_a_and_n"
    return SimpleNamespace(**{name: getattr(own, name) for name in names})


@pytest.mark.slow
def test_a_source_without_pressures_says_what_is_missing():
    case = with_girder(
        bundled("c11", sea=regular(1, 262, 150), run={"duration": 20}, observers={"taps": TAPS})
    )
    simulator = hw.Simulator(case.updated({"hydrodynamics": {"model": without_pressures}}))
    simulator.step(1000)
    result, pressure = simulator.result(), simulator.hull_pressure()
    notes = " ".join(json.loads(result.attrs["warnings"]))
    assert "The hull pressure lacks diffraction and radiation" in notes and "from strip theory" in notes
    assert json.loads(pressure.attrs["missing"]) == ["diffraction", "radiation"]
    assert "taps_radiation" not in result and "radiation" not in pressure
    assert np.allclose(
        result["girder_vertical_bending"], hw.simulate(case)["girder_vertical_bending"], atol=1e4
    )
