"""One speed, solved at a fixed set of encounter frequencies and checked."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullwave_plugins.rankine._method.dispersion import as_if_deep, brard_number, frequency_of
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.far_field import Fan, Kochin, fan_of
from hullwave_plugins.rankine._method.hull_flow import EVEN, MODES, ODD, HullFlow, hull_flow, still_flow
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.running import Attitude, attitude, running_lines
from hullwave_plugins.rankine._method.scattering import Probes, along, on_probes, probes_of

_SHIFT = 0.7  # frequencies are evenly spaced in the logarithm of ω plus this
_PLACES = np.linspace(np.log(0.4 + _SHIFT), np.log(10.5 + _SHIFT), 22)
FREQUENCIES = np.exp(_PLACES) - _SHIFT  # in deep water
CHECKS = "reciprocity", "energy", "smoothness"
_AIMS = 1e-5, 3e-4  # the residuals of the loads, and of the waves that serve only to check them
Progress = Callable[[float], None]


def frequencies(depth: float) -> np.ndarray:
    """Those that are solved. Their waves have the same lengths in any depth."""
    return FREQUENCIES if depth == math.inf else frequency_of(FREQUENCIES**2, depth)


def spline_weights(frequency: np.ndarray, depth: float = math.inf) -> np.ndarray:
    """The weights (n, FREQUENCIES) of a local cubic, which holds the end values beyond the range."""
    count = len(_PLACES)
    place = np.interp(
        np.log(np.minimum(as_if_deep(frequency, depth), 1e9) + _SHIFT), _PLACES, np.arange(count)
    )
    away = np.abs(place[:, None] - np.arange(-1, count + 1))
    weights = np.where(
        away < 1, 1 + away**2 * (1.5 * away - 2.5), (away < 2) * (1 - away) * (2 - away) ** 2 / 2
    )
    weights[:, 1:4] += weights[:, :1] * [3, -3, 1]
    weights[:, -4:-1] += weights[:, -1:] * [1, -3, 3]
    return weights[:, 1:-1]


@dataclass(frozen=True, eq=False)
class Solution:
    """Loads about the origin. Lists and first axes run over `FREQUENCIES`."""

    depth: float
    attitude: Attitude | None
    impedance: np.ndarray  # (frequencies, 6, 6)
    limits: np.ndarray  # (2, 6, 6): the added mass at zero and at infinite frequency
    probes: list[Probes]
    diffraction: list[list[np.ndarray]]  # by symmetry: weights on what the probes feel
    direct: (
        Probes  # for the wave's own pressure, as far as the steady flow and the running waterline change it
    )
    on_direct: list[np.ndarray]
    errors: np.ndarray  # (frequencies, symmetry, CHECKS), as shares of the ship's own impedance


def hulls(lines: Lines, speed: float, resolution: float) -> tuple[HullFlow, HullFlow, Attitude | None]:
    """The hull at rest and under way, and the attitude that makes the difference."""
    still = still_flow(lines, resolution)
    if not speed:
        return still, still, None
    state = attitude(still, speed, lines, resolution)
    what = f"this hull, when it is cut at its running waterline of Fn {speed:.2f}"
    return still, hull_flow(running_lines(lines, state), resolution, what), state


def solve(lines: Lines, speed: float, resolution: float, progress: Progress) -> Solution:
    """Radiation, and diffraction for any wave."""
    progress(0)
    still, hull, state = hulls(lines, speed, resolution)
    # The high frequencies are quick, and the low ones slow.
    costs, solved = np.cumsum(1 + 3 / FREQUENCIES), []
    for frequency, cost in zip(frequencies(lines.depth).tolist(), costs, strict=True):
        solved.append(at_frequency(still, hull, frequency, speed, resolution))
        progress(cost / costs[-1])
    impedances, probes, diffraction, radiated = map(list, zip(*solved, strict=True))
    impedance, limits = np.array(impedances), np.zeros((2, 6, 6))
    for symmetry, modes in enumerate(MODES):
        limits[:, modes[:, None], modes] = hull.limit(symmetry, 1), hull.limit(symmetry, -1)
    errors = _errors(still, speed, impedance, np.array(radiated))
    direct = direct_probes(still, hull, speed)
    return Solution(lines.depth, state, impedance, limits, probes, diffraction, *direct, errors)


def at_frequency(
    still: HullFlow, hull: HullFlow, frequency: float, speed: float, resolution: float
) -> tuple[np.ndarray, Probes, list[np.ndarray], np.ndarray]:
    """The impedance, the probes with their weights, and the imaginary diagonal (6,) that the waves account for."""
    domain, fan = Domain(hull, frequency, speed, resolution), fan_of(frequency, speed, 0.4, hull.depth)
    kochin, probes = Kochin(domain, fan), probes_of(domain)
    moving, weights = probes.feel_motions(frequency, speed), []
    impedance, radiated = np.zeros((6, 6), complex), np.zeros(6)
    aims = np.repeat(_AIMS, [3, len(fan.along)])
    # Part of the pressure is known beforehand: that of the steady disturbance, which moves with the hull.
    known = 2 * speed * along(hull.panels.centre, hull.disturbance, frequency, speed) * hull.panels.area
    for symmetry, modes in enumerate(MODES):
        # The loads and the waves are solved in one go, which costs little more than either.
        on_potential, on_flux, on_pressure = kochin.parts(symmetry)
        found = Equations(domain, symmetry).weights(np.hstack([domain.loads(symmetry), on_potential]), aims)
        weights.append(on_probes(domain, probes, found[:, :3]))
        load = moving[modes] @ weights[-1] - known[modes] @ hull.normals[:, modes]
        impedance[modes[:, None], modes] = -load.T
        waves = moving[modes] @ on_probes(domain, probes, found[:, 3:] + on_flux, on_pressure)
        radiated[modes] = 4 * np.abs(waves) ** 2 @ fan.action
    impedance[2::2, 2::2] += hull.restoring - still.restoring
    return impedance, probes, weights, radiated


def solve_far_field(
    lines: Lines, speed: float, resolution: float, progress: Progress
) -> list[tuple[Fan, list[np.ndarray]]]:
    """At each frequency, the weights on the probes of `solve` that give each symmetry's Kochin function."""
    progress(0)
    hull, found = hulls(lines, speed, resolution)[1], []
    for frequency in frequencies(lines.depth).tolist():
        domain = Domain(hull, frequency, speed, resolution)
        fan = fan_of(frequency, speed, 0.8 * resolution, lines.depth)
        kochin, probes = Kochin(domain, fan), probes_of(domain)
        found.append((fan, [kochin.weights(Equations(domain, each), probes, each) for each in (EVEN, ODD)]))
        progress(len(found) / len(FREQUENCIES))
    return found


