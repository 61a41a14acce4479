"""The ship's own wave, her attitude and her GM under way."""

from typing import TYPE_CHECKING, Any

from hullwave.plots.figures import BLUE, GREY, RED, label
from hullwave.plots.marks import legend

if TYPE_CHECKING:
    import xarray as xr


def draw_running(statics: "xr.Dataset", wave: Any, attitude: Any, gm: Any) -> None:
    """The wave is that of the set speed, or for a ship at rest that of the middle of the range."""
    speeds, froude = statics["speed"].values, statics["running_froude"]
    shown = statics.sel(speed=statics["set_speed"].item() or speeds[len(speeds) // 2])
    wave.plot(statics["wave_x"], shown["steady_wave"], color=BLUE)
    wave.axhline(0, color="black", lw=0.6)
    title = f"The ship's own wave at Fn {shown['running_froude'].item():.3g}"
    label(wave, "forward of midships (m)", "height above the still water (m)", title)

    attitude.plot(froude, statics["running_sinkage"], ".-", color=BLUE, label="sinkage amidships")
    attitude.plot(froude, statics["running_trim"], ".--", color=RED, label="trim by the stern")
    attitude.axhline(0, color="black", lw=0.6)
    legend(attitude)
    label(attitude, "Froude number", "sinkage and trim (m)", "Running attitude")

    gm.plot(froude, statics["running_gm"], ".-", color=BLUE)
    gm.axhline(statics["gm"].item(), color=GREY, lw=0.8)
    label(gm, "Froude number", "GM (m)", "GM under way, in calm water")
