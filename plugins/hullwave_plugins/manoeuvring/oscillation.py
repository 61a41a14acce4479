"""The sway and yaw that are not manoeuvring: those that go with roll, and those that stage 1 gives in waves."""

import math

import numpy as np

import hullwave as hw

_SPEEDS, _HEADINGS, _FREQUENCIES = 3, 13, 32
_CURVES = 6 * _FREQUENCIES  # the floats at one speed and heading


def roll_coupling(setup: hw.Setup) -> np.ndarray:
    """The rates of sway and yaw, and the yaw, that natural roll takes with it: (3, 2), for each unit of p and of dp/dt.

    Angles are read from the acceleration, which a steady heel does not have. A ship with no natural roll gets zeros.
    """
    free = [motion for motion in (1, 5) if hw.MOTIONS[motion] in setup.case.run.free]
    if not setup.roll_shape[[1, 5]].any() or "roll" not in setup.case.run.free:
        return np.zeros((3, 2))
    # `roll_shape` has only the part that is in phase. At speed a transom's lift makes the rest as large.
    frequency = setup.roll.frequency
    added, lift = (part[0] for part in setup.radiation(np.array([frequency])))
    velocity = 1j * frequency * np.eye(6)
    velocity[1, 5] = -setup.speed
    loads = (1j * frequency * added + setup.speed * lift) @ velocity - frequency**2 * setup.ship.mass_matrix
    leading = np.zeros(6)
    leading[free] = -np.linalg.solve(loads[np.ix_(free, free)], loads[free, 3]).imag
    frequency = max(frequency, 0.7 / setup.ship.time_scale)  # very slow roll is manoeuvring
    rates = np.column_stack([setup.roll_shape, leading / frequency])[[1, 5]]
    return np.vstack([rates, [rates[1, 1], -rates[1, 0] / frequency**2]])


@hw.kernel
def with_roll(coupling: np.ndarray, state: hw.State) -> tuple[float, float, float]:
    """The v, r and yaw of `roll_coupling` at this instant."""
    sway = coupling[0, 0] * state.p + coupling[0, 1] * state.dp
    r = coupling[1, 0] * state.p + coupling[1, 1] * state.dp
    yaw = coupling[2, 0] * state.p + coupling[2, 1] * state.dp
    return sway - state.u * yaw, r, yaw


def wave_table(setup: hw.Setup, roll: np.ndarray, *, solved: bool = True) -> tuple[np.ndarray, np.ndarray]:
    """Stage 1's v, r and yaw beyond those of its roll, times ωe / sin χ, which leaves them smooth.

    The table is (speeds, cos χ, wave frequencies, 3), complex, and flattened to floats. Its limits are the top
    speed, the lowest and highest frequency, the encounter frequency below which stage 1 has no sway or yaw under
    way, the set cos χ with its place on the grid, and the depth or zero. Until it is `solved`,
    the table is that of calm water.
    """
    ship, run, waves = setup.ship, setup.case.run, setup.waves
    table = np.zeros((_SPEEDS, _HEADINGS, _FREQUENCIES, 3), complex)
    slowest = 1.2 * (2 * math.pi / run.spring_period if run.spring_period else 0.25 / ship.time_scale)
    # The grid is bent to pass through the set heading, where a controller may bring in the resonance of roll.
    own = min(max(math.cos(waves.heading), -0.95), 0.95)
    node = min(max(round((own + 1) / 2 * (_HEADINGS - 1)), 1), _HEADINGS - 2) / (_HEADINGS - 1)
    depth = ship.water_depth if ship.water_depth < math.inf else 0.0
    if not (solved and waves.variance) or not {"sway", "yaw"} & set(run.free):
        return table.view(float).ravel(), np.array([setup.speed, 0.0, 0.0, slowest, own, node, depth])
    if np.ptp(waves.frequency):
        # Waves under a fifth of the ship's length do not move it.
        lowest = 0.6 * waves.frequency.min()
        highest = max(min(1.4 * waves.frequency.max(), math.sqrt(10 * math.pi) / ship.time_scale), 2 * lowest)
        frequency = np.linspace(lowest, highest, _FREQUENCIES)
    else:
        frequency = waves.frequency[:1]
        lowest, highest = 0.99 * frequency[0], 1.01 * frequency[0]

    for row, speed in enumerate(np.linspace(0, setup.speed, _SPEEDS if setup.speed else 1)):
        for column, cos in enumerate(
            np.interp(np.linspace(0, 1, _HEADINGS), [0, node, 1], [-0.9998, own, 0.9998])
        ):
            motion = setup.transfer_functions(frequency, speed, math.acos(cos))
            met = frequency - hw.wave_number(frequency, ship.water_depth) * speed * cos
            sway, p, r = 1j * met * motion[:, [1, 3, 5]].T
            sway, r, yaw = np.array([sway, r, motion[:, 5]]) - roll @ [p, 1j * met * p]
            parts = [sway - speed * yaw, r, yaw]
            table[row, column] = np.transpose(met * parts) / math.sqrt(1 - cos**2)
    return table.view(float).ravel(), np.array([setup.speed, lowest, highest, slowest, own, node, depth])