def direct_probes(still: HullFlow, hull: HullFlow, speed: float) -> tuple[Probes, list[np.ndarray]]:
    """W·∇ of the wave's potential, and in heave and pitch its pressure on the running hull less that at rest."""
    parts, count = (hull, still), len(hull.panels)
    points = np.concatenate([each.panels.centre for each in parts], dtype=np.float32)
    sizes = np.concatenate([np.ptp(each.panels.corners[..., :2], axis=1) for each in parts], dtype=np.float32)
    vectors = np.concatenate([hull.disturbance, 0 * still.disturbance], dtype=np.float32)
    normals = np.concatenate([2 * each.normals * each.panels.area[:, None] for each in parts])
    weights = np.zeros((2, len(points), 6), np.float32)
    weights[0], weights[1, :, 2::2] = speed * normals, normals[:, 2::2]
    weights[1, :count] *= -1
    probes = Probes(points, sizes, vectors, len(points), np.arange(len(points)), hull.depth)
    return probes, [weights.reshape(-1, 6)[:, modes] for modes in MODES]


def _errors(hull: HullFlow, speed: float, impedance: np.ndarray, radiated: np.ndarray) -> np.ndarray:
    """How far each frequency fails each check, judged against all that resists the motions."""
    panels, met = hull.panels, frequencies(hull.depth)
    volume, beam = 2 * panels.area @ (panels.normal * panels.centre)[:, 2], 2 * panels.corners[..., 1].max()
    own = np.einsum("fii->fi", impedance)
    size = np.abs(own) + volume * np.outer(1 + met**2, [1, 1, 1, (0.38 * beam) ** 2, 1 / 16, 1 / 16])
    size[:, 2::2] += np.diag(hull.restoring)
    size[:, 3] += volume * beam / 20
    pairs = np.sqrt(size[:, :, None] * size[:, None])

    # Under way the stern sheds what the bow does not, so the reversed flow is no longer reciprocal.
    reciprocity = np.abs(impedance - impedance.transpose(0, 2, 1)) / pairs * (speed == 0)
    unbalanced = (radiated - own.imag) / size
    if speed:  # the wake takes energy too
        unbalanced[:, MODES[ODD]] = unbalanced[:, MODES[ODD]].clip(0)
    rough = np.zeros_like(reciprocity)
    expected = (4 * (impedance[1:-3] + impedance[3:-1]) - impedance[:-4] - impedance[4:]) / 6
    rough[2:-2] = np.abs(impedance[2:-2] - expected) / pairs[2:-2]
    # At ωU = 1/4 a sharp turn is right.
    rough[np.abs(brard_number(met, speed, hull.depth) - 0.26) < 0.1] /= 3
    each = np.stack([reciprocity.max(axis=2), np.abs(unbalanced), rough.max(axis=2)], axis=-1)
    return np.nan_to_num(each[:, MODES].max(axis=2), nan=1.0)
