"""Cases that several tests start from, and ways to read their results."""

import numpy as np

import hullwave as hw
from hullwave.results.summary import turning_points

# Declaration, Lpp, draught, volume and KM. The RoPax's and the boat's Lpp are their waterlines, roughly.
# Volume and KM are by a separate exact clipping of each file as it is; the S175's are ShipX's own.
REAL_HULLS = {
    "dtc_openfoam.stl.gz": ({"scale": 59.407}, 355, 14.5, 173_398, 24.929),
    "kcs_shipbuilder.stl": ({"up": "-z"}, 230, 10.8, 52_002, 14.945),
    "ropax1_shipbuilder.stl": ({"up": "-z"}, 170, 7.1, 17_365, 15.667),
    "dtmb5415_navaltoolbox.stl": ({"baseline": 0.0}, 142, 6.15, 8_386, 9.485),
    "wigley_openfoam.stl.gz": ({"scale": 100}, 100, 6.25, 2_769, 5.284),
    "s175_shipx.mgf": ({"bow": "-x"}, 175, 9.5, 24_009, 10.546),
    "mss_tanker.gdf": ({}, 246, 10, 92_312, 22.525),
    "bemrosetta_Ship.hst": ({}, 226, 11.5, 105_284, 18.941),
    "pdstrip_geomet.out": ({}, 18, 0.964, 24.73, 1.751),
    "capytaine_boat_200.mar": ({}, 28, 4.72, 933.8, 7.686),
}
# The DTC's GZ by the same clipping, free to trim, at a GM of 2 m.
DTC_GZ = {10: 0.373, 20: 0.858, 30: 1.488, 40: 2.000, 50: 1.974, 60: 1.123}


def bundled(name, ratio=0.05, **tables):
    forces = {} if ratio is None else {"damping": {"model": "roll_damping", "ratio": ratio}}
    return hw.Case(**{"hull": {"builtin": name}, "forces": forces, **tables})


def regular(amplitude, length, heading=180):
    return {"model": "regular", "amplitude": amplitude, "length": length, "heading": heading}


def linear_ropax(**tables):
    """With linear forces in so low a sea that its motions are Gaussian."""
    sea = {"model": "bretschneider", "hs": 0.1, "tz": 11, "heading": 110}
    case = bundled("ropax", 0.08, **{"sea": sea, "study": {"settle": 400}, **tables})
    return case.updated({"forces.pressure": "linear_pressure"})


def dtc(data, **tables):
    """The Duisburg Test Case, tuned for parametric roll."""
    case = {
        "hull": {"file": data / "hulls" / "dtc_openfoam.stl.gz", "scale": 59.407, "lpp": 355},
        "loading": {"draught": 14.5, "gm": 2.0, "roll_period": 30.0},
        "sea": regular(2.0, 355),
        "run": {"duration": 1800, "initial_heel": 2},
        "forces": {"damping": {"model": "roll_damping", "ratio": 0.03}},
    }
    return hw.Case(**case | tables)


def real_hull(data, file, **keys):
    declared, _, draught, *_ = REAL_HULLS[file]
    hull = {"file": data / "hulls" / file, **declared, **keys}
    return hw.Case(hull=hull, loading={"draught": draught, "gm": draught / 6})


def s175(data, speed):
    """As it was given to ShipX VERES."""
    return hw.Case(
        hull={"file": data / "hulls/s175_shipx.mgf", "bow": "-x", "lpp": 175},
        loading={"draught": 9.5, "kg": 9.55, "kxx": 8.331, "kyy": 42, "kzz": 42},
        run={"speed": speed},
    )


def wigley(froude=0.0, kg=0.17, free=hw.MOTIONS):
    loading = {"kg": kg, "allow_negative_gm": True}
    return hw.Case(hull={"builtin": "wigley"}, loading=loading, run={"froude": froude, "free": free})


def motions(case, lengths, heading):
    """Complex, over ζ or kζ: (lengths, 6)."""
    rao = hw.rao(case.updated({"sea": regular(1e-4, 100.0, heading)}), lengths)
    return rao["amplitude"].values * np.exp(1j * np.radians(rao["phase"].values))


def summary(case, **changes):
    """The summary of a run; a double underscore in a keyword stands for the dot."""
    return hw.summarise(hw.simulate(case.updated({k.replace("__", "."): v for k, v in changes.items()})))


def first_harmonic(result, name, frequency, start):
    """The complex amplitude at this frequency, beside a mean, a drift and the second harmonic."""
    late = result.sel(time=slice(start, None))
    phase = frequency * late["time"].values
    basis = [np.cos(phase), -np.sin(phase), np.cos(2 * phase), np.sin(2 * phase), phase, np.ones_like(phase)]
    real, imaginary, *_ = np.linalg.lstsq(np.transpose(basis), late[name].values)[0]
    return real + 1j * imaginary


def free_decay(result, name="roll"):
    """The period and damping ratio of an oscillation, from its swings after the first."""
    times, peaks = turning_points(result["time"].values, result[name].values)
    swings = np.abs(np.diff(peaks))[1:9]
    decrement = -np.polyfit(np.arange(len(swings)), np.log(swings), 1)[0]
    return 2 * np.diff(times)[1:9].mean(), decrement / np.hypot(np.pi, decrement)


def box(length=100.0, beam=20.0, depth=16.0):
    """A rectangular barge as a trimesh."""
    import trimesh

    return trimesh.creation.box((length, beam, depth))
