"""The second-generation stability criteria of a case."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from hullwave.analyses.criteria.assessment import assess
from hullwave.analyses.criteria.constants import NOTICE
from hullwave.analyses.criteria.seas import design_seas, scatter_of
from hullwave.analyses.criteria.vessel import service_speed
from hullwave.case.schema import Case
from hullwave.errors import collecting
from hullwave.studies.common.gathering import Running, Tally, realisations_of
from hullwave.studies.criteria.direct import REALISATIONS, assess_directly
from hullwave.studies.criteria.limits import limits, loadings_of
from hullwave.studies.criteria.simulated import simulated_c2

if TYPE_CHECKING:
    import xarray as xr


def criteria(
    case: Case,
    *,
    draughts: Sequence[float] | None = None,
    kg: Sequence[float] | None = None,
    simulate: bool = False,
    direct: bool = False,
    realisations: int = REALISATIONS,
    **running: Unpack[Running],
) -> "xr.Dataset":
    """Levels 1 and 2 for parametric roll and pure loss of stability, after MSC.1/Circ.1627. Not for approval.

    `draughts` and `kg` (m) add the verdicts for those loadings, in variables that begin with `limit_`. `simulate`
    adds C2 by the full solver (`simulated_`). `direct` adds the direct assessment (`direct_`), in batches of
    `realisations` records. Every part leaves out the active devices, which the attribute `switched_off` names.
    """
    service_speed(case)
    runs, scatter, records = Tally.of(running), scatter_of(case), realisations_of(case, realisations)
    seas = design_seas(scatter) if direct else []
    with collecting([]) as notes:
        grid = None if draughts is None and kg is None else loadings_of(case, draughts, kg)
        found = assess(case, scatter)
        variables = dict(found.variables)
        if grid:
            variables |= limits(found, grid, runs)
        if simulate:
            variables |= simulated_c2(found, runs)
        if direct:
            variables |= assess_directly(found, seas, records, runs)
    offset = float(variables.pop("disturbance", 0.0))
    result = runs.dataset("criteria", variables, found.case, found.problem, offset, notes)
    del result.attrs["record_duration"], result.attrs["seed"]
    return result.assign_attrs(
        climate=scatter.name, notice=NOTICE, switched_off=", ".join(found.switched_off)
    )
