"""The pressure on each panel at one speed.

Weights that serve every wave would take hundreds of megabytes. The pressure of diffraction is therefore tabulated over
the waves' frequency and heading, with their phase along the hull taken out so that it is smooth.
"""

import math
from dataclasses import dataclass

import numpy as np

from hullwave_plugins.rankine._method.dispersion import as_if_deep, frequency_of, met_at, number_of
from hullwave_plugins.rankine._method.equations import Domain, Equations
from hullwave_plugins.rankine._method.hull_flow import EVEN, MODES
from hullwave_plugins.rankine._method.lines import Lines
from hullwave_plugins.rankine._method.panels import Panels
from hullwave_plugins.rankine._method.scattering import Probes, along, on_probes, probes_of, weighed
from hullwave_plugins.rankine._method.solution import (
    FREQUENCIES,
    Progress,
    direct_probes,
    frequencies,
    hulls,
    spline_weights,
)

_SHIFT = 0.7
_PLACES = np.linspace(math.log(0.2 + _SHIFT), math.log(11.3 + _SHIFT), 50)
_NUMBERS = (np.exp(_PLACES) - _SHIFT) ** 2
_HEADINGS = np.radians(np.arange(-5, 190, 5))


@dataclass(frozen=True, eq=False)
class PanelPressures:
    """Pressures over ρg on the port half of the running hull, as (n, even and odd, panels)."""

    speed: float
    running: Panels
    still: Panels
    radiated: np.ndarray  # (FREQUENCIES, 6, panels)
    diffracted: np.ndarray  # (headings, waves, even and odd, panels)
    direct: Probes

    def radiation(self, met: np.ndarray, motion: np.ndarray) -> np.ndarray:
        """Of these oscillations (n, 6) of the pose."""
        each = np.tensordot(spline_weights(met, self.direct.depth), self.radiated, 1)
        return (np.where(met[:, None, None] < 0, each.conj(), each) * motion[..., None])[:, MODES].sum(axis=2)

    def diffraction(self, frequency: np.ndarray, direction: tuple[float, float]) -> np.ndarray:
        """Of unit waves with a crest at the origin."""
        (cosine, sine), depth = direction, self.direct.depth
        turned = _cubic(np.array([math.atan2(abs(sine), cosine)]), _HEADINGS)[0]
        table = np.tensordot(turned[turned != 0], self.diffracted[turned != 0], 1)
        found = np.tensordot(_cubic(np.log(as_if_deep(frequency, depth) + _SHIFT), _PLACES), table, 1)
        found *= _wave(number_of(frequency, depth), cosine, self.running)[:, None] * np.array(
            [[1], [np.sign(sine)]]
        )
        for symmetry in range(2 if self.speed else 0):
            found[:, symmetry] -= (
                self.speed * self.direct.feel(frequency, direction, symmetry)[:, : len(self.running)]
            )
        return found

    # The loads in heave and pitch also hold the hydrostatic and the incident wave's pressure on the running hull, less
    # those on the hull at rest. These two give them on either hull, with that sign.

    def hydrostatic(self, is_running: bool, met: np.ndarray, motion: np.ndarray) -> np.ndarray:
        """As `radiation`."""
        return self._on(is_running, motion[:, 4, None] * self.direct.points[:, 0] - motion[:, 2, None])

    def incident(self, is_running: bool, frequency: np.ndarray, direction: tuple[float, float]) -> np.ndarray:
        """As `diffraction`."""
        return self._on(
            is_running, self.direct.feel(frequency, direction, EVEN)[:, len(self.direct.points) :]
        )

    def _on(self, is_running: bool, head: np.ndarray) -> np.ndarray:
        even = head[:, : len(self.running)] if is_running else -head[:, len(self.running) :]
        return np.stack([even, 0 * even], axis=1)


def solve_pressures(lines: Lines, speed: float, resolution: float, progress: Progress) -> PanelPressures:
    """As `solve`, with each panel's pressure in the place of the loads."""
    progress(0)
    still, hull, _ = hulls(lines, speed, resolution)
    panels, waves = hull.panels, frequency_of(_NUMBERS, lines.depth)
    radiated = np.zeros((len(FREQUENCIES), 6, len(panels)), np.complex64)
    diffracted = np.zeros((len(_HEADINGS), len(waves), 2, len(panels)), np.complex64)
    met = met_at(waves, speed * np.cos(_HEADINGS)[:, None], lines.depth)
    shares = spline_weights(met.ravel(), lines.depth).reshape(*met.shape, -1)
    for node, frequency in enumerate(frequencies(lines.depth).tolist()):
        domain = Domain(hull, frequency, speed, resolution)
        probes = probes_of(domain)
        moving = probes.feel_motions(frequency, speed)
        known = speed * along(panels.centre, hull.disturbance, frequency, speed)
        rows, near = np.nonzero(shares[..., node])  # the headings and the waves that this frequency serves
        for symmetry, modes in enumerate(MODES):
            on_potential = -domain.suction(symmetry).toarray().T / panels.area
            weights = on_probes(domain, probes, Equations(domain, symmetry).weights(on_potential))
            radiated[node, modes] = moving[modes] @ weights + known[modes]
            if len(rows):
                felt = [
                    probes.feel(
                        waves[near[rows == row]],
                        (math.cos(_HEADINGS[row]), math.sin(_HEADINGS[row])),
                        symmetry,
                    )
                    for row in np.unique(rows)
                ]
                found = weighed(np.concatenate(felt), weights, met[rows, near, None] < 0)
                diffracted[rows, near, symmetry] += shares[rows, near, node, None] * found
        progress((node + 1) / len(FREQUENCIES))
    for row, heading in enumerate(_HEADINGS.tolist()):
        diffracted[row] /= _wave(_NUMBERS, math.cos(heading), panels)[:, None]
    return PanelPressures(
        speed, panels, still.panels, radiated, diffracted, direct_probes(still, hull, speed)[0]
    )


def _wave(number: np.ndarray, cosine: float, panels: Panels) -> np.ndarray:
    return np.exp(-1j * cosine * np.outer(number, panels.centre[:, 0]))


def _cubic(at: np.ndarray, even: np.ndarray) -> np.ndarray:
    """The weights (n, len(even)) of a local cubic. It holds its value beyond the last but one at either end."""
    place = np.clip((at - even[0]) / (even[1] - even[0]), 1, len(even) - 2).round(9)
    away = np.abs(place[:, None] - np.arange(len(even)))
    return np.where(away < 1, 1 + away**2 * (1.5 * away - 2.5), (away < 2) * (1 - away) * (2 - away) ** 2 / 2)
