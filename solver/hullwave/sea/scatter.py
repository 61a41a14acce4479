"""Scatter tables: how often each sea state occurs."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullwave.errors import InputError, warn
from hullwave.sea.spectra import peak_over_zero_crossing_period, spectral_moment
from hullwave_hulls.text.tables import Table, read_table
from hullwave_hulls.text.units import conversion

# IACS Recommendation 34, Rev. 1, in 100,000 sea states: Hs 0.5 to 16.5 m down, and Tz 3.5 to 18.5 s across. Our source
# has 0.1 at 15.5 m and 14.5 s, where 0.3 makes up the total.
_NORTH_ATLANTIC = """
    1.3  133.7  865.6 1186.0  634.2  186.3   36.9    5.6    0.7    0.1      0      0      0      0      0      0
      0   29.3  986.0 4976.0 7738.0 5569.7 2375.7  703.5  160.7   30.5    5.1    0.8    0.1      0      0      0
      0    2.2  197.5 2158.8 6230.0 7449.5 4860.4 2066.0  644.5  160.2   33.7    6.3    1.1    0.2      0      0
      0    0.2   34.9  695.5 3226.5 5675.0 5099.1 2838.0 1114.1  337.7   84.3   18.2    3.5    0.6    0.1      0
      0      0    6.0  196.1 1354.3 3288.5 3857.5 2685.5 1275.2  455.1  130.9   31.9    6.9    1.3    0.2      0
      0      0    1.0   51.0  498.4 1602.9 2372.7 2008.3 1126.0  463.6  150.9   41.0    9.7    2.1    0.4    0.1
      0      0    0.2   12.6  167.0  690.3 1257.9 1268.6  825.9  386.8  140.8   42.2   10.9    2.5    0.5    0.1
      0      0      0    3.0   52.1  270.1  594.4  703.2  524.9  276.7  111.7   36.7   10.2    2.5    0.6    0.1
      0      0      0    0.7   15.4   97.9  255.9  350.6  296.9  174.6   77.6   27.7    8.4    2.2    0.5    0.1
      0      0      0    0.2    4.3   33.2  101.9  159.9  152.2   99.2   48.3   18.7    6.1    1.7    0.4    0.1
      0      0      0      0    1.2   10.7   37.9   67.5   71.7   51.5   27.3   11.4    4.0    1.2    0.3    0.1
      0      0      0      0    0.3    3.3   13.3   26.6   31.4   24.7   14.2    6.4    2.4    0.7    0.2    0.1
      0      0      0      0    0.1    1.0    4.4    9.9   12.8   11.0    6.8    3.3    1.3    0.4    0.1      0
      0      0      0      0      0    0.3    1.4    3.5    5.0    4.6    3.1    1.6    0.7    0.2    0.1      0
      0      0      0      0      0    0.1    0.4    1.2    1.8    1.8    1.3    0.7    0.3    0.1      0      0
      0      0      0      0      0      0    0.1    0.4    0.6    0.7    0.5    0.3    0.1    0.1      0      0
      0      0      0      0      0      0      0    0.1    0.2    0.2    0.2    0.1    0.1      0      0      0
"""
_PERIODS = {
    "tz": "tz",
    "t02": "tz",
    "tm02": "tz",
    "tp": "tp",
    "te": "te",
    "t0m1": "te",
    "t1": "t1",
    "tm01": "t1",
}
_TOTALS = "sum", "total", "all"
_HEIGHTS = "hs", "hm0", "h1/3", "h13", "h", "swh", "hsig", "height", "significant", "wave"
_HIGHEST = 22.0  # metres; no higher Hs has been measured
_FILLERS = "period", "vs", "by", "and", "x"
_NUMBER = r"\d[\d.,]*?(?:[eEdD][-+]?\d+)??|[.,]\d+"
# A value or a bin, such as 6.5, Tz=6.5, 6-7 s, (6, 7], <1 or 14+.
_LABEL = re.compile(
    rf"(?:[A-Za-z]\w*\s*=)?[\s\[(+]*(?P<open>[<>≤≥]=?)?\s*(?P<low>{_NUMBER})"
    rf"(?:\s*(?:[-–—~;]|\.\.+|to|,\s)\s*(?P<high>{_NUMBER}))?\s*(?P<more>\+)?[\s\[\]()]*(?P<unit>[^\W\d]*)[\])]?"
)


@dataclass(frozen=True, eq=False)
class Scatter:
    """Heights and periods both rise."""

    name: str
    period: str  # which one it is: tz, tp, te (the energy period) or t1 (the mean period)
    heights: np.ndarray  # Hs
    periods: np.ndarray
    counts: np.ndarray  # (heights, periods)

    @property
    def weights(self) -> np.ndarray:
        """The share of the time in each cell."""
        return self.counts / self.counts.sum()

    @property
    def tz(self) -> np.ndarray:
        """The periods as zero-crossing ones, in Bretschneider's spectrum."""
        if self.period == "tz":
            return self.periods
        return self.periods * self.to_peak(1.0) / peak_over_zero_crossing_period(1.0)

    def to_peak(self, gamma: float) -> float:
        """The peak period over the table's, in a spectrum of this peakedness."""
        return {
            "tz": peak_over_zero_crossing_period(gamma),
            "te": 1 / spectral_moment(-1, gamma),
            "t1": spectral_moment(1, gamma),
        }.get(self.period, 1.0)


