"""Added mass, damping, retardation functions and wave loads."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from hullwave.constants import MOTIONS
from hullwave.plots.figures import BLUE, GREEN, GREY, RED, label, new_figure
from hullwave.plots.marks import in_multiples, legend
from hullwave.plots.rao import title_of

if TYPE_CHECKING:
    import xarray as xr

_COUPLED = ("heave", "pitch"), ("sway", "roll")
_COLUMNS = {"added_mass": "frequency", "damping": "frequency", "retardation": "lag"}
_AXES = {"frequency": "encounter frequency (rad/s)", "lag": "lag (s)"}
# By how many of a term's force and motion are rotations.
_UNITS = {
    "added_mass": ("kg", "kg m", "kg m²"),
    "damping": ("N s/m", "N s", "N m s"),
    "retardation": ("N/m", "N", "N m"),
}
_SOURCES = {"total": BLUE, "froude_krylov": GREEN, "diffraction": RED, "forces": GREY}


def draw(found: "xr.Dataset") -> Figure:
    """A row for each motion, and for the two main couplings."""
    found = found.sortby(["frequency", "wave_frequency"])
    if "retardation" in found:
        found = _without_rounding(found)
    terms = [(motion, motion) for motion in MOTIONS] + list(_COUPLED)
    columns = {name: along for name, along in _COLUMNS.items() if name in found}
    figure = new_figure(title_of(found), 14, 14)
    panels = figure.subplots(len(terms), len(columns) + 1, sharex="col")
    marker = "o" if found.sizes["frequency"] < 30 else ""
    for row, term in zip(panels, terms, strict=True):
        rotations = sum(motion in MOTIONS[3:] for motion in term)
        for axes, (name, along) in zip(row, columns.items(), strict=False):
            pair = [found[name].sel(force=force, motion=motion) for force, motion in (term, term[::-1])]
            divisor, units = in_multiples(pair, _UNITS[name][rotations])
            for (force, motion), colour in zip(dict.fromkeys([term, term[::-1]]), (BLUE, RED), strict=False):
                values = found[name].sel(force=force, motion=motion)
                style = {
                    "color": colour,
                    "marker": marker * (along != "lag"),
                    "label": f"{force} by {motion}",
                }
                axes.plot(found[along], values / divisor, **style)
            title = name.replace("_", " ").capitalize() * (term == terms[0])
            label(
                axes,
                _AXES[along] * (term == terms[-1]),
                f"{', '.join(dict.fromkeys(term))} ({units})",
                title,
            )
        if term[0] != term[1]:
            legend(row[0])
            row[-1].set_visible(False)
            continue
        divisor, units = in_multiples(
            found["load_amplitude"].sel(force=term[0]), "N m/m" if rotations else "N/m"
        )
        for source, colour in _SOURCES.items():
            values = found["load_amplitude"].sel(source=source, force=term[0])
            if source != "forces" or found["load_amplitude"].sel(source=source).any():
                row[-1].plot(
                    found["wave_frequency"],
                    values / divisor,
                    color=colour,
                    marker=marker,
                    label=source.replace("froude_krylov", "Froude-Krylov"),
                )
        label(
            row[-1],
            y=f"{term[0]} ({units})",
            title="Wave load" * (term == terms[0]),
        )
    legend(panels[0, -1])
    panels[5, -1].set_xlabel("wave frequency (rad/s)")
    panels[5, -1].tick_params(labelbottom=True)
    return figure


def _without_rounding(found: "xr.Dataset") -> "xr.Dataset":
    """The retardation functions for as long as any can be seen, and with zero for one that is only rounding."""
    size = abs(found["retardation"])
    largest = size.max("lag")
    is_real = largest > 1e-12 * largest.max()
    seen = ((size > 0.005 * largest) & is_real).sel(force=found["motion"]).any("motion").values
    shown = found.assign(retardation=found["retardation"].where(is_real, 0))
    return shown.isel(lag=slice(int(1.2 * seen.nonzero()[0].max(initial=8)) + 1))
