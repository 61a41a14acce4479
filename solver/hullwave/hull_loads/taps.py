"""The method of `hull_pressure`."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.binding.member import Member
from hullwave.compiled.kernel import inner
from hullwave.compiled.packing import unpacking
from hullwave.constants import GRAVITY
from hullwave.contract.dispersion import encounter_frequency
from hullwave.contract.state import State
from hullwave.contract.wave_probe import wave_at
from hullwave.dynamics.further_signals import FurtherSignals
from hullwave.dynamics.local_sea import LocalSea
from hullwave.dynamics.measured import Measured
from hullwave.dynamics.probes import InLoop
from hullwave.hull_loads.disturbance import PARTS, Disturbance
from hullwave.hull_loads.linear_sum import Sum, SumBuilder, evaluate, example_sum
from hullwave.hull_loads.surface import Points, linear_head, rise, running
from hullwave.linear.system import times, turning_of

OUTPUTS = "pressure", "hydrostatic", "froude_krylov", *PARTS, "steady"


class Tables(NamedTuple):
    """The sum's channels are the diffraction at each point, and then the radiation."""

    summed: Sum
    points: np.ndarray  # (n, 3)
    specific_weight: float
    speeds: np.ndarray  # two or more, at which the ship's own wave is known
    steady: np.ndarray  # (speeds, n) its pressure
    outputs: np.ndarray  # (6,) the place of each of `OUTPUTS` in the memory, or −1


class TapProbe:
    """For the observer's points."""

    def __init__(self, problem: Problem, member: Member) -> None:
        self._problem, self._member, self._places = problem, member, member.model.points
        self._points = Points(problem.ship, member.model.on_hull, member.model.normals)
        self._disturbance = Disturbance(
            problem, problem.system.hydrodynamics, self._points.receiver, len(self._places)
        )
        self._parts, self._weight = (
            [part for part in PARTS if part in member.outputs],
            problem.ship.density * GRAVITY,
        )

    def in_still_water(self) -> dict[str, np.ndarray]:
        """The pressure on the upright ship."""
        return {"pressure": self._weight * np.maximum(self._problem.ship.water_level - self._places[:, 2], 0)}

    def in_waves(
        self, measured: Measured, frequency: np.ndarray, heading: float, motion: np.ndarray, *, regular: bool
    ) -> dict[str, np.ndarray]:
        """Each output (n, points) in unit waves, in which the ship has this motion. It is zero above the water."""
        ship, system, speed = self._problem.ship, self._problem.system, self._problem.speed
        met, spreading = (
            encounter_frequency(frequency, speed, heading, ship.water_depth, ship.slip),
            self._points.spreading.T,
        )
        places, wave = running(system, speed, self._places)
        found = {
            "hydrostatic": -self._weight * motion @ rise(places),
            "froude_krylov": self._weight * linear_head(ship, places, frequency, heading),
        }
        found |= {"steady": 0 * found["hydrostatic"]} if system.steady else {}
        if "diffraction" in self._parts:
            whole = system.diffraction(frequency, speed, heading)
            found["diffraction"] = (
                self._disturbance.diffraction(frequency, speed, heading) + whole @ spreading
            )
        if "radiation" in self._parts:
            impedance = system.radiation(met, speed)
            if any(ship.slip) and system.memory:  # as in `LinearSystem.respond`
                added, lift = system.memory(met)
                impedance = impedance + (1j * met[:, None, None] * added + speed * lift) @ turning_of(
                    0.0, ship.slip
                )
            whole = -times(impedance, motion)
            found["radiation"] = self._disturbance.radiation(met, speed, motion) + whole @ spreading
        is_wet = places[:, 2] - wave <= ship.water_level + 1e-6 * ship.lpp
        return {name: is_wet * each for name, each in ({"pressure": sum(found.values())} | found).items()}

    def in_loop(self, sea: LocalSea) -> InLoop:
        """See `attach_probes`."""
        forces = self._problem.simulated
        number = forces.number(self._member.chosen.name)
        outputs = [
            forces.layout.places(number, name)[0] if name in self._member.outputs else -1 for name in OUTPUTS
        ]
        summed, signals = disturbance_in_time(
            self._problem, sea, self._disturbance, self._points.spreading, self._parts
        )
        speeds, heads = np.zeros(1), np.zeros((1, len(self._places)))
        if steady := self._problem.system.steady:
            speeds, heads = steady.speeds, steady.heights(self._places[:, 0])
        own_wave = np.append(speeds, speeds[-1] + 1), self._weight * np.vstack([heads, heads[-1]])
        points = np.ascontiguousarray(self._places)
        return InLoop(sample, Tables(summed, points, self._weight, *own_wave, np.array(outputs)), signals)


def disturbance_in_time(
    problem: Problem, sea: LocalSea, disturbance: Disturbance, spreading: np.ndarray, parts: list[str]
) -> tuple[Sum, FurtherSignals]:
    """For the channels of diffraction and then those of radiation. A part that is not listed stays at zero."""
    count = disturbance.channels
    builder = SumBuilder(problem, np.zeros((0, 2 * count)))
    for part in parts:
        builder.add_load(part, np.kron(np.eye(2)[PARTS.index(part)], spreading.T))
    if "radiation" in parts:
        builder.add_memory(disturbance, slice(count, None))

    def in_waves(frequency: np.ndarray, speed: float, heading: float, motion: np.ndarray) -> np.ndarray:
        found = np.zeros((len(frequency), 2 * count), np.complex64)
        if "diffraction" in parts:
            found[:, :count] = disturbance.diffraction(frequency, speed, heading)
        if "radiation" in parts:
            found[:, count:] = disturbance.beyond_memory(frequency, speed, heading, motion)
        return found

    return builder.made(), sea.further(in_waves, 2 * count)


@cache
def _example() -> tuple:
    anchored, summed = example_sum()
    return anchored, Tables(
        summed, np.zeros((1, 3)), 0.0, np.zeros(1), np.zeros((1, 1)), np.zeros(1, np.int64)
    )


_unpack = unpacking(_example)


def sample(block: int, state: State, memory: np.ndarray) -> None:
    """See `native_pointer`."""
    _sample(block, state, memory)


@inner
def _sample(block: int, state: State, memory: np.ndarray) -> None:
    anchored, (summed, points, weight, speeds, steady, outputs) = _unpack(state.hull[block:])
    evaluate(state, memory, anchored, summed, 0)
    speed, row = min(max(state.mean_speed, speeds[0]), speeds[-1]), 0
    while speed > speeds[row + 1]:
        row += 1
    share = (speed - speeds[row]) / (speeds[row + 1] - speeds[row])
    for point in range(len(points)):
        own = steady[row, point] + share * (steady[row + 1, point] - steady[row, point])
        wave = wave_at(state, points[point, 0], points[point, 1], points[point, 2])
        still, incident = weight * (wave.depth - wave.elevation), weight * wave.head
        diffracted, radiated = (
            np.float64(summed.channels[point]),
            np.float64(summed.channels[len(points) + point]),
        )
        parts = still + incident + diffracted + radiated + own, still, incident, diffracted, radiated, own
        for output in range(len(parts)):
            if outputs[output] >= 0:
                memory[outputs[output] + point] = parts[output] if parts[0] > 0 else 0.0
