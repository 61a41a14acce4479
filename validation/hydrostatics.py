"""Real hull files, as they come, through reading, repair and hydrostatics."""

import numpy as np

import hullwave as hw
from hullwave.discovery.registry import Registry
from hullwave.statics.ship import load_ship
from reference.ships import DTC_GZ, REAL_HULLS, dtc, real_hull
from validation.page import CODE, ITSELF, Check, Section, table, worst

OFFSETS = "s175_shipx.mgf", "pdstrip_geomet.out"


def section(data):
    errors, rows = {}, []
    for file, (*_, volume, km) in REAL_HULLS.items():
        ship = load_ship(real_hull(data, file), Registry())
        errors[file] = np.array([ship.volume / volume, ship.km / km]) - 1
        shares = (f"{round(100 * error, 2) + 0:.2f}".replace("-", "−") for error in errors[file])
        rows.append([f"`{file}`", f"{volume:,}", next(shares), km, next(shares)])
    meshes = worst([error for file, error in errors.items() if file not in OFFSETS])
    offsets = worst([errors[file] for file in OFFSETS])
    statics = hw.hydrostatics(dtc(data))
    levers = worst(statics["gz"].sel(heel=list(DTC_GZ)).values - list(DTC_GZ.values()))
    reduced = worst((statics["gz_panels"] - statics["gz"]).values)
    checks = [
        Check("Volume and KM of the meshes, largest", "Exact clipping", CODE, meshes, 0.005, "%"),
        Check(
            "Volume and KM of the offset tables, largest", "ShipX, exact clipping", CODE, offsets, 0.015, "%"
        ),
        Check(f"DTC, GZ to {max(DTC_GZ)}°, largest", "Exact clipping", CODE, 100 * levers, 2, "cm"),
        Check("DTC, GZ of the working mesh, largest", "The full mesh", ITSELF, 100 * reduced, 3, "cm"),
    ]
    blocks = [
        table(("Hull", "Reference volume (m³)", "Error (%)", "Reference KM (m)", "Error (%)"), rows),
        """Only each file's scale, axes and baseline are declared. The errors come from [repair](hull-files.md), which
        makes a hull symmetric, and from lofting a surface through offsets.""",
    ]
    return Section("Hydrostatics of real hulls", checks, None, blocks)
