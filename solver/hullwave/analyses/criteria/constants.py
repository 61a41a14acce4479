"""Every number that is taken from the IMO's second-generation stability criteria (MSC.1/Circ.1627).

THE CIRCULAR WAS NOT OPENED. A line marked [read] was seen in a public implementation or summary. One marked
[recalled] or [unsure] is from general knowledge. With the circular at hand, go down this file and compare. The scatter
table is in `hullwave/sea/scatter.py`. Lengths are in metres and angles in degrees.
"""

import numpy as np

NOTICE = (
    "These figures follow the IMO's second-generation stability criteria (MSC.1/Circ.1627). The formulas are "
    "second-hand and were not checked against the circular. They are not for approval."
)
SHORTEST_SHIP = 24.0  # [recalled] the Intact Stability Code's own limit

# Level 1 of both modes, and the waves of level 2
LEAST_VOLUME_RATIO = 1.0  # [read] (volume to the deck − volume) / (waterplane area × freeboard)
LOWEST_DRAUGHT = 0.25  # [recalled] of the full-load draught: the lower waterline goes no lower
CRESTS = np.arange(-4, 6) / 10  # [recalled] wave lengths forward of midships
STEEPNESSES = np.arange(11) / 100  # [recalled] H/L of the waves of length L. Effective waves stop at the last

# Pure loss of stability, section 2.4
LOSS_FROUDE = 0.24  # [read] it applies above this Froude number
LOSS_STEEPNESS = 0.0334  # [read] level 1: the waterline falls by L/2 times this
LOSS_LEAST_GM = 0.05  # [read] level 1
LOSS_HEIGHT = 5.9725  # [recalled] effective wave height over √m0: the mean of the highest 3 %
LOSS_VANISHING_ANGLE = 30.0  # [recalled] CR1 counts the seas in which it is less
LOSS_LEVER = 8.0  # [recalled] the heeling lever is this × (H/λ) d Fn²
LOSS_HEEL, LOSS_PASSENGER_HEEL = 25.0, 15.0  # [recalled] CR2 counts the seas in which it is more
LOSS_STANDARD = 0.06  # [recalled] for the larger of CR1 and CR2

# Parametric roll, section 2.5
ROLL_STEEPNESS = 0.0167  # [read] level 1: the waterline rises and falls by L/2 times this
SHARP_BILGE_STANDARD = 1.87  # [read] R_PR
BARE_STANDARD = 0.17  # [read] otherwise R_PR = this + factor × min(100 A_k/(L B), MOST_KEEL_AREA)
MOST_KEEL_AREA = 4.0  # [read]
MIDSHIP_COEFFICIENTS, KEEL_FACTORS = (
    (0.94, 0.96),
    (0.2125, 0.425),
)  # [read] the factor is linear between these
C1_PERIOD = (
    1.0864  # [recalled] over Tz: that of the regular wave which stands for a column of the scatter table
)
C1_HEIGHT = 0.7  # [recalled] its height, over the column's mean Hs
C1_STANDARD = 0.06  # [recalled]
C2_SPEEDS = np.cos(
    np.radians(7.5 * np.arange(12))
)  # [recalled] over the service speed, head and following; and rest
C2_HEIGHT = 4.0043  # [recalled] effective wave height over √m0: the mean of the highest third
C2_ROLL = 25.0  # [recalled] C2 counts the seas in which roll is more
C2_INITIAL_HEEL = 5.0  # [unsure] and it is the steady amplitude that counts
C2_STANDARD = 0.025  # [recalled]

# Direct stability assessment, chapter 3
FAILURE_ROLL = 40.0  # [read] or the angle of vanishing stability or of flooding, if that is less
FAILURE_ACCELERATION = 9.81  # [read] m/s², lateral
DESIGN_DENSITY = 1e-5  # [recalled] per metre and second: the probability density of the design sea states
DESIGN_RATE = 1 / 7200  # [recalled] per second: for the upper 95 % bound of the rate of failure
BEAM_PERIODS = (0.7, 1.3)  # [recalled] Tz over the natural roll period, in beam seas
LOSS_WAVE_LENGTHS = (0.75, 1.5)  # [unsure] the peak wave length over L, which is to be "near" 1

# Operational guidance, chapter 4
GUIDANCE_RATE = 1e-6  # [read] per second: avoid where the upper 95 % bound of the rate is more
GUIDANCE_FACTOR = 2.0  # [read] or where this × the mean largest value in GUIDANCE_HOURS is a failure
GUIDANCE_HOURS, GUIDANCE_RECORDS = 3.0, 5  # [read]
