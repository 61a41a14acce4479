"""A ship at rest, solved by Capytaine on the wetted part of its working mesh."""

import logging

import numpy as np

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave_hulls.geometry.immersion import clip_below

_DOFS = [name.capitalize() for name in hw.MOTIONS]


def capytaine_body(case, panels):
    """The body, with its origin in the water above or below G, and the case as it was set up."""
    import capytaine as cpt

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    problem = prepare(case.updated({"hull.panels": panels, "hydrodynamics": {}}))
    ship = problem.ship
    triangles = ship.panels.triangles - [0, 0, ship.water_level]
    wet = clip_below(triangles, triangles[..., 2])
    area = np.linalg.norm(np.cross(wet[:, 1] - wet[:, 0], wet[:, 2] - wet[:, 0]), axis=1)
    wet = wet[(area > 1e-3 * area.mean()) & (wet[..., 1].max(axis=1) > 0)]
    half = cpt.Mesh(wet.reshape(-1, 3), np.arange(3 * len(wet)).reshape(-1, 3))
    dofs = cpt.rigid_body_dofs(rotation_center=(0, 0, -ship.water_level))
    return cpt.FloatingBody(cpt.ReflectionSymmetricMesh(half, plane="xOz"), dofs=dofs), problem


def capytaine_solution(case, lengths, headings, panels, drift=False):
    """Capytaine's dataset in the case's water, its complex motions, and the order of frequencies and headings.

    The motions come from Green's identity, which is the more accurate, and the drift needs sources.
    """
    import capytaine as cpt
    import xarray as xr

    body, problem = capytaine_body(case, panels)
    ship, number = problem.ship, 2 * np.pi / (np.asarray(lengths) * problem.ship.lpp)
    order = {"omega": hw.wave_frequency(number, ship.water_depth), "wave_direction": np.radians(headings)}
    coords = order | {"radiating_dof": list(body.dofs), "rho": ship.density, "water_depth": ship.water_depth}
    coords |= {"theta": np.radians(np.arange(-2, 363, 1.0))} if drift else {}
    solver = cpt.BEMSolver(method="indirect" if drift else "direct")
    solved = solver.fill_dataset(xr.Dataset(coords=coords), body, hydrostatics=False, progress_bar=False)
    axes = {"influenced_dof": list(body.dofs), "radiating_dof": list(body.dofs)}
    solved["inertia_matrix"] = xr.DataArray(np.diag(ship.inertia), axes)
    solved["hydrostatic_stiffness"] = xr.DataArray(problem.system.panels.stiffness, axes)
    return solved, cpt.post_pro.rao(solved), order


def capytaine_at_rest(case, lengths, headings, panels=6000, drift=False):
    """Complex motions (lengths, headings, 6) over ζ or kζ; or the far-field `drift` (…, 3) in x, y and yaw over ζ²."""
    from capytaine.post_pro.mean_drift_force import far_field_mean_drift_force

    solved, motion, order = capytaine_solution(case, lengths, headings, panels, drift)
    if drift:
        # Capytaine 3.0's formula is for a Kochin function that is larger than its own by 1/tanh kh.
        shallow = np.tanh(solved["wavenumber"] * solved["water_depth"])
        solved = solved.assign(
            {name: solved[name] / shallow for name in ("kochin_diffraction", "kochin_radiation")}
        )
        forces = far_field_mean_drift_force(motion, solved)
        each = [forces[f"drift_force_{name}"] for name in ("surge", "sway", "yaw")]
        both = {"omega": order["omega"]} | {f"wave_direction_{k}": order["wave_direction"] for k in "kl"}
        return np.stack([np.einsum("fkk->fk", force.sel(both).values.real) for force in each], axis=-1)
    return _scaled(solved, motion, order)


def capytaine_loads(case, lengths, headings, panels):
    """The added mass and the damping (lengths, 6, 6) at G, and the motions of `capytaine_at_rest`."""
    solved, motion, order = capytaine_solution(case, lengths, headings, panels)
    at = {"omega": order["omega"], "influenced_dof": _DOFS, "radiating_dof": _DOFS}
    added, damping = (
        solved[name].sel(at).transpose(*at).values for name in ("added_mass", "radiation_damping")
    )
    return added, damping, _scaled(solved, motion, order)


def _scaled(solved, motion, order):
    number = solved["wavenumber"].sel(omega=order["omega"]).values
    motion = motion.sel(order | {"radiating_dof": _DOFS}).transpose(*order, "radiating_dof")
    return motion.values.conj() / np.where(np.arange(6) > 2, number[:, None, None], 1)
