"""Each command that does not simulate, beside a simulation of the same ship."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hullwave.analyses.damping import damping, rolling_freely
from hullwave.analyses.rao import rao
from hullwave.analyses.resistance.study import resistance
from hullwave.analyses.seakeeping.study import seakeeping
from hullwave.analyses.simulate import simulate
from hullwave.binding.wiring import CORE_LOADS
from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.contract.dispersion import frequency_met_at, wave_length, wave_number
from hullwave.contract.setup import RollMode
from hullwave.studies.criteria.study import criteria

if TYPE_CHECKING:
    import xarray as xr

_SMALL_ROLL, _FORCED_ROLL = 3.0, 10.0  # degrees


class Comparison(NamedTuple):
    """One answer of a command, and what a simulation gives."""

    command: str
    quantity: str
    answer: float
    simulated: float
    tolerance: float  # as a share of the simulated value

    @property
    def error(self) -> float:
        """As a share of the simulated value."""
        return self.answer / self.simulated - 1 if self.simulated else math.inf if self.answer else 0.0

    def __str__(self) -> str:
        return (
            f"`{self.command}` gives {self.answer:.4g} for {self.quantity}, and a simulation {self.simulated:.4g} "
            f"({self.error:+.1%}, of {self.tolerance:.0%} allowed)"
        )


class Trials:
    """The case's ship, forces and speed, in the seas that try each command."""

    def __init__(self, case: Case) -> None:
        keys = "initial_heel", "initial_roll_rate", "output_every", "ramp", "duration"
        problem = rolling_freely(case.updated({"initial": None} | {f"run.{key}": None for key in keys}))
        assert problem.roll is not None
        self._case, self._ship, self._speed, self._roll = (
            problem.case,
            problem.ship,
            problem.speed,
            problem.roll,
        )
        self._period = 2 * math.pi / problem.roll.frequency

    def _in(self, sea: dict | None, periods: float, case: Case | None = None) -> Case:
        return (case or self._case).updated({"sea": sea, "run.duration": periods * self._period})

    def _beam_wave(self, frequency: float) -> Case:
        """One that rolls the ship a little, and is far from steep."""
        number = wave_number(frequency, self._ship.water_depth)
        sea = {"model": "regular", "length": 2 * math.pi / number, "heading": 90, "amplitude": 0.003 / number}
        roll = rao(self._in(sea, 50), frequencies=[frequency])["amplitude"].sel(motion="roll").item()
        return self._in(
            sea | {"amplitude": min(math.radians(_SMALL_ROLL) / max(roll, 1e-9), 0.01) / number}, 50
        )

    def rao(self) -> list[Comparison]:
        """Heave and roll in beam waves, at the natural period of roll and above its frequency."""
        found = []
        for frequency in self._roll.frequency * np.array([1, 1.3]):
            case = self._beam_wave(frequency)
            answer, result = rao(case, frequencies=[frequency])["amplitude"][0], simulate(case)
            time, height = result["time"].values, case.sea["amplitude"]
            weights = _late(time) * np.exp(-1j * frequency * time)
            for motion, unit in (
                ("heave", height),
                ("roll", math.degrees(height * wave_number(frequency, self._ship.water_depth))),
            ):
                values = result[motion].values
                simulated = 2 * abs(weights @ (values - _late(time) @ values)) / unit
                quantity = f"{motion} at {frequency:.3g} rad/s"
                found.append(Comparison("rao", quantity, answer.sel(motion=motion).item(), simulated, 0.05))
        return found

    def seakeeping(self) -> list[Comparison]:
        """The deviations of heave and roll, in a beam sea whose peak is near roll's resonance."""
        peak = 0.85 * self._period
        sea = {
            "model": "bretschneider",
            "hs": 0.005
            * wave_length(2 * math.pi / peak, self._ship.water_depth) ** 2
            / wave_length(2 * math.pi / peak),
            "tp": peak,
            "heading": 90,
        }
        case = self._in(sea, 400)
        answer, result = seakeeping(case)["std"], simulate(case)
        return [
            Comparison(
                "seakeeping",
                f"the deviation of {m}",
                answer.sel(motion=m).item(),
                result[m].std().item(),
                0.1,
            )
            for m in ("heave", "roll")
        ]

    def damping(self) -> list[Comparison]:
        """The total beside the command's own simulated decay, below the roll that drives heave and pitch."""
        found = damping(self._case, speeds=[self._speed], amplitudes=[2, 5])
        rows = zip(
            *(found[name].values.ravel().tolist() for name in ("amplitude", "total", "decay")), strict=True
        )
        return [
            Comparison("damping", f"the ratio at {angle:g}°", total, decay, 0.1)
            for angle, total, decay in rows
        ]

    def resistance(self) -> list[Comparison]:
        """The viscous part at a stated roll, in the head wave that is met twice in each roll."""
        met, depth = np.array(2 * self._roll.frequency), self._ship.water_depth
        length = float(wave_length(frequency_met_at(met, -self._speed, depth), depth))
        case = self._in({"model": "regular", "length": length, "heading": 180, "amplitude": length / 500}, 30)
        # This part is the same with any stage 1, and the panels would be slow.
        case = case.updated({"hydrodynamics": case.hydrodynamics or "strip_theory"})
        both = (
            resistance(case, [length / self._ship.lpp], roll_amplitude=_FORCED_ROLL),
            resistance(self._forced(case), simulate=True),
        )
        stated, simulated = (each["parts"].sel(part="roll_viscous").item() for each in both)
        return [Comparison("resistance", f"roll_viscous at {_FORCED_ROLL:g}°", stated, simulated, 0.1)]

    def criteria(self) -> list[Comparison]:
        """The damping that C2 takes at rest, beside that of forced roll with the active devices off."""
        service = (
            self._case.criteria.service_speed or self._speed or 0.2 * self._ship.lpp / self._ship.time_scale
        )
        found = criteria(self._case.updated({"criteria.service_speed": service}))
        answer = found["course_damping"].sel(amplitude=_FORCED_ROLL).values[found["course_speed"] == 0][0]
        off = {f"forces.{name}": None for name in found.attrs["switched_off"].split(", ") if name}
        problem = rolling_freely(self._case.updated(off), 0.0)
        assert problem.roll is not None
        ratio = _forced_ratio(
            simulate(self._forced(self._in(None, 30, problem.case), problem.roll)), problem.roll
        )
        return [Comparison("criteria", f"C2's damping ratio at {_FORCED_ROLL:g}°", float(answer), ratio, 0.1)]

    def _forced(self, case: Case, roll: RollMode | None = None) -> Case:
        period = 2 * math.pi / (roll or self._roll).frequency
        return case.updated({"prescribed.roll": {"amplitude": _FORCED_ROLL, "period": period}})


COMMANDS: dict[str, Callable[[Trials], list[Comparison]]] = {
    trial.__name__: trial
    for trial in (Trials.rao, Trials.seakeeping, Trials.damping, Trials.resistance, Trials.criteria)
}


def _late(time: np.ndarray) -> np.ndarray:
    """Weights for a mean over the last half of a run."""
    weights = np.sin(2 * math.pi * np.minimum(1 - time / time[-1], 0.5)) ** 2
    return weights / weights.sum()


def _forced_ratio(result: "xr.Dataset", roll: RollMode) -> float:
    """From the power that the case's forces take, with the potential damping."""
    own = [name for name in result["model"].values if name not in CORE_LOADS]
    loads = result["force"].sel(model=own, component=list(MOTIONS[1::2])).sum("model").values
    velocity = np.column_stack([result["v"], np.radians(result["p"]), np.radians(result["r"])])
    weights = _late(result["time"].values)
    viscous = -(weights @ (loads * velocity).sum(axis=1)) / (weights @ velocity[:, 1] ** 2)
    return float(viscous + roll.potential_damping) / roll.critical_damping
