"""Channels that are a weighted sum of numbers in the models' memory, plus linear responses to the sea."""

from typing import NamedTuple

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.compiled.kernel import inner
from hullwave.compiled.lanes import WIDTH, load, padded, splat, store
from hullwave.compiled.lanes_math import aligned
from hullwave.contract.state import SAMPLED, TRAVEL_X, TRAVEL_Y, VELOCITY, WAVE_NUMBER, State
from hullwave.dynamics.carriers import carry
from hullwave.dynamics.further_signals import Anchored
from hullwave.hull_loads.disturbance import Disturbance


class Sum(NamedTuple):
    """The terms begin with those that the caller works out, and end with those in proportion to the change of speed."""

    places: np.ndarray  # (numbers, 2): each one's place in the memory, and the term that it adds to
    at_rest: np.ndarray  # (terms,) taken off each, so that single precision serves small motions
    scaled: (
        np.ndarray
    )  # (n, 2): a term, and the one that it makes when it is multiplied by the change of speed
    speed: float
    weights: np.ndarray  # (blocks of channels, terms, WIDTH)
    terms: np.ndarray  # (terms,) room to work
    single: np.ndarray  # the same in single precision
    channels: np.ndarray  # the answer


class SumBuilder:
    """Gathers the terms. `own` (terms, channels) are the weights of those that the caller works out."""

    def __init__(self, problem: Problem, own: np.ndarray) -> None:
        self._problem, self._weights = problem, [own]
        self._at_rest: list[np.ndarray] = [np.zeros(len(own))]
        self._places, self._scaled = [np.zeros((0, 2), int)], np.zeros((0, 2), int)
        self._firsts: dict[bytes, int] = {}

    def add(self, places: np.ndarray, weights: np.ndarray, at_rest: np.ndarray | float = 0.0) -> np.ndarray:
        """Add the numbers at these places of the memory. Those with the same weights share their terms."""
        count = sum(map(len, self._weights))
        if (first := self._firsts.setdefault(weights.tobytes(), count)) == count:
            self._weights.append(weights)
        terms = first + np.arange(len(weights))
        self._places.append(np.c_[places, terms])
        self._at_rest.append(np.bincount(terms, np.broadcast_to(at_rest, len(terms))))
        return terms

    def add_load(self, table: str, weights: np.ndarray, at_rest: np.ndarray | float = 0.0) -> None:
        """Add a force's whole load, or the restraint's, with weights (6, channels)."""
        forces = self._problem.simulated
        is_own = table == "restraint" and all(member.chosen.name != table for member in forces.members)
        self.add(
            forces.layout.core_loads[-1] if is_own else forces.layout.loads[1, forces.number(table)],
            weights,
            at_rest,
        )

    def add_memory(self, disturbance: Disturbance, to_channels: np.ndarray | slice = slice(None)) -> None:
        """Add the radiation of the ship's own velocities, to these channels."""
        forces, count = self._problem.simulated, len(disturbance.memory[0])
        number = forces.number("radiation")
        states = forces.layout.flat((number, name) for name in forces.members[number].states)
        weights = np.zeros((len(disturbance.memory), count, self._weights[0].shape[1]))
        weights[..., to_channels] = disturbance.memory
        places = np.r_[VELOCITY : VELOCITY + 12, states][:count]
        terms = self.add(places, weights[0], self._problem.speed * (places == VELOCITY))
        if disturbance.follows_speed:
            self._scaled = np.c_[terms, sum(map(len, self._weights)) + np.arange(count)]
            self._weights.append(weights[1])

    def made(self) -> Sum:
        """The arrays."""
        weights = np.concatenate(self._weights)
        count, width = -(-len(weights) // 4) * 4, padded(weights.shape[1])
        blocks = aligned(width // WIDTH, count, WIDTH)
        whole = np.pad(weights, ((0, count - len(weights)), (0, width - weights.shape[1])))
        blocks[:] = whole.reshape(count, len(blocks), WIDTH).swapaxes(0, 1)
        at_rest = np.sum([np.pad(each, (0, count - len(each))) for each in self._at_rest], axis=0)
        places, scaled = (
            np.array(each, np.uint32, order="C") for each in (np.concatenate(self._places), self._scaled)
        )
        speed = float(self._problem.speed)
        return Sum(places, at_rest, scaled, speed, blocks, np.zeros(count), aligned(count), aligned(width))


def example_sum() -> tuple[Anchored, Sum]:
    """For the types of a block."""
    from hullwave.contract.waves import Waves
    from hullwave.dynamics.carriers import own_carriers

    pairs, row = np.zeros((1, 2), np.uint32), np.zeros(1)
    anchored = Anchored(own_carriers(Waves(row + 1, row))[0], row, aligned(2, 1))
    return anchored, Sum(pairs, row, pairs, 0.0, aligned(1, 1, 1), row, aligned(1), aligned(1))


@inner
def evaluate(state: State, memory: np.ndarray, anchored: Anchored, summed: Sum, own: int) -> None:
    """Fill `channels`, given the first so many terms."""
    terms, single, weights, channels = summed.terms, summed.single, summed.weights, summed.channels
    for term in range(np.uint64(own), np.uint64(len(terms))):
        terms[term] = -summed.at_rest[term]
    for index in range(len(summed.places)):
        terms[summed.places[index, 1]] += memory[summed.places[index, 0]]
    for index in range(len(summed.scaled)):
        terms[summed.scaled[index, 1]] = (state.u / summed.speed - 1) * terms[summed.scaled[index, 0]]
    for term in range(np.uint64(len(terms))):
        # A float32 would take a vanishing motion into slow subnormal numbers.
        single[term] = terms[term] if abs(terms[term]) > 1e-20 else 0.0

    carriers, at, phases = anchored
    carry(
        carriers,
        (state.t - at[0], state.context[SAMPLED] - at[1], state.context[SAMPLED + 1] - at[2]),
        state.ramp,
        phases,
    )
    responses = carriers.responses
    for block in range(len(weights)):
        a = b = c = d = splat(0.0)
        for quarter in range(len(single) // 4):
            first = np.uint64(4 * quarter)
            a += single[first] * load(weights, (block, first, 0))
            b += single[first + np.uint64(1)] * load(weights, (block, first + np.uint64(1), 0))
            c += single[first + np.uint64(2)] * load(weights, (block, first + np.uint64(2), 0))
            d += single[first + np.uint64(3)] * load(weights, (block, first + np.uint64(3), 0))
        for group in range(carriers.groups):
            for wave in range(carriers.size):
                column = np.uint64(group * (len(carriers.frequency) // carriers.groups) + wave)
                a += phases[0, column] * load(responses, (column, 0, block * WIDTH))
                b -= phases[1, column] * load(responses, (column, 1, block * WIDTH))
        store(channels, (block * WIDTH,), a + b + c + d)


def evaluated(state: State, memory: np.ndarray, anchored: Anchored, summed: Sum) -> np.ndarray:
    """The same channels in plain NumPy, for a sum with no terms of the caller's."""
    terms = (
        np.bincount(summed.places[:, 1], memory[summed.places[:, 0]], len(summed.at_rest)) - summed.at_rest
    )
    if len(summed.scaled):
        terms[summed.scaled[:, 1]] = (state.u / summed.speed - 1) * terms[summed.scaled[:, 0]]
    carriers, (t, *place) = (
        anchored.carriers,
        np.r_[state.t, state.context[SAMPLED : SAMPLED + 2]] - anchored.anchor,
    )
    phase = carriers.frequency * t - carriers.now[WAVE_NUMBER] * (
        np.array(place) @ carriers.now[[TRAVEL_X, TRAVEL_Y]]
    )
    turned = state.ramp * np.c_[np.cos(phase), -np.sin(phase)].astype(np.float32)
    in_waves = np.tensordot(turned, carriers.responses[: len(turned)], 2)
    return (terms.astype(np.float32) @ summed.weights).ravel() + in_waves
