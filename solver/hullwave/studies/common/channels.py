"""Any channel of a result, read straight from the loop's rows."""

import re

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.dynamics.run import Run
from hullwave.errors import InputError, suggestion
from hullwave.results.dataset import time_variables

Channels = dict[str, tuple[np.ndarray, dict[str, str]]]


def channels_of(run: Run) -> Channels:
    """For each variable along time and each `force.TABLE.MOTION`, its matrix (columns, elements) and its labels."""
    # Each variable is linear in the rows, so that of unit rows is its matrix.
    variables = time_variables(run, np.eye(run.columns))
    found = {name: each[1:] for name, each in variables.items() if each[0][0] == "time" and name != "time"}
    loads = found.pop("force")[0]
    for number, table in enumerate(variables["model"][1]):
        for place, motion in enumerate(MOTIONS):
            labels = {"units": "N" if place < 3 else "N m", "long_name": f"{motion} load of {table}"}
            found[f"force.{table}.{motion}"] = loads[:, number, place], labels
    return {name: (matrix.reshape(run.columns, -1), labels) for name, (matrix, labels) in found.items()}


class Reader:
    """The values of one of those channels, or with `NAME[3]` of one of its elements."""

    def __init__(self, channels: Channels, channel: str) -> None:
        name, index = re.fullmatch(r"(.*?)(?:\[(\d+)\])?", channel, re.DOTALL).groups()  # type: ignore[union-attr]
        if name not in channels:
            known = [each for each in channels if name.startswith("force") or "." not in each]
            raise InputError(f"There is no channel '{name}'. {suggestion(name, known)}")
        matrix, labels = channels[name]
        if index is not None:
            if int(index) >= matrix.shape[1]:
                raise InputError(
                    f"'{name}' has no element {index}: it has {matrix.shape[1]}, counted from 0."
                )
            matrix = matrix[:, [int(index)]]
        self.units, self.meaning = labels["units"], labels["long_name"]
        self._columns = np.flatnonzero(matrix.any(axis=1))
        self._matrix = matrix[self._columns]

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        """(instants, elements)."""
        return rows[:, self._columns] @ self._matrix
