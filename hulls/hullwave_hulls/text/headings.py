"""What a column's heading says: a name, a unit, and perhaps another quantity than the one that is wanted."""

import re
from collections.abc import Iterable

from hullwave_hulls.text.units import is_unit

_BRACKETED_UNIT = re.compile(r"(.*?\S)\s*(?:\[\s*([^\[]*?)\s*\]|[({]\s*([^\[({]*?)\s*[\])}])")
_TRAILING_WORD = re.compile(r"(.*?\S)(?:\s+in\s+|\s*[_/,]\s*|\s+)((?:m|ft|rad|deg)_s|[^\s_,]+)")
_QUANTITIES = """time period frequency freq omega encounter speed velocity rate acceleration acc froude heading
    direction surge sway heave roll pitch yaw heel trim phi theta psi p q pressure force moment torque power
    resistance thrust amplitude phase slope elevation density spectrum length wavelength wavenumber lambda
    cumulative log db temperature wind"""
_COUNTERS = "index idx unnamed sample samples frame row no nr number count counter step id i n"
QUANTITY_WORDS, COUNTER_WORDS = frozenset(_QUANTITIES.split()), frozenset(_COUNTERS.split())


def split_bracketed_unit(heading: str) -> tuple[str, str | None]:
    """The name and the unit of "roll [deg]". Whatever is in the brackets is taken for a unit."""
    match = _BRACKETED_UNIT.fullmatch(heading)
    return (match[1], match[2] or match[3] or None) if match else (heading, None)


def split_trailing_unit(name: str) -> tuple[str, str | None]:
    """The name and the unit of "roll_deg" or "roll in deg"."""
    match = _TRAILING_WORD.fullmatch(name)
    unit = match[2].replace("_", "/") if match else ""
    # Other single letters are subscripts, as in "K_T".
    return (
        (match[1], unit) if match and is_unit(unit) and (len(unit) > 1 or unit in "msN°%") else (name, None)
    )


def folded(name: str) -> str:
    """A name without its letter case and spacing."""
    return re.sub(r"[\s_-]|\.$", "", name).casefold()


def words(name: str) -> set[str]:
    """The words of a name, in lower case, without its unit."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", split_trailing_unit(name)[0])
    return set(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def names_another_quantity(name: str, own: Iterable[str]) -> bool:
    """Whether a name has a word for some quantity that none of the `own` names has."""
    return bool((words(name) & QUANTITY_WORDS).difference(*map(words, own)))
