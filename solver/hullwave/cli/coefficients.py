"""`hullwave coefficients`."""

import hullwave as hw
from hullwave.cli.console import Reply, table
from hullwave.cli.options import CaseFile, Request, number_list, shared_options
from hullwave.cli.rao import Frequencies
from hullwave.constants import MOTIONS

_MOST_ROWS = 12


@shared_options()
def command(request: Request, reply: Reply, case_file: CaseFile, frequencies: Frequencies = None) -> None:
    """Export the hydrodynamic coefficients.

    Added mass, damping, stiffness, wave loads and retardation functions are written as NetCDF and CSV.
    """
    case = request.case(case_file)
    files = request.files("coefficients", f"{case_file.stem}_coefficients", case)
    spreadsheet = files.beside(".csv")
    found = hw.coefficients(case, number_list(frequencies, "--frequencies"))
    reply.data = {
        str(name): found[name].values for name in found.variables if name not in ("force", "motion")
    }
    reply.data |= {name: found.attrs[name] for name in ("speed", "heading")} | {"csv": spreadsheet}
    shown = (
        found
        if frequencies
        else found.isel(frequency=slice(None, None, found.sizes["frequency"] // _MOST_ROWS + 1))
    )
    reply.lines = ["The diagonal terms at G, in SI units and radians"]
    reply.lines += table(
        ("", *MOTIONS), [(n, *found[n].values.diagonal().tolist()) for n in ("mass", "stiffness")]
    )
    for name in "added_mass", "damping":
        rows = zip(
            shown["frequency"].values.tolist(), shown[name].values.diagonal(0, 1, 2).tolist(), strict=True
        )
        reply.lines += ["", found[name].long_name.partition(",")[0].capitalize()]
        reply.lines += table(("ωe (rad/s)", *MOTIONS), [(frequency, *row) for frequency, row in rows])
    hw.write_csv(found, spreadsheet)
    files.write(found, reply)
    reply.lines.append(f"Wrote {spreadsheet}")
