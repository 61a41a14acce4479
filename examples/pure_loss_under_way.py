"""What the ship's own steady wave does to pure loss of stability, on the bundled approximation of the C11."""

import hullwave as hw

CASE = hw.Case(
    hull={"builtin": "c11"},
    loading={"gm": 1.0},
    sea={"model": "regular", "height": 6.55, "length": 262, "heading": 0},
    run={"froude": 0.24, "duration": 900, "ramp": 100, "free": ["heave", "roll", "pitch"]},
    forces={"damping": {"model": "roll_damping", "ratio": 0.05}},
    observers={"stability": "stability"},
)


def main():
    for height in 6.55, 10.48:
        for steady_flow in False, True:
            case = CASE.updated({"sea.height": height, "run.steady_flow": steady_flow})
            gm = hw.simulate(case)["stability_gm"].sel(time=slice(150, None))
            listed = hw.simulate(case.updated({"loading.tcg": 0.05}))
            print(
                f"Height {height:5.2f} m, steady flow {steady_flow!s:5}: least GM {gm.min():.2f} m, negative for "
                f"{(gm < 0).mean():.0%} of the time; roll period {listed.attrs['natural_roll_period']:.1f} s, "
                f"largest roll {abs(listed['roll']).max():.0f}°, {listed.attrs['status']}"
            )


if __name__ == "__main__":
    main()
