"""Linear and quadratic damping of all six motions."""

import numpy as np

import hullwave as hw

Matrix = list[float] | list[list[float]]


@hw.force("damping_matrix", compile=True)
class DampingMatrix:
    """Linear and quadratic damping in all six motions, in body axes at G, in SI units and radians.

        F_i = −Σ_j (linear_ij + quadratic_ij |ν_j|) ν_j,  ν = (u − U, v, w, p, q, r)

    U is the set speed, or the mean speed of a free-running ship, so the matrix damps surge but adds no resistance.
    Each key is six rows of six numbers, or six numbers for a diagonal. This damping is added to the potential
    damping and to that of any other model.
    """

    def __init__(
        self, setup: hw.Setup, linear: Matrix | None = None, quadratic: Matrix | None = None
    ) -> None:
        if linear is None and quadratic is None:
            raise hw.InputError("linear or quadratic is missing: give one of them, or both.")
        self.linear, self.quadratic = _square("linear", linear), _square("quadratic", quadratic)
        self.speed, self.free_running = float(setup.speed), setup.case.run.mode == "free_running"
        # Each motion is weighed by its inertia, or the rotations would hide the translations.
        weighed = self.linear / np.sqrt(np.outer(setup.ship.inertia, setup.ship.inertia))
        least = np.linalg.eigvalsh(weighed + weighed.T)[0]
        if least < -1e-9 * np.abs(weighed).max() or self.quadratic.diagonal().min() < 0:
            hw.warn(
                "The damping matrix feeds energy into some motions. Check its signs: a positive coefficient damps."
            )

    def load(self, state: hw.State) -> hw.Wrench:
        steady = state.mean_speed if self.free_running else self.speed
        velocity = (state.u - steady, state.v, state.w, state.p, state.q, state.r)
        surge = sway = heave = roll = pitch = yaw = 0.0
        for motion in range(6):
            rate = velocity[motion]
            square = rate * abs(rate)
            surge -= self.linear[0, motion] * rate + self.quadratic[0, motion] * square
            sway -= self.linear[1, motion] * rate + self.quadratic[1, motion] * square
            heave -= self.linear[2, motion] * rate + self.quadratic[2, motion] * square
            roll -= self.linear[3, motion] * rate + self.quadratic[3, motion] * square
            pitch -= self.linear[4, motion] * rate + self.quadratic[4, motion] * square
            yaw -= self.linear[5, motion] * rate + self.quadratic[5, motion] * square
        return hw.Wrench(surge, sway, heave, roll, pitch, yaw)


def _square(name: str, given: list | None) -> np.ndarray:
    if given is None:
        return np.zeros((6, 6))
    if len(given) != 6 or any(np.shape(row) not in ((), (6,)) for row in given):
        raise hw.InputError(f"{name} must be six numbers, from surge to yaw, or six rows of six.")
    matrix = np.array(given, float)
    return np.diag(matrix) if matrix.ndim == 1 else matrix
