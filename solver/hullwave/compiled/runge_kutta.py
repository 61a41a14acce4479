"""The stages of the fourth-order Runge-Kutta method, which the time loop and the oscillator share.

Each function takes a tuple that has a `time_step`, and the vectors `y`, `slope`, `trial` and `increment`.
"""

from typing import Any

from hullwave.compiled.kernel import inlined

LEADS = 0.0, 0.5, 0.5, 1.0  # of each stage, in steps


@inlined
def next_trial(stepping: Any, stage: int, lead: float) -> None:
    """Take the last stage's slope into the step's increment, and find this stage's vector, `lead` seconds on."""
    y, slope, trial, increment = stepping.y, stepping.slope, stepping.trial, stepping.increment
    share = stepping.time_step / (6 if stage == 1 else 3)
    for index in range(len(y)):
        trial[index] = y[index] + lead * slope[index] if stage else y[index]
        increment[index] = share * slope[index] + (increment[index] if stage > 1 else 0.0)


@inlined
def finish_step(stepping: Any) -> None:
    """Add the increment, now that the fourth stage has its slope."""
    y, increment = stepping.y, stepping.increment
    for index in range(len(y)):
        increment[index] += stepping.time_step / 6 * stepping.slope[index]
        y[index] += increment[index]
