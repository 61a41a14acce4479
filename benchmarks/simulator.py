"""What it costs to drive a run from Python, in steps of a whole simulation."""

from yardstick import cpu_seconds, hw, least, report, standard_case, step_cost

COUNT = 2000


@hw.force("push", compile=True)
class Push:
    inputs = ("moment",)

    def load(self, state):
        return hw.Wrench(roll=self.moment)


def main():
    case = standard_case().updated({"forces.push": Push})
    sim = hw.Simulator(case)
    sim.step(4000)
    middle = sim.snapshot()
    sim.step(500)
    far = sim.snapshot()

    def cost(work):
        def measure():
            sim.restore(middle)
            return cpu_seconds(lambda: [work(count) for count in range(COUNT)]) / COUNT

        return measure

    def controlled(count):
        sim["push_moment"] = -1e8 * sim.state.p
        sim.step()

    found = least(
        {
            "simulate": step_cost(case),
            "step": cost(lambda _: sim.step()),
            "controlled": cost(controlled),
            "snapshot": cost(lambda _: sim.restore(sim.snapshot())),
            "far": cost(lambda count: sim.restore(far if count % 2 else middle)),
        },
        7,
    )
    step = found["simulate"]
    report("A step of `simulate`, µs", 1e6 * step)
    report("`sim.step()`, in steps", found["step"] / step, at_most=3)
    report("Reading the state, setting an input and stepping, in steps", found["controlled"] / step)
    report("A snapshot with its restore, in steps", found["snapshot"] / step, at_most=10)
    report("Restoring a distant snapshot, in steps", found["far"] / step, at_most=10)


if __name__ == "__main__":
    main()
