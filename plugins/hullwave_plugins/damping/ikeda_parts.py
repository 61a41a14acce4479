"""The parts of Ikeda's method, after Himeno (1981) and ITTC 7.5-02-07-04.5.

Each is an equivalent linear damping for unit density, and all but lift are for a metre of length. Amplitudes are in
radians. Every argument may be an array.
"""

import math
from dataclasses import dataclass

import numpy as np

Values = float | np.ndarray
# Ikeda's factor for a tight bilge rests on one cylinder, listed with a fullness of 0.997. Its radius makes that
# 0.99863, at which the published factor gives twice the measured damping. This gives it the factor that was meant.
_SHARPNESS = 1.65e5 * (1 - 0.997) ** 2 / (1 - 0.99863)


@dataclass(frozen=True, eq=False)
class IkedaSection:
    """A section that rolls about an axis `og` below its waterline.

    With `given_radius`, it is described as in the published tables. Without, its area is exact, as a mesh gives it.
    """

    beam: Values
    draught: Values
    fullness: Values  # area over beam × draught
    og: Values
    given_radius: Values | None = None

    @property
    def half_breadth(self) -> Values:
        """B/2d."""
        return self.beam / (2 * self.draught)

    @property
    def sinkage(self) -> Values:
        """OG/d."""
        return self.og / self.draught

    @property
    def bilge_radius(self) -> Values:
        """Unless it is given, that of the rounded rectangle of this area."""
        if self.given_radius is not None:
            return self.given_radius
        radius = 2 * self.draught * np.sqrt(self.half_breadth * (1 - self.fullness) / (4 - math.pi))
        return np.minimum(radius, np.minimum(self.draught, self.beam / 2))

    def friction(self, amplitude: Values, frequency: float, viscosity: float) -> Values:
        """Kato's skin friction at rest, with Hughes' term for a turbulent layer."""
        girth = 1.7 * self.draught + self.fullness * self.beam
        radius = ((0.887 + 0.145 * self.fullness) * girth - 2 * self.og) / math.pi
        reynolds = (radius * amplitude) ** 2 * frequency / viscosity
        return 0.787 * girth * radius**2 * math.sqrt(frequency * viscosity) * (1 + 0.00814 * reynolds**0.386)

    def eddies(self, amplitude: Values, frequency: float) -> Values:
        """Those of the bare section at rest."""
        return 4 / (3 * math.pi) * self.draught**4 * frequency * amplitude * self.eddy_coefficient()

    def eddy_coefficient(self) -> Values:
        """C_R, from the flow round the Lewis form of the section below the roll axis."""
        h, d, s = self.half_breadth, self.draught, self.fullness
        # The method has no meaning for an axis below the section's centre, as at a shallow end with a low G.
        o = np.minimum(self.sinkage, 0.9 * s)
        reach, flow = self._lewis_extremes(h / (1 - o), (s - o) / (1 - o))
        exponent = _SHARPNESS * (1 - s) if self.given_radius is None else 1.65e5 * (1 - s) ** 2
        sharpness = 1 + 4 * np.exp(-exponent)
        speed_ratio = math.sqrt(math.pi) * sharpness * (reach + flow) / (2 * d * np.sqrt(h * (s - o)))
        pressure = 0.5 * (0.87 * np.exp(-speed_ratio) - 4 * np.exp(-0.187 * speed_ratio) + 3)
        corner = 0.5 * (1 + np.tanh(20 * (s - 0.7))) * self.bilge_radius / d
        bottom = 0.5 * (1 - np.cos(math.pi * s)) - 1.5 * (1 - np.exp(-5 * (1 - s))) * np.sin(math.pi * s) ** 2
        levers = (1 - corner) * (1 - o - corner) + bottom * (h - corner) ** 2
        return np.maximum(pressure, 0) * (reach / d) ** 2 * np.maximum(levers, 0)

    def _lewis_extremes(self, half_breadth: Values, fullness: Values) -> tuple[Values, Values]:
        """The distance to the keel or the bilge, whichever is farther, and the flow there at a unit roll rate."""
        # A thinner Lewis form crosses itself. This one has all but a cusp, as a skeg has.
        fullness = np.maximum(fullness, 0.295 * (2 - np.minimum(half_breadth, 1 / half_breadth)))
        e = (half_breadth - 1) / (half_breadth + 1)
        c = 3 + 4 * fullness / math.pi + (1 - 4 * fullness / math.pi) * e**2
        a3 = (3 - c + np.sqrt(9 - 2 * c)) / c
        a1 = (1 + a3) * e
        size = self.beam / (2 * (1 + a1 + a3))

        def reach(u: Values) -> Values:
            across = (1 + a1) * np.sin(u) - a3 * np.sin(3 * u)
            return size * np.hypot(across, (1 - a1) * np.cos(u) + a3 * np.cos(3 * u))

        bilge = 0.5 * np.arccos(np.clip(a1 * (1 + a3) / (4 * np.where(a3 == 0, 1e-12, a3)), -1, 1))
        u = np.where(reach(bilge) > reach(0.0), bilge, 0.0)
        stretch = 1 + a1**2 + 9 * a3**2 + 2 * a1 * (1 - 3 * a3) * np.cos(2 * u) - 6 * a3 * np.cos(4 * u)
        cosines, sines = (
            -2 * a3 * wave(5 * u)
            + a1 * (1 - a3) * wave(3 * u)
            + ((6 + sign * 3 * a1) * a3**2 + (a1**2 + sign * 3 * a1) * a3 + a1**2) * wave(u)
            for wave, sign in ((np.cos, -1), (np.sin, 1))
        )
        return reach(u), 2 * size / np.maximum(stretch, 1e-9) * np.hypot(cosines, sines)

    @property
    def keel_lever(self) -> Values:
        """From the axis to the middle of the bilge."""
        inset = (1 - math.sqrt(0.5)) * self.bilge_radius
        return np.hypot(self.beam / 2 - inset, self.draught - self.og - inset)

    def keel_drag(self, amplitude: Values, frequency: float, width: float) -> Values:
        """The normal force on a pair of bilge keels."""
        gain, drag = self._keel_flow(amplitude, width)
        return 8 / (3 * math.pi) * self.keel_lever**3 * frequency * amplitude * width * gain**2 * drag

    def keel_pressure(self, amplitude: Values, frequency: float, width: float) -> Values:
        """The pressure that the pair raises on the hull: ahead of each keel, and in the eddy behind it."""
        (gain, drag), h, lever = self._keel_flow(amplitude, width), self.half_breadth, self.keel_lever
        m1, m2 = self.bilge_radius / self.draught, self.sinkage
        m3, m4, n = 1 - m1 - m2, h - m1, (h - 0.215 * m1) * (1 - 0.215 * m1)
        m5 = (0.414 * h + 0.0651 * m1**2 - (0.382 * h + 0.0106) * m1) / n
        m6 = (0.414 * h + 0.0651 * m1**2 - (0.382 + 0.0106 * h) * m1) / n
        eddy = (0.3 * math.pi * gain * lever * amplitude + 1.95 * width) / self.draught
        m7 = np.maximum(eddy - math.pi * m1 / 4, 0)
        m8 = np.where(m7 > 0, m7 + 0.414 * m1, math.sqrt(2) * m1 * (1 - np.cos(eddy / np.maximum(m1, 1e-12))))
        behind = (m3 + m4) * m8 - m7**2
        ahead = m4**3 / (3 * (h - 0.215 * m1)) + (1 - m1) ** 2 * (2 * m3 - m2) / (6 * (1 - 0.215 * m1))
        moment = (drag - 1.2) * behind + 1.2 * (ahead + m1 * (m3 * m5 + m4 * m6))
        return 4 / (3 * math.pi) * (lever * self.draught * gain) ** 2 * frequency * amplitude * moment

    def _keel_flow(self, amplitude: Values, width: float) -> tuple[Values, Values]:
        """The gain in speed round the bilge, and the keel's drag coefficient."""
        gain = 1 + 0.3 * np.exp(-160 * (1 - self.fullness))
        return gain, 22.5 * width / (math.pi * self.keel_lever * amplitude * gain) + 2.4


def hull_lift(length: float, beam: float, draught: float, midship: float, og: float, speed: float) -> float:
    """The whole hull as a wing of low aspect ratio, with Journée's smooth fit for the midship coefficient."""
    excess = min(max(midship, 0.91), 1.0) - 0.91
    slope = 2 * math.pi * draught / length + (106 - 700 * excess) * excess**2 * (4.1 * beam / length - 0.045)
    return speed / 2 * length * draught * slope * (0.15 * draught**2 - 0.42 * og * draught + 0.7 * og**2)
