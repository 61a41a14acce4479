"""A propeller's thrust coefficient against its advance ratio."""

from pathlib import Path

import numpy as np

import hullwave as hw

POINTS = 256
Curve = tuple[np.ndarray, np.ndarray]


def from_polynomial(coefficients: tuple[float, ...]) -> Curve:
    """The curve from the bollard to a little past zero thrust, beyond which a polynomial means nothing."""
    advance = np.linspace(0, 3, 3001)
    thrust = np.polyval(coefficients[::-1], advance)
    if not 0 < thrust[0] < 2 or thrust.min() > 0:
        raise hw.InputError(
            "kt must give thrust at J = 0 and none by J = 3. List its coefficients from the constant upward."
        )
    advance = np.linspace(0, 1.05 * advance[np.argmax(thrust <= 0)], POINTS)
    return advance, np.polyval(coefficients[::-1], advance)


def from_file(file: Path) -> Curve:
    """The curve through a file's columns J and KT."""
    table = hw.read_table(file)
    columns = table.locate(("J", "advance ratio", "advance coefficient"), ("KT", "thrust coefficient"))
    table.leave_out(
        columns, ("KQ", "10KQ", "10*KQ", "torque coefficient", "eta", "eta0", "etaO", "η", "η0", "efficiency")
    )
    return from_points(*(table.quantity(column, unit="1") for column in columns))


def from_points(advance: np.ndarray, thrust: np.ndarray) -> Curve:
    """The curve through these points, with repeated ones averaged, and carried straight on to J = 0."""
    points, place = np.unique(advance, return_inverse=True)
    means = np.bincount(place, thrust) / np.bincount(place)
    if (
        len(points) < 2
        or not 0 <= points[0] < points[-1] < 5
        or not 0 < means[0] < 2
        or means[-1] >= means[0]
    ):
        raise hw.InputError(
            "the open-water curve needs two or more points, with J between 0 and 5, and KT starting between 0 and "
            "2 and falling. Check that J comes first."
        )
    advance = np.linspace(0, points[-1], POINTS)
    slope = (means[1] - means[0]) / (points[1] - points[0])
    return advance, np.interp(advance, points, means) + slope * np.minimum(advance - points[0], 0)


@hw.kernel
def thrust_over_density(curve: np.ndarray, step: float, tip: float, inflow: float) -> float:
    """KT (nD)², from KT (POINTS,) at even steps of J, nD and the inflow speed. KT is held below J = 0."""
    if tip <= 0:
        return 0.0
    place = max(0.0, inflow / (tip * step))
    if place < POINTS - 1:
        below = int(place)
        return (curve[below] + (place - below) * (curve[below + 1] - curve[below])) * tip * tip
    # The slope of the last eighth, since that of the last two measured points may be noise.
    slope = min(curve[-1] - curve[-1 - POINTS // 8], 0.0) / (POINTS // 8)
    return (curve[-1] + (place - POINTS + 1) * slope) * tip * tip
