"""The linear equations of motion, and their solution in waves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from hullwave.constants import HEAVE, PITCH, ROLL, SURGE, SWAY, YAW
from hullwave.contract.dispersion import encounter_frequency, wave_number
from hullwave.contract.hydrodynamics import Coefficients, Hydrodynamics
from hullwave.contract.ship import Ship
from hullwave.linear.mooring import Mooring
from hullwave.linear.panel_loads import PanelLoads
from hullwave.linear.steady import SteadyFlow

Impedance = Callable[[np.ndarray, float], np.ndarray]  # at some frequencies and a speed
WaveLoad = Callable[
    [np.ndarray, np.ndarray, float], np.ndarray | float
]  # own and encounter frequencies, heading


def to_body_velocity(
    frequency: np.ndarray, speed: float, slip: tuple[float, float] = (0.0, 0.0)
) -> np.ndarray:
    """The matrices (n, 6, 6) that take a small oscillating pose to body velocities."""
    return 1j * frequency[:, None, None] * np.eye(6) + turning_of(speed, slip)


def turning_of(speed: float, slip: tuple[float, float]) -> np.ndarray:
    """(6, 6): what the small angles of a pose turn of the steady velocity into the body velocities."""
    matrix, ahead = np.zeros((6, 6)), speed + slip[0]
    matrix[[SWAY, HEAVE, SURGE, HEAVE], [YAW, PITCH, YAW, ROLL]] = -ahead, ahead, slip[1], -slip[1]
    return matrix


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Each matrix (n, 6, 6) times its vector (n, 6)."""
    return (matrices @ vectors[..., None])[..., 0]


def radiation_impedance(coefficients: Coefficients, frequency: np.ndarray, speed: float) -> np.ndarray:
    """The radiation load (n, 6, 6) against a unit oscillation of the pose."""
    added, lift = coefficients(frequency)
    return (1j * frequency[:, None, None] * added + speed * lift) @ to_body_velocity(frequency, speed)


