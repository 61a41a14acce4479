"""The error that the grids leave in the motions, from a few frequencies on other grids."""

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.dispersion import frequency_of, numbers_met
from hullwave_plugins.rankine._method.hull_flow import MODES, HullFlow
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.scattering import Probes
from hullwave_plugins.rankine._method.solution import (
    Progress,
    Solution,
    at_frequency,
    direct_probes,
    frequencies,
    hulls,
)

_NODES = (
    8,
    10,
    12,
    14,
)  # of `frequencies`: in deep water, ωe from 2.0 to 4.4, where ships resonate in heave and pitch
_DIRECTIONS = (-1.0, 0.0), (-(0.5**0.5), 0.5**0.5), (0.0, 1.0)
_RATIO, _COARSEST = 1.5, 0.5
_ROLL_DAMPING = 0.15  # of critical
Sample = tuple[np.ndarray, np.ndarray]  # the impedance (nodes, 6, 6), and the loads (nodes, directions, 6)


def samples(
    lines: Lines, speed: float, resolution: float, solution: Solution, progress: Progress
) -> tuple[Sample, Sample] | None:
    """This solution at a few frequencies, and another on coarser grids or else on finer. None if those are refused."""
    progress(0)
    other = resolution / _RATIO if resolution >= _COARSEST * _RATIO else resolution * _RATIO
    try:
        still, hull, _ = hulls(lines, speed, other)
    except hw.InputError:
        return None
    met = frequencies(lines.depth)
    impedance, probes, weights, _ = zip(
        *(at_frequency(still, hull, met[node], speed, other) for node in _NODES), strict=True
    )
    direct = direct_probes(still, hull, speed)
    theirs = [_loads(still, speed, *each, *direct) for each in zip(_NODES, probes, weights, strict=True)]
    # Stage 1 takes the Froude-Krylov load at rest from the ship's own mesh, so one grid serves both here.
    direct = solution.direct, solution.on_direct
    ours = [_loads(still, speed, n, solution.probes[n], solution.diffraction[n], *direct) for n in _NODES]
    return (solution.impedance[list(_NODES)], np.array(ours)), (np.array(impedance), np.array(theirs))


def grid_errors(
    both: tuple[Sample, Sample],
    speed: float,
    depth: float,
    resolution: float,
    inertia: np.ndarray,
    stiffness: np.ndarray,
) -> np.ndarray:
    """The largest error (6,) of each amplitude over ζ or kζ, or over the amplitude itself where that is larger."""
    met = frequencies(depth)[list(_NODES), None, None]
    body = stiffness - met**2 * inertia + 0j
    body[:, 3, 3] += 2j * _ROLL_DAMPING * met.ravel() * np.sqrt(abs(stiffness[3, 3]) * inertia[3, 3])
    numbers = [
        [numbers_met(each, speed * cosine, depth) for cosine, _ in _DIRECTIONS] for each in met.ravel()
    ]
    units = np.array(numbers) ** np.repeat([0, 1], 3)
    ours, theirs = (
        np.abs(np.linalg.solve((body + impedance)[:, None], loads[..., None])[..., 0]) / units
        for impedance, loads in both
    )
    change = (np.abs(ours - theirs) / np.maximum(ours, 1)).max(axis=(0, 1))
    # The error halves from one grid to the next, so the finer one's is the change, and the coarser one's twice that.
    return change if resolution >= _COARSEST * _RATIO else 2 * change


def _loads(
    still: HullFlow,
    speed: float,
    node: int,
    probes: Probes,
    weights: list[np.ndarray],
    direct: Probes,
    on_direct: list[np.ndarray],
) -> np.ndarray:
    """The whole load (directions, 6) of the waves that are met at this node."""
    loads, (x, y, z) = np.zeros((len(_DIRECTIONS), 6), complex), still.panels.centre.T
    for load, direction in zip(loads, _DIRECTIONS, strict=True):
        number = np.array(numbers_met(frequencies(still.depth)[node], speed * direction[0], still.depth))
        wave, across = frequency_of(number, still.depth), number * direction[1] * y
        pressure = hw.pressure_decay(number, -z, still.depth) * np.exp(-1j * number * direction[0] * x)
        pressure *= still.panels.area
        for symmetry, (modes, part) in enumerate(
            zip(MODES, (np.cos(across), -1j * np.sin(across)), strict=True)
        ):
            load[modes] = -2 * (pressure * part) @ still.normals[:, modes]
            load[modes] += probes.feel(wave, direction, symmetry)[0] @ weights[symmetry]
            load[modes] += direct.feel(wave, direction, symmetry)[0] @ on_direct[symmetry]
    return loads
