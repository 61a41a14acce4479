"""Where a hull floats upright, for a given draught or displacement and trim or LCG."""

import math
from dataclasses import dataclass

import numpy as np

from hullwave.case.schema import LoadingTable
from hullwave.errors import InputError
from hullwave_hulls.geometry.immersion import Immersion, immersion
from hullwave_hulls.geometry.mesh import Hull, Mesh


@dataclass(frozen=True, eq=False)
class Flotation:
    """A hull placed with the still water at z = 0 and midships at x = 0."""

    mesh: Mesh
    immersed: Immersion
    draught: float
    trim: float
    lpp: float
    midships: float  # in the hull's own x

    @property
    def pitch(self) -> float:
        """The angle of trim, bow down."""
        return -math.atan2(self.trim, self.lpp)

    def in_hull_axes(self, x: float, z: float) -> tuple[float, float]:
        """A placed point's x from the hull's own origin, and its height above the baseline."""
        cos, sin = math.cos(self.pitch), math.sin(self.pitch)
        return self.midships + cos * x - sin * z, self.draught + sin * x + cos * z

    def height_of_g(self, loading: LoadingTable) -> float:
        """G lies on the vertical through B; this is its height above the water."""
        x, _, z = self.immersed.centre
        if loading.kg is not None:
            return float(loading.kg - self.draught - math.sin(self.pitch) * x) / math.cos(self.pitch)
        return float(z + self.immersed.waterplane_inertia[0] / self.immersed.volume - loading.gm)


def float_hull(
    hull: Hull, loading: LoadingTable, lpp: float | None, centre: float | None = None
) -> Flotation:
    """The equilibrium that the loading asks for. `centre` is an LCG from midships, in the place of its own."""
    deck = float(hull.mesh.vertices[:, 2].max()) if hull.open_top is None else hull.open_top
    if loading.draught is not None and loading.draught > deck * 1.002:
        raise InputError(
            f"loading.draught {loading.draught:g} m is above the deck, which is {deck:.4g} m over the "
            "baseline. Lower the draught, or check hull.scale, hull.up and hull.baseline."
        )

    def at_trim(trim: float) -> Flotation:
        if loading.draught is not None:
            return _placed(hull.mesh, loading.draught, trim, lpp)
        assert loading.displacement is not None
        key = "The mass of loading.weights" if loading.weights else "loading.displacement"
        return _displacing(
            hull.mesh, 1000 * loading.displacement / loading.water_density, trim, lpp, deck, key
        )

    afloat = at_trim(loading.trim or 0.0)
    for _ in range(40):
        if (lcg := loading.lcg if centre is None else afloat.midships + centre) is None:
            return afloat
        excess = afloat.in_hull_axes(afloat.immersed.centre[0], afloat.height_of_g(loading))[0] - lcg
        if abs(excess) < 1e-8 * afloat.lpp:
            return afloat
        change = excess * afloat.immersed.volume / afloat.immersed.waterplane_inertia[1] * afloat.lpp
        if abs(afloat.trim + change) > 2 * deck:
            break
        afloat = at_trim(afloat.trim + change)
    level = at_trim(0.0)
    if centre is not None:
        raise InputError(
            f"loading.weights has its centre {centre:.4g} m forward of midships, and no trim balances that. On an "
            f"even keel it would be at {level.immersed.centre[0]:.4g} m."
        )
    raise InputError(
        f"loading.lcg {loading.lcg:g} m has no equilibrium. It is measured forward from the hull's own "
        f"origin; on an even keel it would be {level.midships + level.immersed.centre[0]:.4g} m."
    )


def _placed(mesh: Mesh, draught: float, trim: float, lpp: float | None) -> Flotation:
    level = immersion(mesh.moved(np.eye(3), np.array([0, 0, -draught])))
    if level.volume <= 0 or level.waterplane_area <= 0:
        raise InputError(
            f"At a draught of {draught:g} m the hull has no waterline: it is wholly dry, or its deck is under "
            "water. Check loading.draught, hull.scale and hull.baseline."
        )
    lpp = lpp or level.waterline_length
    midships = sum(level.waterline_ends) / 2
    cos, sin = np.array([lpp, -trim]) / math.hypot(lpp, trim)
    pitching = np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]])
    placed = mesh.moved(pitching, -pitching @ [midships, 0, draught])
    return Flotation(placed, immersion(placed), draught, trim, lpp, midships)


def _displacing(
    mesh: Mesh, volume: float, trim: float, lpp: float | None, deck: float, key: str
) -> Flotation:
    # Newton's method on the draught, kept inside a bracket.
    low, high = float(mesh.vertices[:, 2].min()), deck
    draught = (low + high) / 2
    for _ in range(60):
        afloat = _placed(mesh, draught, trim, lpp)
        excess = afloat.immersed.volume - volume
        if abs(excess) < 1e-10 * volume:
            return afloat
        low, high = (low, draught) if excess > 0 else (draught, high)
        if deck - low < 1e-6 * deck:
            break
        draught -= excess / afloat.immersed.waterplane_area
        if not low < draught < high:
            draught = (low + high) / 2
    if abs(excess) < 2e-3 * volume:  # a wetted mesh, loaded to its rim
        return afloat
    raise InputError(
        f"{key} needs {volume:.6g} m³, but the hull holds {afloat.immersed.volume:.6g} m³ up "
        "to its deck. It is in tonnes; check it, and hull.scale."
    )
