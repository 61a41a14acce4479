"""Roll damping calibrated to a decay test."""

import json
from pathlib import Path
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

import hullwave as hw
from hullwave_plugins.damping.polynomial import COEFFICIENTS, HULL_ROLL_DAMPING, RollPolynomial, check_speeds


@hw.force("roll_decay", compile=True)
class RollDecay(RollPolynomial):
    """The moment K = −(b1 p + b2 p|p|), with b1 and b2 calibrated so that a simulated decay matches a measured one.

    Give the `record`, with its `column`, `time_column`, `units` and `scale` as for `hullwave decay`. Or give the
    `slope` and `intercept` of its decrement line, which is then matched from `amplitude` (default 10°) down to a
    quarter of that. The test is assumed to be at the set speed. With `speeds`, give a list of records, slopes or
    intercepts. Each is calibrated at its own speed, and the coefficients follow the ship's mean speed.

    The bare hull is calibrated, so the case's other forces add their own damping. If the tested model had one of
    them, such as a rudder, name its table in `include`, so that its damping is not counted twice.

    Source: the procedure by which the codes LAMP and NLOAD3D are calibrated for parametric roll.

    Range: the record's amplitudes, near the natural period.
    """

    supplies = (HULL_ROLL_DAMPING,)
    has_cross_flow = True
    outputs: ClassVar = COEFFICIENTS

    def __init__(
        self,
        setup: hw.Setup,
        record: Path | list[Path] | None = None,
        slope: Annotated[float | list[float], "1/deg"] | None = None,
        intercept: float | list[float] | None = None,
        amplitude: Annotated[float, "deg"] | None = None,
        speeds: list[hw.Speed] | None = None,
        column: str | int | None = None,
        units: Literal["deg", "rad"] | None = None,
        scale: Annotated[float, Field(gt=0)] = 1.0,
        include: tuple[str, ...] = (),
        time_column: str | int | None = None,
    ) -> None:
        hw.one_of(record=record, slope=slope)
        hw.one_of(record=record, intercept=intercept)
        speeds = check_speeds(setup.speed, speeds, record=record, slope=slope, intercept=intercept)
        coefficients = np.zeros((2, len(speeds)))
        for row, speed in enumerate(speeds if "roll" in setup.case.run.free else ()):
            file = setup.case.path(record[row]) if isinstance(record, list) else record
            found = hw.decay(
                file,
                setup.case.updated({"run.froude": None, "run.speed": speed, "water.current": None}),
                column=column, time_column=time_column, units=units, scale=scale, include=include,
                amplitude=amplitude,
                slope=slope[row] if isinstance(slope, list) else slope,
                intercept=intercept[row] if isinstance(intercept, list) else intercept,
            )  # fmt: skip
            coefficients[:, row] = found["b1"], found["b2"]
            self.has_cross_flow = "cross-flow drag" not in json.loads(found.attrs["supplied"])
            for guess in json.loads(found.attrs["assumed"]):
                if "radians" in guess:
                    hw.warn(f'{file}: {guess} Give units = "rad" to confirm it.')
        self.tabulate(setup.speed, speeds, *coefficients, 0.0)
