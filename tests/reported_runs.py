"""Results for the tests of the report, each made once."""

from functools import cache

import numpy as np

import hullwave as hw

DAMPING = {"model": "roll_damping", "ratio": 0.05}


@cache
def short_crested():
    """Under way, with the ramp inside the record."""
    sea = {"model": "jonswap", "hs": 5, "tp": 13, "heading": 120, "spreading": 2}
    run = {"duration": 150, "speed": 6}
    return hw.simulate(hw.Case(hull={"builtin": "c11"}, sea=sea, run=run, forces={"damping": DAMPING}))


@cache
def in_shallow_water():
    sea = {"model": "regular", "amplitude": 1.5, "length": 250, "heading": 130}
    return hw.simulate(hw.Case(hull={"builtin": "c11"}, sea=sea, run={"duration": 150}, water={"depth": 30}))


@cache
def capsize_in_calm_water():
    run = {"duration": 60, "initial_heel": 50, "initial_roll_rate": 15}
    return hw.simulate(hw.Case(hull={"builtin": "c11"}, run=run))


def changed(result, setup=None, **attributes):
    """A copy with other attributes, and perhaps other variables in its set-up."""
    copy = result.assign_attrs(attributes)
    copy.encoding = {"setup": result.encoding["setup"].assign(setup or {})}
    return copy


def with_waves(result, frequency, amplitude, phase, direction, **attributes):
    names = "wave_frequency", "wave_amplitude", "wave_phase", "wave_direction"
    values = np.broadcast_arrays(*map(np.atleast_1d, (frequency, amplitude, phase, direction)))
    copy = changed(result, **attributes)
    waves = {name: ("wave", value.astype(float)) for name, value in zip(names, values, strict=True)}
    copy.encoding["setup"] = copy.encoding["setup"].drop_dims("wave").assign(waves)
    return copy
