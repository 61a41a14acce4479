"""The method of `girder_loads`: every load of the equations of motion, as far as it acts forward of each cut."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hullwave import cache
from hullwave.assembly.problem import Problem
from hullwave.binding.member import Member
from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL, SURGE, SWAY
from hullwave.contract.dispersion import encounter_frequency, wave_number
from hullwave.contract.state import POSE
from hullwave.dynamics.local_sea import LocalSea
from hullwave.dynamics.measured import Measured
from hullwave.dynamics.probes import InLoop
from hullwave.errors import warn
from hullwave.hull_loads import girder_in_time
from hullwave.hull_loads.bay_pressure import make_bays
from hullwave.hull_loads.disturbance import PARTS, Disturbance, offered_by
from hullwave.hull_loads.linear_sum import SumBuilder
from hullwave.hull_loads.placing import placed_loads, span_slopes
from hullwave.hull_loads.surface import linear_head, rise, running, unit_loads
from hullwave.linear.strip_model import strip_theory
from hullwave.linear.system import times, to_body_velocity, upright_mass
from hullwave.statics.bays import clipped, in_bays, with_shapes
from hullwave.statics.girder import LOADS, Girder
from hullwave.wetted.hull import panels_of

_KEPT = cache.Recent(16)  # the runs of a study share what depends on the hull and the cuts alone


class GirderProbe:
    """Its channels are (stations × 6), about G."""

    def __init__(self, problem: Problem, member: Member) -> None:
        self._problem, self._member, ship = problem, member, problem.ship
        self._girder = Girder(ship, member.model.stations)
        self._key, self._channels = (
            (ship.panels, ship.density, self._girder.cuts.tobytes()),
            6 * len(self._girder.x),
        )
        self._parts = [part for part in PARTS if problem.holds(part)]
        source = problem.system.hydrodynamics
        if set(self._parts) - set(offered_by(source, problem.speed)):
            warn(
                f"{problem.choices.hydrodynamics.title} does not give the pressures of both diffraction and radiation. "
                "The girder loads have its whole loads, and take their distribution from strip theory."
            )
            source = strip_theory(ship)
        self._disturbance = Disturbance(problem, source, self._receiver, self._channels, coarse=True)

    def in_still_water(self) -> dict[str, np.ndarray]:
        """Each output."""
        return dict(zip(LOADS, self._girder.in_still_water().T, strict=True))

    def in_waves(
        self, measured: Measured, frequency: np.ndarray, heading: float, motion: np.ndarray, *, regular: bool
    ) -> dict[str, np.ndarray]:
        """Each output (n, stations) in unit waves, in which the upright ship has this motion."""
        problem, girder, system = self._problem, self._upright, self._problem.system
        speed, weight = problem.speed, problem.ship.mass * GRAVITY
        met = encounter_frequency(frequency, speed, heading, problem.ship.water_depth, problem.ship.slip)
        vertices, weights = self._wet_weights
        found = (linear_head(problem.ship, vertices, frequency, heading) - motion @ rise(vertices)) @ weights
        if "diffraction" in self._parts:
            found += self._disturbance.diffraction(frequency, speed, heading)
        if "radiation" in self._parts:
            found += self._disturbance.radiation(met, speed, motion)
        found = found.reshape(len(met), -1, 6)

        # All the loads add up to nothing, so those that are spread as the hull is need not be known.
        def add(matrices: np.ndarray, load: np.ndarray) -> None:
            found[:] += np.tensordot(load, matrices - girder.as_hull, (1, 2))

        gravity = np.zeros_like(motion)
        gravity[:, SURGE], gravity[:, SWAY] = weight * motion[:, PITCH], -weight * motion[:, ROLL]
        add(girder.as_weights, gravity + met[:, None] ** 2 * motion @ upright_mass(problem.ship))
        placed, names = self._placed_upright, np.array([m.chosen.name for m in problem.forces.members], str)
        if problem.holds("mooring"):
            celerity = frequency / wave_number(frequency, problem.ship.water_depth)
            left = 1 - system.mooring.stage_one_share(celerity, met, speed)
            add(placed["mooring"].whole, -times(system.mooring.impedance(met), left * motion))
        if not system.free.all():
            small = system.respond(frequency, speed, heading)
            held = times(small.impedance, motion) - small.froude_krylov - small.diffraction - small.forces
            add(placed["restraint"].whole, held * ~system.free)
        velocity = times(to_body_velocity(met, speed, problem.ship.slip), motion)
        for number, member in enumerate(problem.forces.members):
            if (
                member.is_observer
                or member.is_in_stage_one
                or (own := placed[names[number]]).whole is girder.as_hull
            ):
                continue
            add(
                own.whole,
                measured.loads_of(names == names[number], motion, frequency, heading, regular=regular),
            )
            if len(own.spans):
                state = np.hstack([motion, velocity, 1j * met[:, None] * velocity])
                found += np.tensordot(
                    state, np.tensordot(span_slopes(problem, number), own.spans, ([1, 2], [0, 3])), 1
                )
        return dict(zip(LOADS, girder.at_cuts(found).transpose(2, 0, 1), strict=True))

    def in_loop(self, sea: LocalSea) -> InLoop:
        """See `attach_probes`."""
        problem, girder, ship, forces = (
            self._problem,
            self._girder,
            self._problem.ship,
            self._problem.simulated,
        )
        is_linear = problem.holds("pressure") and not problem.declared("pressure", "is_panel_pressure")
        own = girder_in_time.own_weights(girder.masses.matrices(girder.cuts), girder.as_hull)
        builder = SumBuilder(problem, own.reshape(len(own), -1))
        at_rest = {
            "pressure": ship.mass * GRAVITY * np.eye(6)[HEAVE],
            "gravity": -GRAVITY * ship.mass_matrix[:, HEAVE],
        }
        still = _KEPT((*self._key, "buoyancy"), lambda: girder.buoyancy(np.array([0.0, 0.0, 1.0])))
        for table, placed in placed_loads(problem, girder, self._member.model.places).items():
            builder.add_load(table, placed.whole.reshape(-1, 6).T, at_rest.get(table, 0.0))
            still = still + placed.whole @ at_rest.get(table, np.zeros(6))
            if len(placed.spans):
                places = forces.layout.places(forces.number(table), "span_loads").ravel()
                builder.add(places, placed.spans.transpose(0, 3, 1, 2).reshape(len(places), -1))
        if "radiation" in self._parts:
            builder.add_memory(self._disturbance)
        if is_linear:
            builder.add(np.arange(POSE, POSE + 6), -rise(self._wet_weights[0]) @ self._wet_weights[1])

        def in_waves(frequency: np.ndarray, speed: float, heading: float, motion: np.ndarray) -> np.ndarray:
            found = np.zeros((len(frequency), self._channels), complex)
            if is_linear:
                found += linear_head(ship, self._wet_weights[0], frequency, heading) @ self._wet_weights[1]
            if "diffraction" in self._parts:
                found += self._disturbance.diffraction(frequency, speed, heading)
            if "radiation" in self._parts:
                found += self._disturbance.beyond_memory(frequency, speed, heading, motion)
            return found

        number = forces.number(self._member.chosen.name)
        tables = girder_in_time.Tables(
            builder.made(),
            _KEPT((*self._key, "bays"), lambda: make_bays(panels_of(ship), girder.edges)),
            int(not is_linear),
            girder.has_bay[:-1].argmax(axis=1),
            girder.x,
            np.ascontiguousarray(still),
            np.array([forces.layout.places(number, name)[0] for name in LOADS]),
        )
        return InLoop(girder_in_time.sample, tables, sea.further(in_waves, self._channels))

    @cached_property
    def _upright(self) -> Girder:
        return Girder(replace(self._problem.ship, tcg=0.0, list_angle=0.0), self._girder.stations)

    @cached_property
    def _placed_upright(self) -> dict:
        return placed_loads(self._problem, self._upright, self._member.model.places)

    def _receiver(self, corners: np.ndarray) -> np.ndarray:
        """Each panel's load is spread evenly over its length, but not beyond the hull's ends."""
        girder, (centre, loads) = self._girder, unit_loads(corners)
        half = (
            np.minimum(np.ptp(corners[..., 0], axis=1), 2 * np.abs(centre[:, :1] - girder.ends).min(axis=1))
            / 2
        )
        half += 1e-9 * girder.ship.lpp
        share = np.clip((centre[:, :1] - np.append(girder.cuts, -np.inf)) / half[:, None] + 1, 0, 2) / 2
        shifted = np.cross([1, 0, 0], loads[:, :3]) * half[:, None]
        forward = share[..., None] * loads[:, None]
        forward[..., 3:] += (share * (1 - share))[..., None] * shifted[:, None]
        return girder.balanced(forward).reshape(len(corners), -1).T

    @cached_property
    def _wet_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """The vertices of the hull that is wet in calm water, and (vertices, channels) for a unit head at each."""
        girder, ship = self._girder, self._problem.ship
        mesh = ship.panels.with_mirror_image()
        vertices, wave = running(self._problem.system, self._problem.speed, mesh.vertices)
        wet, owner = clipped(
            with_shapes(mesh.triangles), (vertices[:, 2] - wave - ship.water_level)[mesh.faces]
        )
        piece, bay, loads = in_bays(wet, girder.edges)
        used, vertex = np.unique(mesh.faces[owner[piece]], return_inverse=True)
        weights = np.zeros((len(used), girder.has_bay.shape[1], 6))
        np.add.at(weights, (vertex.reshape(-1, 3), bay[:, None]), ship.density * GRAVITY * loads)
        return vertices[used], girder.balanced(girder.has_bay @ weights).reshape(len(used), -1)
