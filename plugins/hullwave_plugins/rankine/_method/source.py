"""The panel method as a source of stage 1: in SI units, at G, at any speed, and blended into strip theory."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.at_speed import AtSpeed
from hullwave_plugins.rankine._method.blended_pressure import blended_pressures
from hullwave_plugins.rankine._method.dispersion import number_of
from hullwave_plugins.rankine._method.far_field import carried
from hullwave_plugins.rankine._method.limits import (
    is_oblique,
    warn_of_blending,
    warn_of_grid_error,
    warn_of_hull,
)
from hullwave_plugins.rankine._method.lines import lines_of
from hullwave_plugins.rankine._method.memory import SLOWEST, CausalCurve
from hullwave_plugins.rankine._method.pattern import wave_pattern
from hullwave_plugins.rankine._method.running import FASTEST, fastest, refuse_if_fast

_FROUDE_STEP = 0.05
_SWING = 0.026  # in Froude number: a ship on springs swings about its speed, mostly by less than this
# The water's momentum passes aft: its sway part turns the ship, and its heave part pitches it.
_CONVECTED = np.zeros((6, 6))
_CONVECTED[5, 1], _CONVECTED[4, 2] = 1, -1


class Rankine:
    """The case's own speed is solved. At others, the difference from strip theory is interpolated in a lattice."""

    froude_step = 2 * _FROUDE_STEP
    finite_depth = True

    def __init__(self, ship: hw.Ship, resolution: float) -> None:
        self._ship, self._resolution, self._lines = ship, resolution, lines_of(ship)
        # Beyond the finest that is allowed, convergence is judged from a coarser grid.
        self.refinement = "resolution", 1.5 if resolution <= 4 / 3 else 1 / 1.5
        self.grid_error = 0.0
        self._strip = hw.strip_theory(ship)
        self.frequencies, self.strips = self._strip.frequencies, self._strip.strips  # type: ignore[attr-defined]
        self._time, self._speed = ship.time_scale, ship.lpp / ship.time_scale
        self._force = ship.density * hw.GRAVITY * ship.lpp**2
        self._to_origin = np.eye(6)  # takes a pose at G to the origin's, in lengths of the ship
        self._to_origin[:3, 3:] = np.cross(np.eye(3), [ship.midships, 0, ship.water_level]).T
        self._to_origin[3:] *= ship.lpp
        self._solved: dict[float, AtSpeed] = {}
        lattice = np.arange(0, FASTEST + 1.5 * _FROUDE_STEP, _FROUDE_STEP).round(6).tolist()
        self._nodes = {node: node for node in lattice}  # for each Froude number, the one that is solved

    def check(self, case: hw.Case, speed: float, waves: hw.Waves) -> None:
        """Take this as the case's speed, estimate the grid error, and say where strip theory stands in."""
        refuse_if_fast(froude := round(speed / self._speed, 6), self._lines.depth)
        if case.run.mode == "moored":
            far = {node: at for node, at in self._nodes.items() if not node or abs(node - froude) > _SWING}
            self._nodes = far | {node: froude for node in (froude - _SWING, froude + _SWING) if node > 0}
        self._nodes[froude] = froude
        warn_of_hull(self._ship, self._at(froude))
        warn_of_blending(self._at(froude), waves, self._time)
        # Waves along the ship do not sway it.
        moves = np.isin(hw.MOTIONS, case.run.free) & np.tile([True, is_oblique(waves)], 3)
        error = float(self._at(froude).grid_errors(*self._body())[moves].max(initial=0))
        self.grid_error = float(np.maximum(self.grid_error, error))
        warn_of_grid_error(error, froude, self._resolution)

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The panels' A at rest, and strip theory's N with the difference in A carried aft."""
        frequency = np.atleast_1d(np.asarray(frequency, float))
        added, lift = self._strip.radiation(frequency)
        excess = self._excess_added_mass(frequency * self._time)
        return added + excess, lift + _CONVECTED @ excess

    def impedance_at_speed(self, frequency: np.ndarray, speed: float) -> np.ndarray:
        """See `hw.Hydrodynamics`."""
        frequency = np.atleast_1d(np.asarray(frequency, float))
        met, strip = frequency * self._time, self._strip.impedance_at_speed  # type: ignore[attr-defined]
        found = strip(frequency, speed)
        for solved, weight in self._neighbours(speed):
            excess = self._at_g(solved.impedance(met)) - strip(frequency, solved.speed * self._speed)
            found = found + weight * solved.share(met)[..., None] * excess
        return found

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """See `hw.Hydrodynamics`."""
        frequency = np.atleast_1d(np.asarray(frequency, float))
        scaled, direction = frequency * self._time, _direction(heading)
        found = self._strip.diffraction(frequency, speed, heading)
        for solved, weight in self._neighbours(speed):
            share = weight * solved.share(solved.encounter(scaled, direction[0]), scaled, direction[0])
            if (used := share.any(axis=1)).any():
                load = self._force * solved.diffraction(scaled[used], direction) @ self._to_origin
                load *= self._crest(frequency[used], direction[0])[:, None]
                strip = self._strip.diffraction(frequency[used], solved.speed * self._speed, heading)
                found[used] += share[used] * (load - strip)
        return found

    def running_share(self, frequency: np.ndarray, speed: float, heading: float | None = None) -> np.ndarray:
        """See `hw.Hydrodynamics`."""
        scaled, found = frequency * self._time, np.zeros(len(frequency))
        for solved, weight in self._neighbours(speed):
            wave = () if heading is None else (scaled, _direction(heading)[0])
            found += weight * solved.share(solved.encounter(*wave) if wave else scaled, *wave)[:, 0]
        return found

    def pressures(self, speed: float) -> list[hw.Pressures]:
        """See `hw.Hydrodynamics`. They are blended into strip theory's just as the loads are."""
        return blended_pressures(self._ship, self._strip, speed, self._neighbours(speed), self._to_origin)

    def far_field(self, encounter: hw.Encounter) -> hw.FarField:
        """See `hw.Hydrodynamics`."""
        length, (cosine, _) = self._ship.lpp, encounter.direction
        frequency = np.array([encounter.frequency * self._time])
        amplitude = encounter.amplitude * self._crest(np.array(encounter.frequency), cosine).item()
        rows, resolved, moment, motion = [np.zeros((5, 0))], 0.0, 0.0, self._to_origin @ encounter.motion
        for solved, weight in self._neighbours(encounter.speed):
            met = encounter.harmonic * solved.encounter(frequency, cosine)
            share = weight * solved.shares(met, frequency if amplitude else None, cosine)["short"].item(0)
            if share:
                found = solved.far_field(met.item(), frequency.item(), encounter.direction, amplitude, motion)
                rows.append(found[0] * np.array([1, 1, share, 1, 1])[:, None])
                resolved, moment = resolved + share, moment + share * found[1]
        table = np.hstack(rows)
        along, across, action = table[:3].real / length
        even, odd = table[3:] * length * self._speed * np.exp(1j * along * self._ship.midships)
        # A blunt bow throws the wave forward, and the stream shortens it.
        gain = encounter.speed * encounter.wave_number * max(-cosine, 0)
        thrown = number_of((abs(encounter.encounter_frequency) + gain) * self._time, self._lines.depth)
        waves = hw.FarField(along, across, action, even, odd, resolved * float(carried(thrown)))
        moment = moment * hw.GRAVITY * length**2 + self._ship.midships * waves.force(encounter)[1].sum()
        return replace(waves, moment=moment)

    def wave_pattern(self, encounter: hw.Encounter) -> dict[str, np.ndarray]:
        """See `hw.Hydrodynamics`."""
        ship, froude = self._ship, encounter.speed / self._speed
        amplitude = (
            encounter.amplitude * self._crest(np.array(encounter.frequency), encounter.direction[0]).item()
        )
        wave = encounter.frequency * self._time, encounter.direction, amplitude
        hull, surface, height = wave_pattern(
            self._lines, froude, self._resolution, *wave, self._to_origin @ encounter.motion
        )
        origin = np.array([ship.midships, 0, ship.water_level])
        return {"hull": origin + ship.lpp * hull, "surface": origin + ship.lpp * surface, "elevation": height}

    def _at(self, froude: float) -> AtSpeed:
        if froude not in self._solved:
            self._solved[froude] = AtSpeed(self._lines, float(froude), self._resolution)
        return self._solved[froude]

    def _neighbours(self, speed: float) -> list[tuple[AtSpeed, float]]:
        """Beyond the fastest that is solved, the panels fade out."""
        nodes, weights = sorted(self._nodes), dict[float, float]()
        place = float(np.interp(round(speed / self._speed, 6), nodes, np.arange(len(nodes))))
        for index, node in enumerate(nodes[:-1]):
            if (weight := 1 - abs(place - index)) > 0 and self._nodes[node] <= fastest(self._lines.depth):
                weights[self._nodes[node]] = weights.get(self._nodes[node], 0) + weight
        return [(self._at(froude), weight) for froude, weight in weights.items()]

    def _body(self) -> tuple[np.ndarray, np.ndarray]:
        """The ship's inertia and stiffness, about the origin and in the panels' units."""
        ship, to_g = self._ship, np.linalg.inv(self._to_origin)
        centre = np.average(self.strips.x, weights=self.strips.beam * self.strips.lengths)
        rise = np.array([0, 0, 1, 0, -centre, 0])
        stiffness = ship.density * ship.waterplane_area * np.outer(rise, rise)
        stiffness += ship.mass * np.diag([0, 0, 0, ship.gm, ship.longitudinal_gm, 0])
        both = np.diag(ship.inertia) / self._time**2, hw.GRAVITY * stiffness
        inertia, stiffness = (to_g.T @ each @ to_g / self._force for each in both)
        return inertia, stiffness

    def _at_g(self, impedance: np.ndarray) -> np.ndarray:
        return self._force * self._to_origin.T @ impedance @ self._to_origin

    def _crest(self, frequency: np.ndarray, cosine: float) -> np.ndarray:
        """The wave at the origin, when it has a crest at G."""
        return np.exp(-1j * hw.wave_number(frequency, self._ship.water_depth) * cosine * self._ship.midships)

    @cached_property
    def _excess_added_mass(self) -> CausalCurve:
        """The panels' A at rest, less strip theory's."""
        solved, strip = self._at(0.0), self._strip.radiation
        limits = self._at_g(solved.solution.limits) * self._time**2 - strip(np.array([0, np.inf]))[0].real
        panels = (
            -self._at_g(solved.solution.impedance) * (self._time / solved.frequencies[:, None, None]) ** 2
        )
        shares = [share for cause, share in solved.shares(solved.frequencies).items() if cause != "low"]
        excess = panels - strip(solved.frequencies / self._time)[0]
        trust, kept = np.tile(np.min(shares, axis=0), 3), solved.frequencies > SLOWEST
        if not kept.all():
            limits[0, 2::2, 2::2] = excess[kept][0, 2::2, 2::2].real
        return CausalCurve(solved.frequencies[kept], excess[kept], limits, trust[kept], solved.depth)


def _direction(heading: float) -> tuple[float, float]:
    """With exact zeros, so that waves along the ship leave it upright."""
    return round(math.cos(heading), 14), round(math.sin(heading), 14)
