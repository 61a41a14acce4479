"""The panels' pressures in SI units and from G, with strip theory's wherever it stands in for them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import hullwave as hw
from hullwave_plugins.rankine._method.at_speed import AtSpeed
from hullwave_plugins.rankine._method.hull_flow import STARBOARD
from hullwave_plugins.rankine._method.panels import Panels


def blended_pressures(
    ship: hw.Ship, strip: Any, speed: float, neighbours: list[tuple[AtSpeed, float]], to_origin: np.ndarray
) -> list[hw.Pressures]:
    """From the solved speeds that neighbour this one, each with its weight."""
    solved = [_Solved(ship, each, weight, to_origin, speed) for each, weight in neighbours]
    fine = {at: strip.pressures(at)[0] for at in (speed, *(each.speed for each in solved))}
    coarse = _standing_in({at: each.coarse for at, each in fine.items()}, speed, solved)
    return [
        replace(_standing_in(fine, speed, solved), coarse=coarse),
        *(p for s in solved for p in s.pressures()),
    ]


def _standing_in(strips: dict[float, Any], speed: float, solved: list["_Solved"]) -> hw.Pressures:
    """Strip theory at this speed, less the panels' share of it at each solved speed."""
    corners = strips[speed].corners

    def weighted(shares: list[np.ndarray], count: int) -> Iterator[tuple[Any, np.ndarray]]:
        for at, own in strips.items():
            taken = (share for each, share in zip(solved, shares, strict=True) if each.speed == at)
            yield own, np.full((count, 6), float(at == speed)) - sum(taken)

    def radiation(met: np.ndarray, motion: np.ndarray) -> np.ndarray:
        found = np.zeros((len(met), len(corners)), complex)
        for own, weight in weighted([each.in_radiation(met) for each in solved], len(met)):
            if (used := weight.any(axis=1)).any():
                found[used] += own.radiation(met[used], (weight * motion)[used])
        return found

    def diffraction(frequency: np.ndarray, heading: float) -> np.ndarray:
        found = np.zeros((len(frequency), len(corners)), complex)
        for own, weight in weighted([each.in_waves(frequency, heading) for each in solved], len(frequency)):
            even, odd = weight[:, :2].T
            # The mirrored wave has the same even part, and the opposite odd one.
            for side, share in (heading, even + odd), (-heading, even - odd):
                if (used := share != 0).any():
                    found[used] += share[used, None] / 2 * own.diffraction(frequency[used], side)
        return found

    return hw.Pressures(corners, radiation, diffraction)


class _Solved:
    def __init__(
        self, ship: hw.Ship, solved: AtSpeed, weight: float, to_origin: np.ndarray, asked: float
    ) -> None:
        self._ship, self._solved, self._weight, self._to_origin = ship, solved, weight, to_origin
        unit = ship.lpp / ship.time_scale
        self.speed = asked if solved.speed == round(asked / unit, 6) else solved.speed * unit

    def in_radiation(self, met: np.ndarray) -> np.ndarray:
        return self._weight * self._solved.share(met * self._ship.time_scale)

    def in_waves(self, frequency: np.ndarray, heading: float) -> np.ndarray:
        scaled, cosine = frequency * self._ship.time_scale, round(math.cos(heading), 14)
        return self._weight * self._solved.share(self._solved.encounter(scaled, cosine), scaled, cosine)

    def pressures(self) -> Iterator[hw.Pressures]:
        ship, own = self._ship, self._solved.pressures
        parts: list[tuple[Panels, Any, Any]] = [(own.running, own.radiation, own.diffraction)]
        for panels in (own.running, own.still) if own.speed else ():
            is_running = panels is own.running
            parts.append((panels, partial(own.hydrostatic, is_running), partial(own.incident, is_running)))
        for number, (panels, radiation, diffraction) in enumerate(parts):
            both = np.concatenate([panels.corners[:, ::-1], panels.corners * STARBOARD])
            yield hw.Pressures(
                np.array([ship.midships, 0, ship.water_level]) + ship.lpp * both,
                partial(self._radiation, radiation),
                partial(self._diffraction, diffraction),
                is_of_running_waterline=number > 0,
            )

    def _radiation(self, pressure: Callable, met: np.ndarray, motion: np.ndarray) -> np.ndarray:
        moved = self.in_radiation(met) * (motion @ self._to_origin.T)
        return self._on_both_sides(pressure(met * self._ship.time_scale, moved))

    def _diffraction(self, pressure: Callable, frequency: np.ndarray, heading: float) -> np.ndarray:
        direction = round(math.cos(heading), 14), round(math.sin(heading), 14)
        number = hw.wave_number(frequency, self._ship.water_depth)
        crest = np.exp(-1j * number * direction[0] * self._ship.midships)
        share = self.in_waves(frequency, heading)[:, :2] * crest[:, None]
        return self._on_both_sides(share[..., None] * pressure(frequency * self._ship.time_scale, direction))

    def _on_both_sides(self, found: np.ndarray) -> np.ndarray:
        even, odd = self._ship.density * hw.GRAVITY * found.swapaxes(0, 1)
        return np.hstack([even + odd, even - odd])
