"""Whether a file is of this ship, judged by the one load that both can compute: Froude-Krylov's."""

import numpy as np

import hullwave as hw

_WARNED, _REFUSED = 0.04, 0.15


def check_likeness(
    ship: hw.Ship,
    number: np.ndarray,
    depth: float,
    headings: np.ndarray,
    loads: np.ndarray,
    known: np.ndarray,
    name: str,
) -> None:
    """`loads` (numbers, headings, 6) is per unit density, at G, with a crest at G; `known` (6,) its valid parts."""
    # The sections are too far apart for shorter waves.
    long = number * ship.lpp < max(4 * np.pi, 1.001 * number[0] * ship.lpp)
    number, loads = number[long], loads[long]
    heave, pitch = _from_sections(ship, number, depth, headings)
    size = hw.GRAVITY * ship.waterplane_area
    errors = np.abs(loads[..., 2] - heave) / size, np.abs(loads[..., 4] - pitch) / (size * ship.lpp / 4)
    error = max(known[2] * errors[0].max(), known[4] * errors[1].max())
    if error < _WARNED:
        return
    message = (
        f"the Froude-Krylov load in {name} differs from this ship's by {error:.0%} of its hydrostatic value. The "
        "file must be of the same hull, in metres, at the same draught, with the bow along +x and z = 0 at the "
        "water; and `origin` and `rotation_centre` must be right."
    )
    along = np.abs(np.cos(headings)).argmax()
    if known[2] and abs(np.cos(headings[along])) > 0.5:
        # A shift of the origin turns the phase of long waves.
        shift = np.angle(loads[0, along, 2] / heave[0, along]) / (number[0] * np.cos(headings[along]))
        if abs(shift) > 0.005 * ship.lpp:
            message += f" Its phase suggests adding {shift:.3g} m to `origin`."
    if error > _REFUSED:
        raise hw.InputError(message)
    hw.warn(message[0].upper() + message[1:])


def _from_sections(
    ship: hw.Ship, number: np.ndarray, depth: float, headings: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Heave and pitch (frequencies, headings) per unit density, by Gauss's theorem over each section."""
    along, across = np.outer(number, np.cos(headings)), np.outer(number, np.sin(headings))
    heave, pitch = np.zeros((2, *along.shape), complex)
    for section in ship.sections:
        x = section.x + ship.midships
        for contour in section.contours:
            (y, z), (dy, dz) = ((contour[1:] + contour[:-1]) / 2).T, np.diff(contour, axis=0).T
            decay = 2 * hw.GRAVITY * section.length * hw.pressure_decay(number[:, None, None], -z, depth)
            wave = np.exp(-1j * along * x)
            lift = wave * ((decay * np.cos(across[..., None] * y)) @ dy)
            lever = (decay * np.sinc(across[..., None] * y / np.pi)) @ (y * dz * (z + ship.water_level))
            heave += lift
            pitch += 1j * along * wave * lever - x * lift
    return heave, pitch
