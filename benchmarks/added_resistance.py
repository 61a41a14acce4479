"""The cost of Maruo's method."""

import numpy as np
from yardstick import cpu_seconds, hw, report

from hullwave.assembly.problem import prepare
from hullwave.linear.strip.solutions import solve_sections


def cost():
    case = hw.Case(hull={"builtin": "c11"}, run={"froude": 0.2}, hydrodynamics="strip_theory")
    sections = prepare(case).ship.sections
    # Answers are kept in memory, so each round asks for other lengths.
    lengths = (np.linspace(0.5, 2.5, 40) + 0.001 * turn for turn in range(6))
    jobs = lambda: solve_sections(sections), lambda: hw.resistance(case, next(lengths))
    solution, curve = np.median([[cpu_seconds(job) for job in jobs] for _ in range(6)][1:], axis=0)
    report("Maruo at 40 wave lengths, over the hull's section solution", curve / solution, at_most=2)


if __name__ == "__main__":
    cost()
