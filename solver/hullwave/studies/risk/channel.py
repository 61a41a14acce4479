"""The response whose risk is asked for, and its peaks."""

import math
from typing import NamedTuple

import numpy as np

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
