"""Runs that try the energy budget hard."""

from reference.ships import bundled, regular

STORM = {"model": "jonswap", "hs": 7, "tp": 12, "heading": 140, "spreading": 2}


def hard_runs(duration=300):
    """By name. Each has the default time step and output."""
    run = {"duration": duration}
    slams = bundled("ropax", sea=regular(3.5, 170, 150), run=run | {"speed": 8})
    listed = {"tcg": 0.3, "ixz": 4e9}
    return {
        "parametric roll": bundled("c11", 0.03, sea=regular(2.6, 262), run=run | {"initial_heel": 3}),
        "a storm under way": bundled("c11", sea=STORM, run=run | {"speed": 8}),
        "slamming": slams.updated({"forces.slamming": "slamming"}),
        "a list and ixz": bundled("c11", sea=regular(3, 400, 70), run=run, loading=listed),
        "towed": bundled(
            "ropax", sea=regular(2, 200, 60), run=run | {"speed": 6, "free": ["heave", "roll", "pitch"]}
        ),
    }
