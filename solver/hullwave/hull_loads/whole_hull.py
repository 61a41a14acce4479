"""The pressure on every panel of the working mesh, at an instant of a run."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from hullwave.constants import GRAVITY, MOTIONS, SURGE
from hullwave.dynamics.run import Run
from hullwave.frames import rotation
from hullwave.hull_loads.disturbance import PARTS, Disturbance, offered_parts
from hullwave.hull_loads.linear_sum import evaluated
from hullwave.hull_loads.surface import (
    Points,
    interpolation,
    least_pressure,
    less_whole,
    normalised,
    unit_loads,
    wet_at_rest,
)
from hullwave.hull_loads.taps import disturbance_in_time
from hullwave.statics.bays import clipped, loads_on
from hullwave.statics.weights import area_vectors
from hullwave.wetted.hull import wave_heads

if TYPE_CHECKING:
    import xarray as xr

_QUADRATURE = (1 + 3 * np.eye(3)) / 6  # three points in a triangle


class WholeHull:
    """Its channels are the means over the faces that are wet at rest, and then the values at the vertices."""

    def __init__(self, run: Run) -> None:
        problem, ship = run.problem, run.problem.ship
        self._run, self._mesh, self._parts = (
            run,
            ship.panels.with_mirror_image(),
            offered_parts(problem.setup()),
        )
        mesh, vectors = self._mesh, area_vectors(self._mesh)
        self._areas, self._loads = np.linalg.norm(vectors, axis=1) + 1e-100, unit_loads(mesh.triangles)[1]
        pieces, owner = wet_at_rest(ship)
        self._wet, face = np.unique(owner, return_inverse=True)
        shares = np.linalg.norm(unit_loads(pieces)[1][:, :3], axis=1) / self._areas[owner]
        means = sparse.csr_array((shares.repeat(3) / 3, (face.repeat(3), np.arange(3 * len(face)))))
        inside, normals = (_QUADRATURE @ pieces).reshape(-1, 3), normalised(vectors)[owner].repeat(3, axis=0)
        loads, wet_share = self._loads[self._wet], np.bincount(face, shares)
        least = least_pressure(ship, loads * wet_share[:, None], self._areas[self._wet] * wet_share)
        on_faces = loads * (wet_share / self._areas[self._wet])[:, None] @ least

        outward = np.zeros_like(mesh.vertices)
        np.add.at(outward, mesh.faces, vectors[:, None])
        vertices = Points(ship, mesh.vertices, normalised(outward))

        # A theory of cylinders alone has no load in surge. To cancel that of its pressure on the hull would spoil it.
        source: Any = problem.system.hydrodynamics
        offered = source.pressures(problem.speed) if self._parts else []
        forces = [np.abs(unit_loads(each.corners)[1][:, :3]) for each in offered]
        has_surge = any(each[:, SURGE].max() > 1e-9 * each.max() for each in forces)

        def receiver(corners: np.ndarray) -> Any:
            weights, own = means @ interpolation(corners, inside, normals), unit_loads(corners)[1].T
            whole = (weights.T @ loads).T
            whole[SURGE] *= has_surge
            both = sparse.csr_array(sparse.vstack([weights, vertices.weights(corners)]))
            return less_whole(
                both, sparse.block_diag([on_faces, vertices.spreading]), np.vstack([whole, own])
            )

        spreading = np.vstack([on_faces, vertices.spreading])
        disturbance = Disturbance(problem, source, receiver, len(spreading))
        self._sum, self._signals = disturbance_in_time(problem, run.sea, disturbance, spreading, self._parts)
        self._opened = b""

    def now(self) -> "xr.Dataset":
        """See `Simulator.hull_pressure`."""
        import xarray as xr

        run, mesh, count = self._run, self._mesh, len(self._wet)
        ship, state = run.problem.ship, run.forces.state(short_waves=False)
        if (window := run.sea.window.tobytes()) != self._opened:
            self._signals.open_window()
            self._opened = window
        size, weight = count + len(mesh.vertices), ship.density * GRAVITY
        linear = evaluated(state, run.forces.memory, self._signals.anchored, self._sum)[: 2 * size].reshape(
            2, size
        )

        still = (
            ship.water_level - state.z - mesh.vertices @ np.array(rotation(state.roll, state.pitch, 0.0)[2])
        )
        heads = np.c_[still, wave_heads(ship, state)][:, : 2 + bool(run.problem.system.steady)]
        wet, face = clipped(np.c_[mesh.vertices, weight * heads][mesh.faces], -heads.sum(axis=1)[mesh.faces])
        forces = np.linalg.norm(unit_loads(wet[..., :3])[1][:, :3], axis=1) * wet[..., 3:].mean(axis=1).T
        faces = {
            name: np.bincount(face, each, len(mesh.faces)) / self._areas
            for name, each in zip(("hydrostatic", "froude_krylov", "steady"), forces, strict=False)
        }
        loads = list(loads_on(wet).sum(axis=0))
        for part in self._parts:
            faces[part] = np.bincount(self._wet, linear[PARTS.index(part), :count], len(mesh.faces))
            loads.append(faces[part] @ self._loads)
        read = np.maximum(weight * heads.sum(axis=1) + linear[:, count:].sum(axis=0), 0)

        def labels(units: str, name: str) -> dict[str, str]:
            return {"units": units, "long_name": name}

        variables: dict[str, Any] = {
            name: ("face", each, labels("Pa", f"mean {name.replace('_', '-')} over the face"))
            for name, each in ({"pressure": sum(faces.values())} | faces).items()
        }
        variables |= {
            "vertex_pressure": ("vertex", read, labels("Pa", "pressure that a tap would read")),
            "integral": (("part", "component"), loads, {"long_name": "load in body axes at G, in N or N m"}),
            "vertices": (
                ("vertex", "axis"),
                mesh.vertices.copy(),
                labels("m", "vertices in body axes from G"),
            ),
            "faces": (
                ("face", "corner"),
                mesh.faces.copy(),
                labels("1", "vertices of each face, counted from 0"),
            ),
        }
        missing = json.dumps([part for part in PARTS if part not in self._parts])
        coordinates = {"part": list(faces), "component": list(MOTIONS)}
        return xr.Dataset(variables, coordinates, {"time": state.t, "missing": missing})
