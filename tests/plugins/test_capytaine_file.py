"""Stage 1 from a file that the real Capytaine writes, with its origin and rotation centre both away from G."""

import contextlib
import tomllib
from functools import partial
from unittest import mock

import numpy as np
import pytest
import xarray as xr

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_plugins.capytaine_file.tables import InertiaTable
from plugin_cases import blocks
from reference.ships import first_harmonic, regular

# The coarse mesh gives a fit within 6 %, just past where the solver warns.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The retardation functions")]

LENGTHS = [0.75, 1, 1.25, 1.5, 2, 3, 5]
SHIFT, CENTRE = 0.4, (0.7, 0.0, 0.1)  # of midships, and of the rotations, in the file's axes


def wigley_mesh(cpt):
    along = np.linspace(-1, 1, 21)
    x, z = np.meshgrid(0.7 * along + 0.3 * np.sin(np.pi / 2 * along), np.linspace(-1, 0, 5), indexing="ij")
    y = (1 - z**2) * (1 - x**2) * (1 + 0.2 * x**2)
    vertices = np.stack([1.5 * x + SHIFT, 0.15 * y, 0.1875 * z], axis=-1).reshape(-1, 3)
    i = np.arange(len(vertices)).reshape(x.shape)
    faces = np.stack([i[:-1, :-1], i[:-1, 1:], i[1:, 1:], i[1:, :-1]], axis=-1).reshape(-1, 4)
    return cpt.ReflectionSymmetricMesh(cpt.Mesh(vertices, faces), plane="xOz")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """The manual's script, with a coarser table of the Green function, which takes a second and not a minute."""
    cpt, folder = pytest.importorskip("capytaine"), tmp_path_factory.mktemp("capytaine")
    coarse = {"tabulation_nr": 120, "tabulation_nz": 80, "tabulation_nb_integration_points": 251}
    solver = partial(cpt.BEMSolver, green_function=cpt.Delhommeau(**coarse, tabulation_cache_dir=None))
    with contextlib.chdir(folder), mock.patch.object(cpt, "BEMSolver", solver):
        exec(blocks("capytaine.md", "python")[0], {"mesh": wigley_mesh(cpt)})
    return folder / "hull.nc"


def wigley(file=None, heading=180, **changes):
    case = hw.Case(hull={"builtin": "wigley"}, loading={"kg": 0.12}, sea=regular(0.003, 4.5, heading))
    if file:
        table = tomllib.loads(blocks("capytaine.md", "toml")[0])["hydrodynamics"]
        case = case.updated({"hydrodynamics": table | {"file": file}})
    return case.updated({key.replace("__", "."): value for key, value in changes.items()})


def motions(case, lengths=LENGTHS):
    rao = hw.rao(case, lengths)
    return (rao["amplitude"] * np.exp(1j * np.radians(rao["phase"]))).values


@pytest.fixture
def altered(file, tmp_path):
    def alter(change):
        change(xr.load_dataset(file)).drop_encoding().to_netcdf(tmp_path / "altered.nc")
        return tmp_path / "altered.nc"

    return alter


@pytest.mark.parametrize("heading", [180, 135, 90, 30, 240])
def test_heave_and_pitch_at_rest_agree_with_strip_theory(file, heading):
    ours, theirs = (motions(wigley(source, heading))[:, [2, 4]] for source in (None, file))
    assert np.abs(abs(ours) - abs(theirs)).max() < 0.05
    assert np.abs(ours - theirs)[1:].max() < 0.05


def test_sway_and_yaw_agree_with_strip_theory_on_the_mirrored_side(file):
    ours, theirs = (motions(wigley(s, 240, run__free=["sway", "yaw"]), [1.5, 2, 3, 5]) for s in (None, file))
    assert np.abs(ours - theirs).max() < 0.05


@pytest.mark.parametrize("method", ["two_stage", "direct"])
def test_a_run_in_small_waves_follows_its_own_transfer_functions(file, method):
    case = wigley(file, 135, run={"duration": 40, "method": method, "free": ["heave", "pitch"]})
    result, expected = hw.simulate(case), motions(case, [1.5])[0]
    for motion, unit in (2, 0.003), (4, 0.003 * 360 / 4.5):
        found = first_harmonic(result, hw.MOTIONS[motion], np.sqrt(2 * np.pi * hw.GRAVITY / 4.5), 20)
        assert found / unit == pytest.approx(expected[motion], rel=0.02)


