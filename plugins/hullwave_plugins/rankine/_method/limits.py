"""What the user is told of the method's range."""

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.at_speed import AtSpeed
from hullwave_plugins.rankine._method.dispersion import number_of

_CAUSES = {
    "low": "the encounter frequency is near zero",
    "short": "the waves are too short for the grids",
    "reciprocity": "its coefficients are not reciprocal",
    "energy": "its damping is not the energy of its waves",
    "smoothness": "its coefficients are not smooth in frequency",
}
_LARGE = 0.1  # a grid error
_NOTABLE = 0.1  # of a sea's energy


def warn_of_hull(ship: hw.Ship, solved: AtSpeed) -> None:
    """Warn of a hull that the panels do not serve."""
    if not solved.speed:
        return
    if solved.clearance <= 0:
        hw.warn(
            f"At Fn {solved.speed:.3g}, squat would put the keel {-solved.clearance * ship.lpp:.2g} m into the bottom. "
            "Lower the speed."
        )
    if ship.lpp < 4 * ship.beam:
        hw.warn(
            f"Under way, rankine needs a steady flow close to the double body's, and so an Lpp/B of 4 or more. "
            f"This hull has {ship.lpp / ship.beam:.1f}."
        )
    if ship.block_coefficient > 0.9:
        hw.warn(
            f"Under way, rankine has not been checked on hulls as blunt as a barge, where the real flow separates. "
            f"This one has a CB of {ship.block_coefficient:.2f}."
        )


def warn_of_grid_error(error: float, speed: float, resolution: float) -> None:
    """Warn of an error that is larger than the method's usual one against model tests, or is not known."""
    if np.isnan(error):
        hw.warn(
            f"At Fn {speed:.3g}, rankine cannot estimate its grid error, because a second grid fails on this hull. "
            "Compare with another hydrodynamics.resolution."
        )
    elif error > _LARGE:
        cure = "Raise hydrodynamics.resolution" if resolution < 2 else "Compare with strip theory"
        hw.warn(
            f"At Fn {speed:.3g}, the grid error of rankine's motions is probably up to {error:.2f} of the wave's "
            f"amplitude or slope. {cure}."
        )


def is_oblique(waves: hw.Waves) -> bool:
    """Whether any wave does not run along the ship, and so sways it."""
    return bool(np.abs(np.sin(waves.direction)).max(initial=0) > 1e-9)


def warn_of_blending(solved: AtSpeed, waves: hw.Waves, time_scale: float) -> None:
    """Name the wave lengths at which strip theory stands in, if they are asked for or hold much of a sea."""
    if not waves.variance:
        return
    frequency, cosine = waves.frequency * time_scale, np.cos(waves.direction)
    shares = solved.shares(solved.encounter(frequency, cosine), frequency, cosine)
    is_list = not np.ptp(waves.amplitude) and not np.ptp(waves.phase)
    symmetries = 1 + is_oblique(waves)
    order = np.argsort(-frequency)
    for cause, share in shares.items():
        lacking = 1 - share[:, :symmetries].min(axis=1)
        blended = (lacking > 0.1)[order]
        if blended.any() and (is_list or lacking @ waves.amplitude**2 > _NOTABLE * 2 * waves.variance):
            lengths = 2 * np.pi / number_of(frequency[order], solved.depth)
            runs = np.flatnonzero(np.diff(np.r_[False, blended, False])).reshape(-1, 2) - [0, 1]
            runs = runs if len(runs) < 4 else runs.ravel()[None, [0, -1]]
            spans = [" to ".join(dict.fromkeys(f"{lengths[end]:.2g}" for end in run)) for run in runs]
            hw.warn(
                f"At Fn {solved.speed:.3g}, rankine blends into strip theory in waves of {' and '.join(spans)} Lpp, "
                f"where {_CAUSES[cause]}."
            )
