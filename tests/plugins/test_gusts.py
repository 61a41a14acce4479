import numpy as np
import pytest
from scipy.integrate import quad
from scipy.signal import welch

import hullwave as hw
from plugin_cases import calm, load_of

WIND = {"model": "wind", "speed": 25, "heading": 90, "lateral_area": 3000, "frontal_area": 600, "height": 12}


def gusty(duration, run=None, **keys):
    forces = {"gusts": {"model": "gusts", **keys}, "wind": WIND, "pressure": "linear_pressure"}
    return hw.simulate(calm(forces, duration, {"free": [], "time_step": 0.25, **(run or {})}))


def davenport(hertz, power=0):
    x = 1200 * hertz / 25
    admittance = 1 / (1 + (2 * hertz * 3000**0.5 / 25) ** (4 / 3))
    return 4 * 0.003 * 25**2 * x**2 / (hertz * (1 + x**2) ** (4 / 3)) * admittance**power


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_gusts_have_their_spectrum_and_its_variance(seed):
    result = gusty(10800, seed=seed)
    assert result["gusts_speed"].var() == pytest.approx(quad(davenport, 0, np.inf)[0], rel=0.05)
    assert result["gusts_felt"].var() == pytest.approx(quad(davenport, 0, np.inf, (2,))[0], rel=0.05)
    hertz, density = welch(result["gusts_speed"].values, 4, nperseg=8192)
    for low, high in (0.005, 0.03), (0.03, 0.1), (0.1, 0.5):
        found = density[(hertz >= low) & (hertz < high)].sum() * hertz[1]
        assert found == pytest.approx(quad(davenport, low, high)[0], rel=0.1)


def test_the_load_goes_with_the_square_of_the_speed_and_each_realisation_has_its_own_gusts():
    first, second = gusty(60), gusty(60, {"realisation": 1})
    expected = 1.225 / 2 * 3000 * 0.9 * (25 + first["gusts_felt"].values) ** 2
    assert load_of(first, "wind", "sway") == pytest.approx(expected)
    assert first["gusts_felt"].equals(gusty(60)["gusts_felt"]) and not first["gusts_felt"].equals(
        second["gusts_felt"]
    )


def test_gusts_need_a_wind():
    with pytest.raises(hw.InputError, match="need a steady wind"):
        hw.simulate(calm({"gusts": "gusts"}))