def coefficients_of(impedance: Impedance, speed: float, least: float) -> Coefficients:
    """The A and N that give this impedance at rest and at this speed. A frequency is taken as at least `least`."""

    def coefficients(frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        at = np.where(np.abs(frequency) < least, least, frequency)
        at_rest, under_way = (impedance(at, u) @ np.linalg.inv(to_body_velocity(at, u)) for u in (0.0, speed))
        return at_rest / (1j * at[:, None, None]), (under_way - at_rest) / (speed or 1)

    return coefficients


def body_impedance(ship: Ship, panels: PanelLoads, frequency: np.ndarray) -> np.ndarray:
    """The same for inertia and hydrostatic stiffness."""
    return panels.stiffness - frequency[:, None, None] ** 2 * upright_mass(ship)


def upright_mass(ship: Ship) -> np.ndarray:
    """Stage 1 is that of the upright ship with G in her centreplane, so its mass matrix leaves `tcg` out."""
    matrix = np.diag(ship.inertia)
    matrix[ROLL, YAW] = matrix[YAW, ROLL] = -ship.ixz
    return matrix


def _of_trim(
    ship: Ship, memory: Coefficients, plain: Coefficients, frequency: np.ndarray, speed: float, pitch: float
) -> tuple[np.ndarray, np.ndarray]:
    """What a steady pitch adds to the impedance by tilting the body axes, and the matrix from those to the pose's."""
    cos, sin, tilt = math.cos(pitch), math.sin(pitch), np.eye(6)
    tilt[0:3:2, 0:3:2], tilt[3::2, 3::2] = [[cos, -sin], [sin, cos]], [[1, -sin], [0, cos]]
    level = to_body_velocity(frequency, speed)
    velocity = level @ tilt
    velocity[:, SURGE, PITCH] -= speed * sin
    (added, lift), turning = memory(frequency), 1j * frequency[:, None, None]
    further = turning**2 * upright_mass(ship) @ (tilt - np.eye(6))
    further += (turning * added + speed * lift) @ (velocity - level)
    # Heel turns her steady w into a v. What was fitted for the speed meets level velocities, and so not that.
    added, lift = plain(frequency)
    further[:, :, ROLL] += speed * sin * (turning * added + speed * lift)[:, :, SWAY]
    # The lift of the trimmed hull grows with the speed, and turns with the ship and not with the earth.
    steady = speed * sin * memory(np.zeros(1))[1][0, :, HEAVE].real
    further += steady[:, None] * velocity[:, None, SURGE]
    further[:, [SURGE, SWAY, YAW], [PITCH, ROLL, ROLL]] += speed * steady[[HEAVE, HEAVE, PITCH]] * [1, -1, 1]
    return further, tilt.T


@dataclass(frozen=True, eq=False)
class Response:
    """Complex amplitudes, each (n, 6), in waves of unit amplitude with a crest at G at t = 0."""

    encounter_frequency: np.ndarray
    motion: np.ndarray
    froude_krylov: np.ndarray
    diffraction: np.ndarray
    radiation: np.ndarray  # (n, 6, 6), the impedance
    compliance: np.ndarray  # the motions under a unit roll moment
    share: np.ndarray  # of each motion that is the free ship's, and not the springs'
    forces: np.ndarray  # the load that the case's forces take from the waves
    impedance: np.ndarray  # (n, 6, 6), the whole of it

    @classmethod
    def joined(cls, parts: Sequence["Response"]) -> "Response":
        """The waves of one after those of another."""
        return cls(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def take(self, rows: np.ndarray) -> "Response":
        """Some of the waves."""
        return Response(*(getattr(self, f.name)[rows] for f in fields(self)))

    def changed(self, free: np.ndarray, impedance: np.ndarray, load: np.ndarray | float = 0.0) -> np.ndarray:
        """The motion with this impedance (n, 6, 6) and this load (n, 6) added."""
        whole, motion = (self.impedance + impedance)[:, free][:, :, free], self.motion.copy()
        unbalanced = load - times(impedance, motion)
        motion[:, free] += np.linalg.solve(whole, unbalanced[:, free, None])[..., 0]
        return motion

    @property
    def roll_compliance(self) -> np.ndarray:
        """(n,), roll under a unit roll moment."""
        return self.compliance[:, ROLL]

    def damped(self, roll_damping: float) -> np.ndarray:
        """The motion with this much more roll damping."""
        moment = 1j * self.encounter_frequency * roll_damping
        moment *= self.motion[:, ROLL] / (1 + moment * self.roll_compliance)
        return self.motion - moment[:, None] * self.compliance


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """The ship with its forces linearised, and the same motions locked as in stage 2."""

    ship: Ship
    hydrodynamics: Hydrodynamics
    panels: PanelLoads
    radiation: Impedance
    mooring: Mooring
    free: np.ndarray  # (6,) bool
    forces: Impedance
    wave_forces: WaveLoad
    diffracts: bool = True  # false where a force stands in for diffraction
    steady: SteadyFlow | None = None  # with it, `panels` are those of the set speed
    memory: Coefficients | None = None  # the A and N of the time loop, which the steady trim meets
    plain_memory: Coefficients | None = (
        None  # the same without what was fitted for the speed, if anything was
    )
    quickening: float = 0.0  # rad/s by which a steep wave comes sooner than a small one of its length

    def panels_at(self, speed: float) -> PanelLoads:
        """Those of the running waterline, if the case has a steady flow."""
        return self.steady.panels(speed) if self.steady else self.panels

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """That of `hydrodynamics`, less what it holds of the Froude-Krylov load that `steady` gives the panels."""
        load = self.hydrodynamics.diffraction(frequency, speed, heading)
        if self.steady and (share := getattr(self.hydrodynamics, "running_share", None)):
            gained = self.steady.gained_load(frequency, speed, heading)
            return load - share(frequency, speed, heading)[:, None] * gained
        return load

    def respond(
        self, frequency: np.ndarray, speed: float, heading: float, roll_damping: np.ndarray | float = 0.0
    ) -> Response:
        """Solve at these wave frequencies. `roll_damping` is added to what the forces give in small motions."""
        met = encounter_frequency(frequency, speed, heading, self.ship.water_depth, self.ship.slip)
        met = met + self.quickening
        radiation, panels = self.radiation(met, speed), self.panels_at(speed)
        impedance = body_impedance(self.ship, panels, met) + radiation + self.forces(met, speed)
        on_pose = np.eye(6)
        if any(self.ship.slip) and self.memory:  # as in the time loop, the ship's angles turn it into motion
            added, lift = self.memory(met)
            impedance += (1j * met[:, None, None] * added + speed * lift) @ turning_of(0.0, self.ship.slip)
        if self.steady and self.memory:
            further, on_pose = _of_trim(
                self.ship,
                self.memory,
                self.plain_memory or self.memory,
                met,
                speed,
                self.steady.pose(speed)[1],
            )
            impedance = on_pose @ (impedance + further)
        celerity = frequency / wave_number(frequency, self.ship.water_depth)
        share = self.mooring.stage_one_share(celerity, met, speed)
        impedance += self.mooring.impedance(met) * (1 - share)[:, None, :]
        impedance[:, ROLL, ROLL] += 1j * met * roll_damping
        froude_krylov = panels.froude_krylov(frequency, heading)
        diffraction = np.zeros_like(froude_krylov)
        if self.diffracts:
            diffraction = self.diffraction(frequency, speed, heading)
        forces = np.zeros_like(froude_krylov) + self.wave_forces(frequency, met, heading)

        loads = np.zeros((len(met), 6, 2), complex)
        loads[:, :, 0], loads[:, ROLL, 1] = (froude_krylov + diffraction + forces) @ on_pose.T, 1
        solution = np.zeros_like(loads)
        solution[:, self.free] = np.linalg.solve(
            impedance[:, self.free][:, :, self.free], loads[:, self.free]
        )
        return Response(
            met,
            solution[:, :, 0],
            froude_krylov,
            diffraction,
            radiation,
            solution[:, :, 1],
            share,
            forces,
            impedance,
        )
