"""GM as a wave slowly overtakes the ship, beside a static balance on the frozen wave."""

import numpy as np

import hullwave as hw
from hullwave.statics.stability import FrozenWave, balance


def gm_beside_statics(case, steepness=0.03, lag=0.1):
    """Both, at twelve places of the crest. The ship is slower than a wave of her own length by the share `lag`."""
    ship = hw.ship_of(case)
    amplitude, speed = steepness * ship.lpp / 2, np.sqrt(hw.GRAVITY * ship.lpp / (2 * np.pi))
    period = ship.lpp / (lag * speed)
    sea = {"model": "regular", "amplitude": amplitude, "length": ship.lpp, "heading": 0}
    run = {"speed": (1 - lag) * speed, "duration": 3 * period, "ramp": period, "free": ["heave", "pitch"]}
    result = hw.simulate(case.updated({"sea": sea, "run": run, "observers.stability": "stability"}))
    times, heel, mesh = period * (2 + np.arange(12) / 12), np.radians(0.5), ship.panels.with_mirror_image()
    waves = [FrozenWave(amplitude, ship.lpp, lag * speed * t) for t in times]
    static = [
        balance(mesh, ship.water_level, ship.volume, heel, wave).righting_lever / heel for wave in waves
    ]
    return np.interp(times, result["time"], result["stability_gm"]), np.array(static)
