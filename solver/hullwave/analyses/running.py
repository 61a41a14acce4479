"""The running attitude and GM against speed, for `hydrostatics`."""

import numpy as np

from hullwave.assembly.building import Builder
from hullwave.assembly.waters import in_the_current
from hullwave.case.schema import Case
from hullwave.contract.ship import Ship
from hullwave.contract.waves import Waves
from hullwave.discovery.choices import Choices
from hullwave.results.labels import labelled

_STATIONS = 201


def running_variables(case: Case, choices: Choices, ship: Ship) -> dict[str, tuple]:
    """Those of a ship that is free to sink and trim, with the set speed among the speeds. None without steady flow."""
    if not choices.steady:
        return {}
    speed, free = in_the_current(case, ship)[1], case.updated({"run.free": None, "prescribed": None})
    flow = Builder(free, free, choices, speed, Waves()).steady_flow_at_any_speed(ship)
    assert flow is not None
    (heave, pitch), along = flow.attitudes.T, ship.panels.vertices[:, 0]
    x = np.linspace(along.min(), along.max(), _STATIONS)
    by_speed = {
        "speed": (flow.speeds, "m/s", "speed"),
        "running_froude": (flow.speeds * ship.time_scale / ship.lpp, "1", "Froude number"),
        "running_sinkage": (ship.midships * pitch - heave, "m", "sinkage amidships"),
        "running_trim": (-ship.lpp * np.tan(pitch), "m", "change of trim by the stern"),
        "running_heave": (heave, "m", "steady heave of G"),
        "running_pitch": (np.degrees(pitch), "degree", "steady pitch, bow down"),
        "running_gm": (np.array([flow.gm(each) for each in flow.speeds.tolist()]), "m", "GM under way"),
    }
    return {
        name: labelled("speed", values + 0.0, *labels) for name, (values, *labels) in by_speed.items()
    } | {
        "wave_x": labelled("wave_x", x - ship.midships, "m", "distance forward of midships"),
        "steady_wave": labelled(("speed", "wave_x"), flow.heights(x), "m", "height of the ship's own wave"),
        "set_speed": labelled((), speed, "m/s", "set speed"),
    }
