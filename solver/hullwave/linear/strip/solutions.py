"""Every section of a hull, solved once for all speeds, headings and loadings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullwave.constants import GRAVITY
from hullwave.linear.strip.boundary import (
    potentials_of_outflow,
    rising_wave_numbers,
    solve_section,
    solve_section_in_bands,
)
from hullwave.linear.strip.green import WAVE_NUMBER_STEP
from hullwave.linear.strip.panels import Panels, panel_contours
from hullwave_hulls.errors import InputError
from hullwave_hulls.geometry.sections import Section

_FREQUENCIES = 52
_LOWEST = 0.15  # ω √(L/g); the highest is then 31
SLOWER = 14  # frequencies below those, over a bottom, where waves of the lowest are only some ten ships long
_SHORTEST_GIRTH = 1e-4  # of the length


@dataclass(frozen=True, eq=False)
class SectionSolutions:
    """The `SectionFlow` and the shape of each station, from aft to fore.

    A table's last row, where it has one more than `frequencies`, is the limit of infinite frequency.
    """

    x: np.ndarray
    lengths: np.ndarray  # each station's weight along the hull
    beam: np.ndarray  # of the waterplane
    draught: np.ndarray
    area: np.ndarray
    centroid: np.ndarray  # z of the area's centre
    frequencies: np.ndarray
    added_mass: np.ndarray  # (frequencies + 1, stations, 3, 3): (a + b/iω)/ρ
    kochin: np.ndarray  # (frequencies, stations, 3)
    scattering: np.ndarray  # (frequencies, stations, 2)
    # The port half's panels, padded with empty ones.
    centres: np.ndarray  # (stations, panels): y + iz
    chords: np.ndarray  # (stations, panels): Δy + iΔz, with the water on the right
    potentials: np.ndarray  # (frequencies + 1, 3, stations, panels), single precision
    standing: np.ndarray  # (frequencies, 2, stations, panels), single precision
    depth: float  # of the water
    without_bottom: (
        np.ndarray
    )  # (SLOWER + 1, stations): heave's Kochin function in deep water, if this is not


def solve_sections(
    sections: Sequence[Section], panels: int = 20, depth: float = math.inf
) -> SectionSolutions:
    """Solve each section with about this many panels on its port half."""
    x, lengths, wet = _panelled(sections, panels, depth)
    lowest, count = _grid(lengths.sum(), depth)
    widest = max(len(shape.first) for shape in wet.values())
    added_mass = np.zeros((count + 1, len(x), 3, 3), complex)
    kochin = np.zeros((count, len(x), 3), complex)
    potentials = np.zeros((count + 1, 3, len(x), widest), np.complex64)
    scattering = np.zeros((count, len(x), 2), complex)
    standing = np.zeros((count, 2, len(x), widest), np.complex64)
    centres, chords = np.zeros((2, len(x), widest), complex)
    without_bottom = np.zeros((SLOWER + 1, len(x)), complex)
    for station, shape in wet.items():
        solve = solve_section_in_bands if shape.has_gap else solve_section
        flow, size = solve(shape, lowest, count, depth), len(shape.first)
        added_mass[:, station], kochin[:, station] = flow.added_mass, flow.kochin
        potentials[:, :, station, :size] = flow.potentials
        scattering[:, station], standing[:, :, station, :size] = flow.scattering, flow.standing
        centres[station, :size], chords[station, :size] = shape.centres, shape.chords
        if depth < math.inf:
            without_bottom[:, station] = solve(shape, lowest, SLOWER + 1).kochin[:, 1]

    area = 2 * (centres.real * chords.imag).sum(axis=1)
    moment = 2 * ((centres.real * centres.imag + chords.real * chords.imag / 12) * chords.imag).sum(axis=1)
    draught = (np.abs(chords.imag) / 2 - centres.imag).max(axis=1)
    return SectionSolutions(
        x=x,
        lengths=lengths,
        beam=np.maximum(2 * chords.real.sum(axis=1), 0),
        draught=draught,
        area=area,
        centroid=np.clip(moment / np.where(area > 0, area, np.inf), -draught, 0),
        frequencies=np.sqrt(GRAVITY * rising_wave_numbers(lowest, count)),
        added_mass=added_mass,
        kochin=kochin,
        scattering=scattering,
        centres=centres,
        chords=chords,
        potentials=potentials,
        standing=standing,
        depth=depth,
        without_bottom=without_bottom,
    )


def solve_outflows(sections: Sequence[Section], panels: int = 20, depth: float = math.inf) -> np.ndarray:
    """Each section's `potentials_of_outflow`: (frequencies + 1, odd and even, stations, panels, panels)."""
    x, lengths, wet = _panelled(sections, panels, depth)
    widest = max(len(shape.first) for shape in wet.values())
    lowest, count = _grid(lengths.sum(), depth)
    found = np.zeros((count + 1, 2, len(x), widest, widest), np.complex64)
    for station, shape in wet.items():
        own = slice(len(shape.first))
        found[:, :, station, own, own] = potentials_of_outflow(shape, lowest, count, depth)
    return found


def panels_over(contours: tuple[np.ndarray, ...], panels: int, depth: float) -> int:
    """A section close to the bottom gets more."""
    draught = max((-contour[:, 1].min() for contour in contours if len(contour)), default=0)
    return round(1.3 * panels) if depth < 4 * draught else panels


def _grid(length: float, depth: float) -> tuple[float, int]:
    """The lowest ω²/g, and the number of frequencies."""
    slower = SLOWER if depth < math.inf else 0
    return _LOWEST**2 / length * math.exp(-WAVE_NUMBER_STEP * slower), _FREQUENCIES + slower


def _panelled(
    sections: Sequence[Section], panels: int, depth: float
) -> tuple[np.ndarray, np.ndarray, dict[int, Panels]]:
    """The stations from aft to fore, their weights, and the panels of those that are immersed."""
    sections = sorted(sections, key=lambda section: section.x)
    x, lengths = np.array([(section.x, section.length) for section in sections]).reshape(-1, 2).T
    shapes = [
        panel_contours(s.contours, panels_over(s.contours, panels, depth), _SHORTEST_GIRTH * lengths.sum())
        for s in sections
    ]
    wet = {station: shape for station, shape in enumerate(shapes) if shape is not None}
    if len(wet) < 2 or not np.all(np.diff(x) > 0):
        raise InputError("Strip theory needs two or more immersed sections, each at a station of its own.")
    return x, lengths, wet