def test_the_cases_depth_is_taken_from_a_file_of_several(tmp_path):
    cpt, depth = pytest.importorskip("capytaine"), 0.3
    coarse = {"tabulation_nr": 120, "tabulation_nz": 80, "tabulation_nb_integration_points": 251}
    solver = cpt.BEMSolver(green_function=cpt.Delhommeau(**coarse, tabulation_cache_dir=None))
    body = cpt.FloatingBody(wigley_mesh(cpt), dofs=cpt.rigid_body_dofs(rotation_center=CENTRE))
    problems = {
        "omega": np.arange(1.0, 5.1, 0.5),
        "wave_direction": [np.pi],
        "radiating_dof": list(body.dofs),
    }
    problems = xr.Dataset(coords=problems | {"water_depth": [depth, np.inf]})
    cpt.export_dataset(tmp_path / "both.nc", solver.fill_dataset(problems, body, hydrostatics=False))
    with pytest.warns(hw.HullwaveWarning) as caught:
        theirs = motions(wigley(tmp_path / "both.nc", water__depth=depth), [1, 1.5, 2.5])
    assert not [
        each for each in caught if "deep" in str(each.message) or "Froude-Krylov" in str(each.message)
    ]
    assert np.abs(motions(wigley(water__depth=depth), [1, 1.5, 2.5]) - theirs)[:, [2, 4]].max() < 0.05


def test_at_speed_it_warns_and_has_the_speed_terms_of_strip_theory(file):
    with pytest.warns(hw.HullwaveWarning, match="effects of speed"):
        theirs = motions(wigley(file, run__froude=0.2))
    ours, at_rest = motions(wigley(run__froude=0.2)), motions(wigley())
    assert (
        np.abs(abs(theirs) - abs(ours))[:, [2, 4]].max() < 0.15 < 0.5 < np.abs(abs(ours) - abs(at_rest)).max()
    )


def test_among_several_speeds_radiation_at_rest_is_found_under_a_heading_without_waves(file, altered):
    def with_a_speed(data):
        headings = data["wave_direction"]
        at_rest = data.copy()
        for name in "added_mass", "radiation_damping":
            at_rest[name] = data[name].where(headings == 0)
        for name in "diffraction_force", "Froude_Krylov_force":
            at_rest[name] = data[name].where(headings != 0)
        under_way = (2 * at_rest).assign_coords(forward_speed=1.0)
        return xr.concat([under_way, at_rest], "forward_speed", coords="minimal", compat="override")

    np.testing.assert_allclose(motions(wigley(altered(with_a_speed), 135)), motions(wigley(file, 135)))


def by(name):
    return lambda data: data.swap_dims(omega=name).drop_vars("omega").sortby(name)


def denser(data):
    return (1.025 * data).assign_coords(rho=1025.0)


def from_the_other_side(data):
    signs = xr.DataArray([1, -1] * 3, dims="influenced_dof")
    data = data.assign({name: data[name] * signs for name in ("diffraction_force", "Froude_Krylov_force")})
    return data.assign_coords(wave_direction=2 * np.pi - data["wave_direction"])


SAME = {
    **{name: by(name) for name in ("period", "wavelength", "wavenumber", "freq")},
    "axes in another order": lambda data: data.transpose(*reversed(list(data.dims))),
    "motions in another order": lambda data: data.sortby("radiating_dof"),
    "another density": denser,
    "several densities": lambda data: xr.concat([denser(data), data], "rho", data_vars="all"),
    "the other side": from_the_other_side,
}


@pytest.mark.parametrize("form", SAME)
def test_another_form_of_the_same_solution_gives_the_same_motions(file, altered, form):
    expected = motions(wigley(file, 140), [1.3])
    assert motions(wigley(altered(SAME[form]), 140), [1.3]) == pytest.approx(expected, abs=1e-3)


def test_a_file_without_its_rotation_centre_needs_it_in_the_case(file, altered):
    old = altered(lambda data: data.drop_vars("rotation_center"))
    with pytest.raises(hw.InputError, match="Add rotation_centre"):
        prepare(wigley(old))
    assert motions(wigley(old, hydrodynamics__rotation_centre=CENTRE)) == pytest.approx(motions(wigley(file)))
    with pytest.raises(hw.InputError, match="Froude-Krylov"):
        prepare(wigley(old, hydrodynamics__rotation_centre=[SHIFT, 0, 0]))


