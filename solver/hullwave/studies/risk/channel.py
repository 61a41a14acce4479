"""The response whose risk is asked for, read from the loop's rows in a result's units."""

import math
import re
from typing import NamedTuple

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.dynamics.run import Run
from hullwave.errors import InputError, suggestion
from hullwave.results.dataset import time_variables

SIDES = ("both", "above", "below")
OVERLAP = 4  # values before a window, which its first peaks need


class Response(NamedTuple):
    """A channel, and the side on which it is large. Its *score* is its size, its value, or minus its value."""

    channel: str = "roll"
    side: str = "both"

    @property
    def sign(self) -> int:
        """From a level of the channel to one of the score, and back."""
        return -1 if self.side == "below" else 1

    def score(self, values: np.ndarray) -> np.ndarray:
        """Of each value."""
        return np.abs(values) if self.side == "both" else self.sign * values

    def peak(self, values: np.ndarray) -> float:
        """The highest score of these values (instants, elements), but for the first two instants and the last two.

        A smooth peak is found between the instants. A step or a limit is taken as it is.
        """
        scores = self.score(values)
        if len(scores) <= OVERLAP:
            return float(scores.max(initial=-math.inf))
        row, column = divmod(int(scores[2:-2].argmax()), scores.shape[1])
        first, before, top, after, last = scores[row : row + 5, column].tolist()
        bend, beside = before - 2 * top + after, (first - 2 * before + top, top - 2 * after + last)
        if top >= max(before, after) and all(1.5 * bend < other < 0.5 * bend for other in beside):
            return top - (after - before) ** 2 / (8 * bend)
        return top


class Reader:
    """The values of a channel: any variable of a result along time, `NAME[3]`, or `force.TABLE.MOTION`."""

    def __init__(self, run: Run, channel: str) -> None:
        # Each variable is linear in the rows, so that of unit rows is its matrix.
        variables = time_variables(run, np.eye(run.columns))
        matrices = {name: each[1:] for name, each in variables.items() if each[0][0] == "time"}
        for number, table in enumerate(variables["model"][1]):
            for place, motion in enumerate(MOTIONS):
                labels = {"units": "N" if place < 3 else "N m", "long_name": f"{motion} load of {table}"}
                matrices[f"force.{table}.{motion}"] = matrices["force"][0][:, number, place], labels
        del matrices["force"], matrices["time"]
        name, index = re.fullmatch(r"(.*?)(?:\[(\d+)\])?", channel, re.DOTALL).groups()  # type: ignore[union-attr]
        if name not in matrices:
            known = [each for each in matrices if name.startswith("force") or "." not in each]
            raise InputError(f"There is no channel '{name}'. {suggestion(name, known)}")
        matrix, labels = matrices[name][0].reshape(run.columns, -1), matrices[name][1]
        if index is not None:
            if int(index) >= matrix.shape[1]:
                raise InputError(
                    f"'{name}' has no element {index}: it has {matrix.shape[1]}, counted from 0."
                )
            matrix = matrix[:, [int(index)]]
        self.units, self.meaning = labels["units"], labels["long_name"]
        self._columns = np.flatnonzero(matrix.any(axis=1))
        self._matrix, self._channel = matrix[self._columns], channel

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        """(instants, elements)."""
        return rows[:, self._columns] @ self._matrix
