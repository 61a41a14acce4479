"""Radiation and diffraction from a three-dimensional panel solution."""

from pathlib import Path
from typing import Annotated

import numpy as np

import hullwave as hw
from hullwave_plugins.capytaine_file.likeness import check_likeness
from hullwave_plugins.capytaine_file.reading import Solution, read_solution
from hullwave_plugins.capytaine_file.tables import ODD, InertiaTable, LoadTable

# Degrees between solved headings: beyond the first interpolation is rough, and beyond the second meaningless.
_ROUGH_GAP, _EMPTY_GAP = 15.5, 45.5
_SAME_DEPTH, _DEEP_DRAUGHTS = 0.005, 4.0
_NOTABLE = 0.05  # of a sea's energy
# The water's momentum passes aft: its sway part turns the ship, and its heave part pitches it.
_CONVECTED = np.zeros((6, 6))
_CONVECTED[5, 1], _CONVECTED[4, 2] = 1, -1


@hw.hydrodynamics("capytaine")
class CapytaineFile:
    """Added mass, damping and diffraction from a NetCDF file that `capytaine.export_dataset` wrote, for a ship at rest.

    `origin` is the distance of the file's x = 0 forward of the hull's own origin. `rotation_centre`, in the file's
    axes, is needed only if the file does not record it. Stiffness and Froude-Krylov load still come from Hullwave's
    own mesh. The file must be of the case's `water.depth`, unless both depths are too great to matter.

    At forward speed the solution at rest is used, with a warning. The speed terms of Salvesen, Tuck and Faltinsen
    (1970) are added, without their transom terms. The diffracted momentum is scaled by the added mass at the
    encounter frequency over that at the wave frequency.
    """

    finite_depth = True

    def __init__(
        self,
        ship: hw.Ship,
        file: Path,
        origin: Annotated[float, "m"] = 0.0,
        rotation_centre: Annotated[tuple[float, float, float], "m"] | None = None,
    ) -> None:
        if not file.is_file():
            raise hw.InputError(f"there is no file {file}. Paths are relative to the case file.")
        solution, self._name = read_solution(file, ship.density, ship.water_depth), file.name
        self._ship, self._depth = ship, solution.depth
        self.frequencies, number = solution.frequencies, hw.wave_number(solution.frequencies, solution.depth)
        gravity_centre = np.array([ship.lcg - origin, 0.0, -ship.water_level])
        arm = self._centre(solution, rotation_centre) - gravity_centre
        to_centre = np.eye(6)  # takes velocities at G to those at the rotation centre
        to_centre[:3, 3:] = np.cross(np.eye(3), arm).T
        needs_absent = np.abs(to_centre[~solution.held]) > 1e-4 * ship.lpp
        self._known = solution.held & ~needs_absent.any(axis=0)
        to_centre *= self._known

        def load_at_g(load: np.ndarray) -> np.ndarray:
            lead = np.outer(number, np.cos(solution.headings)) * gravity_centre[0]
            return load @ to_centre * np.exp(1j * lead)[..., None]

        def matrix_at_g(matrix: np.ndarray) -> np.ndarray:
            return ship.density * (to_centre.T @ matrix @ to_centre) * (ODD[:, None] == ODD)

        if solution.froude_krylov is not None:
            loads = load_at_g(solution.froude_krylov)
            check_likeness(ship, number, solution.depth, solution.headings, loads, self._known, file.name)
        inertia = matrix_at_g(solution.inertia)
        self._inertia = InertiaTable(
            self.frequencies, inertia, None if solution.limit is None else matrix_at_g(solution.limit)
        )
        self._load = LoadTable(
            self.frequencies, solution.headings, ship.density * load_at_g(solution.diffraction)
        )
        self._warn_of_damping(inertia, solution.limit is None)

    def _centre(self, solution: Solution, given: tuple[float, float, float] | None) -> np.ndarray:
        recorded = solution.rotation_centre
        if given is None and recorded is None and solution.held[3:].any():
            raise hw.InputError(
                f"{self._name} does not record the centre of its rotations, as files before Capytaine 3.0 do not. "
                "Add rotation_centre = [x, y, z], in the file's axes."
            )
        if given is not None and recorded is not None and not np.allclose(given, recorded, atol=1e-3):
            hw.warn(
                f"rotation_centre {list(given)} is used in place of the {recorded.tolist()} in {self._name}."
            )
        return np.array(given or (np.zeros(3) if recorded is None else recorded))

    def _warn_of_damping(self, inertia: np.ndarray, without_limit: bool) -> None:
        if without_limit:
            hw.warn(
                f"{self._name} has no infinite frequency, so the added mass there is estimated from the damping. "
                "To have it exactly, add numpy.inf to the frequencies."
            )
        damping = -self.frequencies[:, None] * np.einsum("fii->fi", inertia).imag
        if (negative := (damping < -0.02 * np.abs(damping).max(axis=0)).any(axis=1)).any():
            hw.warn(
                f"{self._name} has negative damping at {self.frequencies[negative][0]:.4g} rad/s, which comes from an "
                "irregular frequency or a coarse mesh and can make a run diverge. Solve it with a "
                "lid, or with a finer mesh."
            )

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A and N: see `hw.Hydrodynamics`."""
        inertia = self._inertia(frequency)
        return inertia, _CONVECTED @ inertia

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """The load of unit waves: see `hw.Hydrodynamics`."""
        (nearest,), (gap,) = self._load.gaps(np.array([heading]))
        # A ship that holds its course is also solved a few degrees to either side.
        if gap > _EMPTY_GAP and nearest > 10:
            hw.warn(f"Waves were met at headings that {self._name} does not hold. Solve it from 0 to π.")
        load = self._load(frequency, heading)
        if not speed:
            return load
        met = frequency - hw.wave_number(frequency, self._ship.water_depth) * speed * np.cos(heading)
        # Roll's own added mass may be slight, so it goes with sway's.
        like = [0, 1, 2, 1, 4, 5]
        on_board, own = (self._inertia(w)[:, like, like] for w in (met, frequency))
        ratio = np.divide(on_board, own, out=np.ones_like(own), where=own != 0)
        momentum = ratio * load / (1j * frequency[:, None])
        return 1j * met[:, None] * momentum + speed * momentum @ _CONVECTED.T

    def check(self, case: hw.Case, speed: float, waves: hw.Waves) -> None:
        """Refuse motions and waves that the file does not hold, and warn of those that it holds poorly."""
        lacking = [
            m for m, known in zip(hw.MOTIONS, self._known, strict=True) if m in case.run.free and not known
        ]
        if lacking:
            raise hw.InputError(
                f"{self._name} does not give {', '.join(lacking)} about G (a rotation about another centre needs the "
                "translations too). Solve all six motions, or take these out of run.free."
            )
        self._check_depth(waves)
        if speed:
            hw.warn(
                f"{self._name} is of the ship at rest. The effects of speed are added as in strip theory, without "
                "transom terms, which is an approximation."
            )
        if waves.variance:
            self._check_headings(waves.direction[waves.amplitude != 0])
            self._check_frequencies(waves, speed)

    def _check_depth(self, waves: hw.Waves) -> None:
        depths = self._depth, self._ship.water_depth
        if (least := min(depths)) >= (1 - _SAME_DEPTH) * max(depths):
            return
        solved, wanted = (f"water {each:g} m deep" if each < np.inf else "deep water" for each in depths)
        message = f"{self._name} was solved in {solved}, but the case is in {wanted}."
        long = waves.amplitude[hw.wave_number(waves.frequency, least) * least < 2 * np.pi / 3]
        if least < _DEEP_DRAUGHTS * self._ship.draught or long @ long > _NOTABLE * 2 * waves.variance:
            cure = f"set water.depth = {self._depth:g}" if self._depth < np.inf else "remove water.depth"
            raise hw.InputError(f"{message} Solve it with water_depth = {depths[1]:g}, or {cure}.")
        hw.warn(f"{message} The two agree only for waves shorter than {2 * least:g} m.")

    def _check_headings(self, headings: np.ndarray) -> None:
        nearest, gaps = self._load.gaps(np.unique(headings))
        gap = np.max(gaps[nearest > 0.1], initial=0)
        held = ", ".join(f"{heading:.4g}" for heading in np.degrees(self._load.headings))
        if gap > _EMPTY_GAP:
            raise hw.InputError(
                f"{self._name} holds the headings {held}° and their mirror images, and the sea's lies outside them. "
                "Solve that one too: Capytaine's wave_direction is in radians."
            )
        if gap > _ROUGH_GAP:
            hw.warn(
                f"The sea's heading is interpolated across {gap:.0f}° between those of {self._name}: {held}°."
            )

    def _check_frequencies(self, waves: hw.Waves, speed: float) -> None:
        low, high = self.frequencies[[0, -1]]
        highest = np.maximum(waves.frequency, np.abs(waves.encounter_frequency(speed)))
        outside = (waves.frequency < 0.999 * low) | (highest > 1.001 * high)
        share = float(waves.amplitude[outside] @ waves.amplitude[outside]) / (2 * waves.variance)
        message = (
            f"{self._name} holds {low:.4g} to {high:.4g} rad/s, and {share:.0%} of the waves' energy has a wave or "
            "encounter frequency outside that range"
        )
        if share > 0.5:
            raise hw.InputError(f"{message}. Solve a wider range.")
        if share > 0.005:
            hw.warn(f"{message}, where the loads are extrapolated.")
