"""The pressure behind strip theory's loads, on the sections' own panels: p = −ρ (iωe − U ∂/∂x) φ.

The derivative is taken between neighbouring sections, at the same share of their girths. That misses how a
section's shape changes, so a small pressure along the normals then gives each section the load of the theory,
−(iωe − U ∂/∂x) m.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from hullwave.contract.dispersion import encounter_frequency, wave_number
from hullwave.contract.hydrodynamics import Pressures
from hullwave.contract.waves import travel
from hullwave.linear.strip.bottom import images, orbital_speed
from hullwave.linear.strip.diffraction import SectionDiffraction
from hullwave.linear.strip.interaction import interaction
from hullwave.linear.strip.interpolation import at_frequencies, frequency_weights
from hullwave.linear.strip.solutions import SectionSolutions
from hullwave.linear.strip.strips import SolvedStrips
from hullwave.linear.strip.theory import spreading_share
from hullwave.linear.system import times, to_body_velocity

_ODD, _EVEN = 0, 1
_SYMMETRY = [_ODD, _EVEN, _ODD]  # of sway, heave and roll


class SectionPressures:
    """Potentials are (n, odd and even, stations, panels), and momenta over ρ are (n, stations, 3).

    `transfer` (stations, 3, 6) takes the body velocities to a section's.
    """

    def __init__(
        self,
        solutions: SectionSolutions,
        strips: SolvedStrips,
        transfer: np.ndarray,
        reciprocal: SectionDiffraction,
        interacts: bool,
        outflows: Callable[[], np.ndarray] | None,
        swelling: np.ndarray | None = None,
    ) -> None:
        self._solutions, self._strips, self._transfer, self._solve = solutions, strips, transfer, outflows
        self._reciprocal, self._swelling = reciprocal, np.zeros(1) if swelling is None else swelling
        centres, chords, lengths = solutions.centres, solutions.chords, solutions.lengths
        # The potential at each section, from a unit flow into each: (frequencies and infinity, at, into).
        self._felt = interacts * interaction(solutions, -np.diag(1 / lengths))
        self._own = np.abs(chords) > 0
        self._fluxes = np.stack([chords.imag, -chords.real, -(centres * chords.conj()).real], axis=1)

        port = _prisms(strips, centres, chords)[self._own]
        self._corners = np.concatenate([port, port[:, ::-1] * [1, -1, 1]])
        # One faces to starboard, one down, and one to starboard a metre lower.
        plates = _prisms(strips, np.array([[0, 0, -1j]]), np.array([[-1j, 1, -1j]]))
        self._plates = plates.swapaxes(0, 1).reshape(-1, 4, 3)

        # Between two sections the smaller counts for more, since it could not carry the other's load.
        area = np.maximum(solutions.area, 1e-9 * solutions.area.max())
        self._of_next = area[:-1] / (area[:-1] + area[1:])
        self._neighbours = [_along_girth(np.abs(chords), step) for step in (1, -1)]
        girth, same = np.abs(chords).sum(axis=1) + 1e-9 * lengths.sum(), np.equal.outer(_SYMMETRY, _SYMMETRY)
        normals = self._fluxes / np.where(self._own, np.abs(chords), 1)[:, None]
        # No pressure turns a circle about its centre, or lifts a plate.
        ridge = 1e-5 * girth[:, None, None] ** np.array([1, 1, 3]) * np.eye(3)
        self._mending = np.linalg.solve(2 * same * (self._fluxes @ normals.swapaxes(1, 2)) + ridge, normals)

    def at(self, speed: float) -> Pressures:
        """The coarse one has three plates of unit width for each section, which carry its loads."""
        radiation, diffraction = partial(self._radiation, speed), partial(self._diffraction, speed)
        coarse = Pressures(self._plates, partial(radiation, fine=False), partial(diffraction, fine=False))
        return Pressures(self._corners, radiation, diffraction if self._solve else None, coarse)

    def _radiation(
        self, speed: float, met: np.ndarray, motion: np.ndarray, *, fine: bool = True
    ) -> np.ndarray:
        solved, frequencies, potential = self._solutions, self._solutions.frequencies, None
        velocity = np.tensordot(times(to_body_velocity(met, speed), motion), self._transfer, (1, 2))
        momentum = (at_frequencies(solved.added_mass, frequencies, met) * velocity[:, :, None]).sum(axis=3)
        if fine:
            each = at_frequencies(solved.potentials, frequencies, met) * velocity.swapaxes(1, 2)[..., None]
            potential = np.stack([each[:, 0] + each[:, 2], each[:, 1]], axis=1)
        shared = self._shared(velocity[..., 1] * solved.beam * solved.lengths, met, speed, at=1)
        rising = 1j * met[:, None] * (motion @ self._transfer[:, 1].T)
        uniform = self._uniform(rising @ (solved.beam * solved.lengths), met, speed)
        return self._pressure(
            potential, momentum, shared, uniform, met, speed, np.ones(shared.shape), 0 * met
        )

    def _diffraction(
        self, speed: float, frequency: np.ndarray, heading: float, *, fine: bool = True
    ) -> np.ndarray:
        (cosine, sine), depth = travel(heading), self._solutions.depth
        met, number = (
            encounter_frequency(frequency, speed, heading, depth),
            wave_number(frequency, depth) * cosine,
        )
        momentum = self._reciprocal.momentum(frequency, met, sine).swapaxes(1, 2)
        along = self._strips.fourier_weights(number)
        shared = self._shared(momentum[..., 3] * along, met, speed, at=0)
        uniform = self._uniform(
            (momentum[..., 3] * along).sum(axis=1) * met / np.maximum(frequency, 1e-30), met, speed
        )
        potential = self._diffracted(frequency, met, sine) if fine else None
        return self._pressure(
            potential, momentum[..., :3], shared, uniform, met, speed, along / self._strips.lengths, number
        )

    def _diffracted(self, frequency: np.ndarray, met: np.ndarray, sine: float) -> np.ndarray:
        """Each section cancels the wave's flow through it, at the encounter frequency."""
        solved, at = self._solutions, frequency[:, None, None]
        k = wave_number(at, solved.depth)
        # The even outflow is i times this.
        outflow = np.zeros((len(frequency), 2, *solved.chords.shape), np.complex64)
        for sign, height in images(solved.centres.imag, solved.depth):
            size = orbital_speed(at, solved.depth) * np.exp(np.maximum(k * height, -40))
            cos, sin = (size * part(k * sine * solved.centres.real) for part in (np.cos, np.sin))
            across, up = sign * solved.chords.real, sine * solved.chords.imag
            outflow += np.stack([across * sin - up * cos, across * cos + up * sin], axis=1)
        potential = np.zeros(outflow.shape, complex)
        rows, weights, factor = frequency_weights(solved.frequencies, met)
        for row in np.unique(rows):
            near = np.flatnonzero((rows == row).any(axis=1))
            found = (self._outflows[row] @ outflow[near].transpose(1, 2, 3, 0)).transpose(3, 0, 1, 2)
            share = (weights * (rows == row))[near].sum(axis=1)[:, None, None, None]
            potential[near] += share * (found.real + 1j * factor[near, :, None, None] * found.imag)
        potential[:, _EVEN] *= 1j
        return potential

    @cached_property
    def _outflows(self) -> np.ndarray:
        assert self._solve is not None
        return self._solve()

    def _shared(self, inflow: np.ndarray, met: np.ndarray, speed: float, at: int) -> np.ndarray:
        """The potential (n, stations) that the sections make at each other. Diffraction has it by reciprocity."""
        felt = at_frequencies(self._felt, self._solutions.frequencies, met)
        found = (felt.swapaxes(1, 1 + at) @ inflow[..., None])[..., 0]
        return found * spreading_share(met, speed)[:, None]

    def _uniform(self, inflow: np.ndarray, met: np.ndarray, speed: float) -> np.ndarray:
        """The potential (n, 1) of the `swelling`, from the hull's net inflow."""
        found = -at_frequencies(self._swelling, self._solutions.frequencies, met) * inflow
        return (found * spreading_share(met, speed))[:, None]

    def _pressure(
        self,
        potential: np.ndarray | None,
        momentum: np.ndarray,
        shared: np.ndarray,
        uniform: np.ndarray,
        met: np.ndarray,
        speed: float,
        mean_wave: np.ndarray,
        number: np.ndarray,
    ) -> np.ndarray:
        """On the panels, or with no potential on the plates.

        The first two are for a crest at each station, of a wave with this number along the hull. `mean_wave`
        (n, stations) is that wave's mean over each station's length.
        """
        x, lengths, density = self._strips.x, self._strips.lengths, self._strips.density
        wave = np.exp(-1j * np.outer(number, x))
        # −U ∂/∂x, as factors on a section's own value, the next one's and the previous one's.
        between = speed * np.exp(-1j * np.outer(number, (x[1:] + x[:-1]) / 2))
        own, ahead, astern = factors = np.zeros((3, *wave.shape), complex)
        ahead[:, :-1], astern[:, 1:] = -between * self._of_next, between * (1 - self._of_next)
        own[:, :-1] -= astern[:, 1:]
        own[:, 1:] -= ahead[:, :-1]
        own[:, 0] += speed * wave[:, 0]
        factors /= lengths

        def rate(values: np.ndarray) -> np.ndarray:
            return own * values + ahead * np.roll(values, -1, axis=-1) + astern * np.roll(values, 1, axis=-1)

        each, turning, beam = momentum.transpose(2, 0, 1), 1j * met[:, None], self._solutions.beam
        loads = -density * (turning * mean_wave * each + rate(each))
        loads[1] -= density * (turning * (shared + uniform) * beam + rate(shared / wave * beam))
        if potential is None:
            return np.hstack([loads[0] - loads[2], loads[1], loads[2]])

        found = (turning * mean_wave + own)[:, None, :, None] * potential
        found[:, _EVEN] += (turning * (shared + uniform) + rate(shared / wave))[..., None]
        for factor, matrix in zip((ahead, astern), self._neighbours, strict=True) if speed else ():
            found += factor[:, None, :, None] * (potential.reshape(2 * len(met), -1) @ matrix).reshape(
                found.shape
            )
        found *= -density
        for motion, symmetry in enumerate(_SYMMETRY):
            loads[motion] += 2 * np.einsum("nsp,sp->ns", found[:, symmetry], self._fluxes[:, motion])
        for motion, symmetry in enumerate(_SYMMETRY):
            found[:, symmetry] -= loads[motion, ..., None] * self._mending[:, motion]
        odd, even = found[:, :, self._own].swapaxes(0, 1)
        return np.hstack([even + odd, even - odd])