def load_scatter(path: Path | None = None) -> Scatter:
    """The North Atlantic; or a file with heights down its first column, periods along its header, and a corner like
    `Hs\\Tz`."""
    if path is None:
        counts = np.array(_NORTH_ATLANTIC.split(), float).reshape(17, 16)
        return Scatter("IACS Recommendation 34, Rev. 1", "tz", np.arange(0.5, 17), np.arange(3.5, 19), counts)
    table = read_table(path)
    table = table if table.names else table.with_first_row_as_header()
    kind, metres, seconds = _corner(table)
    columns = [n for n in range(1, table.width) if table.names[n].lower() not in _TOTALS]
    remarks = [n for n in columns if not table.is_numeric(n) and not re.search(r"\d", table.names[n])]
    columns = [n for n in columns if n not in remarks]
    table.leave_out([0, *columns], _TOTALS)
    periods = _middles(table, [(table.headings[n], "header") for n in columns], seconds, "s")
    rows = [n for n, cell in enumerate(table.text(0)) if cell.lower() not in _TOTALS]
    heights = _middles(table, [(table.rows[n][0], f"line {table.lines[n]}") for n in rows], metres, "m")
    counts = np.nan_to_num([table.column(n, gaps=True)[rows] for n in columns]).T
    repeats = any(len(set(values)) < len(values) for values in (heights, periods))
    if (
        not counts.any()
        or counts.min() < 0
        or not all(value > 0 for value in (*periods, *heights))
        or repeats
    ):
        raise InputError(
            f"{table.name} needs distinct heights and periods above zero, and counts from zero up."
        )
    if (highest := heights[counts.any(axis=1)].max()) > _HIGHEST:
        warn(
            f'{table.name} has seas of Hs {highest:.4g} m. If that is another unit, write it in "{table.headings[0]}".'
        )
    down, across = np.argsort(heights), np.argsort(periods)
    return Scatter(table.name, kind, heights[down], periods[across], counts[np.ix_(down, across)])


def _corner(table: Table) -> tuple[str, float, float]:
    """The kind of period, and the units of heights and periods in metres and seconds, from the first cell."""
    corner = table.headings[0]
    text = f"{corner} {table.units[0] or ''}".lower()
    text = re.sub(r"\b([ht])_(?=[szpe]\b|m?\d)", r"\1", re.sub(r"\bin\s+(?=[a-z])(?!t)", "", text))
    words = re.findall(r"h1/3|[a-z][a-z\d]*", text)
    kinds = {_PERIODS[word] for word in words if word in _PERIODS}
    if len(kinds) != 1 or words[0] in _PERIODS:
        raise InputError(
            f'{table.name} begins with "{corner}". It must have heights in rows and periods in columns, and say '
            "which period in its first cell: Hs\\Tz, Hs\\Tp, Hs\\T1 or Hs\\T0m1."
        )
    rest = [word for word in words if word not in (*_PERIODS, *_HEIGHTS, *_FILLERS)]
    metres, seconds = ({conversion(word, unit) for word in rest} - {None} for unit in ("m", "s"))
    unknown = [word for word in rest if not (conversion(word, "m") or conversion(word, "s"))]
    if len(metres) > 1 or len(seconds) > 1 or any(word.startswith("h") for word in unknown):
        raise InputError(
            f'{table.name}: "{corner}" must name the significant height, with one unit for it and one for the '
            "period, as in Hs [ft]\\Tz [s]."
        )
    if unknown:
        warn(f'{table.name}: "{" ".join(unknown)}" in "{corner}" is not understood, and is ignored.')
    if not metres and (feet := [line for line in table.titles if re.search(r"(?i)\b(ft|feet|cm)\b", line)]):
        warn(
            f'{table.name} says "{feet[0]}", but only a unit in "{corner}" or beside each height is applied.'
        )
    return kinds.pop(), next(iter(metres), None) or 1.0, next(iter(seconds), None) or 1.0


def _middles(table: Table, labels: list[tuple[str, str]], size: float, unit: str) -> np.ndarray:
    """The values of labels, each given with its place. A bin stands for its middle."""
    values, widths, open_ended = [], [], {}
    for text, place in labels:
        match = _LABEL.fullmatch(text.strip())
        if not match:
            values.append(size * table.number(text, place))
            continue
        if not (own := conversion(match["unit"], unit) if match["unit"] else size):
            raise InputError(f'{table.name}, {place}: "{text}" is not in a unit like {unit}. Convert it.')
        low, high = (own * table.number(match[end] or match["low"], place) for end in ("low", "high"))
        if high < low:
            raise InputError(f'{table.name}, {place}: the bin "{text}" ends below its start. Correct it.')
        if match["open"] or match["more"]:
            open_ended[len(values)] = -1 if (match["open"] or ">")[0] in "<≤" else 1
        widths += [high - low] * (high > low)
        values.append((low + high) / 2)
    for index, side in open_ended.items():
        (text, place), edge = labels[index], values[index]
        if not widths:
            raise InputError(
                f'{table.name}, {place}: "{text}" is a bin with one end. Give its middle instead.'
            )
        width = widths[0 if index == 0 else -1]
        values[index] = edge + side * (width if side > 0 else min(width, edge)) / 2
        warn(f'{table.name}: the open bin "{text}" is taken as {values[index]:.4g} {unit}.')
    return np.array(values)
