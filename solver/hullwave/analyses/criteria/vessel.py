"""A loaded ship as the criteria describe it, and their level 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullwave.analyses.criteria import constants as rule
from hullwave.case.schema import Case
from hullwave.contract.ship import Ship
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, warn
from hullwave.statics.ship import lacks_topsides, load_ship
from hullwave_hulls.geometry.immersion import Immersion, immersion
from hullwave_hulls.geometry.sections import cut_sections, slice_segments


@dataclass(frozen=True, eq=False)
class Vessel:
    """The ship, with its [criteria] table checked and filled in."""

    ship: Ship
    service_speed: float
    depth: float
    full_load_draught: float
    bilge_keel_area: float
    sharp_bilge: bool
    passenger_ship: bool

    @classmethod
    def of(cls, case: Case) -> "Vessel":
        """Refuses what cannot be meant."""
        speed, choices = service_speed(case), choose_models(case)
        table, ship = case.criteria, load_ship(case, choices.registry)
        if case.loading.tcg:
            raise InputError("The criteria are for a ship that floats upright. Remove loading.tcg.")
        if lacks_topsides(ship) and case.hull.deck_height is None:
            raise InputError(
                "The hull ends near the waterline, and the criteria need its topsides. To extend it with vertical "
                "sides, set hull.deck_height, in metres above the baseline."
            )
        depth, full_load = table.depth or deck_edge(ship), table.full_load_draught or ship.draught
        if depth <= max(ship.draught, full_load):
            raise InputError(
                f"criteria.depth, {depth:.4g} m, is not above the draught, {max(ship.draught, full_load):.4g} m. It is "
                "the height of the deck edge above the baseline."
            )
        if depth > 1.002 * ship.depth:
            raise InputError(
                f"criteria.depth is {depth:g} m, but the hull ends {ship.depth:.4g} m above the baseline. Lower it, "
                "or extend an open hull with hull.deck_height."
            )
        if full_load < 0.99 * ship.draught:
            raise InputError(
                f"criteria.full_load_draught, {full_load:g} m, is below this loading's, {ship.draught:.4g} m."
            )
        if (froude := speed * ship.time_scale / ship.lpp) > 0.5:
            warn(
                f"criteria.service_speed gives a Froude number of {froude:.2f}. A speed without a unit is in m/s."
            )
        if ship.lpp < rule.SHORTEST_SHIP:
            warn(
                f"The criteria and their seas are for ships of {rule.SHORTEST_SHIP:g} m and more, at full scale."
            )
        area = table.bilge_keel_area
        if area is None:
            keys = [chosen.keys for chosen in choices.forces.values()]
            area = sum(
                2.0 * (k.get("bilge_keel_width") or 0) * (k.get("bilge_keel_length") or 0) for k in keys
            )
        return cls(
            ship, speed, min(depth, ship.depth), full_load, area, table.sharp_bilge, table.passenger_ship
        )

    @property
    def froude(self) -> float:
        """At the service speed."""
        return self.service_speed * self.ship.time_scale / self.ship.lpp

    def level(self, draught: float) -> Immersion:
        """The hull on an even keel at this draught, with heights from that waterline."""
        return immersion(self.ship.hull.mesh.moved(np.eye(3), np.array([0, 0, -draught])))

    @cached_property
    def volume(self) -> float:
        """Of the loading, from the full mesh."""
        return immersion(self.ship.mesh.moved(np.eye(3), np.array([0, 0, -self.ship.water_level]))).volume

    @cached_property
    def volume_ratio(self) -> float:
        """The volume between the waterline and the deck, over that of a wall-sided hull."""
        afloat, freeboard = self.level(self.ship.draught), self.depth - self.ship.draught
        return (self.level(self.depth).volume - afloat.volume) / (afloat.waterplane_area * freeboard)

    @property
    def has_tumblehome(self) -> bool:
        """Whether that ratio is too low for level 1. A wall-sided hull is not failed by its file's rounding."""
        return self.volume_ratio < rule.LEAST_VOLUME_RATIO - 1e-5

    @cached_property
    def full_load_form(self) -> tuple[float, float]:
        """The waterline's beam and the midship coefficient at full load."""
        ship, draught = self.ship, self.full_load_draught
        if draught == ship.draught and not ship.trim:
            return ship.beam, ship.midship_coefficient
        beam = self.level(draught).waterline_beam
        sections = cut_sections(ship.hull.mesh.moved(np.eye(3), np.array([0, 0, -draught])))
        return beam, max(section.area for section in sections) / (beam * draught)

    @property
    def roll_standard(self) -> float:
        """R_PR, the change of GM that the damping is taken to withstand."""
        if self.sharp_bilge:
            return rule.SHARP_BILGE_STANDARD
        beam, midship = self.full_load_form
        keels = min(100 * self.bilge_keel_area / (self.ship.lpp * beam), rule.MOST_KEEL_AREA)
        return rule.BARE_STANDARD + keels * float(
            np.interp(midship, rule.MIDSHIP_COEFFICIENTS, rule.KEEL_FACTORS)
        )

    def waterlines(self, steepness: float) -> tuple[float, float]:
        """The draughts that stand for the trough and the crest of a wave of this steepness."""
        draught, half = self.ship.draught, self.ship.lpp * steepness / 2
        fall = min(max(draught - rule.LOWEST_DRAUGHT * self.full_load_draught, 0), half)
        return draught - fall, min(self.depth, draught + half)

    def inertia(self, draught: float) -> float:
        """The waterplane's transverse moment of inertia. At the deck it is that just beneath."""
        return float(self.level(min(draught, self.depth * (1 - 1e-6))).waterplane_inertia[0])


def service_speed(case: Case) -> float:
    """In m/s."""
    if not isinstance(case, Case):
        raise InputError(
            f"Give a case, from hw.load_case(path) or hw.Case(...), not a {type(case).__name__}."
        )
    if case.criteria.service_speed is None:
        raise InputError(
            'criteria.service_speed is missing: add it under [criteria], such as service_speed = "22 kn".'
        )
    return case.criteria.service_speed


def deck_edge(ship: Ship) -> float:
    """The height amidships at which the side ends, whatever camber or deckhouse lies inboard of it."""
    mesh = ship.hull.mesh
    middle = ship.lcg + ship.midships
    segments = slice_segments(mesh, 0, middle)[:, ::-1, 1:]
    segments = segments[(segments[..., 0].max(axis=1) > 0) & (segments[..., 1].max(axis=1) > ship.draught)]
    inward, upward = -np.diff(segments[..., 0])[:, 0], np.diff(segments[..., 1])[:, 0]
    # A deck faces upward. It is told from the top of a fender by its width.
    decks = segments[inward > np.abs(upward)]
    widths = -np.diff(np.maximum(decks[..., 0], 0))[:, 0]
    near = np.abs(decks[:, 0, 1] - decks[:, :1, 1]) < 0.03 * ship.beam
    decks = decks[near @ widths > 0.04 * ship.beam]
    if not len(decks):
        return float(segments[..., 1].max(initial=ship.draught))
    return float(decks[decks[:, 0, 0].argmax(), 0, 1])
