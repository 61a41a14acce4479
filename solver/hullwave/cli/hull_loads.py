"""What `run`, `rao`, `seakeeping` and `hydrostatics` say and draw of girder loads, hull pressures and GM."""

from typing import TYPE_CHECKING

from hullwave.cli.console import Reply, table
from hullwave.cli.outputs import Outputs

if TYPE_CHECKING:
    import xarray as xr


def tell_hull_loads(found: "xr.Dataset", files: Outputs, reply: Reply) -> None:
    """For each such observer: its numbers under its kind and its table's name, a few lines, and a figure."""
    from hullwave.plots.load_tables import TITLES, tabulated
    from hullwave.results.hull_loads import figures_of, observers_of, stability_tables

    for name in stability_tables(found):
        files.draw(found, picture := files.second_picture(name), observer=name)
        reply.data.setdefault("stability", {})[name] = {"plot": picture}
        reply.lines += ["", f"GM and GZ of '{name}' are in {picture}"]
    for name, kind in observers_of(found).items():
        files.draw(found, picture := files.second_picture(name), observer=name)
        reply.data.setdefault(kind, {})[name] = figures_of(found, name) | {"plot": picture}
        words, heads, rows = tabulated(found, name)
        reply.lines += ["", f"{TITLES[kind]} '{name}': {words}. See {picture}", *table(heads, rows)]
    if "weights" in found.attrs:
        from hullwave.statics.girder import ASSUMED

        reply.data["weights"] = found.attrs["weights"]
        reply.lines += [ASSUMED] * (found.attrs["weights"] == "assumed")
