"""From a record and its case to a target: a decay, a run on the record's clock, or a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, warn
from hullwave.studies.common.changes import making_way
from hullwave.studies.common.keys import quantity_of, units_of
from hullwave.studies.fit.reading import History, Reading, name_of
from hullwave.studies.fit.starts import period_of, release_of, state_at
from hullwave.studies.fit.targets import Steady, Target, Timed, Unknown, Values
from hullwave.studies.runner import Task

_AT_REST = {"initial": None, "run.initial_heel": None, "run.initial_roll_rate": None}
_STILL = 0.05  # of the record's range
_FEWEST_SAMPLES = 10


@dataclass(frozen=True)
class Options:
    """What the user says of every record. Times are full-scale seconds on its clock."""

    reading: Reading
    start: float | None
    end: float | None
    shift: float | None
    offsets: bool | None


@dataclass(frozen=True)
class Setter:
    """`run` gives a task's values, and `values` are the changes that start the keys."""

    case: Case
    values: Mapping[str, Any]
    options: Options
    run: Callable[[Task], Values]

    def steady(self, source: Any, keys: Values, amplitudes: Values, changes: Mapping[str, Any]) -> Target:
        """From the columns of a table of amplitudes."""
        if both := keys.keys() & self.values.keys():
            raise InputError(f"{both.pop()} is a column of {name_of(source)}, so it cannot be adjusted.")
        used = np.flatnonzero(np.isfinite(list(amplitudes.values())).any(axis=0))
        fixed = {**changes, **making_way(self.case.updated(changes), keys)}
        rows = [fixed | {key: values[row].item() for key, values in keys.items()} for row in used]
        if not rows:
            raise InputError(f"{name_of(source)} has no amplitudes.")
        if self.run(Task(rows[0], {"values": self.values}))["waves"] > 1:
            raise InputError(
                'A motion has a steady amplitude only in a regular wave. Give [sea] the model "regular".'
            )
        # A figure can show the rows along a key, if that alone tells them apart.
        varied = [(key, values[used]) for key, values in keys.items() if np.ptp(values[used])]
        along = (self._in_words(varied[0][0]), varied[0][1]) if len(varied) == 1 else ("row", used + 1.0)
        amplitudes = {name: values[used] for name, values in amplitudes.items() if np.isfinite(values).any()}
        return Steady(name_of(source), rows, along, amplitudes)

    def timed(self, source: Any, opened: Any, changes: Mapping[str, Any], facts: Values) -> Target:
        """From histories. `facts` are what `trial` tells of the record's case."""
        case, name = self.case.updated(changes), name_of(source)
        known = dict(zip(facts["names"].tolist(), facts["units"].tolist(), strict=True))
        histories = self._within(self.options.reading.histories(source, opened, case, known), name)
        motion = self._released(case, changes, histories, facts)
        if motion is None:
            return self._on_its_clock(source, case, dict(changes), histories, facts)
        lead = next(history for history in histories if history.channel == motion)
        period = period_of(lead)
        release = release_of(
            lead, period, getattr(case.initial, motion) or (motion == "roll" and case.run.initial_heel)
        )
        first = release.first if self.options.start is None else max(release.time, self.options.start)
        last = release.last if self.options.end is None else self.options.end
        # Unless they were asked for, the other channels of a decay are mostly noise.
        others = [h for h in histories if h is not lead and h.channel in self.options.reading.columns]
        histories = self._within([lead, *others], name, first, last)
        self._assume(f"{name} is taken as a free decay of {motion}, from {first:.4g} to {last:.4g} s.")
        unknowns = {"start": Unknown(release.time, period / 4)} | self._offsets(
            histories, {motion: release.offset}
        )
        angle = release.angle + release.offset * (f"offset.{motion}" not in unknowns)
        unknowns[f"initial.{motion}"] = Unknown(angle, abs(release.angle))
        changes = {**changes, **_AT_REST, "run.duration": float(last - release.time + 2 * period)}
        return Timed(name, changes, histories, release.time, unknowns)

    def _released(
        self, case: Case, changes: Mapping[str, Any], histories: list[History], facts: Values
    ) -> str | None:
        """The motion of a free decay, unless the start is the user's own, or something drives the ship."""
        given = [
            *case.initial.values(),
            *[3] * bool(case.run.initial_heel),
            *[9] * bool(case.run.initial_roll_rate),
        ]
        is_said = any(key.startswith(("initial", "run.initial")) for key in (*self.values, *changes))
        motions = {history.channel: history for history in histories if history.channel in MOTIONS}
        if facts["waves"] or case.prescribed or is_said or self.options.shift is not None or not motions:
            return None
        motion = next((name for name in ("roll", "pitch", "heave") if name in motions), next(iter(motions)))
        if given:
            motion = MOTIONS[given[0] % 6]
            if set(given) != {MOTIONS.index(motion)} or motion not in motions:
                return None
        length = float(np.ptp(motions[motion].time))
        arguments = {"values": self.values, "channels": [motion], "until": length}
        left_alone = self.run(Task({**changes, **_AT_REST, "run.duration": length}, arguments))
        return motion if np.ptp(left_alone["series"]) < _STILL * np.ptp(motions[motion].values) else None

    def _on_its_clock(
        self, source: Any, case: Case, changes: dict[str, Any], histories: list[History], facts: Values
    ) -> Target:
        name, ramp = name_of(source), float(facts["ramp"])
        start = self._start_of(source, case, histories) if self.options.shift is None else -self.options.shift
        last = max(history.time[-1] for history in histories) - start
        if last > facts["duration"] + facts["time_step"]:
            if facts["is_random"] or case.run.duration:
                warn(
                    f"{name} lasts to {last:.4g} s, and is matched only for run.duration, {facts['duration']:.4g} s."
                )
                last = float(facts["duration"])
            else:
                changes["run.duration"] = float(last)
        histories, unknowns = self._within(histories, name, start, start + last + 1e-6), dict[str, Unknown]()
        lead = histories[0]
        period, early = period_of(lead), lead.values[lead.time < start + 0.25 * ramp]
        is_from_rest = not (case.initial.values() or case.run.initial_heel or case.run.initial_roll_rate)
        if (
            is_from_rest
            and len(early) > 3
            and np.std(np.convolve(early, np.ones(3) / 3, "valid")) > 0.35 * lead.values.std()
        ):
            # The ship was already moving, whereas a run starts from rest.
            first = start + ramp + period
            self._assume(
                f"{name} begins in motion, so it is matched from {first:.4g} s, after the run's ramp."
            )
            if (
                roll := next((history for history in histories if history.channel == "roll"), None)
            ) is not None:
                angle, rate = state_at(roll, period := period_of(roll), start + ramp)
                size, changes["initial.after_ramp"] = float(roll.values.std()), True
                unknowns = {
                    "initial.roll": Unknown(angle, size),
                    "initial.p": Unknown(rate, 2 * np.pi * size / period),
                }
            histories = self._within(histories, name, first)
        elif case.run.ramp is None and not facts["is_random"] and choose_models(case).sea.keys.get("file"):
            self._assume(
                f"The measured waves are ramped over {ramp:.3g} s. If they begin in still water, set run.ramp = 0."
            )
        return Timed(name, changes, histories, start, unknowns | self._offsets(histories, None))

    def _start_of(self, source: Any, case: Case, histories: Sequence[History]) -> float:
        """Zero on the record's clock, unless the run's waves or motion come from the record's own file."""
        sea = choose_models(case).sea.keys
        files = [(sea.get("file"), sea.get("start", 0.0))]
        files += [(table.file and case.path(table.file), table.start) for table in case.prescribed.values()]
        for file, start in files:
            if isinstance(source, str | Path) and isinstance(file, Path) and file.samefile(source):
                reading = replace(self.options.reading, assumed=[])
                whole = reading.histories(
                    source,
                    reading.opened(source),
                    case,
                    {h.channel.partition("[")[0]: h.units for h in histories},
                )
                return float(min(history.time[0] for history in whole) + start)
        return 0.0

    def _offsets(self, histories: list[History], guesses: Mapping[str, float] | None) -> dict[str, Unknown]:
        """By default, only a decay has them. A list would pass for one."""
        wanted = self.options.offsets
        if not (guesses and "loading.tcg" not in self.values if wanted is None else wanted):
            return {}
        return {
            f"offset.{h.channel}": Unknown((guesses or {}).get(h.channel, 0.0), float(h.values.std()))
            for h in histories
        }

    def _within(
        self, histories: list[History], name: str, first: float | None = None, last: float | None = None
    ) -> list[History]:
        firsts, lasts = (self.options.start, first, -np.inf), (self.options.end, last, np.inf)
        first, last = max(t for t in firsts if t is not None), min(t for t in lasts if t is not None)
        kept = [(history, (history.time >= first) & (history.time <= last)) for history in histories]
        if min(is_kept.sum() for _, is_kept in kept) < _FEWEST_SAMPLES:
            raise InputError(
                f"{name} has too few samples from {first:.4g} to {last:.4g} s, which is all that can be matched. Check "
                "the scale, the shift, the start and the end."
            )
        return [replace(history, time=history.time[at], values=history.values[at]) for history, at in kept]

    def _in_words(self, key: str) -> str:
        units = units_of(self.case, key).replace("degree", "°")
        return quantity_of(key) + f" ({units})" * (units != "1")

    def _assume(self, sentence: str) -> None:
        self.options.reading.assumed.append(sentence.replace("the record", "The record"))
