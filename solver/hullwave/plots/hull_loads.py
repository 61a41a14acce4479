"""What one observer saw: girder loads, hull pressures, or GM and GZ."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from hullwave.errors import InputError, suggestion
from hullwave.plots.girder import girder_figure
from hullwave.plots.pressure import pressure_figure
from hullwave.plots.stability import stability_figure
from hullwave.results.hull_loads import observers_of, stability_tables

if TYPE_CHECKING:
    import xarray as xr

_FIGURES = {"girder_loads": girder_figure, "hull_pressure": pressure_figure, "stability": stability_figure}


def draw(found: "xr.Dataset", observer: str) -> Figure:
    """For the observer of this table."""
    known = observers_of(found) | dict.fromkeys(stability_tables(found), "stability")
    if observer not in known:
        raise InputError(
            f"This dataset has no girder loads, hull pressure or stability called '{observer}'. "
            + suggestion(observer, known)
        )
    return _FIGURES[known[observer]](found, observer)