@hw.kernel
def sum_waves(state: hw.State, table: np.ndarray, limits: np.ndarray, out: np.ndarray) -> None:
    """Fill `out` (3, 3) with the motions of `wave_table` in the waves at G, and then their first two rates."""
    top, highest = limits[0], limits[2]
    for order in range(3):
        out[order, 0] = out[order, 1] = out[order, 2] = 0.0
    if not highest:
        return
    mets, shares, headings, frequencies = _as_met(state, limits)
    curves, heading = np.empty(_CURVES), math.nan
    for wave in range(len(mets)):
        met, share = mets[wave], shares[wave]
        if not share:
            continue
        if headings[wave] != heading:  # the waves of one direction come together
            heading = headings[wave]
            _blend(table, state.mean_speed / top if top else 0.0, heading, curves)
        layer, higher = _cell(frequencies[wave], _FREQUENCIES)
        real, imaginary = share * state.waves[0, wave], share * state.waves[1, wave]
        for motion in range(3):
            first = 6 * layer + 2 * motion
            in_phase, ahead = _between(curves, first, higher), _between(curves, first + 1, higher)
            value = in_phase * real - ahead * imaginary
            out[0, motion] += value
            out[1, motion] -= met * (in_phase * imaginary + ahead * real)
            out[2, motion] -= met * met * value


@hw.kernel
def _as_met(state: hw.State, limits: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each wave's encounter frequency, its factor on the table, and its share of the table's headings and frequencies.

    Apart from the look-up, and with no branch, this becomes vector code.
    """
    lowest, highest, slowest, own, node, depth = (
        limits[1],
        limits[2],
        limits[3],
        limits[4],
        limits[5],
        limits[6],
    )
    waves, speed, found = state.waves, state.mean_speed, np.empty((4, state.waves.shape[1]))
    ahead_x, ahead_y, below, above = (
        math.cos(state.mean_yaw),
        math.sin(state.mean_yaw),
        node / (1 + own),
        (1 - node) / (1 - own),
    )
    for wave in range(waves.shape[1]):
        found[3, wave] = hw.wave_frequency(waves[2, wave], depth or math.inf)
    for wave in range(waves.shape[1]):
        number, frequency = waves[2, wave], found[3, wave]
        cos = waves[3, wave] * ahead_x + waves[4, wave] * ahead_y
        sin = waves[4, wave] * ahead_x - waves[3, wave] * ahead_y
        met = frequency - number * speed * cos
        rise = min(max(abs(met) / slowest - 1, 0.0), 1.0)
        under_way = min(abs(speed) * number / (0.05 * frequency), 1.0)
        free = 1 - under_way**2 * (1 - rise**2 * (3 - 2 * rise))
        found[0, wave] = met
        found[1, wave] = free * sin / met if (frequency > 0) & (frequency < highest) & (free > 0) else 0.0
        found[2, wave] = node + (below if cos < own else above) * (cos - own)
        found[3, wave] = (frequency - lowest) / (highest - lowest)
    return found[0], found[1], found[2], found[3]


@hw.kernel
def _blend(table: np.ndarray, speed: float, heading: float, out: np.ndarray) -> None:
    """The table's curves over frequency, at these shares of its speeds and of its headings."""
    (row, faster), (column, further) = _cell(speed, _SPEEDS), _cell(heading, _HEADINGS)
    slow, fast = (
        table[(row * _HEADINGS + column) * _CURVES :],
        table[((row + 1) * _HEADINGS + column) * _CURVES :],
    )
    for index in range(_CURVES):
        low = slow[index] + further * (slow[_CURVES + index] - slow[index])
        high = fast[index] + further * (fast[_CURVES + index] - fast[index])
        out[index] = low + faster * (high - low)


@hw.kernel
def _between(curves: np.ndarray, first: int, higher: float) -> float:
    # An unsigned index spares the test for a negative one.
    below = curves[np.uint64(first)]
    return below + higher * (curves[np.uint64(first + 6)] - below)


@hw.kernel
def _cell(share: float, points: int) -> tuple[int, float]:
    """The point below this share of an even grid, and how far it is to the next."""
    place = min(1.0, max(0.0, share)) * (points - 1)
    below = min(int(place), points - 2)
    return below, place - below
