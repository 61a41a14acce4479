"""The solved sections as a plugin sees them."""

from typing import Protocol, runtime_checkable

import numpy as np


@runtime_checkable
class Strips(Protocol):
    """The ship's sections, from aft to fore, and the two-dimensional flow round each.

    Time is exp(+iωt), and frequencies may have either sign. A section's motions are sway, heave and roll
    about the waterline's centre. A flow's Kochin function is H = ∫ (ψ ∂φ/∂n − φ ∂ψ/∂n) ds, with ψ the wave
    exp(Kz) sin Ky if the flow is odd in y, and exp(Kz) cos Ky if it is even; damping is ρω|H|².
    In the depth h, the wave number k stands for K, and √(g / 2ωc) cosh k(z + h) / cosh kh for exp(Kz), where c is
    the group velocity.
    """

    x: np.ndarray  # m forward of G; `Section.x` is from midships
    lengths: np.ndarray  # m: each station's weight in an integral along the hull
    beam: np.ndarray  # m at the waterline
    draught: np.ndarray  # m from the water down to the section's lowest point
    area: np.ndarray  # m² under water
    centroid: np.ndarray  # m from the water up to the area's centre
    gravity_height: float  # m from the water up to G
    density: float  # kg/m³ of the water
    water_depth: float  # m; infinite in deep water

    def fourier_weights(self, wave_number: np.ndarray) -> np.ndarray:
        """Weights (n, stations) that give ∫ f(x) exp(−iκx) dx from a smooth f, however large κ is."""

    def added_mass(self, frequency: np.ndarray) -> np.ndarray:
        """Added mass + damping / (iω) of each metre of length: (n, stations, 3, 3)."""

    def kochin(self, frequency: np.ndarray) -> np.ndarray:
        """H of unit sway, heave and roll velocities: (n, stations, 3)."""

    def scattering(self, frequency: np.ndarray) -> np.ndarray:
        """H of what a fixed section scatters from the odd and the even wave ψ: (n, stations, 2)."""

    def wave_kochin(self, frequency: np.ndarray, wave_frequency: float, heading: float) -> np.ndarray:
        """H, odd and even, of each fixed section's disturbance of a unit wave: (n, stations, 2).

        The wave has its own absolute frequency, and a crest at the station at t = 0.
        """
