import math

import pytest

from hullwave_hulls.text.units import conversion, froude_power


@pytest.mark.parametrize(
    ("written", "wanted", "factor"),
    [
        ("kn", "m/s", 1852 / 3600),
        ("kn", "N", 1e3),
        ("mN", "N", 1e-3),
        ("MN", "N", 1e6),
        ("kNm", "N m", 1e3),
        ("ms-1", "m/s", 1),
        ("ms", "s", 1e-3),
        ("m/s/s", "m/s2", 1),
        ("Hz", "rad/s", 2 * math.pi),
        ("rpm", "1/s", 1 / 60),
        ("m^2/(rad/s)", "m2 s/rad", 1),
        ("m²·s·rad⁻¹", "m2 s/rad", 1),
        ("ft2/Hz", "m2 s/rad", 0.3048**2 / (2 * math.pi)),
        ("°/sec", "rad/s", math.pi / 180),
        ("%", "1", 0.01),
        ("widgets", "widgets", 1),
        *((written, "m", None) for written in ("-", "m2", "m/s", "mmm", "10 m", "UTC", "", "m/")),
        ("1/s", "rad/s", None),
        ("deg", "1", None),
    ],
)
def test_a_unit_is_converted_only_to_one_of_its_kind(written, wanted, factor):
    assert conversion(written, wanted) == pytest.approx(factor)


def test_froudes_law():
    powers = {
        "s": 0.5,
        "m/s": 0.5,
        "m/s2": 0,
        "degree/s": -0.5,
        "N": 3,
        "N m": 4,
        "W": 3.5,
        "1": 0,
        "odd": None,
    }
    assert {unit: froude_power(unit) for unit in powers} == powers
