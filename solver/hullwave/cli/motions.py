"""The lines that `run` and `ensemble` both print."""

from collections.abc import Mapping
from typing import Any

from hullwave.cli.console import table


def heading_line(data: Mapping[str, Any]) -> str:
    """The heading in words, since codes differ in where they put its zero."""
    words = data["heading_words"]
    return f"In {words}." if "seas" not in words else f"In {words}, at a heading of {data['heading']:.4g}°."


def statistics_table(
    statistics: Mapping[str, Mapping[str, float | None]], title: str = "After the ramp"
) -> list[str]:
    """One row for each motion."""
    rows = [
        (f"{motion.capitalize()}, {'m' if index < 3 else '°'}", *(v and round(v, 6) for v in values.values()))
        for index, (motion, values) in enumerate(statistics.items())
    ]
    return table((title, "Mean", "Std. deviation", "Least", "Greatest"), rows)
