"""The ships that come with Hullwave, each with a loading condition."""

from dataclasses import dataclass

from hullwave_hulls.errors import InputError
from hullwave_hulls.generated.particulars import generate_hull, wigley
from hullwave_hulls.geometry.mesh import Hull

BUNDLED_NAMES = ("c11", "ropax", "wigley", "wigley1", "wigley2", "wigley3", "wigley4")


@dataclass(frozen=True, eq=False)
class BundledShip:
    """A hull with x = 0 at midships, and a loading in the keys of a case file's [loading] table."""

    hull: Hull
    lpp: float
    loading: dict[str, float]


def bundled_hull(name: str) -> BundledShip:
    """One of `BUNDLED_NAMES`. The C11 and the RoPax are approximations, made from published particulars."""
    if name not in BUNDLED_NAMES:
        raise InputError(f"There is no built-in hull {name!r}: choose from {', '.join(BUNDLED_NAMES)}.")
    if name == "c11":  # Lu, Gu and Umeda
        hull = generate_hull(262, 40, 11.5, 24.45, volume=67_508, km=20.3, name="C11 (approximation)")
        return BundledShip(hull, 262.0, {"draught": 11.5, "gm": 1.928, "roll_period": 24.68, "kyy": 62.88})
    if name == "ropax":  # Matusiak; KM is inferred from his two roll periods
        hull = generate_hull(158, 25, 6.1, 15, volume=13_766, km=13.5, name="RoPax (approximation)")
        return BundledShip(hull, 158.0, {"draught": 6.1, "kg": 12.0, "roll_period": 20.0})
    model = int(name.removeprefix("wigley") or 3)
    kg = 0.17 if model == 3 else 0.1875  # Journée's, but for model I, which he tested at 0.17
    loading = {"draught": 0.1875, "kg": kg, "kxx": 0.12, "kyy": 0.75, "kzz": 0.75, "water_density": 1000.0}
    return BundledShip(wigley(model), 3.0, loading)
