"""What the commands that do not simulate pay to measure a compiled model by oscillation."""

import numpy as np
from yardstick import baseline_step, cpu_seconds, hw, least, report

COMMANDS = {
    "rao": hw.rao,
    "seakeeping": hw.seakeeping,
    "resistance": lambda case: hw.resistance(case, method="snnm"),
}


@hw.force("delayed", compile=True)
class Delayed:
    """A stabiliser that samples, waits and saturates, so that nothing of it has a derivative."""

    sample_period = 0.5

    def __init__(self, setup):
        self.gain, self.limit = 0.06 * setup.roll.critical_damping, 0.04 * setup.roll.frequency
        self.rates, self.moment = np.zeros(3), 0.0

    def sample(self, state):
        self.moment = -self.gain * self.rates[0]
        self.rates[0], self.rates[1] = self.rates[1], self.rates[2]
        self.rates[2] = min(max(state.p, -self.limit), self.limit)

    def load(self, state):
        return hw.Wrench(roll=self.moment)


def main():
    plain = hw.Case(
        hull={"builtin": "ropax"},
        sea={"model": "jonswap", "hs": 4, "tp": 14, "heading": 100, "seed": 1},
        run={"speed": 6},
        forces={"damping": {"model": "roll_damping", "ratio": 0.05}},
    )
    cases = {"plain": plain, "measured": plain.updated({"forces.fins": Delayed})}
    for name, command in COMMANDS.items():
        jobs = {key: lambda c=case, f=command: cpu_seconds(lambda: f(c)) for key, case in cases.items()}
        cost = least(jobs | {"baseline": baseline_step}, 3)
        extra = (cost["measured"] - cost["plain"]) / cost["baseline"]
        report(f"Measuring a compiled model for `{name}`, in baseline steps", extra, at_most=20)


if __name__ == "__main__":
    main()
