"""What depth and steep waves cost, over deep water and linear waves."""

import random

from yardstick import cpu_seconds, hw, least, report, standard_case, step_costs

from hullwave.assembly.problem import prepare
from hullwave.dynamics.run import Run


def cases():
    plain = standard_case()
    wave = {"model": "regular", "height": 10, "length": 355, "heading": 160}
    regular = plain.updated({"sea": None}).updated({"sea": wave})
    return {
        "random": plain,
        "regular": regular,
        "shallow": plain.updated({"water.depth": 45}),
        "stream": regular.updated({"water.wave_theory": "stream_function"}),
        "second": plain.updated({"water.wave_theory": "second_order"}),
        "spread": plain.updated({"sea.spreading": 2}),
        "spread second": plain.updated({"sea.spreading": 2, "water.wave_theory": "second_order"}),
    }


def set_up(case):
    """At a new draught each time, so that stage 1 is still to be solved. The hull and the machine code are at hand."""
    draught = hw.setup_of(case).ship.draught
    return lambda: cpu_seconds(
        lambda: Run(prepare(case.updated({"loading.draught": draught - 0.1 * random.random()})))
    )


def main():
    each = cases()
    step = step_costs(each)
    report("A step in finite depth, over a deep one", step["shallow"] / step["random"], at_most=1.3)
    report("In a stream-function wave, over a linear wave", step["stream"] / step["regular"], at_most=1.5)
    report("In a second-order sea, over a linear sea", step["second"] / step["random"], at_most=3)
    report("The same, short-crested", step["spread second"] / step["spread"])
    cost = least({name: set_up(each[name]) for name in list(each)[:5]}, 2)
    for name, plain, what in (
        ("shallow", "random", "in finite depth"),
        ("stream", "regular", "with a stream-function wave"),
        ("second", "random", "with a second-order sea"),
    ):
        report(f"Set-up {what}, over the plain one", cost[name] / cost[plain], at_most=3)


if __name__ == "__main__":
    main()
