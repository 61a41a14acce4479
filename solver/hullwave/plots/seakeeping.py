"""Response spectra, or any statistic over speed and heading."""

from typing import TYPE_CHECKING

from matplotlib import colormaps
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from hullwave.analyses.seakeeping.points import QUANTITIES
from hullwave.analyses.seakeeping.study import STATISTICS
from hullwave.constants import MOTIONS
from hullwave.errors import InputError, suggestion
from hullwave.plots.figures import label, new_figure
from hullwave.plots.marks import with_units
from hullwave.plots.polar import Dial
from hullwave.plots.rao import add_legend, conditions_of, title_of

if TYPE_CHECKING:
    import xarray as xr


def draw(found: "xr.Dataset", quantity: str | None = None, statistic: str | None = None) -> Figure:
    """Over several headings, a polar plot of this statistic of this quantity. Otherwise the spectra."""
    if "heading" not in found.dims or found.sizes["heading"] == 1:
        return _spectra(found)
    quantity = quantity or found.attrs.get("shown_quantity", "roll")
    values, words = shown(
        found, quantity, statistic or found.attrs.get("shown_statistic", "significant_amplitude")
    )
    on_centreline = "point" not in values.coords or not found["point_y"].sel(point=values["point"])
    mirrored = found.attrs["symmetric"] and on_centreline
    frame = found[["gm", "wave_height", "wave_period", "natural_roll_period"]].assign(
        values=values, asymmetry="" if mirrored else "the case or the point"
    )
    if "speed" not in found.dims:
        speed = float(found["speed"]) if "speed" in found else found.attrs["speed"]
        frame = frame.drop_vars("speed", errors="ignore")
        frame = frame.assign(
            {n: frame[n].expand_dims(speed=[speed]) for n in ("values", "natural_roll_period")}
        )
    frame.attrs["disturbance_note"] = "Linear theory, which has no parametric roll."
    dial = Dial(frame, words[0].upper() + words[1:])
    scale = Normalize(0, float(values.fillna(0).max()) or 1)
    dial.fill(frame["values"].transpose("speed", "heading").values, scale, colormaps["cividis"]).set_label(
        words
    )
    return dial.finished()


def shown(found: "xr.Dataset", quantity: str, statistic: str) -> tuple["xr.DataArray", str]:
    """The values of a motion or of `POINT_QUANTITY`, and what they are in words."""
    if statistic not in STATISTICS:
        raise InputError(f"There is no statistic '{statistic}'. {suggestion(statistic, STATISTICS)}")
    kinds = [*QUANTITIES, "crossing_rate", "crossing_probability"]
    local = {f"{point}_{kind}": (point, kind) for point in found["point"].values.tolist() for kind in kinds}
    if quantity in MOTIONS:
        values, units = found[statistic].sel(motion=quantity), "m" if quantity in MOTIONS[:3] else "°"
    elif quantity not in local:
        raise InputError(f"There is no quantity '{quantity}'. {suggestion(quantity, [*MOTIONS, *local])}")
    else:
        point, kind = local[quantity]
        if kind not in QUANTITIES:
            event = "wetness" if found["point_height"].sel(point=point) > 0 else "emergence"
            unit = "times an hour" if kind == "crossing_rate" else "chance a cycle"
            return found[kind].sel(point=point), f"{event} of {point} ({unit})"
        values, units = found[f"point_{statistic}"].sel(point=point, quantity=kind), QUANTITIES[kind]
    words = f"{STATISTICS[statistic]} of {quantity.replace('_', ' ')}"
    return values, with_units(words, "s" if "period" in statistic else units)


def _spectra(found: "xr.Dataset") -> Figure:
    sea = ", ".join(
        f"{found[n].long_name} {float(found[n]):.3g} {found[n].units}" for n in ("wave_height", "wave_period")
    )
    points = found["point"].values.tolist()
    panels = [("The sea on board", "m", found["encounter_spectrum"])]
    panels += [
        (m.capitalize(), "m" if m in MOTIONS[:3] else "deg", found["spectrum"].sel(motion=m)) for m in MOTIONS
    ]
    panels += [
        (f"Relative motion at {p}", "m", found["point_spectrum"].sel(point=p, quantity="immersion"))
        for p in points
    ]
    rows = -(-len(panels) // 3)
    figure = new_figure(f"{title_of(found)}; {sea}", 11, 2.5 * rows + 0.5)
    for number, (title, unit, values) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, 3, number)
        for one, style in conditions_of(values.to_dataset(name="density")):
            axes.plot(one["encounter_frequency"], one["density"], **style)
        axes.set(xlim=(0, float(found["encounter_frequency"][-1])), ylim=(0, None))
        label(
            axes,
            "encounter frequency (rad/s)" if number > len(panels) - 3 else "",
            f"density ({unit}² s/rad)",
            title,
        )
    if found["std"].size > len(MOTIONS):
        add_legend(figure, axes)
    return figure
