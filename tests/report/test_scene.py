"""The surface, the picture and the spectra, against the solver's record and against theory."""

import json
import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.report.charts import spectrum
from hullwave.report.facts import missing_waves
from hullwave.report.picture import _fill, draw_picture
from hullwave.report.playback import MOST_ROWS, playback_of
from hullwave.report.scene import PALETTE, scene_of
from hullwave.statics.weights import wet_weights
from hullwave_hulls.geometry.mesh import Mesh
from reported_runs import capsize_in_calm_water, changed, in_shallow_water, short_crested, with_waves


def held(result, time=(0.0,), **pose):
    """The result with a made-up motion."""
    names = "x", "y", "heave", "roll", "pitch", "yaw", "wave_elevation"
    motion = {name: ("time", np.broadcast_to(pose.get(name, 0.0), len(time))) for name in names}
    made = xr.Dataset(motion, {"time": np.array(time)}, result.attrs)
    made.encoding = result.encoding
    return made


def test_surface_at_g_is_the_recorded_elevation_through_the_ramp_and_after():
    result = short_crested()
    scene, rows = scene_of(result), result.isel(time=slice(None, None, 9))
    place = zip(*(rows[name].values for name in ("time", "x", "y")), strict=True)
    drawn = [scene.surface.elevation(t, (x, y), np.zeros(1), np.zeros(1))[0] for t, x, y in place]
    # The waves that are too short to draw are all that may be missing.
    missing = 5 / 4 * math.sqrt(1 - scene.surface.energy_share)
    assert 20 < result.attrs["ramp"] < 100
    assert np.std(drawn - rows["wave_elevation"].values) < 1.3 * missing < 0.1


def test_surface_along_the_hull_is_the_sum_of_its_waves():
    random = np.random.default_rng(1)
    frequency, phase = random.uniform(0.3, 1.0, 4000), random.uniform(0, 360, 4000)
    direction = random.choice([100.0, 130, 200], 4000)
    scene = scene_of(with_waves(short_crested(), frequency, 0.02, phase, direction))
    x, y, t = np.linspace(-131, 131, 50), np.linspace(-20, 20, 50), 9000.0
    along = np.outer(x + 5e4, np.cos(np.radians(direction))) + np.outer(
        y - 300, np.sin(np.radians(direction))
    )
    exact = 0.02 * np.cos(frequency * t - frequency**2 / hw.GRAVITY * along + np.radians(phase)).sum(axis=1)
    assert np.std(scene.surface.elevation(t, (5e4, -300), x, y) - exact) < 0.015 * np.std(exact)


def test_waves_too_short_to_draw_are_owned_up_to():
    scene = scene_of(with_waves(short_crested(), [0.5, 4.0], 1.0, 0, 180))
    assert "50% of the sea's energy" in missing_waves(scene)
    assert not missing_waves(scene_of(capsize_in_calm_water()))


@given(st.integers(0, 1000))
def test_each_pixel_keeps_the_nearest_triangle(seed):
    points = np.random.default_rng(seed).uniform([-5, -5, 0.1, 0, 0, 0, 0], [25, 15, 1, 1, 1, 1, 1], (12, 7))
    faces, pixels = np.arange(12).reshape(4, 3), np.zeros((10, 20, 5), np.float32)
    _fill(points, faces, pixels)
    rows, columns = np.indices((10, 20))
    expected = np.zeros((10, 20, 5))
    for corners in points[faces]:
        shares = np.dstack([columns, rows, rows * 0 + 1]) @ np.linalg.inv(np.c_[corners[:, :2], np.ones(3)])
        nearness = shares @ corners[:, 2:3]
        values = np.dstack([nearness, shares @ (corners[:, 2:3] * corners[:, 3:]) / nearness])
        expected = np.where(
            ((shares >= 0).all(axis=2) & (values[..., 0] > expected[..., 0]))[..., None], values, expected
        )
    assert pixels == pytest.approx(expected, abs=1e-5)


