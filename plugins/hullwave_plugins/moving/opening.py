"""A breach, a door or a duct."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.moving import spaces
from hullwave_plugins.moving.bernoulli import steadied, through_slot
from hullwave_plugins.moving.carried import Vector, usual_step
from hullwave_plugins.moving.room import EDGE

SEA = "sea"
_ON_WALL = 0.03  # of the beam


@hw.force("opening", compile=True)
class Opening:
    """Flow by Bernoulli's equation, Q = `discharge` × `area` × √(2gΔh), between two rooms, or a room and the "sea".

    `between` names the tables of the rooms. Δh is the difference of their heads `at` a point of their wall. With a
    `height`, the opening is a tall breach about that point, and the flow is integrated over it, so it may be a weir.
    It is shut until the time `opens_at`. With a `collapse_head`, it then stays shut until Δh first exceeds that.

    The outputs are the `flow` from the first side to the second, the volume that has `passed`, and `is_open`.
    The run ends as a capsize if the ship sinks.

    Range: the air is vented. The sea's pressure is that of the incident wave. The flow has no inertia, and brings no
    momentum. A flow that would level the two sides within a time step is slowed to that time.
    """

    order = 1  # after the rooms
    long_waves_only = True
    linear_without_sample = True
    is_active_device = False
    stop_means = "sunk"

    def __init__(
        self,
        setup: hw.Setup,
        between: tuple[str, str],
        at: Annotated[tuple[float, float, float], "m from midships, the centreplane and the baseline"],
        area: Annotated[float, "m2", Field(gt=0)],
        height: Annotated[float, "m", Field(ge=0)] = 0.0,
        discharge: Annotated[float, Field(gt=0, le=1)] = 0.6,
        opens_at: Annotated[float, "s", Field(ge=0)] = 0.0,
        collapse_head: Annotated[float, "m", Field(gt=0)] | None = None,
    ) -> None:
        ship = setup.ship
        if between[0] == between[1]:
            raise hw.InputError(f"between names '{between[0]}' twice.")
        rooms = [
            _room(setup, name, np.array(at), _ON_WALL * ship.beam + math.sqrt(area) / 2 * (not height))
            for name in between
        ]
        densities = [room.density if room else ship.density for room in rooms]
        if not math.isclose(*densities):
            raise hw.InputError(
                f"it joins liquids of {densities[0]:g} and {densities[1]:g} kg/m³, which cannot be mixed."
            )
        self.sides = dict(zip(between, rooms, strict=True))
        self.ends = spaces.to_body(ship, at + np.outer([-0.5, 0.5], [0, 0, height]))
        self.load_span = float(self.ends[0, 0])
        self.area, self.opens_at, self.collapse_head = discharge * area, opens_at, collapse_head or 0.0
        self.step, self.is_tall = usual_step(setup), bool(height)
        self.is_open = float(not (opens_at or collapse_head))
        self.passed = self.d_passed = self.flow = self.conductance = self.difference = 0.0
        self.states = {"passed": "m3"}
        self.outputs = {"flow": "m3/s", "is_open": "1", "conductance": "m2/s"}

        # Each side's number of openings, which is zero for the sea, its capacity, and its mean area.
        self.shares, self.capacities, self.areas = np.zeros((3, 2))
        self.first_head, self.second_head = np.zeros((2, 4))
        self.first_volume = self.second_volume = self.first_surface_area = self.second_surface_area = 0.0
        self.inputs: dict[str, str] = {}
        self.adds_to: dict[str, tuple[str, ...]] = {"passed": (), "flow": (), "conductance": ()}
        takes = ("lost", "outflow", "conductance"), ("gained", "inflow", "conductance")
        for side, name, room, inputs in zip(("first", "second"), between, rooms, takes, strict=True):
            if room:
                room.connect()
                self.inputs |= {
                    f"{side}_{each}": f"{name}_{each}" for each in ("head", "volume", "surface_area")
                }
                for output, wanted in zip(self.adds_to, inputs, strict=True):
                    self.adds_to[output] += (f"{name}_{wanted}",)

        self.lowest = ship.water_level - float(ship.panels.vertices[:, 2].max()) - 0.3 * ship.draught
        self.lowest -= 0.5 * setup.waves.significant_height
        self.steepest = math.radians(18) + math.pi * setup.waves.significant_height / ship.lpp

    def after_setup(self, setup: hw.Setup) -> None:
        heads = []
        for side, room in enumerate(self.sides.values()):
            if room:
                self.shares[side], self.capacities[side] = room.openings, room.capacity
                self.areas[side] = room.capacity / room.height
            heads.append(max((room.start_level() if room else setup.ship.water_level) - self.ends[0, 2], 0.0))
        self.changes_the_ship = not self.is_open or abs(heads[0] - heads[1]) > 0.01 * setup.ship.draught

    def floods(self, up: Vector, sea_level: float, flooded: frozenset[str]) -> set[str]:
        depth, sides = sea_level - (self.ends @ up).min(), set(self.sides)
        return sides - {SEA} if depth > self.collapse_head and sides & {SEA, *flooded} else set()

    def sample(self, state: hw.State) -> bool:
        if state.t >= self.opens_at - 1e-9 and self.difference >= self.collapse_head:
            self.is_open = 1.0
        return self.passed != 0 and (state.z < self.lowest or abs(state.pitch) > self.steepest)

    def load(self, state: hw.State) -> hw.Wrench:
        ends, first, second = self.ends, (0.0, 0.0), (0.0, 0.0)
        if not (self.shares[0] and self.shares[1]):
            wave = hw.wave_at(state, ends[0, 0], ends[0, 1], ends[0, 2])
            low = high = wave.depth + wave.head - wave.elevation
            if self.is_tall:
                wave = hw.wave_at(state, ends[1, 0], ends[1, 1], ends[1, 2])
                high = wave.depth + wave.head - wave.elevation
            first = second = low, high
        resistance = 0.0
        if self.shares[0]:
            first = _heads(self.first_head, ends)
            resistance += _resistance(self, 0, first, self.first_surface_area, self.first_volume)
        if self.shares[1]:
            second = _heads(self.second_head, ends)
            resistance += _resistance(self, 1, second, self.second_surface_area, self.second_volume)
        speed, self.difference = through_slot(first, second)
        flow = steadied(self.is_open * self.area * speed, self.difference, resistance)
        self.conductance = (
            abs(flow) / self.difference
            if self.difference
            else self.is_open / resistance
            if resistance
            else 0.0
        )
        # No room gives more than it has.
        if self.shares[0]:
            flow = min(flow, max(self.first_volume, 0.0) / (self.step * self.shares[0]))
        if self.shares[1]:
            flow = max(flow, -max(self.second_volume, 0.0) / (self.step * self.shares[1]))
        self.flow = self.d_passed = flow
        return hw.Wrench()


@hw.kernel
def _heads(head: np.ndarray, ends: np.ndarray) -> tuple[float, float]:
    return (
        head[3] - head[0] * ends[0, 0] - head[1] * ends[0, 1] - head[2] * ends[0, 2],
        head[3] - head[0] * ends[1, 0] - head[1] * ends[1, 1] - head[2] * ends[1, 2],
    )


@hw.kernel
def _resistance(opening: Any, side: int, heads: tuple[float, float], area: float, volume: float) -> float:
    """The rise of this side's head in a step, were all its openings to pass a unit flow."""
    # A full room has no surface that could overshoot.
    fullness = min(max(1 - (1 - volume / opening.capacities[side]) / EDGE, 0.0), 1.0)
    area += opening.areas[side] * max(2 * fullness, 1e-3)
    return opening.step * opening.shares[side] / area if max(heads) > 0 else 0.0


def _room(setup: hw.Setup, name: str, at: np.ndarray, reach: float) -> Any:
    """The model of this table, or None for the sea."""
    rooms = {table: model for table, model in setup.models.items() if hasattr(model, "connect")}
    if name == SEA:
        if SEA in rooms:
            raise hw.InputError(f"a room cannot be called '{SEA}'. Rename its table.")
        return None
    if name not in rooms:
        raise hw.InputError(f"there is no room '{name}'. Choose from: {', '.join([SEA, *rooms])}.")
    if not spaces.is_at_wall(rooms[name].space, at, reach):
        limits = ", ".join(
            f"{axis} from {low:.4g} to {high:.4g}"
            for axis, (low, high) in zip("xyz", spaces.limits_of(rooms[name].space), strict=True)
        )
        raise hw.InputError(f"it is not on a wall of [forces.{name}], which lies within {limits} m.")
    return rooms[name]
