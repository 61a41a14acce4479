"""Girder loads and hull pressures, of whichever command."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from hullwave.errors import InputError, suggestion
from hullwave.plots import girder, pressure
from hullwave.results.hull_loads import observers_of

if TYPE_CHECKING:
    import xarray as xr


def draw(found: "xr.Dataset", observer: str) -> Figure:
    """For the observer of this table."""
    known = observers_of(found)
    if observer not in known:
        raise InputError(
            f"This dataset has no girder loads or hull pressure called '{observer}'. {suggestion(observer, known)}"
        )
    return (girder.girder_figure if known[observer] == "girder_loads" else pressure.pressure_figure)(
        found, observer
    )
