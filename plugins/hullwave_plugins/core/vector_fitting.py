"""Poles common to several frequency responses, by Gustavsen and Semlyen's vector fitting (1999).

A filter is the complex state z of dz/dt = pole · z + |pole| · input. Its real and imaginary parts are two real
basis functions; a real pole has no imaginary part.
"""

import numpy as np

_ROUNDS = 6


def filter_responses(poles: np.ndarray, frequency: np.ndarray) -> np.ndarray:
    """The response (frequencies, 2 × poles) of each filter's real part, then its imaginary part."""
    direct, mirrored = (np.abs(poles) / (1j * frequency[:, None] - p) for p in (poles, poles.conj()))
    return np.stack([(direct + mirrored) / 2, (direct - mirrored) / 2j], axis=2).reshape(len(frequency), -1)


def filter_equation(poles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The real matrix and vector that give the rates of the filters' parts, from those parts and from the input."""
    turning = np.kron(np.diag(poles.real), np.eye(2)) + np.kron(np.diag(poles.imag), [[0, -1], [1, 0]])
    return turning, np.kron(np.abs(poles), [1, 0])


def fit_weights(
    poles: np.ndarray, frequency: np.ndarray, responses: np.ndarray, importance: np.ndarray
) -> np.ndarray:
    """The real weights (2 × poles, responses) of the filters, by least squares."""
    basis = _split(importance[:, None] * filter_responses(poles, frequency))
    # A slight ridge keeps neighbouring filters from cancelling each other with huge weights.
    normal = basis.T @ basis + 1e-7 * np.eye(basis.shape[1])
    return np.linalg.solve(normal, basis.T @ _split(importance[:, None] * responses))


def fit_poles(
    frequency: np.ndarray,
    responses: np.ndarray,
    importance: np.ndarray,
    order: int,
    rates: tuple[float, float],
) -> np.ndarray:
    """Stable poles between the two `rates`, for responses (frequencies, n) of like size that vanish at infinity."""
    slowest, fastest = rates
    # Only a few of the responses are independent.
    mixes = np.linalg.svd(_split(importance[:, None] * responses), full_matrices=False)[2][:10]
    responses = responses @ mixes.T
    poles = (1j - 0.5) * np.geomspace(slowest, min(frequency[-1], fastest) / 2, order // 2)
    for _ in range(_ROUNDS):
        used = np.column_stack([np.ones(len(poles), bool), poles.imag != 0]).ravel()
        basis = importance[:, None] * filter_responses(poles, frequency)[:, used]
        # Find σ = 1 + Σ c · basis that makes σ × each response a sum of the same basis. Its zeros are better poles.
        span = np.linalg.qr(_split(basis))[0]
        terms = _split(responses[:, :, None] * np.column_stack([basis, importance])[:, None])
        terms -= np.tensordot(span, np.tensordot(span.T, terms, 1), 1)
        terms = terms.reshape(-1, terms.shape[2])
        factors = np.linalg.lstsq(terms[:, :-1], -terms[:, -1], rcond=1e-10)[0]
        turning, feed = filter_equation(poles)
        zeros = np.linalg.eigvals(turning[used][:, used] - np.outer(feed[used], factors)).astype(complex)
        zeros = zeros[zeros.imag >= 0]
        # No filter may ring for longer than the spacing of the data can vouch for.
        poles = -np.maximum(np.abs(zeros.real), 0.08 * zeros.imag + slowest / 2) + 1j * zeros.imag
        poles *= np.minimum(1, fastest / np.abs(poles))
    return np.sort_complex(poles)


def _split(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values.real, values.imag])
