"""What a response set was made for, and whether a case is that."""

import json
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.assembly.problem import Problem
from hullwave.assembly.waters import check_stationary
from hullwave.cache import key_of
from hullwave.case.schema import Case
from hullwave.contract.waves import Voyage, Waves
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, warn
from hullwave.linear.drift import Drift
from hullwave.results.labels import dataset_attributes, resolved_case
from hullwave.studies.common.disturbance import heading_offset, sample_sea
from hullwave.studies.common.gathering import bare_problem
from hullwave.studies.risk.earlier_sets import is_unchanged
from hullwave.studies.risk.forcing import RECORD_PERIODS, SIGNALS, Forcing
from hullwave.studies.risk.restarts import disturbed_waves, refuse_list, roll_period
from hullwave.studies.runner.identity import Identity, own_source
from hullwave.studies.runner.tasks import set_up

if TYPE_CHECKING:
    import xarray as xr

_SLACK = 1.02
_LEAST_DISTURBANCE = 0.25  # degrees
_RUN_KEYS = ("free", "mode", "spring_period", "method", "time_step", "capsize_angle")
_ANEW = "Make a set for this case, or use --method direct."


@dataclass(frozen=True, eq=False)
class Situation:
    """A ship in an irregular sea, turned to `heading` if that is given."""

    case: Case
    heading: float | None
    problem: Problem  # without its plugins
    waves: Waves  # one record, disturbed

    @classmethod
    def of(cls, case: Case, heading: float | None = None) -> "Situation":
        """Refuses a case that has no probability of roll."""
        if "roll" not in case.run.free:
            raise InputError("Roll is locked, so it cannot exceed a limit. Add roll to run.free.")
        if "roll" in case.prescribed:
            raise InputError(
                "Roll is prescribed, so there is no probability to estimate. Remove [prescribed.roll]."
            )
        case = case.updated({"sea.calibrate": None})  # wave groups take the spectrum from a record
        sea = choose_models(case).sea
        first, second = (sea(Voyage(realisation=number)) for number in (0, 1))
        check_stationary(first)
        if not first.variance or all(
            np.array_equal(getattr(first, n), getattr(second, n)) for n in vars(first)
        ):
            raise InputError(
                "The probability of large roll needs an irregular sea: "
                'give [sea] a model such as "bretschneider", with hs and tz.'
            )
        problem = bare_problem(case)
        if problem.roll is None:
            raise InputError(
                "This method needs a natural roll period, and therefore a positive GM. Use `hullwave ensemble`."
            )
        waves = disturbed_waves(case, heading, RECORD_PERIODS * roll_period(problem), problem.speed)
        if np.abs(np.sin(waves.direction)).max() < 0.99 * math.radians(_LEAST_DISTURBANCE):
            warn(
                "The waves travel almost exactly along the ship, so almost nothing excites roll, and the "
                f"probability means little. Raise study.disturbance to at least {_LEAST_DISTURBANCE:g}."
            )
        return cls(case, heading, problem, replace(waves, slip=problem.ship.slip))

    @property
    def hs(self) -> float:
        """Metres."""
        return 4 * math.sqrt(self.waves.variance)

    @property
    def tz(self) -> float:
        """Seconds."""
        return 2 * math.pi / self.waves.mean_frequency

    @property
    def offset(self) -> float:
        """The disturbance, in degrees."""
        return heading_offset(self.case, sample_sea(self.case, self.heading)[0])

    @property
    def mean_heading(self) -> int:
        """In whole degrees, without the disturbance."""
        return round(math.degrees(self.waves.heading) - self.offset) % 360

    def made_for(self) -> dict[str, Any]:
        """All that the response to a group depends on, under the names that messages use."""
        case, ship, choices = self.case, self.problem.ship, choose_models(self.case)
        refuse_list(case)
        digest = _Digest(case, set_up)
        sizes = ship.volume, ship.lpp, ship.gm, ship.kxx, ship.kyy, ship.kzz, ship.trim, ship.density
        described = {
            "hull": [ship.hull.mesh.digest, case.hull.panels, case.hull.sections],
            "loading": [round(float(size), 3) for size in sizes],
            "speed": round(self.problem.speed, 6),
            "heading": self.mean_heading,
            "study.disturbance": abs(self.offset),
            "plugin file": [digest.of_source(case.path(file)) for file in case.plugins],
            **{f"run.{key}": getattr(case.run, key) for key in _RUN_KEYS},
        }
        tables = resolved_case(case, choices, ship)
        for chosen in choices.hydrodynamics, *choices.forces.values(), *choices.observers.values():
            plain = tables.get(chosen.place) or tables[chosen.place.partition(".")[0]][chosen.name]
            is_own = chosen.offer.origin == "hullwave" and all(map(_is_plain, plain.values()))
            described[f"[{chosen.place}]"] = plain if is_own else digest.of([chosen.offer.model, chosen.keys])
        if ship.ixz:
            described["loading.ixz"] = ship.ixz
        if water := case.water.model_dump(exclude_defaults=True):
            described["[water]"] = water
        if case.run.steady_flow:
            described["run.steady_flow"] = True
        if case.prescribed:
            described["[prescribed]"] = digest.of(case.prescribed)
        if case.resistance:
            method = Drift(case, choices, self.problem.system)
            described["[resistance]"] = digest.of(
                [method.method.offer.model, method.method.keys, method.short_waves]
            )
        return json.loads(json.dumps(described))


