"""The time that a record runs before it is counted, and the check that this was enough.

A study's ship starts upright, a thousand times below the roll that it settles to. Parametric roll makes that up
only by chance, group after group, so the start is felt for far longer than a free roll takes to die out.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import special

from hullwave.case.schema import Case
from hullwave.constants import GRAVITY, HEAVE, PITCH, ROLL
from hullwave.contract.waves import Voyage
from hullwave.discovery.choices import choose_models
from hullwave.errors import warn
from hullwave.statics.ship import load_ship
from hullwave_hulls.errors import unheard

# With 3 % of critical damping, the rate of large roll across 300 records of the C11 takes 130 roll periods to
# settle where it is 4 an hour. Where it is 0.5 an hour, it is still a fifth too low after 160, and settled by 220.
_PERIODS = 220
_ADDED_INERTIA = 1.25  # a usual ratio of the inertia in water to that in air
# In √(Lpp/g): the longest roll period that is allowed for, the settling without roll, and run.duration's default.
_LONGEST_PERIOD, _WITHOUT_ROLL, _DURATION = 10, 100, 300

_TRENDS = "the deviation of heave", "the deviation of roll", "the deviation of pitch", "the mean heel"
_FALSE_ALARMS, _NOTICEABLE, _STILL = 0.02, 0.1, 1e-4
_LATE_FACTOR, _LATE_ROLL = 4.0, 5.0
_MOST_NAMED = 3


def sea_varies(case: Case) -> bool:
    """Whether the realisations of the case's sea differ."""
    sea = choose_models(case).sea
    with unheard():
        first, second = (sea(Voyage(realisation=number)) for number in (0, 1))
    return not all(np.array_equal(getattr(first, name), getattr(second, name)) for name in vars(first))


def settling_time(case: Case) -> float:
    """`study.settle`, or its default. That needs no stage 1, and is rounded so that it can be typed."""
    if case.study.settle is not None:
        return case.study.settle
    choices = choose_models(case)
    is_irregular = np.count_nonzero(choices.sea(Voyage()).amplitude) > 1
    # A measured history has its own start and end.
    if not is_irregular or not sea_varies(case) or any(motion.file for motion in case.prescribed.values()):
        return 0.0
    ship = load_ship(case, choices.registry)
    if "roll" not in case.run.free or "roll" in case.prescribed:
        return float(f"{_WITHOUT_ROLL * ship.time_scale:.2g}")
    period = _LONGEST_PERIOD * ship.time_scale
    if ship.gm > 0:
        estimate = 2 * math.pi * ship.kxx * math.sqrt(_ADDED_INERTIA / (GRAVITY * ship.gm))
        period = min(period, case.loading.roll_period or estimate)
    return float(f"{_PERIODS * period:.2g}")


def lengthened(case: Case, settle: float) -> Case:
    """The case of the whole run: the settling, and then `run.duration`."""
    if not settle:
        return case
    counted = case.run.duration or _DURATION * load_ship(case, choose_models(case).registry).time_scale
    return case.updated({"run.duration": settle + counted})


def shortened(settle: float, ends: np.ndarray) -> float:
    """The settling, halved until most records outlast it twice, if these times of their ends are mostly within it.

    Ships that are lost so soon must still have statistics, and their roll cannot have been slow to grow.
    """
    life = float(np.nanmedian(ends))
    if not 0 < life <= settle:
        return settle
    shorter = settle / 2 ** math.ceil(math.log2(2 * settle / life))
    warn(
        f"Half of the records end within {life:.0f} s, so the count begins after {shorter:g} s instead of "
        f"{settle:g} s, and goes on to the end of each run."
    )
    return shorter


def trends(motions: np.ndarray) -> np.ndarray:
    """The changes (`_TRENDS`) from the first third of these motions (rows, 6) to the last, as shares.

    Deviations are compared in logarithms, which lets a record count that is still on its way up from upright.
    """
    third = len(motions) // 3
    if third < 2:
        return np.full(len(_TRENDS), np.nan)
    first, last = motions[:third], motions[-third:]
    before, after = (part[:, [HEAVE, ROLL, PITCH]].std(axis=0) + _STILL for part in (first, last))
    heeling = (last[:, ROLL].mean() - first[:, ROLL].mean()) / (motions[:, ROLL].std() + _STILL)
    return np.r_[np.log(after / before), heeling]


def starts_late(time: np.ndarray, roll: np.ndarray, settle: float) -> bool:
    """Whether the roll, in degrees, had been nowhere near its later size by a fifth of the counted time."""
    cut = int(np.searchsorted(time, settle + (time[-1] - settle) / 5))
    if not 0 < cut < len(time):
        return False
    early, later = np.ptp(roll[:cut]) / 2, np.ptp(roll[cut:]) / 2
    return bool(later > max(_LATE_FACTOR * early, _LATE_ROLL))


def check_stationary(
    columns: Mapping[str, np.ndarray], records: int, name: Callable[[int], str] | None = None
) -> None:
    """Warn of the conditions that have not settled. Each has so many `records` in a row, and `name` names it.

    Conditions share their seas, so each is tested alone: by Student's test of the trends, and by its late starts.
    """
    changes, found = columns["trends"].reshape(-1, records, len(_TRENDS)), {}
    for index, (each, late) in enumerate(
        zip(changes, columns["starts_late"].reshape(-1, records), strict=True)
    ):
        is_whole = np.isfinite(each).all(axis=1)
        each, count = each[is_whole], int(is_whole.sum())
        if count > 2:
            mean, error = each.mean(axis=0), each.std(axis=0, ddof=1) / math.sqrt(count)
            factor = -special.stdtrit(count - 1, _FALSE_ALARMS / (2 * len(changes) * len(_TRENDS)))
            if (excess := np.abs(mean) - np.maximum(factor * error, _NOTICEABLE)).max() > 0:
                verb = "rises" if mean[excess.argmax()] > 0 else "falls"
                found[index] = f"{_TRENDS[excess.argmax()]} still {verb} through the records"
        if index not in found and 3 * late[is_whole].sum() > count:
            found[index] = (
                f"large roll first builds up after the settling in {late[is_whole].sum()} of {count} records"
            )
    if not found:
        return
    told = [
        f"at {name(index)}, {sign}" if name else sign for index, sign in list(found.items())[:_MOST_NAMED]
    ]
    share = f" in {len(found)} of {len(changes)} conditions" if name else ""
    settle = np.nanmax(columns["settle"].reshape(-1, records)[list(found)])
    warn(
        f"The motion is not stationary{share} after {settle:g} s of settling: {'; '.join(told)}. The results "
        "then depend on the start, and a growing roll is underestimated. Raise study.settle."
    )


def settling_note(settles: Sequence[float]) -> str:
    """A sentence on these records' settling times, if they have any."""
    least, most = min(settles), max(settles)
    time = f"{most:g} s" if least == most else f"{least:g} to {most:g} s"
    return f"Each record first settled for {time}, which is not counted (study.settle)." if most else ""
