"""What all figures share, and the way to the right one for a dataset."""

import re
from contextvars import ContextVar
from importlib import import_module
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from hullwave.errors import InputError, one_of
from hullwave.files import replacing
from hullwave.plots.marks import entitle, with_units

if TYPE_CHECKING:
    import xarray as xr

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, RED, GREEN, ORANGE, SKY, PURPLE, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#56B4E9",
    "#CC79A7",
    "#777777",
)
_MOST_POINTS, _DPI = 20_000, 110
_given: ContextVar[Any] = ContextVar("figure", default=None)


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook, whether or not pyplot has been set up there."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := BytesIO(), format="png", dpi=_DPI)
        return picture.getvalue()


def plot(
    dataset: "xr.Dataset",
    path: str | Path | None = None,
    *,
    ax: Any = None,
    figure: Any = None,
    **options: Any,
) -> Figure:
    """The figure for any of Hullwave's datasets, saved if a path is given.

    It is drawn into `figure`, an empty figure or subfigure, if that is given. On `ax` goes one `quantity` of a
    simulation, a comparison, a sea, transfer functions, seakeeping or coefficients, and other options style its
    line. For any other dataset the whole figure takes the place of `ax`. For a risk or a fit, `diagnostics=True`
    draws how the answer was reached, in its place. `observer` names a table of girder loads, hull pressure or
    stability, and draws what it recorded.
    """
    kind = str(dataset.attrs.get("kind"))
    if not (kind.isidentifier() and Path(__file__).with_name(f"{kind}.py").exists()):
        raise InputError("There is no figure for this dataset: it is not one of Hullwave's own.")
    kind = "hull_loads" if "observer" in options else kind
    one_of(ax=ax, figure=figure, required=False)
    module, is_own = import_module(f"hullwave.plots.{kind}"), ax is None and figure is None
    if ax is not None and kind in (single := import_module("hullwave.plots.single")).KINDS:
        single.draw_on(ax, dataset, **options)
        drawn = ax.figure.figure
    else:
        token = _given.set(_emptied(ax, figure))
        try:
            drawn = module.draw(dataset, **options).figure
        finally:
            _given.reset(token)
    if path is not None:
        # Journals refuse the Type 3 fonts that matplotlib embeds by default.
        with replacing(path) as temporary, rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            if is_own and hasattr(module, "save_pages") and temporary.suffix.lower() == ".pdf":
                module.save_pages(dataset, temporary, **options)
            else:
                drawn.savefig(temporary, dpi=_DPI)
    return drawn


def _emptied(ax: Any, figure: Any) -> Any:
    if ax is not None:
        if ax.get_subplotspec() is None:
            raise InputError(
                "This dataset's figure can take the place of a subplot only. Give a figure instead."
            )
        figure = ax.figure.add_subfigure(ax.get_subplotspec())
        ax.remove()
    elif figure is not None and figure.axes:
        raise InputError(
            "The figure already has axes. Give an empty one, a subfigure, or one of its axes as ax."
        )
    return figure


def new_figure(title: str, width: float, height: float, layout: Any = "constrained") -> Figure:
    """The user's figure, or one that needs no display. Its title is plain text, since users chose its names."""
    figure = _given.get()
    if figure is None:
        figure = NotebookFigure(figsize=(width, height), layout=layout)
    elif isinstance(figure, Figure) and figure.get_layout_engine() is None:
        figure.set_layout_engine(layout)
    figure.suptitle(title, parse_math=False)
    return figure


def label(axes: Any, x: str = "", y: str = "", title: str = "") -> None:
    """Name the axes, and add a faint grid."""
    axes.set_xlabel(x, parse_math=False)
    axes.set_ylabel(y, parse_math=False)
    entitle(axes, title)
    axes.grid(alpha=0.3)


def key_label(coordinate: "xr.DataArray") -> str:
    """The quantity and the unit of a coordinate whose long name is a key of the case."""
    from hullwave.studies.common.keys import quantity_of

    return with_units(quantity_of(coordinate.long_name), coordinate.units)


def study_notes(dataset: "xr.Dataset") -> list[str]:
    """What was done to a study's records. Files of earlier versions have no settling."""
    notes = filter(None, (dataset.attrs.get(f"{name}_note") for name in ("settle", "disturbance")))
    return [re.sub(r" \(study\.\w+\)", "", note) for note in notes]


def thinned(time: np.ndarray, values: np.ndarray, jump: float | None = None) -> tuple[np.ndarray, np.ndarray]:
    """A long record reduced to the least and greatest value of each stretch, which draws the same.

    No line is drawn up to the time of a `jump`.
    """
    if jump is not None:
        row = int(np.searchsorted(time, jump * (1 - 1e-9)))
        before, after = thinned(time[:row], values[:row]), thinned(time[row:], values[row:])
        return np.r_[before[0], np.nan, after[0]], np.r_[before[1], np.nan, after[1]]
    if len(time) <= _MOST_POINTS:
        return time, values
    starts = np.arange(0, len(time), len(time) // (_MOST_POINTS // 10))
    extremes = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    return np.repeat(time[starts], 2), np.column_stack(extremes).ravel()
