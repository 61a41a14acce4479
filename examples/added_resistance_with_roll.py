"""Lu, Gu and Umeda's study of added resistance in parametric roll, on the bundled approximation of the C11.

Head waves as long as the ship, with H/λ = 0.02, over the Froude number. The panels follow their figures 4 to 8.
The Rankine panels take a few minutes, the first time.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hullwave as hw

CASE = Path(__file__).with_name("c11_parametric_roll.toml")


def study(froudes, hydrodynamics="rankine"):
    """With roll, heave and pitch from simulations; and with given amplitudes of roll."""
    # The model in the tank was free only to heave, roll and pitch.
    case = hw.load_case(CASE).updated({"run.free": ["heave", "roll", "pitch"], "run.duration": 3000})
    case = case.updated({"hydrodynamics": hydrodynamics})
    # Its damping is not published. This grows with the amplitude, as that of bilge keels does.
    case = case.updated({"forces.damping.ratio": 0.02, "forces.damping.b2": 2.5e9})
    simulated = hw.resistance(case, froudes=froudes, simulate=True)
    given = {roll: hw.resistance(case, froudes=froudes, roll_amplitude=roll) for roll in (0, 10, 20, 30)}
    return simulated, given


def draw(simulated, given):
    result = simulated.squeeze("length_ratio")
    part = {name: result["parts"].sel(part=name) for name in result["part"].values}
    upright = result["roll_locked"]
    panels = {
        "Parametric roll (°)": {"simulated": result["roll_amplitude"]},
        "With and without roll": {
            "without": upright,
            "with": result["coefficient"],
        },
        "The part from roll": {"viscous": part["roll_viscous"], "waves": part["roll_waves"]},
        "At given amplitudes": {f"{roll}°": each["coefficient"][:, 0] for roll, each in given.items()},
        "Without viscous damping": {"without roll": upright, "with": upright + part["roll_waves"]},
        "From simulated heave and pitch": {
            "changed by roll": part["roll_coupling"],
            "changed by the wave's height": part["nonlinear_motions"],
        },
    }
    figure = Figure(figsize=(12, 7), layout="constrained")
    figure.suptitle("C11 (approximation), λ = L, H/λ = 0.02: roll, and added resistance over ρgζ²B²/L")
    for axes, (title, curves) in zip(figure.subplots(2, 3).flat, panels.items(), strict=True):
        for name, values in curves.items():
            axes.plot(result["froude"], values, ".-", label=name)
        axes.set(title=title, xlabel="Fn")
        axes.grid(alpha=0.3)
        axes.legend()
    return figure


if __name__ == "__main__":
    draw(*study(np.linspace(0, 0.15, 7))).savefig("added_resistance_with_roll.png", dpi=110)
    print("Wrote added_resistance_with_roll.png")
