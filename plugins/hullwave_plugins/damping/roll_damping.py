"""Linear, quadratic and cubic roll damping."""

from typing import Annotated

import numpy as np

import hullwave as hw
from hullwave_plugins.damping.polynomial import HULL_ROLL_DAMPING, RollPolynomial, check_speeds


@hw.force("roll_damping", compile=True)
class RollDamping(RollPolynomial):
    """The roll damping moment K = −(b1 p + b2 p|p| + b3 p³), with p the roll rate in rad/s.

    `ratio` is the total damping of small roll as a fraction of critical, as a decay test gives it. b1 is then that
    total minus the potential damping at the set speed. The keys `b1`, `b2` and `b3` are viscous damping alone, and
    are added to any other damping.

    With `speeds`, each of those keys may be a list, which is interpolated linearly at the ship's mean speed.
    Outside the table the nearest value is used, with a warning if the set speed lies there.
    """

    def __init__(
        self,
        setup: hw.Setup,
        ratio: Annotated[float | list[float], "of critical"] | None = None,
        b1: Annotated[float | list[float], "N m s"] | None = None,
        b2: Annotated[float | list[float], "N m s2"] | None = None,
        b3: Annotated[float | list[float], "N m s3"] | None = None,
        speeds: list[hw.Speed] | None = None,
    ) -> None:
        hw.one_of(ratio=ratio, b1=b1, required=b2 is None and b3 is None)
        if ratio is not None and not all(0 <= share < 1 for share in np.atleast_1d(ratio)):
            raise hw.InputError(f"ratio is a share of critical damping, from 0 to less than 1, not {ratio}.")
        speeds = check_speeds(setup.speed, speeds, ratio=ratio, b1=b1, b2=b2, b3=b3)
        linear = np.asarray(b1 or 0.0)
        from_ratio = ratio is not None and "roll" in setup.case.run.free
        if from_ratio:
            self.supplies = (HULL_ROLL_DAMPING,)
            linear = np.asarray(ratio) * setup.roll.critical_damping - setup.roll.potential_damping
        self.tabulate(setup.speed, speeds, linear, b2 or 0.0, b3 or 0.0)
        if from_ratio and self.b1 < 0:
            potential = setup.roll.potential_damping / setup.roll.critical_damping
            hw.warn(
                f"The roll damping ratio, {potential + self.b1 / setup.roll.critical_damping:.3g}, is below the "
                f"{potential:.3g} that potential flow alone gives. A negative b1 is used to reach that total, "
                "which is valid only near the natural period."
            )
