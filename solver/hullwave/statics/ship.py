"""From a case to its loaded ship."""

from dataclasses import replace
from typing import Any

import numpy as np

from hullwave import cache
from hullwave.case.schema import ALTERNATIVE_LOADING_KEYS, Case, LoadingTable
from hullwave.contract.ship import Ship
from hullwave.discovery.registry import Registry
from hullwave.errors import InputError, warn
from hullwave.statics.flotation import float_hull
from hullwave.statics.geometry import hull_key, hull_of, scale_of, scaled_builtin, states_axes
from hullwave.statics.stability import angle_of_list
from hullwave.statics.weight_table import centre_of, keys_of, read_weights, refuse_contradictions
from hullwave_hulls.geometry.immersion import immersion
from hullwave_hulls.geometry.mesh import Hull, Mesh
from hullwave_hulls.geometry.sections import Section, cut_sections

# The other repairs leave the hull's shape as it was meant, or warn by themselves when they are large.
_RESHAPING = "Straightened", "Made the hull symmetric at the same volume", "Took off the flat lid"


def load_ship(case: Case, registry: Registry) -> Ship:
    """The ship of a case. Where a roll period is given, kxx is still the default: stage 1 settles it."""
    key = hull_key(case, registry)
    table = case.hull
    loading = case.loading.model_dump(exclude_unset=True, exclude_none=True)
    resolution = table.lpp, table.panels, table.sections
    rows = read_weights(case.path(case.loading.weights)) if case.loading.weights else None

    def load() -> Ship:
        if rows is None:
            ship = _load(case, registry, key, loading, None)
        else:
            centre = None if loading.keys() & {"trim", "lcg"} else centre_of(rows)
            ship = replace(
                _load(case, registry, key, _overridden(keys_of(rows), loading), centre), weights=rows
            )
            refuse_contradictions(ship)
        ship = replace(ship, name=table.name) if table.name else ship
        return _above_the_bottom(ship, case.water.depth) if case.water.depth else ship

    weights = rows is None or rows.tobytes()
    return cache.recent((key, resolution, repr(loading), weights, table.name, case.water.depth), load)


def _above_the_bottom(ship: Ship, depth: float) -> Ship:
    if depth <= (deepest := ship.water_level - ship.mesh.vertices[:, 2].min()):
        raise InputError(
            f"water.depth is {depth:g} m, and the ship draws {deepest:.4g} m, so she is aground."
        )
    return replace(ship, water_depth=depth)


def _load(case: Case, registry: Registry, key: str, given: dict[str, Any], centre: float | None) -> Ship:
    table = case.hull
    builtin = scaled_builtin(table.builtin, scale_of(table)) if table.builtin else None
    loading = LoadingTable(**_overridden(builtin.loading if builtin else {}, given))
    for first, second in ("draught", "displacement"), ("gm", "kg"):
        if getattr(loading, first) is None and getattr(loading, second) is None:
            raise InputError(f"loading.{first} is missing: add it, or {second}, under [loading].")
    if builtin:
        return _afloat(builtin.hull, loading, table.lpp or builtin.lpp, table.panels, table.sections, centre)

    from hullwave_hulls.guessing.mistakes import check_hull

    hull = hull_of(case, registry, key)
    check_hull(
        hull,
        lpp=table.lpp,
        draught=loading.draught,
        scale=scale_of(table),
        bow=table.bow,
        up=table.up,
        are_axes_stated=states_axes(table),
    )
    for repair in hull.repairs:
        if repair.startswith(_RESHAPING):
            warn(f"Hull repaired: {repair}")
    return _afloat(hull, loading, table.lpp, table.panels, table.sections, centre)


def _overridden(own: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    replaced = {key for pair in ALTERNATIVE_LOADING_KEYS if given.keys() & pair for key in pair}
    return {key: value for key, value in own.items() if key not in replaced} | given


def _afloat(
    hull: Hull,
    loading: LoadingTable,
    lpp: float | None,
    panels: int | None,
    stations: int,
    lcg_from_midships: float | None,
) -> Ship:
    afloat = float_hull(hull, loading, lpp, lcg_from_midships)
    exact = afloat.immersed

    def resolve() -> tuple[Mesh, tuple[Section, ...]]:
        from hullwave_hulls.remesh.working_mesh import working_mesh

        return working_mesh(afloat.mesh, panels), cut_sections(afloat.mesh, stations)

    key = cache.key_of(afloat.mesh.digest, panels, stations, cache.source_key("hullwave_hulls"))
    half, sections = cache.remembered("meshes", key, resolve)
    # Mass and LCG come from the panels that will carry them, so that rest is an exact equilibrium.
    working = immersion(half.with_mirror_image())
    centre = np.array([working.centre[0], 0.0, afloat.height_of_g(loading)])
    lcg, kg = afloat.in_hull_axes(centre[0], centre[2])
    gm, longitudinal_gm = exact.centre[2] + exact.waterplane_inertia / exact.volume - centre[2]
    panels_from_g, heel = half.moved(np.eye(3), -centre), 0.0
    if loading.tcg:
        heel = (
            angle_of_list(panels_from_g.with_mirror_image(), -centre[2], working.volume, loading.tcg) or 0.0
        )
        if not heel:
            raise InputError(
                f"With loading.tcg {loading.tcg:g} m the ship capsizes in still water. It is in metres from the "
                "centreplane: check it, or lower loading.kg."
            )
    return Ship(
        name=hull.name,
        lpp=afloat.lpp,
        beam=exact.waterline_beam,
        depth=float(hull.mesh.vertices[:, 2].max()),
        draught=afloat.draught,
        trim=afloat.trim,
        volume=working.volume,
        wetted_area=exact.wetted_area,
        waterplane_area=exact.waterplane_area,
        waterline_length=exact.waterline_length,
        density=loading.water_density,
        kb=float(afloat.in_hull_axes(exact.centre[0], exact.centre[2])[1]),
        kg=float(kg),
        gm=float(gm),
        longitudinal_gm=float(longitudinal_gm),
        lcg=float(lcg),
        midships=-float(centre[0]),
        water_level=-float(centre[2]),
        kxx=loading.kxx or 0.38 * exact.waterline_beam,
        kyy=loading.kyy or 0.25 * afloat.lpp,
        kzz=loading.kzz or 0.25 * afloat.lpp,
        loading=loading,
        sections=sections,
        panels=panels_from_g,
        mesh=afloat.mesh.moved(np.eye(3), -centre),
        hull=hull,
        tcg=loading.tcg or 0.0,
        ixz=loading.ixz or 0.0,
        list_angle=heel,
    )


def warn_if_listed(ship: Ship) -> None:
    """For an answer from linear theory, which is that of the upright ship."""
    if ship.tcg:
        warn(
            f"With loading.tcg the ship lists {abs(np.degrees(ship.list_angle)):.2g}°. This answer leaves that out: it "
            "is for the upright ship, with G in her centreplane. A simulation includes the list."
        )


def lacks_topsides(ship: Ship) -> bool:
    """Whether the hull's source ends too near the water for large motions to mean anything."""
    top = ship.depth if ship.hull.open_top is None else ship.hull.open_top
    return top - ship.draught < ship.hull.least_freeboard(ship.beam, ship.draught)
