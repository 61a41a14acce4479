"""Units as they are written in headings.

A symbol may have several meanings: "kn" is knots or kilonewtons, and "ms-1" is a speed or a rate. The unit that
the reader wants decides between them. A general units library has one meaning for each, and is slow to import.
"""

import math
import re
from functools import lru_cache
from itertools import product
from typing import NamedTuple


class _Unit(NamedTuple):
    size: float  # in SI units and radians
    powers: tuple[int, ...]  # of mass, length, time and angle

    def times(self, other: "_Unit", power: int = 1) -> "_Unit":
        powers = tuple(a + power * b for a, b in zip(self.powers, other.powers, strict=True))
        return _Unit(self.size * other.size**power, powers)


_ONE = _Unit(1.0, (0, 0, 0, 0))
_G, _POUND = 9.80665, 0.45359237
_SIZES: dict[tuple[int, ...], dict[str, float]] = {
    (0, 1, 0, 0): {
        "m metre metres meter meters": 1,
        "mm millimetre millimetres millimeter millimeters": 1e-3,
        "cm centimetre centimetres centimeter centimeters": 0.01,
        "dm decimetre decimetres decimeter decimeters": 0.1,
        "km kilometre kilometres kilometer kilometers": 1e3,
        "ft foot feet": 0.3048,
        "in inch inches": 0.0254,
        "yd yard yards": 0.9144,
    },
    (0, 0, 1, 0): {
        "s sec secs second seconds": 1,
        "ms msec millisecond milliseconds": 1e-3,
        "us μs microsecond microseconds": 1e-6,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "day days": 86400,
    },
    (0, 0, 0, 1): {
        "rad rads radian radians": 1,
        "mrad": 1e-3,
        "° deg degs degt degree degrees": math.pi / 180,
    },
    (0, 0, -1, 0): {"hz hertz cps rps": 1, "rpm": 1 / 60},
    (0, 0, -1, 1): {"hz hertz cps rps": 2 * math.pi, "rpm": math.pi / 30},
    (0, 1, -2, 0): {"g": 9.81},
    (1, 0, 0, 0): {"kg": 1, "t tonne tonnes": 1e3, "lb lbs": _POUND},
    (1, 1, -2, 0): {
        "n newton newtons": 1,
        "millin": 1e-3,
        "kn kilonewton kilonewtons": 1e3,
        "mn": 1e6,
        "kg kgf kp": _G,
        "t tf tonne tonnes": 1e3 * _G,
        "lb lbs lbf": _POUND * _G,
    },
    (0, 1, -1, 0): {"kn kt kts knot knots": 1852 / 3600, "kmh kph": 1 / 3.6, "mph": 0.44704},
    (1, -1, -2, 0): {"pa": 1, "kpa": 1e3, "mpa": 1e6, "bar": 1e5},
    (1, 2, -3, 0): {"w": 1, "kw": 1e3, "mw": 1e6},
    (0, 0, 0, 0): {"% percent": 0.01},
}
_SYMBOLS: dict[str, list[_Unit]] = {}
for _powers, _sizes in _SIZES.items():
    for _symbols, _size in _sizes.items():
        for _symbol in _symbols.split():
            _SYMBOLS.setdefault(_symbol, []).append(_Unit(_size, _powers))

_PURE = re.compile(r"[-–—/1]|--|n\.?d\.?|non-?dim\w*\.?|dimensionless|ratio|none")
_SPELLINGS = str.maketrans("²³⁴⁻¹−ºµ·⋅*.^", "234-1-°μ     ")
_TERM = re.compile(r"\s*([^\W\d_]+|[°%])\s*(-?[1-4])?\s*-?")
_LONGEST = 30  # characters


def conversion(written: str, wanted: str) -> float | None:
    """The number of `wanted` units in one that is `written`, or None if that is no unit of the same kind."""
    pairs = product(_meanings(written), _meanings(wanted))
    same = 1.0 if written.replace(" ", "") == wanted.replace(" ", "") else None
    return next((a.size / b.size for a, b in pairs if a.powers == b.powers), same)


def froude_power(unit: str) -> float | None:
    """The power of a model's scale that takes values in this unit to full scale, by Froude's law."""
    return next((3 * m.powers[0] + m.powers[1] + m.powers[2] / 2 for m in _meanings(unit)), None)


def is_unit(word: str) -> bool:
    """Whether a word without brackets is plainly a unit. Many short names would parse as products of units."""
    word = word.lower()
    return (
        word in _SYMBOLS
        or word in ("-", "nm", "knm", "m2", "m3", "m2s")
        or ("/" in word and bool(_meanings(word)))
    )


@lru_cache(256)
def _meanings(text: str) -> tuple[_Unit, ...]:
    text = re.sub(r"\bmN", "millin", text.strip()).lower()
    if _PURE.fullmatch(text):
        return (_ONE,)
    if len(text) > _LONGEST:
        return ()
    return tuple(_quotients(re.sub(r"[()]", " ", text.replace(" per ", "/").translate(_SPELLINGS))))


def _quotients(text: str) -> list[_Unit]:
    """With either grouping of two strokes, since m/s/s and m2/rad/s are both written."""
    strokes = [at for at, letter in enumerate(text) if letter == "/"]
    if not strokes:
        return [_ONE] if text.strip() == "1" else _products(text)
    return [
        over.times(under, -1)
        for at in (reversed(strokes) if len(strokes) < 3 else ())
        for over, under in product(_quotients(text[:at]), _quotients(text[at + 1 :]))
    ]


def _products(text: str) -> list[_Unit]:
    terms = _TERM.findall(text)
    found = [_ONE] if 0 < len(terms) < 5 and not _TERM.sub("", text) else []
    for word, digits in terms:
        power = int(digits or 1)
        own = [_ONE.times(unit, power) for unit in _SYMBOLS.get(word, ())]
        # Two symbols may be run together, as in kNm. The power is then the second's.
        for at in range(1, len(word)):
            pairs = product(_SYMBOLS.get(word[:at], ()), _SYMBOLS.get(word[at:], ()))
            own += [a.times(b, power) for a, b in pairs if a.powers != b.powers]
        found = [a.times(b) for a, b in product(found, own)]
    return found
