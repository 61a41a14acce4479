"""A ship's whole set of polar diagrams: loading conditions by sea states."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hullwave.case.schema import Case
from hullwave.contract.waves import Voyage
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, collecting, warn
from hullwave.studies.common.changes import at_speed, making_way
from hullwave.studies.common.gathering import Running, Tally, bare_problem
from hullwave.studies.polar.climate import north_atlantic, read_scatter
from hullwave.studies.polar.study import Grid, diagrams

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("hullwave.studies")


def booklet(
    case: Case,
    gm: Sequence[float] | None = None,
    *,
    heights: Sequence[float] | None = None,
    scatter: str | Path | None = None,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """Polar diagrams for each GM (m), and for the three most probable periods at each of the `heights` (Hs in m).

    `scatter` is a scatter table to use in place of IACS Recommendation 34. kxx is the same at every GM, so the roll
    period changes.
    """
    tally = Tally.of(running)
    with collecting([]) as notes:
        climate = north_atlantic() if scatter is None else read_scatter(Path(scatter))
        case, gamma = _with_spectrum(case)
        levels = climate.heights() if heights is None else sorted(set(map(float, heights)), reverse=True)
        loadings: list[dict[str, Any]] = [{}]
        if gm is not None:
            fixed = making_way(case, ["loading.gm"])
            loadings = [fixed | {"loading.gm": value} for value in sorted(set(map(float, gm)))]
        if not (levels and loadings):
            raise InputError(
                "A booklet needs at least one GM and one height, which is 14.5 m at most by default."
            )
        seas = {height: climate.seas(height, gamma) for height in levels}
        for sea in (sea for each in seas.values() for sea in each):
            choose_models(case.updated(sea))
        first = case.updated(loadings[0] | seas[levels[0]][0])
        problem = bare_problem(first.updated(at_speed(0.0)))
        grid = Grid.of(case, problem.ship)

        pages: list[list[dict[str, tuple]]] = [[] for _ in loadings]
        active = list(range(len(loadings)))
        for height in levels:
            wanted = [(number, sea) for number in active for sea in seas[height]]
            log.info(f"Hs {height:g} m: {len(wanted)} diagrams.")
            made = diagrams(first, grid, [loadings[number] | sea for number, sea in wanted], tally)
            active = []
            for (number, _), page in zip(wanted, made, strict=True):
                pages[number].append(page)
                # A failed run might have exceeded.
                if number not in active and (page["exceeded"][1].any() or page["failed"][1].any()):
                    active.append(number)
            if not active:
                break
        else:
            warn(f"The criteria are not shown to be met at the lowest height, Hs {levels[-1]:g} m.")
    variables = _along_diagrams([page for each in pages for page in each]) | grid.variables(case)
    dataset = tally.dataset("booklet", variables, first, problem, grid.offset(first), notes)
    dataset = dataset.set_coords(["gm", "wave_height", "wave_period"])
    return dataset.assign_attrs(roll_limits=json.dumps(case.polar.roll_limits), climate=climate.name)


def _with_spectrum(case: Case) -> tuple[Case, float]:
    """The case with a sea whose height and period can be set, and that spectrum's peakedness."""
    sea = choose_models(case).sea
    if "hs" not in sea.keys and not sea(Voyage()).variance:
        return case.updated({"sea": {"model": "bretschneider", "hs": 1.0, "tz": 10.0}}), 1.0
    if not {"hs", "tz", "tp"} <= sea.keys.keys():
        raise InputError(
            f"A booklet sets hs and tz or tp, which {sea.title} does not have. Remove [sea] to get Bretschneider's "
            "spectrum, or name another."
        )
    return case, sea.keys.get("gamma") or 1.0


def _along_diagrams(pages: Sequence[dict[str, tuple]]) -> dict[str, tuple]:
    return {
        name: (
            ("diagram", *np.atleast_1d(dimensions).tolist()),
            np.array([page[name][1] for page in pages]),
            labels,
        )
        for name, (dimensions, _, labels) in pages[0].items()
    }
