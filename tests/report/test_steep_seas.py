"""The pictured and the exported sea, with a theory of steep waves and a current."""

from functools import cache

import numpy as np
import pytest

import hullwave as hw
from browser import ask_browser
from hullwave.analyses.replay import Replay
from hullwave.report.scene import scene_of
from hullwave.statics.weights import wet_weights
from hullwave_hulls.geometry.mesh import Mesh
from reference.ships import bundled, regular
from reference.steep_waves import Fenton, bound_elevation

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")]
FREQUENCY = np.linspace(0.45, 0.8, 30)
SEAS = {
    "stream_function": regular(8, 200, 150),
    "second_order": {"model": "components", "frequency": FREQUENCY.tolist(), "amplitude": [0.6] * 30}
    | {"phase": np.random.default_rng(1).uniform(0, 360, 30).tolist(), "direction": [150] * 30},
}
LINE = np.linspace(-180, 180, 13)


@cache
def steep_run(theory):
    water = {"wave_theory": theory, "depth": 50, "current": 2, "current_heading": 120}
    return hw.simulate(
        bundled("c11", sea=SEAS[theory], water=water, run={"duration": 60, "speed": 3, "ramp": 15})
    )


@pytest.mark.parametrize("theory", SEAS)
def test_both_seas_are_the_theorys_and_the_pictured_pressure_gives_the_recorded_load(theory):
    result = steep_run(theory)
    replay, scene, setup = Replay(result), scene_of(result), result.encoding["setup"]
    weight = replay.ship.mass * hw.GRAVITY
    x, y = np.meshgrid(LINE, LINE, indexing="ij")
    recorded, errors = result["force"].sel(model="pressure"), []
    for state, _ in replay.frames(range(round(20 / replay.time_step), result.sizes["time"], 30), None):
        # The current has 2 cos 30° m/s along the waves.
        along = np.ravel((x + state.x) * -(0.75**0.5) + (y + state.y) / 2 - 3**0.5 * state.t)
        phases = setup["wave_frequency"].values * state.t - np.outer(along, setup["wave_number"])
        phases += np.radians(setup["wave_phase"].values)
        linear = np.cos(phases) @ setup["wave_amplitude"].values
        if theory == "stream_function":
            exact = Fenton(16, 50, 200).elevation(along, state.t)
        else:
            exact = linear + bound_elevation(FREQUENCY, 0.6, phases, 50)
        found = replay.elevation(LINE).ravel(), scene.heads(state.t, x, y, 1).ravel(), linear
        errors.append(np.std(found - exact, axis=1))
        pressure = scene.pressure(state.t)
        mesh = Mesh(scene.corners, np.arange(len(pressure)).reshape(-1, 3))
        error = pressure @ wet_weights(mesh, pressure) - recorded.sel(time=state.t, method="nearest")
        # The mean pressure at depth has no eigenvectors of its own. A hundredth of the draught cannot be seen.
        assert (abs(error) < 0.1 * recorded.std("time") + [0, 0, 0.01 * weight, 0, 0, 0]).all()
    exported, pictured, bound = np.linalg.norm(errors, axis=0)
    assert exported < 0.1 * bound and pictured < 0.25 * bound  # the picture has only ten eigenvectors


@pytest.mark.parametrize("theory", SEAS)
def test_the_pages_script_has_the_same_sea(theory, tmp_path):
    hw.write_report(steep_run(theory), page := tmp_path / "run.html")
    script = (
        f"return headsAround(poseAt(40), {LINE.tolist()}, {(LINE / 3).tolist()}, 7).map((row) => [...row]);"
    )
    expected = scene_of(steep_run(theory)).heads(40, LINE, LINE / 3)
    np.testing.assert_allclose(ask_browser(page, script), expected, atol=0.005)
