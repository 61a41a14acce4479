"""`hullwave hydrostatics`."""

import json

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.hull_loads import tell_hull_loads
from hullwave.cli.options import CaseFile, Request, shared_options


@shared_options()
def command(request: Request, reply: Reply, case_file: CaseFile) -> None:
    """Compute hydrostatics and GZ curves, and draw the hull.

    Stability is given in calm water and on a wave.
    """
    case = request.case(case_file)
    files = request.files("hydrostatics", f"{case_file.stem}_hydrostatics", case)
    statics = hw.hydrostatics(case)
    scalars = {str(name): value for name, value in statics.items() if not value.dims}
    curves = [statics[name].values for name in ("heel", "gz", "gz_crest", "gz_trough")]
    reply.data = {name: value.item() for name, value in scalars.items()} | {
        "gz": dict(zip(("heel", "lever", "crest", "trough"), curves, strict=True)),
        "gm_wave": {"crest": statics["crest"].values, "gm": statics["gm_wave"].values},
        "panels": statics.attrs["panels"],
        "repairs": json.loads(statics.attrs["repairs"]),
    }
    rows = [(v.attrs["long_name"], v.item(), v.attrs["units"].strip("1")) for v in scalars.values()]
    rows += [("least GM on the wave", float(statics["gm_wave"].min()), "m")]
    rows += [("greatest GM on the wave", float(statics["gm_wave"].max()), "m")]
    reply.lines = [statics.attrs["hull_name"], *table((), rows), ""]
    heads = ["heel (°)", "GZ (m)", "on a crest", "in a trough"]
    for name, head in ("fluid", "with free surfaces"), ("damaged", "after flooding"):
        if f"gz_{name}" in statics:
            reply.data["gz"][name] = statics[f"gz_{name}"].values
            curves.append(reply.data["gz"][name])
            heads.append(head)
    reply.lines += table(heads, zip(*curves, strict=True))
    if "gz_damaged" in statics:
        reply.data["flooded"] = statics.attrs["flooded"].split()
        reply.lines += ["", f"Flooded: {', '.join(reply.data['flooded']) or 'no room'}"]
    if "running_gm" in statics:
        names = "froude", "sinkage", "trim", "gm", "heave", "pitch"
        running = {"speed": statics["speed"].values} | {
            name: statics[f"running_{name}"].values for name in names
        }
        reply.data["running"] = running
        heads = ["speed (m/s)", "Fn", "sinkage (m)", "trim by the stern (m)", "GM (m)"]
        reply.lines += ["", *table(heads, zip(*list(running.values())[:5], strict=True))]
    if repairs := reply.data["repairs"]:
        reply.lines += ["", "Repairs of the hull", *(f"  {repair}" for repair in repairs)]
    tell_hull_loads(statics, files, reply)
    files.write(statics, reply)
