"""Dense equations whose strong couplings lie in a band, solved without factorising the whole.

The band is factorised, and a minimal residual method brings in the rest. What it leaves out is nearly of low rank, so
all right-hand sides search along the same directions.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, lapack

_WEAKEST = 0.02  # of the strongest: a weaker direction of the residuals waits for a later round
_TOGETHER = 4  # a product with so many directions takes no longer than one with fewer
_MOST_ROUNDS = 40
Operator = Callable[[np.ndarray], np.ndarray]


class Band:
    """The inverse of a matrix's block tridiagonal part. `block(rows, columns)` gives the matrix's entries."""

    def __init__(
        self, block: Callable[[np.ndarray, np.ndarray], np.ndarray], slabs: list[np.ndarray]
    ) -> None:
        self._order, ends = np.concatenate(slabs), np.cumsum([0, 0, *map(len, slabs), 0]).tolist()
        self._places = self._order.argsort()
        self._steps, upper = [], np.zeros((0, len(slabs[0])), np.complex64)
        for index, slab in enumerate(slabs):
            a, b, c, d = ends[index : index + 4]
            lower, middle, beyond = np.split(block(slab, self._order[a:d]), [b - a, c - a], axis=1)
            inverse = _inverse(middle - lower @ upper)
            upper = inverse @ beyond
            self._steps.append((slice(a, b), slice(b, c), slice(c, d), lower.copy(), inverse, upper))

    def __call__(self, known: np.ndarray) -> np.ndarray:
        values = np.ascontiguousarray(known).take(self._order, axis=0)
        for before, own, _, lower, inverse, _ in self._steps:
            values[own] = inverse @ (values[own] - lower @ values[before])
        for _, own, after, _, _, upper in self._steps[::-1]:
            values[own] -= upper @ values[after]
        return values.take(self._places, axis=0)


def _inverse(matrix: np.ndarray) -> np.ndarray:
    """NumPy's would work in double precision."""
    factors, pivots, _ = lapack.cgetrf(matrix.T, overwrite_a=True)
    return lapack.cgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)[0].T


class _Basis:
    """Orthonormal vectors, and the upper triangle that makes of them those that were added."""

    def __init__(self, size: int, most: int) -> None:
        self._vectors, self.count = np.empty((size, most), np.complex64, order="F"), 0
        self.triangle = np.empty((most, most), np.complex64, order="F")

    def add(self, columns: np.ndarray, passes: int) -> np.ndarray:
        """Returns the new orthonormal ones. A second pass takes out what rounding left of the old ones."""
        old, new = slice(self.count), slice(self.count, self.count + columns.shape[1])
        self.triangle[: new.stop, new] = 0
        for _ in range(passes if self.count else 0):
            overlap = _inner(self._vectors[:, old], columns)
            columns = _less(columns, self._vectors[:, old], overlap)
            self.triangle[old, new] += overlap
        # The products square the columns' condition, which single precision does not bear.
        factor = lapack.zpotrf(blas.zherk(1, columns.astype(complex), trans=2))[0].astype(np.complex64)
        self.triangle[new, new] = factor
        self.count = new.stop
        return np.matmul(columns, lapack.ctrtri(factor)[0], out=self._vectors[:, new])


def _inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return blas.cgemm(1, first, second, trans_a=2)


def _less(columns: np.ndarray, vectors: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """columns − vectors @ shares, which may overwrite the columns."""
    return blas.cgemm(-1, vectors, shares, 1, columns, overwrite_c=True)


def iterated(guess: Operator, times: Operator, known: np.ndarray) -> np.ndarray:
    """A sum of guesses for which each column of `times` is within a distance of one from that of `known`.

    Both operators are linear, and `guess` is roughly the inverse of `times`. The caller must check the result:
    rounding may spoil it, and the search ends when it has cost about as much as a factorisation.
    """
    residual, most = np.array(known, np.complex64, order="F"), len(known) // 2 + known.shape[1]
    directions, images = _Basis(len(known), most), _Basis(len(known), most)
    guesses, shares = list[np.ndarray](), []
    for _ in range(_MOST_ROUNDS):
        products = blas.cherk(1, residual, trans=2)
        if guesses and not 1 < products.diagonal().real.max() < np.inf:
            break
        squares, mixes, _ = lapack.cheevd(products)
        wanted = np.sum(squares > max(_WEAKEST**2 * squares[-1], 0.5))
        sound = max(np.sum(squares > 1e-6 * squares[-1]), 1)  # the rest are rounding
        count = min(_TOGETHER * max(round(wanted / _TOGETHER), 1), sound)
        if images.count + count > most:
            break
        # Only the new part of a direction is taken, or the search would stall where a residual does not fall.
        guesses.append(guess(directions.add(blas.cgemm(1, residual, mixes[:, -count:]), 1)))
        image = images.add(np.asfortranarray(times(guesses[-1])), 2)
        shares.append(_inner(image, residual))
        residual = _less(residual, image, shares[-1])
    amounts = blas.ctrsm(1, images.triangle[: images.count, : images.count], np.vstack(shares))
    return np.hstack(guesses) @ amounts
