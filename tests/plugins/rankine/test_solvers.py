"""The quick ways to the panels' integrals and to the solution, against plain ones in double precision."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from hullwave_plugins.rankine._method import matrix
from hullwave_plugins.rankine._method.influence import _atan2, _log, influence
from hullwave_plugins.rankine._method.iteration import Band, iterated
from hullwave_plugins.rankine._method.panels import panels_of

HULL, SIZE = 60, 400


def noise(generator, *shape):
    return (generator.normal(size=shape) + 1j * generator.normal(size=shape)).astype(np.complex64)


def system(seed, strength=1.0):
    """Panels along a line with a kernel like 1/r: the matrix in its parts, the same written out, and its slabs."""
    generator = np.random.default_rng(seed)
    x = np.r_[np.linspace(-0.5, 0.5, HULL), np.linspace(-1, 1, SIZE - HULL)]
    kernel = (strength / SIZE / np.hypot(x[:, None] - x, 0.02)).astype(np.float32)
    potentials, of_surface = np.roll(kernel, -HULL, axis=0), -kernel[HULL:, :HULL].copy()
    mixing = np.roll(np.eye(SIZE) * noise(generator, SIZE) + 1j * np.eye(SIZE, k=1), -HULL, axis=1)
    shedding, wake = np.array([3, 7]), noise(generator, 2, SIZE) / SIZE
    whole = mixing @ potentials - np.eye(SIZE) / 2
    whole[HULL:, :HULL] += of_surface
    whole[shedding] += wake
    parts = matrix.Matrix(
        sparse.csr_array(mixing, dtype=np.complex64), potentials, of_surface, shedding, wake
    )
    return parts, whole, potentials, np.array_split(x.argsort(), 9)


@pytest.fixture
def always_iterating(monkeypatch):
    monkeypatch.setattr(matrix, "_FEWEST", 0)


def test_the_logarithm_and_the_angle_are_numpys():
    values = np.r_[np.geomspace(1e-20, 1e20, 999), 1 + np.geomspace(1e-9, 1, 99)]
    assert [_log(each) for each in values] == pytest.approx(np.log(values), rel=1e-12)
    turns = np.r_[np.linspace(-np.pi, np.pi, 801), np.geomspace(1e-12, 0.1, 9)]
    for size in 1e-30, 1.0, 1e9:
        found = [_atan2(size * np.sin(each), size * np.cos(each)) for each in turns]
        assert found == pytest.approx(turns, rel=2e-9, abs=1e-15)
    assert _atan2(0.0, 0.0) == 0


@pytest.mark.parametrize("flat", [True, False])
@pytest.mark.parametrize("width", [1.0, 0.001])
def test_a_rectangle_has_its_closed_form_at_every_near_point(width, flat):
    panel = panels_of(np.array([[[[0, 0, 0], [1, 0, 0], [1, width, 0], [0, width, 0]]]], float))
    generator = np.random.default_rng(0)
    points = generator.uniform(-0.3, 1, (99, 3)) * 10 ** generator.uniform(-4, 0, (99, 3))
    x, y, z = np.array([[0], [1]])[:, None] - points[:, 0], [[0], [width]] - points[:, 1], points[:, 2]
    angle = np.arctan(x * y / (z * np.sqrt(x**2 + y**2 + z**2)))
    source = x * np.arcsinh(y / np.hypot(x, z)) + y * np.arcsinh(x / np.hypot(y, z)) - z * angle
    expected = np.einsum("i,j,kijp->kp", [-1, 1], [-1, 1], [source, panel.normal[0, 2] * angle]) / (4 * np.pi)
    assert influence(panel, points, flat=flat)[:, 0] == pytest.approx(expected, rel=1e-5, abs=1e-9)


@given(st.integers(0, 999), st.integers(1, 6))
def test_the_band_inverts_the_blocks_on_and_beside_the_diagonal(seed, count):
    generator = np.random.default_rng(seed)
    whole, known = noise(generator, 30, 30) + 20 * np.eye(30, dtype=np.float32), noise(generator, 30, 3)
    slab = generator.permutation(np.r_[np.arange(count), generator.integers(count, size=30 - count)])
    band = Band(lambda *each: whole[np.ix_(*each)], [np.flatnonzero(slab == each) for each in range(count)])
    expected = np.linalg.solve(whole * (np.abs(slab[:, None] - slab) <= 1), known)
    assert band(known) == pytest.approx(expected, abs=1e-5)


def test_the_search_goes_on_where_the_residual_hardly_falls():
    # Under a rotation, each image is all but orthogonal to the residual until the last.
    whole = np.kron(np.eye(8), np.roll(np.eye(6), 1, axis=0) + 0.02 * np.eye(6)).astype(np.complex64)
    known = 1e4 * np.eye(48, 1, dtype=np.complex64)
    found = iterated(lambda each: each, lambda each: whole @ each, known)
    assert np.linalg.norm(whole @ found - known) < 1


@pytest.mark.usefixtures("always_iterating")
@pytest.mark.parametrize(("seed", "strength"), [(0, 0.1), (1, 1.0), (2, 3.0)])
def test_iterating_solves_the_equations_for_large_small_equal_and_empty_columns(seed, strength):
    parts, whole, potentials, slabs = system(seed, strength)
    known = noise(np.random.default_rng(seed), SIZE, 5)[:, [0, 1, 2, 3, 3, 4]] * np.float32(
        [1e6, 1e-6, 1, 1, 1, 0]
    )
    found, products = np.split(parts.iterate(known, matrix.AIM, np.ones(SIZE), slabs), 2)
    sizes = np.linalg.norm(known, axis=0)
    assert (np.linalg.norm(whole @ found - known, axis=0) <= matrix.TOLERANCE * sizes).all()
    assert (np.linalg.norm(potentials @ found - products, axis=0) <= matrix.TOLERANCE * sizes).all()


@pytest.mark.usefixtures("always_iterating")
@pytest.mark.parametrize(
    ("where", "fault"), [("result", 1.001), ("result", np.nan), ("band", 0.0), ("band", np.nan)]
)
def test_a_search_that_fails_gives_no_solution(monkeypatch, where, fault):
    parts, _, _, slabs = system(0)
    known = noise(np.random.default_rng(0), SIZE, 3)
    if where == "result":
        monkeypatch.setattr(matrix, "iterated", lambda *each: iterated(*each) * np.float32([1, 1, fault]))
    else:
        monkeypatch.setattr(matrix, "Band", lambda *_: lambda values: np.float32(fault) * values)
    assert parts.iterate(known, matrix.AIM, np.ones(SIZE), slabs) is None


@pytest.mark.parametrize("transposed", [False, True])
def test_the_factorisation_is_that_of_the_whole_matrix(transposed):
    parts, whole, _, _ = system(0)
    known = noise(np.random.default_rng(0), SIZE, 3)
    expected = np.linalg.solve(whole.T if transposed else whole, known)
    assert parts.solve(known, transposed=transposed) == pytest.approx(
        expected, abs=1e-4 * np.abs(expected).max()
    )
