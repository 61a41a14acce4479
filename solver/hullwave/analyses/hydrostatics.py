"""The ship's particulars and stability curves as a dataset."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hullwave.analyses.afloat import moving_weights
from hullwave.analyses.probed import in_still_water
from hullwave.analyses.running import running_variables
from hullwave.case.schema import Case
from hullwave.contract.waves import Voyage
from hullwave.discovery.choices import choose_models
from hullwave.errors import collecting, warn
from hullwave.results.labels import dataset_attributes, labelled, mesh_variables, particulars
from hullwave.statics.ship import lacks_topsides, load_ship
from hullwave.statics.stability import FrozenWave, righting_levers

if TYPE_CHECKING:
    import xarray as xr

_HEELS = np.arange(0.0, 91.0, 5.0)
_CRESTS = np.linspace(-0.5, 0.5, 17)
_SMALL_HEEL = math.radians(0.25)


def hydrostatics(case: Case) -> "xr.Dataset":
    """The ship's particulars, its GZ curve with free trim, its GM and GZ on a longitudinal wave, and its girder loads.

    The wave is the case's if that is regular, and otherwise Lpp long and Lpp/50 high. With `loading.tcg`, heel
    is counted towards the side to which she lists, and GM is that of the upright ship. With `run.steady_flow`, the
    variables that begin with `running_` give her attitude and GM against speed. With liquids on board, those that end
    in `_fluid` have their free surfaces, and those that end in `_damaged` the flooding through the openings.
    """
    import xarray as xr

    with collecting([]) as notes:
        choices = choose_models(case)
        ship = load_ship(case, choices.registry)
        if ship.gm <= 0:
            warn(f"GM is {ship.gm:.4g} m: the ship is unstable upright.")
        if lacks_topsides(ship) and case.hull.deck_height is None:
            warn(
                "The hull ends near the waterline, so GZ and the stability on a wave are those of a ship with "
                "its deck there. Set hull.deck_height to extend it."
            )
        running = running_variables(case, choices, ship)
        moving, flooded = moving_weights(case, choices, ship, np.radians(_HEELS))
        girder, listed = in_still_water(ship, choices)
    waves = choices.sea(Voyage())
    amplitude, length = ship.lpp / 100, ship.lpp
    if len(waves) == 1:
        amplitude, length = float(waves.amplitude[0]), 2 * math.pi / float(waves.wave_number[0])

    panels, heels = ship.panels.with_mirror_image(), np.radians(_HEELS)
    afloat = ship.water_level, ship.volume
    # The curve that matters is the one towards the list, and the hull is the same on both sides.
    heeling = partial(righting_levers, tcg=-abs(ship.tcg))

    def wave(crest: float) -> FrozenWave:
        return FrozenWave(amplitude, length, ship.midships + crest * length, ship.water_depth)

    levers = [righting_levers(panels, *afloat, np.array([_SMALL_HEEL]), wave(crest))[0] for crest in _CRESTS]

    def curve(values: np.ndarray, name: str) -> tuple:
        return labelled("heel", values, "m", f"righting lever {name}, free to trim")

    variables = {
        **particulars(ship),
        "tcg": labelled((), ship.tcg, "m", "TCG to port"),
        "list": labelled((), math.degrees(ship.list_angle), "degree", "list to starboard"),
        "gz": curve(heeling(ship.mesh, *afloat, heels), "in still water"),
        "gz_panels": curve(heeling(panels, *afloat, heels), "of the working mesh in still water"),
        "gz_crest": curve(heeling(panels, *afloat, heels, wave(0.0)), "with a crest amidships"),
        "gz_trough": curve(heeling(panels, *afloat, heels, wave(0.5)), "with a trough amidships"),
        "gm_wave": labelled("crest", np.array(levers) / math.sin(_SMALL_HEEL), "m", "GM on the wave"),
        "wave_amplitude": labelled((), amplitude, "m", "amplitude of the wave"),
        "wave_length": labelled((), length, "m", "length of the wave"),
        **mesh_variables(ship),
        **running,
    }
    if any(np.isnan(values).any() for _, values, _ in variables.values()):
        with collecting(notes):
            warn(
                "Some righting levers are missing, because the hull has too little reserve "
                "buoyancy to float at those angles."
            )
    coordinates = {
        "heel": labelled("heel", _HEELS, "degree", "heel"),
        "crest": labelled("crest", _CRESTS, "1", "crest forward of midships, in wave lengths"),
    }
    return xr.Dataset(
        variables | moving | girder,
        coordinates,
        dataset_attributes("hydrostatics", case, choices, ship, notes) | dict(listed) | flooded,
    )
