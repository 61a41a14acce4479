"""The girder loads and hull pressures of a case's observers, in the commands that do not simulate."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hullwave.contract.ship import Ship
from hullwave.discovery.choices import Choices
from hullwave.dynamics.measured import Measured
from hullwave.errors import warn
from hullwave.hull_loads.observers import STATION_LABELS, listing
from hullwave.results.labels import labelled
from hullwave.statics.girder import ASSUMED, LOADS, Girder, per_length, stations_of


class Probed:
    """At one speed. The channels are each observer's outputs, end to end."""

    def __init__(self, measured: Measured) -> None:
        problem = measured.problem
        self._measured, self._probes = measured, []
        #: The variables that are the same at every speed and heading.
        self.constants: dict[str, Any] = {}
        self._outputs: list[tuple[str, str, str, str]] = []  # the channel, its dimension, units and meaning
        for member in (member for member in problem.members if member.is_native):
            with member.chosen.blamed():
                self._probes.append((member, probe := member.model.native_probe(problem, member)))
            axis = member.model.labelled_axis(member.chosen.name, self.constants, reserved=("point",))
            for name, units in member.outputs.items():
                self._outputs.append((member.channel(name), axis, units, name.replace("_", " ")))
            for name, values in probe.in_still_water().items():
                meaning = f"{name.replace('_', ' ')} in still water"
                self.constants[f"{member.channel(name)}_still_water"] = labelled(
                    axis, values, member.outputs[name], meaning
                )
        self._ends = np.cumsum([0, *(len(self.constants[axis][1]) for _, axis, *_ in self._outputs)])
        self.channels = int(self._ends[-1])
        self.attributes = listing((member.chosen.name, member.model.kind) for member, _ in self._probes)

    def in_waves(
        self, frequency: np.ndarray, heading: float, motion: np.ndarray, *, regular: bool
    ) -> np.ndarray:
        """Complex (n, channels), in unit waves in which the ship has this motion."""
        found = [np.zeros((len(frequency), 0))]
        for member, probe in self._probes:
            each = probe.in_waves(self._measured, frequency, heading, motion, regular=regular)
            found += [each[name] for name in member.outputs]
        return np.hstack(found)

    def variables(
        self, values: np.ndarray, ending: str, meaning: str, units: str, *along: str
    ) -> dict[str, tuple]:
        """Those of values (..., channels). In `units`, {} stands for an output's own."""
        return {
            f"{channel}_{ending}": labelled(
                (*along, axis), values[..., first:last], units.format(own), f"{words}: {meaning}"
            )
            for (channel, axis, own, words), first, last in zip(
                self._outputs, self._ends, self._ends[1:], strict=False
            )
        }


def in_still_water(ship: Ship, choices: Choices) -> tuple[dict[str, tuple], Mapping[str, str]]:
    """The variables and attributes of the girder loads at the observers' stations, or else at 101."""
    asked = {
        name: each for name, each in choices.observers.items() if each.declared("reads_span_loads", False)
    }
    variables: dict[str, tuple] = {}
    for table in asked or ["girder"]:
        if (chosen := asked.get(table)) is None:
            stations = stations_of(ship, None, 101)
        else:
            with chosen.blamed():
                stations = stations_of(ship, chosen.keys.get("x"))
        is_taken = "station" in variables and not np.array_equal(variables["station"][1], stations)
        axis = f"{table}_station" if is_taken else "station"
        variables[axis] = axis, stations, STATION_LABELS
        for (name, units), values in zip(
            LOADS.items(), Girder(ship, stations).in_still_water().T, strict=True
        ):
            variables[f"{table}_{name}"] = labelled(
                axis, values, units, f"{name.replace('_', ' ')} in still water"
            )
    if asked and ship.weights is None:
        warn(ASSUMED)
    x, weight, buoyancy = per_length(ship)
    variables |= {
        "length": labelled("length", x, "m", "distance forward of midships"),
        "weight_per_length": labelled("length", weight, "N/m", "weight of each metre"),
        "buoyancy_per_length": labelled("length", buoyancy, "N/m", "buoyancy of each metre, upright"),
    }
    source = {"weights": "assumed" if ship.weights is None else "table"}
    return variables, listing((table, "girder_loads") for table in asked or ["girder"]) | source