def dry_bottom(result, view):
    """The pixels where the red paint is out of the water."""
    red, green, blue = np.moveaxis(draw_picture(scene_of(result), 0.0, view, 480, 200).astype(int), 2, 0)
    return (red > 2.2 * green) & (red > 2.2 * blue)


def test_ship_at_rest_floats_on_its_painted_waterline():
    calm = capsize_in_calm_water()
    assert dry_bottom(held(calm), (90, 3)).sum() == 0
    assert dry_bottom(held(calm, heave=3.0), (90, 3)).sum() > 500


@pytest.mark.parametrize(
    ("pose", "view", "side"),
    [
        ({"roll": 20.0}, (0, 6), "right"),  # from ahead, port is on the right, and it rises
        ({"pitch": 3.0}, (-90, 6), "left"),  # from starboard, the stern is on the left, and it rises
        ({"pitch": 3.0, "yaw": 130.0, "x": 900.0}, (90, 6), "right"),  # the camera follows the course
    ],
)
def test_bottom_emerges_where_the_conventions_say(pose, view, side):
    dry = dry_bottom(held(capsize_in_calm_water(), **pose), view)
    halves = {"left": dry[:, :240].sum(), "right": dry[:, 240:].sum()}
    assert halves[side] > 0.9 * dry.sum() > 50


def test_bottom_emerges_in_a_trough_and_not_on_a_crest():
    # A wave twice the ship's length, with a trough at the bow and a crest at the stern.
    frequency = math.sqrt(hw.GRAVITY * math.pi / 262)
    dry = dry_bottom(held(with_waves(capsize_in_calm_water(), frequency, 5, 90, 180, ramp=0.0)), (-90, 8))
    assert dry[:, 240:].sum() > 200
    assert dry[:, :230].sum() == 0


@pytest.mark.parametrize("made", [short_crested, pytest.param(in_shallow_water, marks=pytest.mark.slow)])
def test_the_pictured_pressure_gives_the_load_that_the_run_recorded(made):
    result = made()
    scene, now = scene_of(result), result.sel(time=120, method="nearest")
    mesh, pressure = (
        Mesh(scene.corners, np.arange(len(scene.corners)).reshape(-1, 3)),
        scene.pressure(float(now["time"])),
    )
    recorded = result["force"].sel(model="pressure")
    error = pressure @ wet_weights(mesh, pressure) - now["force"].sel(model="pressure")
    assert (abs(error) < 0.05 * recorded.std("time")).all()


def test_sky_is_above_and_sea_below():
    picture = draw_picture(scene_of(held(capsize_in_calm_water())), 0.0, (0, 6), 120, 50)
    assert tuple(picture[0, 0]) == PALETTE[0]
    assert picture[35, 10, 2] > picture[35, 10, 0] + 50


def test_spectrum_has_the_variance_and_the_frequency_of_a_sine():
    time = np.arange(0, 2000, 0.3)
    frequency, density = spectrum(held(short_crested(), time, roll=3 + 10 * np.sin(0.25 * time)), "roll")
    assert np.trapezoid(density, frequency) == pytest.approx(50, rel=0.01)
    assert frequency[density.argmax()] == pytest.approx(0.25, rel=0.01)


@pytest.mark.parametrize(("hours", "whole"), [(3, True), (24, False)])
def test_long_record_is_played_in_a_few_megabytes_and_keeps_its_largest_roll(hours, whole):
    time = np.arange(0, 3600 * hours, 0.3)
    sea = with_waves(short_crested(), np.linspace(0.3, 1.2, 50_000), 0.01, 0, 180)
    playback = playback_of(scene_of(held(sea, time, roll=np.where(time == time[16667], 30.0, 1.0))))
    assert len(json.dumps(playback["data"])) < 3e6
    assert len(playback["data"]["track"]["roll"]["float32"]) < 5.4 * MOST_ROWS
    assert playback["data"]["peak_time"] == time[16667]
    assert ("round the largest roll" not in playback["notes"]) == whole


def test_playback_ends_before_values_that_are_not_numbers():
    result = changed(short_crested())
    result["heave"] = result["heave"].where(result["time"] < 30)
    assert 29 < scene_of(result).track["time"][-1] < 30
