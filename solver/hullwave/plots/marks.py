"""Legends that cover nothing, units as they are printed, and lines that stop at a jump."""

import math
import re
from typing import Any

import numpy as np

_LEGEND_SIZE = 8  # points
_POWERS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STEEPER, _LEAST_JUMP = 3.0, 0.2  # than both its neighbours; of the curve's largest size


def legend(axes: Any, handles: Any = None, title: str | None = None) -> None:
    """Between the axes and their title, where no data can lie."""
    handles = axes.get_legend_handles_labels()[0] if handles is None else list(handles)
    if not handles:
        return
    names = [handle.get_label() for handle in handles]
    # The layout is not known yet, so the widths are estimated, in points.
    room = axes.bbox.width * 72 / axes.figure.dpi
    widths = [_LEGEND_SIZE * (0.56 * len(name) + 3.2) for name in names]
    columns = next(
        count
        for count in range(len(names), 0, -1)
        if count == 1 or sum(column.max() for column in np.array_split(widths, count)) <= room
    )
    made = axes.legend(
        handles,
        [""] * len(names),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=math.ceil(len(names) / (rows := math.ceil(len(names) / columns))),
        title=title,
        frameon=False,
        fontsize=_LEGEND_SIZE,
        title_fontsize=_LEGEND_SIZE,
        borderaxespad=0.1,
        borderpad=0.2,
        columnspacing=1.0,
        handlelength=1.7,
        handletextpad=0.5,
        labelspacing=0.3,
    )
    # Names that users chose may begin with an underscore, or hold a dollar sign.
    for text, name in zip(made.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
    made.get_title().set_parse_math(False)
    made.rows = rows + bool(title)
    entitle(axes, axes.get_title())


def entitle(axes: Any, title: str) -> None:
    """Above the legend, if there is one."""
    rows = getattr(axes.get_legend(), "rows", 0) * bool(title)
    axes.set_title(title, fontsize=10, parse_math=False, pad=6 + 1.45 * _LEGEND_SIZE * rows)


def short(name: str, most: int = 40) -> str:
    """A name that leaves room for its axes."""
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"


def printed(units: str) -> str:
    """A dataset's units as a paper has them: "degree/s2" is °/s², and "1" is nothing."""
    units = re.sub(r"\((°)\)", r"\1", re.sub(r"\bdeg(ree)?(?![a-z])", "°", units))
    return "" if units == "1" else re.sub(r"(?<=[a-z])[234]\b", lambda n: n[0].translate(_POWERS), units)


def with_units(quantity: str, units: str) -> str:
    """An axis's label."""
    return f"{quantity} ({shown})" if (shown := printed(units)) else quantity


def power_of_ten(power: int) -> str:
    """Such as 10⁶."""
    return f"10{str(power).translate(_POWERS)}"


def in_multiples(values: Any, units: str) -> tuple[float, str]:
    """A divisor for values in N, J, W or kg, and the units with its prefix, so that no axis needs an exponent."""
    size = np.abs(np.asarray(values, float))
    largest = size[np.isfinite(size)].max(initial=0)
    power = int(np.clip(math.log10(largest / 2) // 3, -2, 4)) if largest else 0
    if units.startswith("kg"):
        return 1000.0**power, f"{power_of_ten(3 * power)} {units}" if power else units
    return 1000.0**power, ("µ", "m", "", "k", "M", "G", "T")[power + 2] + units


def jumps(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """For each interval of a sampled curve, whether it is large, and far steeper than those on both its sides."""
    rise = np.nan_to_num(np.abs(np.diff(y)))
    slope = np.pad(rise / np.abs(np.diff(x)), 1)
    is_large = rise > _LEAST_JUMP * np.nan_to_num(np.abs(y)).max(initial=0)
    return is_large & (slope[1:-1] > _STEEPER * np.maximum(slope[:-2], slope[2:])) & (len(x) > 2)


def broken(x: np.ndarray, y: np.ndarray, gaps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A curve that matplotlib does not draw across the intervals that are marked."""
    places = np.flatnonzero(gaps) + 1
    return np.insert(x.astype(float), places, np.nan), np.insert(y.astype(float), places, np.nan)