def test_a_missing_infinite_frequency_is_estimated_from_the_damping(file, altered):
    with pytest.warns(hw.HullwaveWarning, match="no infinite frequency"):
        assert motions(wigley(altered(lambda data: data.isel(omega=slice(-1))))) == pytest.approx(
            motions(wigley(file))
        )
    # So coarse a mesh is itself a few per cent from causal; strip theory's sections are not.
    frequencies = np.r_[np.arange(1, 28.5, 0.5), np.inf]
    exact = prepare(wigley()).system.hydrodynamics.radiation(frequencies)[0]
    # At 14 rad/s the damping of heave and pitch has died away, and that of roll has not.
    for highest, settled in (14, [2, 4]), (28, range(6)):
        estimate = InertiaTable(
            frequencies[frequencies <= highest], exact[frequencies <= highest], None
        ).limit
        assert np.diag(estimate)[settled] == pytest.approx(np.diag(exact[-1].real)[settled], rel=0.01)


def test_motions_that_the_file_lacks_must_be_locked(file, altered):
    def only(*dofs):
        return altered(lambda data: data.sel(radiating_dof=list(dofs)))

    vertical = {"run__free": ["heave", "pitch"]}
    with pytest.raises(hw.InputError, match="does not give pitch about G"):
        prepare(wigley(only("Heave", "Pitch"), **vertical))
    with pytest.raises(hw.InputError, match="does not give sway, roll, yaw"):
        prepare(wigley(only("Surge", "Heave", "Pitch")))
    found = motions(wigley(only("Surge", "Heave", "Pitch"), **vertical))
    assert found == pytest.approx(motions(wigley(file, **vertical)))


def test_a_wrong_origin_is_refused_and_the_right_one_suggested(file):
    with pytest.raises(hw.InputError, match=r"adding -0\.(4|39)\d* m to `origin`"):
        prepare(wigley(file, hydrodynamics__origin=0))


@pytest.mark.parametrize(
    ("change", "changes", "words"),
    [
        (lambda d: d, {"hull__scale": 1.2, "loading__kg": 0.14}, "same hull"),
        (lambda d: d, {"sea__length": 0.2}, "Solve a wider range"),
        (lambda d: d.isel(wave_direction=-1), {"sea__heading": 120}, "holds the headings 180°"),
        (lambda d: d.isel(omega=[3, 5]), {}, "at 2 frequencies"),
        (lambda d: d.drop_vars("diffraction_force"), {}, "Solve the diffraction problems"),
        (lambda d: d.assign_coords(forward_speed=1.0), {}, "Solve it at rest"),
        (lambda d: d.assign_coords(g=1.0), {}, "g = 1"),
        (
            lambda d: d,
            {"water__depth": 1.0},
            "altered.nc was solved in deep water, but the case is in water 1 m",
        ),
        (lambda d: d.assign_coords(water_depth=2.0), {"sea__length": 9}, "set water.depth = 2"),
        (lambda d: d.assign_coords(water_depth=2.0), {"water__depth": 0.7, "sea": {}}, "water_depth = 0.7"),
        (lambda d: d.assign_coords(water_depth=np.nan), {}, "water_depth of nan"),
        (lambda d: d.assign_coords(radiating_dof=[f"{n}__Heave" for n in "abcdef"]), {}, "several bodies"),
        (lambda d: d, {"hydrodynamics__file": __file__}, "not a NetCDF file"),
        (lambda d: d, {"hydrodynamics__file": "none.nc"}, "no file"),
    ],
)
@pytest.mark.filterwarnings("ignore:The Froude-Krylov load")
def test_what_the_file_does_not_hold_is_refused(altered, change, changes, words):
    with pytest.raises(hw.InputError, match=words):
        prepare(wigley(altered(change), **changes))


@pytest.mark.parametrize(
    ("change", "lengths", "words"),
    [
        (lambda d: d, [0.08, 1, 2], "extrapolated"),
        (lambda d: d.isel(wave_direction=slice(None, None, 2)), [1], "interpolated across 30°"),
        (lambda d: d.assign_coords(water_depth=2.0), [1], "2 m deep"),
        (lambda d: d.where(d["omega"] != 2), [1], "NaN at 2 rad/s"),
        (
            lambda d: d.assign(radiation_damping=d["radiation_damping"] * np.sign(8.5 - d["omega"])),
            [1],
            "negative",
        ),
    ],
)
def test_what_it_holds_poorly_is_warned_of(altered, change, lengths, words):
    with pytest.warns(hw.HullwaveWarning) as caught:
        hw.rao(wigley(altered(change), 135), lengths)
    assert any(words in str(warning.message) for warning in caught)
