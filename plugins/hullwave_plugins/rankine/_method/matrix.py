"""The matrix of Green's identity. It is kept in real parts, and is put together only if it must be factorised."""

from functools import cache, cached_property

import numpy as np
import scipy.linalg
from scipy import sparse
from threadpoolctl import ThreadpoolController

import hullwave as hw
from hullwave_plugins.rankine._method.iteration import Band, iterated

AIM, TOLERANCE = 5e-5, 1e-4  # of a residual, over its right-hand side
_ROUNDING = 4 * np.finfo(np.float32).eps  # of the terms that cancel in it. A factorisation leaves that too
_FEWEST, _FOR_EACH = 450, 8  # iterating pays with more panels than the first, and the second for each column
_AT_ONCE = 256  # rows, when the whole is put together
_libraries = cache(ThreadpoolController)


class Matrix:
    """`mixing` @ `potentials` − I/2, with a row for each panel and a column for each point. The hull's come first.

    To that are added `of_surface` (surface, hull), and the rows of `wake` at the panels that are `shedding`.
    """

    def __init__(
        self,
        mixing: sparse.csr_array,
        potentials: np.ndarray,
        of_surface: np.ndarray,
        shedding: np.ndarray,
        wake: np.ndarray,
    ) -> None:
        self._mixing, self._potentials, self._of_surface = mixing, potentials, of_surface
        self._shedding, self._wake = shedding, wake
        # SciPy's indices have either of two types, and each would be compiled for.
        self._entries = mixing.indptr.astype(int), mixing.indices.astype(int), mixing.data

    def solve(self, known: np.ndarray, *, transposed: bool = False) -> np.ndarray:
        """By factorising."""
        return scipy.linalg.lu_solve(self._factors, known, trans=int(not transposed), check_finite=False)

    def iterate(
        self, known: np.ndarray, aims: np.ndarray | float, areas: np.ndarray, slabs: list[np.ndarray]
    ) -> np.ndarray | None:
        """The solution, followed by `potentials` times it. Each slab's panels must act little beyond the next slab.

        The search goes on until each column's residual would be within its aim, but for rounding. The result is None
        if a residual is not then within the `TOLERANCE`, or twice an aim that is wider, or if factorising is quicker.
        """
        if len(known) <= _FEWEST + _FOR_EACH * known.shape[1]:
            return None
        # The products are too small to share out, and NumPy's waiting threads would hold up SciPy's.
        with _libraries().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
            return self._iterated(known, aims, areas, slabs)

    def _iterated(
        self, known: np.ndarray, aims: np.ndarray | float, areas: np.ndarray, slabs: list[np.ndarray]
    ) -> np.ndarray | None:
        # The values are integrals over panels. So scaled, their norm is that of a function on any grading of the grid.
        unit = np.sqrt(areas, dtype=np.float32)[:, None]
        scale, band = 1 / unit, Band(self._block, slabs)

        def norms(values: np.ndarray) -> np.ndarray:
            return np.linalg.norm(values * scale, axis=0)

        def guess(residual: np.ndarray) -> np.ndarray:
            values = band(residual * unit)
            return np.concatenate([values, product(self._potentials, values)])

        sizes = norms(known) + 1e-25
        wanted = (aims * sizes).astype(np.float32)
        both = iterated(guess, lambda each: self._times(each) * scale, known * scale / wanted)
        both *= wanted
        excess = norms(self._times(both) - known) - np.maximum(TOLERANCE * sizes, 2 * wanted)
        if (excess > 0).any():
            excess -= _ROUNDING * norms(abs(self._mixing) @ np.abs(both[len(known) :]))
        return both if (excess <= 0).all() else None

    def _times(self, both: np.ndarray) -> np.ndarray:
        """The matrix times some values, which are followed by `potentials` times them."""
        size, count = self._potentials.shape[1], self._of_surface.shape[1]
        values = both[:size]
        found = self._mixing @ both[size:] - 0.5 * values
        found[count:] += product(self._of_surface, values[:count])
        found[self._shedding] += self._wake @ values
        return found

    def _block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        found, many = np.empty((len(rows), len(columns)), np.complex64), len(self._potentials)
        work = np.full(many, -1), np.empty((many + 2, len(columns)), np.float32)
        parts = *self._entries, self._potentials, self._of_surface
        _put_together(*parts, rows, columns, found.view(np.float32), *work)
        for row, wake in np.argwhere(rows[:, None] == self._shedding):
            found[row] += self._wake[wake, columns]
        return found

    @cached_property
    def _factors(self) -> tuple[np.ndarray, np.ndarray]:
        every = np.arange(self._mixing.shape[0])
        whole = np.empty((len(every), len(every)), np.complex64)
        for rows in np.split(every, every[_AT_ONCE::_AT_ONCE]):
            whole[rows] = self._block(rows, every)
        return scipy.linalg.lu_factor(whole.T, overwrite_a=True, check_finite=False)


def product(real: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A real matrix times a complex one, in half the work of two complex ones."""
    return (real @ np.ascontiguousarray(values, np.complex64).view(np.float32)).view(np.complex64)


@hw.kernel
def _put_together(
    starts: np.ndarray,
    mixed: np.ndarray,
    shares: np.ndarray,
    potentials: np.ndarray,
    of_surface: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    found: np.ndarray,
    places: np.ndarray,
    work: np.ndarray,
) -> None:
    """These rows and columns but for the wake, with real and imaginary parts by turns. The first three are `mixing`.

    A row of the potentials serves several rows, so its columns are gathered once, to its place in `work`.
    """
    real, imaginary, used, count = work[0], work[1], 2, of_surface.shape[1]
    for index in range(len(rows)):
        row = rows[index]
        for i in range(len(columns)):
            real[i], imaginary[i] = -0.5 * (columns[i] == row), 0.0
        for entry in range(starts[row], starts[row + 1]):
            source = mixed[entry]
            if places[source] < 0:
                places[source] = used
                for i in range(len(columns)):
                    work[used, i] = potentials[source, np.uint64(columns[i])]
                used += 1
            a, b, gathered = shares[entry].real, shares[entry].imag, work[places[source]]
            for i in range(len(columns)):
                real[i] += a * gathered[i]
                imaginary[i] += b * gathered[i]
        for i in range(len(columns) if row >= count else 0):
            if columns[i] < count:
                real[i] += of_surface[row - count, columns[i]]
        for i in range(len(columns)):
            found[index, 2 * i], found[index, 2 * i + 1] = real[i], imaginary[i]