def _prisms(strips: SolvedStrips, centres: np.ndarray, chords: np.ndarray) -> np.ndarray:
    """The corners (stations, panels, 4, 3) of these panels, each as long as its station's weight."""
    ends = centres[..., None] + chords[..., None] * np.array([-1, 1, 1, -1]) / 2
    x = strips.x[:, None, None] + strips.lengths[:, None, None] * np.array([-1, -1, 1, 1]) / 2
    return np.stack(np.broadcast_arrays(x, ends.real, ends.imag - strips.gravity_height), axis=-1)


def _along_girth(sizes: np.ndarray, step: int) -> sparse.csr_array:
    """The weights (panels, panels) that give each panel the value so many stations ahead, at its share of the girth."""
    stations, width = sizes.shape
    places = (sizes.cumsum(axis=1) - sizes / 2) / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-30)
    blocks = np.zeros((stations, width, width))
    for station in range(max(-step, 0), stations - max(step, 0)):
        count = int(np.count_nonzero(sizes[station + step]))
        for panel, unit in enumerate(np.eye(count)):
            blocks[station, panel] = np.interp(places[station], places[station + step, :count], unit)
    row, source, target = np.nonzero(blocks)
    where = (row + step) * width + source, row * width + target
    return sparse.csr_array((blocks[row, source, target], where), (sizes.size, sizes.size))
