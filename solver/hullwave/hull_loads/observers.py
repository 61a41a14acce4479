"""The observers `girder_loads` and `hull_pressure`. Their methods are imported only when one is chosen."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from hullwave.contract.models import observer
from hullwave.contract.setup import Setup
from hullwave.contract.state import State
from hullwave.discovery.choices import TERMS
from hullwave.errors import InputError, suggestion, warn

if TYPE_CHECKING:
    from hullwave.assembly.problem import Problem
    from hullwave.binding.member import Member
    from hullwave.hull_loads.girder_probe import GirderProbe
    from hullwave.hull_loads.taps import TapProbe

Stations = Annotated[list[float], "m forward of midships", Field(min_length=1, max_length=1001)]
Place = float | tuple[float, float]
STATION_LABELS = {"units": "m", "long_name": "distance forward of midships"}


def listing(kinds: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The attribute by which a dataset names the tables of such observers, each with its `kind`."""
    return {"hull_loads": json.dumps(tables)} if (tables := dict(kinds)) else {}


class _Native:
    """A run puts machine code in the place of `sample`. See `dynamics/probes.py`."""

    long_waves_only = True
    outputs: dict[str, str]
    _axis: tuple[str, np.ndarray, dict[str, str]]

    def _record(self, outputs: dict[str, str]) -> None:
        self.outputs = outputs
        vars(self).update({name: np.zeros(len(self._axis[1])) for name in outputs})

    def sample(self, state: State) -> None:
        """Outside a run there is nothing to record."""

    def labelled_axis(self, table: str, variables: dict[str, Any], *, reserved: tuple[str, ...] = ()) -> str:
        """Add the outputs' coordinate to a dataset's variables, and return its name.

        That is the plain one, unless it is `reserved`, or another observer has it with other values.
        """
        name, values, labels = self._axis
        if name in reserved or (name in variables and not np.array_equal(variables[name][1], values)):
            name = f"{table}_{name}"
        variables[name] = name, values, labels
        return name


@observer("girder_loads")
class GirderLoads(_Native):
    """The shear forces, bending moments, torsion and axial force at the stations `x`, with those of still water.

    Each is the load that the part of the ship forward of the station exerts on the part aft of it, in body axes.
    Moments are about the centreplane at the height of G. Hogging and tension are positive. The default is 21 stations
    over Lpp. `rao`, `seakeeping` and `hydrostatics` give the loads at the same stations.

    `places` says where a force acts, as an x or a range: `places = {tow = 60, sail = [-10, 10]}`. It may also name
    `mooring` and `restraint`. [Girder loads](girder-loads.md) gives the method, and the rule for other loads.

    Range: a rigid hull, without springing or whipping.
    """

    kind = "girder_loads"
    reads_span_loads = True

    def __init__(
        self, setup: Setup, x: Stations | None = None, places: dict[str, Place] | None = None
    ) -> None:
        from hullwave.statics.girder import LOADS, stations_of, warn_of_weights

        self.stations, self.places = stations_of(setup.ship, x), places or {}
        known = {*setup.case.forces, "mooring", "restraint"} - ({*TERMS} - {"mooring"})
        for name, place in self.places.items():
            if name not in known:
                raise InputError(
                    f"places has '{name}', which is no force to be placed. {suggestion(name, known)}"
                )
            if np.diff(ends := np.broadcast_to(place, 2)) < 0 or np.abs(ends).max() > setup.ship.lpp:
                raise InputError(
                    f"places.{name} must be an x on the ship, or [aft, fore], in metres from midships."
                )
        warn_of_weights(setup.ship)
        self._axis = "station", self.stations, STATION_LABELS
        self._record(LOADS)

    def native_probe(self, problem: "Problem", member: "Member") -> "GirderProbe":
        """Its method, for this case."""
        from hullwave.hull_loads.girder_probe import GirderProbe

        return GirderProbe(problem, member)


@observer("hull_pressure")
class HullPressure(_Native):
    """The water's `pressure` at points on the hull, and its parts.

    They are `hydrostatic`, `froude_krylov`, `diffraction` and `radiation`, and with `run.steady_flow` also `steady`.
    Where their sum would be negative, the point is out of the water, and all are zero.
    Each point is given forward of midships, to port, and above the baseline.
    `rao` and `seakeeping` give the linear pressure at the same points.
    [Hull pressure](hull-pressure.md) gives the method.

    Range: there is no pressure of slamming, and none from a plugin's load.
    """

    kind = "hull_pressure"

    def __init__(
        self,
        setup: Setup,
        points: Annotated[list[tuple[float, float, float]], "m", Field(min_length=1, max_length=20_000)],
    ) -> None:
        from hullwave.hull_loads.disturbance import offered_parts
        from hullwave.hull_loads.surface import nearest_on

        ship, self._given = setup.ship, np.array(points, float)
        self.points = np.transpose(ship.from_g(*self._given.T))
        self.on_hull, self.normals = nearest_on(ship.panels.with_mirror_image(), self.points)
        away = np.linalg.norm(self.points - self.on_hull, axis=1)
        if away.max() > 0.02 * ship.beam:
            warn(
                f"The pressure point {self._given[away.argmax()].tolist()} lies {away.max():.3g} m from the hull, and "
                "takes its diffraction and radiation from the nearest place on it. Points are in metres from the keel "
                "amidships."
            )
        self._axis = (
            "point",
            np.arange(len(points)),
            {"units": "1", "long_name": "pressure point, counted from 0"},
        )
        self._record(
            dict.fromkeys(
                (
                    "pressure",
                    "hydrostatic",
                    "froude_krylov",
                    *offered_parts(setup),
                    *["steady"] * setup.case.run.steady_flow,
                ),
                "Pa",
            )
        )

    def labelled_axis(self, table: str, variables: dict[str, Any], *, reserved: tuple[str, ...] = ()) -> str:
        """With the points' positions."""
        name = super().labelled_axis(table, variables, reserved=reserved)
        labels = {"units": "m", "long_name": "position from midships, the centreplane and the baseline"}
        variables[f"{table}_position"] = (name, "axis"), self._given, labels
        return name

    def native_probe(self, problem: "Problem", member: "Member") -> "TapProbe":
        """Its method, for this case."""
        from hullwave.hull_loads.taps import TapProbe

        return TapProbe(problem, member)
