"""The hull's lines and its stability, drawn so that a wrong axis or scale is seen at once."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hullwave.plots.figures import BLUE, GREEN, GREY, RED, SKY, label, new_figure
from hullwave.plots.marks import legend
from hullwave.plots.running import draw_running
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.sections import slice_segments

if TYPE_CHECKING:
    import xarray as xr


def draw(statics: "xr.Dataset") -> Figure:
    """Profile, waterlines and body plan of the working mesh, then GZ, and GM along a wave."""
    sizes = " × ".join(f"{statics[name].item():.4g}" for name in ("lpp", "beam", "draught"))
    layout, heights = [["profile"] * 3, ["plan"] * 3, ["body", "gz", "gm"]], [1, 1, 1.6]
    if "running_gm" in statics:
        layout, heights = [*layout, ["wave", "attitude", "running_gm"]], [*heights, 1.4]
    title = f"{statics.attrs['hull_name']}: {sizes} m, GM {statics['gm'].item():.3g} m"
    figure = new_figure(title, 13, 2.5 * sum(heights))
    axes = figure.subplot_mosaic(layout, height_ratios=heights)  # type: ignore[arg-type]
    if "running_gm" in statics:
        draw_running(statics, axes["wave"], axes["attitude"], axes["running_gm"])
    draw_lines(statics, axes["profile"], axes["plan"], axes["body"])

    heel = statics["heel"].values
    axes["gz"].plot(heel, statics["gz"], color=BLUE, label="still water")
    axes["gz"].plot(heel, statics["gz_panels"], ".", color=GREY, label="working mesh")
    axes["gz"].plot(heel, statics["gz_crest"], "--", color=RED, label="crest amidships")
    axes["gz"].plot(heel, statics["gz_trough"], "--", color=GREEN, label="trough amidships")
    for name, colour, words in (
        ("gz_fluid", SKY, "with free surfaces"),
        ("gz_damaged", "black", "after flooding"),
    ):
        if name in statics:
            axes["gz"].plot(heel, statics[name], "-.", color=colour, label=words)
    axes["gz"].axhline(0, color="black", lw=0.6)
    legend(axes["gz"])
    label(axes["gz"], "heel (°)", "GZ (m)", "Righting lever, free to trim")

    axes["gm"].plot(statics["crest"], statics["gm_wave"], color=RED, label="on the wave")
    axes["gm"].axhline(statics["gm"].item(), color=BLUE, label="still water")
    legend(axes["gm"])
    wave = f"{statics['wave_length'].item():.4g} m long, {2 * statics['wave_amplitude'].item():.3g} m high"
    label(axes["gm"], "crest forward of midships (wave lengths)", "GM (m)", f"On a wave {wave}")
    return figure


def draw_lines(ship: "xr.Dataset", profile: Any, plan: Any, body: Any) -> None:
    """The three views, from a dataset with the particulars and the working mesh."""
    draught, beam = ship["draught"].item(), ship["beam"].item()
    centre = np.array([-ship["midships"].item(), 0, draught - ship["water_level"].item()])
    mesh = Mesh(ship["vertices"].values + centre, ship["faces"].values).with_mirror_image()
    low, high = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)

    def add(axes: Any, segments: np.ndarray, colour: str, width: float = 0.7) -> None:
        axes.add_collection(LineCollection(list(segments), colors=colour, linewidths=width))

    for share in 1e-3, 0.2, 0.4, 0.6, 0.8, 0.95:
        add(profile, slice_segments(mesh, 1, share * beam / 2)[..., ::2], "black" if share < 0.1 else GREY)
    for height in np.linspace(low[2], high[2], 10)[1:-1]:
        add(plan, slice_segments(mesh, 2, height)[..., :2], GREY)
    add(plan, slice_segments(mesh, 2, draught * (1 - 1e-6))[..., :2], BLUE, 1.6)
    for x in np.linspace(low[0], high[0], 29)[1:-1]:
        segments = slice_segments(mesh, 0, x + 1e-6 * beam)[..., 1:]
        add(
            body,
            segments[segments[..., 0].mean(axis=1) * (1 if x >= 0 else -1) > 0],
            "black" if x >= 0 else GREY,
        )

    for axes, across in (profile, centre[0]), (body, ship["tcg"].item() if "tcg" in ship else 0):
        axes.axhline(draught, color=SKY, lw=1.6)
        axes.plot(across, centre[2], "+", color=RED, markersize=10)
        axes.annotate(" G", (across, centre[2]), color=RED, va="bottom")
    for axes in profile, plan, body:
        axes.set_aspect("equal", adjustable="datalim")
        axes.autoscale_view()
    label(profile, y="height (m)", title="Profile: the bow should be on the right, and the deck on top")
    label(plan, "forward of midships (m)", "to port (m)", "Waterlines")
    label(body, "half breadth (m)", "height (m)", "Body plan: aft on the left, fore on the right")