class _Digest(Identity):
    """Hashes of a case's parts, as the runner makes them."""

    def of(self, value: Any) -> str:
        return key_of(self._described(value, self._base))

    def of_source(self, file: Path) -> str:
        return key_of(self._source(file))


def _is_plain(value: Any) -> bool:
    return (
        all(map(_is_plain, value))
        if isinstance(value, list | tuple)
        else isinstance(value, int | float | str)
    )


def check_same_ship(responses: "xr.Dataset", situation: Situation) -> None:
    """Refuse a set that was made for another ship, speed, heading or plugin."""
    stored, wanted = json.loads(responses.attrs["made_for"]), situation.made_for()
    different = [name for name in {**stored, **wanted} if stored.get(name) != wanted.get(name)]
    is_earlier, excused = responses.attrs.get("hullwave_source") != own_source(), []
    if is_earlier and different:
        case = situation.case
        present = dataset_attributes("responses", case, choose_models(case), situation.problem.ship, [])
        cases = [json.loads(attributes["case"]) for attributes in (responses.attrs, present)]
        excused = [name for name in different if is_unchanged(name, case, stored, wanted, *cases)]
    if different := [name for name in different if name not in excused]:
        shown = [
            f"{name} ({stored[name]:g}, not {wanted[name]:g})" if name in ("speed", "heading") else name
            for name in different
        ]
        raise InputError(f"The response set was made for another {', '.join(shown)}. {_ANEW}")
    if is_earlier:
        hashed = [name for name in excused if name == "hull" or isinstance(stored.get(name), str)]
        unseen = f" For {', '.join(hashed)}, only the keys could be compared, and not files or code."
        warn(
            f"The response set was made by an earlier version of Hullwave ({responses.attrs['hullwave_version']}), and "
            f"holds that version's roll.{unseen if hashed else ''}"
        )


def check_covered(responses: "xr.Dataset", situation: Situation, forcing: Forcing) -> None:
    """Refuse a sea that lies outside the stored ones."""
    ranges = [(float(responses[name].min()), float(responses[name].max())) for name in ("hs", "tz")]
    within = "Hs {:.3g} to {:.3g} m and Tz {:.3g} to {:.3g} s".format(*ranges[0], *ranges[1])
    sea = f"This sea, of Hs {situation.hs:.3g} m and Tz {situation.tz:.3g} s, is outside the response set"
    for value, (least, most) in zip((situation.hs, situation.tz), ranges, strict=True):
        if not least / _SLACK <= value <= most * _SLACK:
            raise InputError(f"{sea}, which covers {within}. {_ANEW}")
    # Another shape of spectrum, or another spreading, can load the ship more than any stored sea of its height.
    excess = forcing.deviations / np.maximum(responses["deviation"].max("record").values, 1e-12)
    if excess.max() > 1.1:
        what = {0: "elevation on board", 1: "roll moment"}.get(
            int(excess.argmax()), f"rise of water at the {SIGNALS[excess.argmax()]} quarter"
        )
        raise InputError(
            f"{sea}: its {what} is {excess.max():.2g} times the largest that was stored. {_ANEW}"
        )
