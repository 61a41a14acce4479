"""The fluid memory of strip theory over a bottom."""

import numpy as np

import hullwave as hw
from reference.ships import first_harmonic, motions, regular
from reference.under_way import Push, under_way


def in_depth(case, draughts, depth_froude):
    ship = hw.ship_of(case)
    depth = draughts * ship.draught
    return under_way(case, depth_froude * np.sqrt(depth / ship.lpp), ratio=0.1).updated(
        {"water.depth": depth}
    )


def departure_from_rao(case, length, heading, method):
    """The larger difference in heave over ζ or in pitch over kζ, with phase, of a simulation in a small wave."""
    ship = hw.ship_of(case)
    amplitude, number = 1e-5 * ship.lpp, 2 * np.pi / (length * ship.lpp)
    along = case.run.froude * ship.lpp / ship.time_scale * np.cos(np.radians(heading))
    met, duration = hw.wave_frequency(number, ship.water_depth) - number * along, 200 * ship.time_scale
    sea = regular(amplitude, length * ship.lpp, heading)
    result = hw.simulate(case.updated({"sea": sea, "run.duration": duration, "run.method": method}))
    found = [first_harmonic(result, name, met, duration / 2) for name in ("heave", "pitch")]
    found = np.array(found) / amplitude * [1, np.radians(1) / number]
    return np.abs(found - motions(case, [length], heading)[0, [2, 4]]).max()


def left_of_a_push(case):
    """In calm water, 400 √(Lpp/g) after a push in every motion: heave, roll and pitch over their largest values."""
    push = {"model": Push, "shares": [1e-4, 1e-4, 1e-3, 1e-4, 1e-3, 1e-4], "until": 2}
    result = hw.simulate(
        case.updated({"forces.push": push, "run.duration": 400 * hw.ship_of(case).time_scale})
    )
    assert "unstable" not in result.attrs["warnings"]
    departures = np.abs([result[name].values - result[name].values[0] for name in ("heave", "roll", "pitch")])
    return (departures[:, -departures.shape[1] // 10 :].max(axis=1) / departures.max(axis=1)).max()
