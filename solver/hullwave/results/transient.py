"""Whether a run's statistics hold the start of its roll."""

import numpy as np

_NEGLIGIBLE = 0.05  # degrees
_STEADY, _SETTLED, _BIAS = 0.03, 0.05, 0.02  # shares of a periodic roll
_FEWEST_SWINGS, _LEAST_SHARE = 10, 0.05


def transient(
    time: np.ndarray, roll: np.ndarray, turns: tuple[np.ndarray, np.ndarray], first: int, ramp: float
) -> tuple[str | None, float | None]:
    """A sentence and the transient's end, or two Nones. The statistics begin at row `first`.

    `turns` are the times and values of the roll's turning points.
    """
    if len(time) - first < 2 or not np.isfinite(roll).all():
        return None, None
    if time[first] < ramp:
        end = min(float(ramp), float(time[-1]))
        return f"The statistics hold a transient: the waves are still growing until {end:.0f} s.", end
    if roll[first:].std() < _NEGLIGIBLE:
        return None, None
    times, swings = turns[0][1:], np.abs(np.diff(turns[1])) / 2
    late = swings[-max(len(swings) // 4, 8) :]
    if len(late) >= 8 and np.ptp(late) < 2 * _STEADY * late.mean():
        found = _before_periodic(time[first:], roll[first:], times, swings / late.mean())
    else:
        counted = times > time[first]
        found = _to_the_end(times[counted], swings[counted]) or _before_irregular(
            time[first:], roll[first:], times
        )
    if found is None:
        return None, None
    how, end = found
    return f"The statistics hold a transient: roll is still {how} until at least {end:.0f} s.", end


def _before_periodic(
    time: np.ndarray, roll: np.ndarray, times: np.ndarray, shares: np.ndarray
) -> tuple[str, float] | None:
    """Up to the last swing that differs from the final ones, if that changes the deviation."""
    others = times[np.abs(shares - 1) > _SETTLED]
    if not len(others) or others[-1] <= time[0] or len(settled := roll[time > others[-1]]) < 2:
        return None
    ratio = roll.std() / settled.std()
    return (
        (("dying out" if ratio > 1 else "building up"), float(others[-1])) if abs(ratio - 1) > _BIAS else None
    )


def _to_the_end(times: np.ndarray, swings: np.ndarray) -> tuple[str, float] | None:
    """Every swing of the last third is clearly above, or below, every one of the first."""
    if (third := len(swings) // 3) < 2:
        return None
    first, last = swings[:third], swings[-third:]
    if last.min() > (1 + _SETTLED) * first.max():
        return "building up", float(times[-third])
    return ("dying out", float(times[-third])) if first.min() > (1 + _SETTLED) * last.max() else None


def _before_irregular(time: np.ndarray, roll: np.ndarray, times: np.ndarray) -> tuple[str, float] | None:
    """A long first stretch that is far quieter than the whole, or a start that is far above all the later half."""
    half = len(roll) // 2
    away = np.abs(roll - roll[half:].mean())
    grown = float(time[(away > roll.std() / 2).argmax()])
    is_long = grown - time[0] > _LEAST_SHARE * (time[-1] - time[0])
    # Roll that is far below its later mean has no turning points of its own, so the later swings give the measure.
    if is_long and len(times) > 2 and grown - time[0] > _FEWEST_SWINGS * np.median(np.diff(times)):
        return "building up", grown
    high = np.flatnonzero(away > 2 * away[half:].max())
    if len(high) and high[0] < _LEAST_SHARE * len(roll):
        return "dying out", float(time[high[-1]])
    return None
