"""Ships as they were loaded in published tests, and the runs of Journée's Wigley hulls."""

import numpy as np

import hullwave as hw
from reference.ships import real_hull

STRIPS, PANELS = ({"hydrodynamics.model": model} for model in ("strip_theory", "rankine"))
WIGLEY_SERIES = ("II", 0.2), ("III", 0.2), ("III", 0.3), ("III", 0.4), ("IV", 0.2), ("IV", 0.3)
_VERTICAL = ["heave", "pitch"]


def wigley_model(hull, froude):
    return hw.Case(
        hull={"builtin": f"wigley{('I', 'II', 'III', 'IV').index(hull) + 1}"},
        loading={"kg": 0.1875 if hull in ("II", "IV") else 0.17, "allow_negative_gm": True},
        run={"froude": froude, "free": _VERTICAL},
    )


def wigley_runs(data, hull, froude):
    """The rows of one series, in waves longer than half the hull."""
    rows = np.genfromtxt(
        data / "wigley/II_III_IV_runs.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    return rows[(rows["hull"] == hull) & (rows["Fn"] == froude) & (rows["lambda_L"] > 0.5)]


def container_ship(data):
    """The KCS, as in case 2.10 of the Tokyo 2015 workshop."""
    tables = {
        "loading": {"draught": 10.8, "gm": 0.6, "kyy": 57.5},
        "run": {"froude": 0.26, "free": _VERTICAL},
    }
    return real_hull(data, "kcs_shipbuilder.stl", lpp=230).updated(tables)


def frigate(data, froude):
    """The DTMB 5415, as its model 5512 was tested."""
    tables = {
        "loading": {"draught": 6.15, "kg": 7.55, "kyy": 0.26 * 142},
        "run": {"froude": froude, "free": _VERTICAL},
    }
    return real_hull(data, "dtmb5415_navaltoolbox.stl", lpp=142).updated(tables)


def tanker(data):
    """The MSS tanker at 15 kn."""
    return real_hull(data, "mss_tanker.gdf", lpp=246).updated({"run.froude": 0.157})
