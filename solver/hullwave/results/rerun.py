"""From a result back to its case."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from hullwave.case.schema import Case, with_changes
from hullwave.discovery.choices import choose_models
from hullwave.errors import InputError, warn
from hullwave.statics.ship import load_ship

if TYPE_CHECKING:
    import xarray as xr


def case_of(result: "xr.Dataset", changes: Mapping[str, Any] | None = None) -> Case:
    """The case that gives this result again, with a warning if its hull or a plugin has changed since.

    A result never has code run: plugin files that it names must be named again, as the change `plugins`.
    """
    if "case" not in result.attrs:
        raise InputError("This result was not made from one case.")
    tables, changes = json.loads(result.attrs["case"]), changes or {}
    if tables["plugins"] and "plugins" not in changes:
        raise InputError(
            "This result used plugin files, and to repeat it runs them. If you trust them, name them again: "
            f"--set 'plugins={json.dumps(tables['plugins'])}'"
        )
    # The stored table says which stage 1 was used. Left out, it is chosen again for the question that is now asked.
    if not result.attrs.get("stage_one_named", 1) and not any(
        k.startswith("hydrodynamics.") for k in changes
    ):
        del tables["hydrodynamics"]
    case = Case(**with_changes(tables, changes))
    choices = choose_models(case)
    then = json.loads(result.attrs["plugins"])
    for origin, version in {chosen.offer.origin: chosen.offer.version for chosen in choices}.items():
        if then.get(origin, version) != version:
            warn(f"{origin} was at version {then[origin]} for this result, and is now at {version}.")
    if load_ship(case, choices.registry).hull.mesh.digest != result.attrs["hull_hash"]:
        warn("The hull is not the one that this result was made with.")
    return case
