"""The stability criteria against closed forms, and the tables that follow from the North Atlantic's."""

import math

import numpy as np
import trimesh

import hullwave as hw
from hullwave.analyses.criteria.seas import effective_deviation, reference_waves
from hullwave.analyses.criteria.single_roll import RATES, steady_roll
from hullwave.sea.scatter import load_scatter
from reference.ships import DTC_GZ, dtc
from validation.page import CODE, THEORY, Check, Section, worst

# Weight in millionths, length and height of the rule's 16 waves, as they are recalled.
WAVES = np.array([
    [13, 1654, 20912, 92799, 199218, 248788, 208699, 128984, 62446, 24790, 8367, 2473, 658, 158, 34, 7],
    [22.574, 37.316, 55.743, 77.857, 103.655, 133.139, 166.309, 203.164,
     243.705, 287.931, 335.843, 387.440, 442.723, 501.691, 564.345, 630.684],
    [0.350, 0.495, 0.857, 1.295, 1.732, 2.205, 2.697, 3.176, 3.625, 4.040, 4.421, 4.769, 5.097, 5.370, 5.621, 5.950],
])  # fmt: skip
# √m0/Hs of Grim's wave for a length of 262 m, at each Tz, by a separate quadrature.
GRIM = {6.5: 0.09597, 8.5: 0.16811, 10.5: 0.18051, 12.5: 0.16421, 14.5: 0.14096}


def prism(flare, length=150.0, bottom=20.0, depth=16.0, draught=8.0, gm=1.5, **criteria):
    """With straight sides, each of which leans out by `flare` metres in a metre."""
    half = [(bottom / 2, 0), (bottom / 2 + flare * depth, depth)]
    corners = [(x, side * y, z) for x in (-length / 2, length / 2) for side in (-1, 1) for y, z in half]
    return hw.Case(
        hull={"mesh": trimesh.convex.convex_hull(corners)},
        loading={"draught": draught, "gm": gm},
        forces={"damping": {"model": "roll_damping", "ratio": 0.05}},
        criteria={"service_speed": 10.0, **criteria},
    )


def prism_level_1(flare, length=150.0, bottom=20.0, depth=16.0, draught=8.0, gm=1.5):
    """δGM/GM, the least GM and the volume ratio, in closed form."""

    def bm(at):
        return (bottom + 2 * flare * at) ** 3 / (12 * draught * (bottom + flare * draught))

    high = min(depth, draught + 0.0167 * length / 2)
    low, lower = (max(draught / 4, draught - s * length / 2) for s in (0.0167, 0.0334))
    ratio = (bottom + flare * (draught + depth)) / (bottom + 2 * flare * draught)
    return np.array([(bm(high) - bm(low)) / (2 * gm), gm + bm(lower) - bm(draught), ratio])


def level_1(result):
    return np.array([float(result[name]) for name in ("roll_level_1", "loss_level_1", "volume_ratio")])


def wave_errors():
    """In millionths and millimetres, the last printed digits."""
    return np.array(reference_waves(load_scatter())) * [[1e6], [1e3], [1e3]] - WAVES * [[1], [1e3], [1e3]]


def grim_error():
    return worst(effective_deviation(262, np.array(list(GRIM))) / list(GRIM.values()) - 1)


def onset_over_mathieu(ratio):
    """The least δGM/GM at which the single equation ends above its initial heel, at 2:1, over Mathieu's 4ζ."""
    heels, crests = (
        np.radians(np.linspace(1e-6, 90, 46)),
        np.cos(np.linspace(0, 2 * math.pi, 40, endpoint=False)),
    )
    low, high = 0.0, 8 * ratio
    for _ in range(12):
        middle = (low + high) / 2
        grows = steady_roll(np.outer(1 + middle * crests, heels / np.sin(heels)), ratio * RATES, 2.0) > 5
        low, high = (low, middle) if grows else (middle, high)
    return high / (4 * ratio)


def section(data):
    flared = level_1(hw.criteria(prism(0.3))) / prism_level_1(0.3) - 1
    calm = hw.criteria(dtc(data, criteria={"service_speed": "25 kn"}))["gz"][0, 0].sel(heel=list(DTC_GZ))
    onset = worst([onset_over_mathieu(ratio) - 1 for ratio in (0.02, 0.05, 0.1)])
    checks = [
        Check("Level 1 of a flared prism, largest", "Closed form", THEORY, worst(flared), 0.001, "%"),
        Check(
            "The 16 waves, largest, in units of the last digit",
            "The rule, from memory",
            CODE,
            worst(wave_errors()),
            1,
        ),
        Check("Grim's effective wave, largest", "A separate quadrature", CODE, grim_error(), 0.001, "%"),
        Check("Onset in the roll equation, largest", "Mathieu's threshold", THEORY, onset, 0.05, "%"),
        Check(
            "The DTC's GZ from its slices, largest",
            "Exact clipping",
            CODE,
            worst(calm.values - list(DTC_GZ.values())),
            0.01,
            "m",
        ),
    ]
    text = """These checks test only the programming. We had neither the IMO's circular nor a published example, so they
        do not show that the formulas are those of the rule."""
    return Section("Stability criteria", checks, None, [text])
