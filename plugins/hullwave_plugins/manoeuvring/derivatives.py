"""A hull's manoeuvring derivatives and added masses, given or estimated."""

import math

import numpy as np

import hullwave as hw
from hullwave_plugins.manoeuvring.coefficients import DERIVATIVES

PLANE = [0, 1, 5]  # surge, sway and yaw
ADDED_MASSES = "m_x", "m_y", "j_z"


def mass_unit(ship: hw.Ship) -> float:
    """½ρL²T."""
    return ship.density / 2 * ship.lpp**2 * ship.draught


def added_masses(ship: hw.Ship, own: np.ndarray, given: dict[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """The m_x, m_y and J_z about midships, and by how much they exceed the time loop's (3, 3) at G."""
    to_g, to_midships = np.eye(3), np.eye(3)
    to_g[1, 2], to_midships[1, 2] = -ship.midships, ship.midships
    amidships = to_g.T @ own @ to_g
    wanted = amidships.copy()
    for index, name in enumerate(ADDED_MASSES):
        if name in given:
            if not 0 <= given[name] < 2:
                raise hw.InputError(
                    f"{name} is {given[name]:g}: give it as a positive share of ½ρL²T (½ρL⁴T for j_z)."
                )
            # The MMG model has no coupling between the added masses.
            wanted[index] = wanted[:, index] = 0
            wanted[index, index] = given[name] * mass_unit(ship) * (ship.lpp**2 if name == "j_z" else 1)
    return np.diag(wanted), to_midships.T @ (wanted - amidships) @ to_midships


def derivatives(
    ship: hw.Ship, given: dict[str, float], m_x: float, m_y: float, speed: float = 0.0
) -> dict[str, float]:
    """All of them, with estimates for those that are not given. The added masses are in kilograms."""
    if wrong := [name for name in ("y_v", "n_r") if given.get(name, -1) >= 0]:
        raise hw.InputError(
            f"{' and '.join(wrong)} must be negative: derivatives are by v, not by the drift angle."
        )
    missing = [name for name in DERIVATIVES if name not in given]
    if 0 < len(missing) < len(DERIVATIVES):
        hw.warn(
            f"The manoeuvring derivatives {', '.join(missing)} are not given, and are estimated from the main "
            "dimensions. Set them to 0 if the given set has no such terms."
        )
    source = "that is estimated" if missing else "that was not measured in this depth"
    hw.warn_if_shallow(f"A set of manoeuvring derivatives {source}", ship, speed=speed)
    ranges = {
        "L/B": (ship.lpp / ship.beam, 2.6, 7.1),
        "T/B": (ship.draught / ship.beam, 0.25, 0.46),
        "CB": (ship.block_coefficient, 0.51, 0.65),
    }
    for name, (value, low, high) in ranges.items():
        if len(missing) == len(DERIVATIVES) and not 0.95 * low <= value <= 1.05 * high:
            hw.warn(
                f"The estimated manoeuvring derivatives hold for {name} {low} to {high}, not {value:.3g}. Give "
                "measured ones if the manoeuvres matter."
            )
    estimates = estimated(ship, m_x / mass_unit(ship), m_y / mass_unit(ship))
    return {name: given.get(name, estimates[name]) for name in DERIVATIVES}


def estimated(ship: hw.Ship, m_x: float, m_y: float) -> dict[str, float]:
    """Yoshimura and Masumoto's (2012) regression at even keel, which gives Y_r − m_x and X_vr + m_y."""
    block, slenderness, aspect = ship.block_coefficient, ship.lpp / ship.beam, 2 * ship.draught / ship.lpp
    fullness = block / slenderness
    return {
        "x_vv": 1.15 * fullness - 0.18,
        "x_vr": 1.91 * fullness - 0.08 - m_y,
        "x_rr": 0.008 - 0.085 * fullness,
        "x_vvvv": 1.1 - 6.68 * fullness,
        "y_v": -math.pi / 2 * aspect - 1.4 * fullness,
        "y_r": 0.5 * fullness + m_x,
        "y_vvv": -0.185 * slenderness - 0.48,
        "y_vvr": -0.75,
        "y_vrr": -0.26 * (1 - block) * slenderness - 0.11,
        "y_rrr": -0.051,
        "n_v": -aspect,
        "n_r": aspect**2 - 0.54 * aspect,
        "n_vvv": 0.69 * block - 0.66,
        "n_vvr": 1.55 * fullness - 0.76,
        "n_vrr": 0.098 - 0.075 * (1 - block) * slenderness,
        "n_rrr": 0.25 * fullness - 0.056,
    }
