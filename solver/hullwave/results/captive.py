"""The loads of a captive test, reduced to a mean and to parts in phase and in quadrature with each motion."""

import math
from typing import Any

import numpy as np

from hullwave.constants import MOTIONS, ROLL
from hullwave.dynamics.run import Run
from hullwave.errors import warn
from hullwave.results.labels import labelled

_FEWEST_CYCLES, _FEWEST_SAMPLES = 2, 8
_EACH = "model", "component"


class Reduction:
    """A least-squares fit over whole cycles in the later half of the run, gathered as the rows come.

    Hann's window keeps other harmonics, and the waves, from leaking into it.
    """

    def __init__(self, run: Run) -> None:
        self._motions = {
            index: motion for index, motion in run.problem.prescribed.items() if motion.frequency
        }
        self._frequencies = np.unique([motion.frequency for motion in self._motions.values()])
        self._end, self._interval = (
            run.steps * run.time_step,
            run.time_step * run.problem.case.run.output_every,
        )
        self._span, self._reached = (self._end - run.ramp) / 2, 0.0
        if self._motions:
            period = 2 * math.pi / self._frequencies[0]
            self._span = period * max(math.floor(self._span / period + 1e-9), _FEWEST_CYCLES)
        shortest = min(2 * math.pi / self._frequencies.max(initial=1e-100), abs(self._span))
        self._usable = 0 < self._span <= (self._end - run.ramp) * (1 + 1e-9)
        if not self._usable:
            least = run.ramp + (self._span if self._motions else run.ramp)
            warn(
                f"The run is too short for its loads to be reduced. Set run.duration to at least {least:.4g}."
            )
        elif shortest < _FEWEST_SAMPLES * self._interval:
            self._usable = False
            warn(
                "Too few steps are kept for the loads to be reduced. Lower run.output_every or run.time_step."
            )
        terms = 1 + 2 * len(self._frequencies)
        self._normal, self._sums = np.zeros((terms, terms)), np.zeros(())

    def with_rows(self, variables: dict[str, Any]) -> dict[str, Any]:
        """Take the variables of the next rows, and give the reduction's own: NaN until the run has come to its end."""
        time, loads = variables["time"][1], variables["force"][1]
        pose = np.column_stack([variables[name][1] for name in MOTIONS]) * np.repeat([1, math.pi / 180], 3)
        self._sums = self._sums + np.zeros((len(self._normal), 1 + loads.shape[1], 6))
        self._reached = time.max(initial=self._reached)
        if self._usable and self._reached > self._end - self._span:
            phase = np.outer(self._frequencies, time)
            basis = np.vstack([np.ones_like(time), np.cos(phase), -np.sin(phase)])
            weighted = basis * np.sin(math.pi * np.minimum((self._end - time) / self._span, 1)) ** 2
            self._normal += weighted @ basis.T
            self._sums += np.tensordot(weighted, np.concatenate([pose[:, None], loads], axis=1), 1)
        return self._variables()

    def _variables(self) -> dict[str, Any]:
        fit = np.full_like(self._sums, np.nan)
        if self._usable and self._reached > self._end - self._interval / 2:
            fit = np.tensordot(np.linalg.pinv(self._normal), self._sums, 1)
        variables = {"force_mean": labelled(_EACH, fit[0, 1:], "N or N m", "mean load")}
        if not self._motions:
            return variables
        real, imaginary = np.split(fit[1:], 2)
        frequency, indices = (
            np.array([motion.frequency for motion in self._motions.values()]),
            list(self._motions),
        )
        found = (real + 1j * imaginary)[np.searchsorted(self._frequencies, frequency)]
        own = found[np.arange(len(indices)), 0, indices]
        parts, each = found[:, 1:] * np.exp(-1j * np.angle(own))[:, None, None], ("prescribed", *_EACH)
        amplitude = np.where(np.array(indices) >= ROLL, np.degrees(np.abs(own)), np.abs(own))
        return variables | {
            "prescribed": labelled(
                "prescribed", [MOTIONS[index] for index in indices], "1", "oscillated motion"
            ),
            "prescribed_period": labelled("prescribed", 2 * math.pi / frequency, "s", "period"),
            "prescribed_amplitude": labelled("prescribed", amplitude, "m or degree", "amplitude"),
            "force_in_phase": labelled(each, parts.real, "N or N m", "load in phase with the motion"),
            "force_quadrature": labelled(
                each, parts.imag, "N or N m", "load in phase with the motion's rate"
            ),
        }
