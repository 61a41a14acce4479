"""How depth and steep waves move the threshold and the amplitude of parametric roll, on the bundled C11."""

import hullwave as hw

# The waves' period is about half that of her roll. She has the same radius of gyration in every depth.
DEEP = hw.Case(
    hull={"builtin": "c11"},
    sea={"model": "regular", "height": 6, "period": 12.85},
    run={"free": ["heave", "roll", "pitch"], "duration": 2000, "initial_heel": 2},
    forces={"damping": {"model": "roll_damping", "ratio": 0.03}},
)


def main():
    loaded = DEEP.updated({"loading.kxx": hw.setup_of(DEEP).ship.kxx})
    for depth in None, 50, 25:
        for theory in "linear", "second_order", "stream_function":
            case = loaded.updated({"water": {"depth": depth, "wave_theory": theory}})
            found = hw.periodic(case, {"sea.height": (0.5, 6)})
            doublings = found["bifurcation_point"][found["bifurcation_kind"] == "period_doubling"]
            threshold = min(found["value"].values[doublings], default=float("nan"))
            result = hw.simulate(case)
            print(
                f"{depth or 'deep':>4} {theory:15}: roll period {result.attrs['natural_roll_period']:.1f} s, "
                f"threshold {threshold:.2f} m, roll {hw.summarise(result)['roll_amplitude']:.1f}° in waves 6 m high"
            )


if __name__ == "__main__":
    main()
