"""A study of periodic motions as lists: what `hullwave periodic --json` prints."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from hullwave.constants import MOTIONS
from hullwave.studies.periodic.basins import FAILURES

if TYPE_CHECKING:
    import xarray as xr

_LISTED = "value", "roll_amplitude", "stable", "growth_rate", "max_roll", "mean_roll", "period", "mean_speed"
_ALIKE = 0.3  # degrees
NONE_STABLE, WITH_THE_WAVE, SUBHARMONIC, COEXISTING = range(4)


def stable_segments(dataset: "xr.Dataset") -> np.ndarray:
    """For each point but the last, whether its branch is stable from there to the next."""
    stable, critical = dataset["stable"].values, dataset["critical"].values
    either = stable | critical
    return (np.diff(dataset["branch"].values) == 0) & either[1:] & either[:-1] & (stable[1:] | stable[:-1])


def regions(dataset: "xr.Dataset") -> list[tuple[float, float, int]]:
    """The stretches of one diagram's range, each with the stable motions that it has."""
    value, starts = dataset["value"].values, np.flatnonzero(stable_segments(dataset))
    sides, periods = np.sort([value[starts], value[starts + 1]], axis=0), dataset["periods"].values
    sizes = np.column_stack([dataset[name] for name in ("roll_amplitude", "max_roll", "pitch_amplitude")])
    found: list[tuple[float, float, int]] = []
    for first, last in pairwise(np.unique(np.r_[dataset.attrs["range"], value]).tolist()):
        at = starts[(sides[0] <= first) & (last <= sides[1])]
        shares = ((first + last) / 2 - value[at]) / (value[at + 1] - value[at])
        there, here = sizes[at] + shares[:, None] * (sizes[at + 1] - sizes[at]), periods[at]
        # Two branches that meet overlap by up to a step.
        if len(at) > 1 and np.ptp(there, axis=0).max() < _ALIKE and not np.ptp(here):
            here = here[:1]
        sort = COEXISTING if len(here) > 1 else (WITH_THE_WAVE + (here[0] > 1)) if len(here) else NONE_STABLE
        # A bifurcation is placed no more finely than this.
        if found and (
            found[-1][2] == sort or found[-1][1] - found[-1][0] < 2e-4 * np.ptp(dataset.attrs["range"])
        ):
            first = found.pop()[0]
            first = found.pop()[0] if found and found[-1][2] == sort else first
        found.append((first, last, int(sort)))
    return found


def rows_of(dataset: "xr.Dataset") -> dict[float, "xr.Dataset"]:
    """The diagram at each value of the second key."""
    second = dataset["second_value"].values
    return {each: dataset.isel(point=second == each) for each in np.unique(second).tolist()}


def outcome_name(amplitude: float, heel: float) -> str:
    """A steady roll in words."""
    name = f"roll of {amplitude:.1f}°" if amplitude >= 0.05 else "no roll"
    return name + f" about {heel:.1f}°" * (abs(heel) >= 0.05)


def summary_of(dataset: "xr.Dataset") -> dict[str, Any]:
    """In degrees, seconds and the keys' own units. A multiplier is its real and its imaginary part."""
    second = ["second_value"] * ("second_value" in dataset)
    at = dataset[["value", *second, "roll_amplitude", "branch", "periods"]].isel(
        point=dataset["bifurcation_point"]
    )
    bifurcations = [
        {"kind": str(kind)} | {str(name): each.values[number].item() for name, each in at.data_vars.items()}
        for number, kind in enumerate(dataset["bifurcation_kind"].values)
    ]
    branches = [dataset.isel(point=dataset["branch"].values == each) for each in np.unique(dataset["branch"])]
    found: dict[str, Any] = {
        "keys": [dataset[name].long_name for name in ("value", *second)],
        "branches": [_branch(each, second) for each in branches],
        "bifurcations": bifurcations,
    }
    diagrams = rows_of(dataset) if second else {0.0: dataset}
    found["coexistence"] = [
        {"value": [first, last]} | dict.fromkeys(second, value)
        for value, diagram in diagrams.items()
        for first, last, sort in regions(diagram)
        if sort == COEXISTING
    ]
    if second:
        numbers, members = dataset["boundary"].values, dataset["boundary_bifurcation"].values
        lines = [[bifurcations[each] for each in members[numbers == number]] for number in np.unique(numbers)]
        found["boundaries"] = [
            {name: line[0][name] for name in ("kind", "periods")}
            | {name: [each[name] for each in line] for name in ("value", "second_value", "roll_amplitude")}
            for line in lines
        ]
    if "basin" in dataset:
        outcome = dataset["basin"].values
        found["basins"] = {name: dataset[name].values.tolist() for name in ("heel", "roll_rate")} | {
            "outcome": outcome.tolist(),
            "roll_amplitude": dataset["final_roll_amplitude"].values.tolist(),
            "motions": [
                {
                    name: dataset[f"outcome_{name}"][number].item()
                    for name in ("roll_amplitude", "heel", "periods")
                }
                | {"share": float((outcome == number).mean())}
                for number in range(dataset.sizes["outcome"])
            ],
            **{name: float((outcome == each).mean()) for each, name in FAILURES.items()},
        }
    return found


def _branch(branch: "xr.Dataset", second: list[str]) -> dict[str, Any]:
    found = {name: branch[name][0].item() for name in ("periods", *second)}
    found |= {name: branch[name].values.tolist() for name in (*_LISTED, *(f"{m}_amplitude" for m in MOTIONS))}
    for name in "multiplier", "roll_multiplier":
        pairs = np.stack([branch[f"{name}_real"].values, branch[f"{name}_imag"].values], axis=-1)
        found[f"{name}s"] = [each[np.isfinite(each[:, 0])].tolist() for each in pairs]
    return found
