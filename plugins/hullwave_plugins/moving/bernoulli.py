"""Flow through an opening by Bernoulli's equation."""

import math

import hullwave as hw

Ends = tuple[float, float]


@hw.kernel
def through_slot(first: Ends, second: Ends) -> tuple[float, float]:
    """The mean speed from the first side to the second along a slot, and the largest difference in head on it.

    Each side has a head at the slot's two ends, which is linear between them and negative in the air.
    """
    crossings = _crossing(first), _crossing(second)
    mean = largest = last = 0.0
    before = max(first[0], 0.0) - max(second[0], 0.0)
    for place in (min(crossings), max(crossings), 1.0):
        if place == last:
            continue
        here = max(first[0] + place * (first[1] - first[0]), 0.0) - max(
            second[0] + place * (second[1] - second[0]), 0.0
        )
        low, high = math.sqrt(abs(before)), math.sqrt(abs(here))
        # The mean of ±√|d| where d is linear, in a form that holds when it is constant.
        if before * here < 0:
            mean += (place - last) * 2 / 3 * (high**3 - low**3) / (here - before)
        elif low + high:
            mean += (place - last) * math.copysign(
                2 / 3 * (low * low + low * high + high * high) / (low + high), before + here
            )
        largest, before, last = max(largest, abs(before), abs(here)), here, place
    return math.sqrt(2 * hw.GRAVITY) * mean, largest


@hw.kernel
def _crossing(head: Ends) -> float:
    return head[0] / (head[0] - head[1]) if head[0] * head[1] < 0 else 0.0


@hw.kernel
def steadied(flow: float, difference: float, resistance: float) -> float:
    """Where levels meet, the root's slope has no bound. There the flow is at most the difference over `resistance`."""
    return flow * difference / math.sqrt(difference**2 + (flow * resistance) ** 2) if difference else 0.0
