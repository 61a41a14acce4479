"""Capytaine's dataset as plain arrays, with time as exp(+iωt) and loads per unit density."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import hullwave as hw

_NEEDED = {"added_mass": "radiation", "radiation_damping": "radiation", "diffraction_force": "diffraction"}
_FREQUENCY_NAMES = {
    "omega": lambda omega, _: omega,
    "freq": lambda hertz, _: 2 * np.pi * hertz,
    "period": lambda period, _: 2 * np.pi / period,
    "wavenumber": hw.wave_frequency,
    "wavelength": lambda length, depth: hw.wave_frequency(2 * np.pi / length, depth),
}
_FEWEST_FREQUENCIES = 4


@dataclass(frozen=True, eq=False)
class Solution:
    """About the file's own rotation centre, and with a crest at its own origin. Absent motions hold zeros."""

    frequencies: np.ndarray  # (n,) rising, finite and above zero
    headings: np.ndarray  # (m,) radians
    inertia: np.ndarray  # (n, 6, 6) added mass + damping / (iω): load, then motion
    limit: np.ndarray | None  # (6, 6) added mass at infinite frequency
    diffraction: np.ndarray  # (n, m, 6)
    froude_krylov: np.ndarray | None  # (n, m, 6)
    held: np.ndarray  # (6,) bool: the motions that were solved
    rotation_centre: np.ndarray | None
    depth: float  # m, of the water


def read_solution(file: Path, density: float, depth: float) -> Solution:
    """Axes are taken by name, since their order differs between Capytaine's versions."""
    data = _opened(file)
    for name, problem in _NEEDED.items():
        if name not in data:
            raise hw.InputError(
                f"{file.name} has no {name}. Solve the {problem} problems too, and write the dataset with "
                "capytaine.export_dataset."
            )
    data = _at_rest(data, density, depth, file.name)
    if not (depth := float(data.get("water_depth", np.inf))) > 0:
        raise hw.InputError(f"{file.name} has a water_depth of {depth:g}. Solve it in the case's depth.")
    data = _solved_headings(data)
    data = _along_frequency(data, depth, file.name)
    data, held = _by_motion(data, file.name)
    omega, rho = data["omega"].values, float(data["rho"]) if "rho" in data else _assumed_density(file.name)

    def matrix(name: str) -> np.ndarray:
        return _values(data[name], file.name, "influenced_dof", "radiating_dof") / rho

    def load(name: str) -> np.ndarray:
        values = (
            data[name] if "wave_direction" in data[name].dims else data[name].expand_dims("wave_direction")
        )
        parts = (values.sel(complex=part) for part in ("re", "im"))
        real, imaginary = (_values(part, file.name, "wave_direction", "influenced_dof") for part in parts)
        return (real - 1j * imaginary) / rho

    added, damping, diffraction = matrix("added_mass"), matrix("radiation_damping"), load("diffraction_force")
    asked = (omega > 0) & np.isfinite(omega)
    solved = asked & np.isfinite((added + damping).sum(axis=(1, 2)) + diffraction.sum(axis=(1, 2)))
    if solved.sum() < _FEWEST_FREQUENCIES:
        raise hw.InputError(
            f"{file.name} holds both radiation and diffraction at {solved.sum()} frequencies. Stage 1 needs at "
            f"least {_FEWEST_FREQUENCIES}, and the time domain some 20, up to where the damping has died away."
        )
    if (failed := omega[asked & ~solved]).size:
        hw.warn(
            f"{file.name} holds NaN at {', '.join(f'{w:.4g}' for w in failed)} rad/s, which are left out."
        )
    centre = np.ravel(data["rotation_center"]) if "rotation_center" in data else np.full(3, np.nan)
    return Solution(
        omega[solved],
        np.atleast_1d(data["wave_direction"].values).astype(float),
        added[solved] + damping[solved] / (1j * omega[solved, None, None]),
        added[-1] if np.isinf(omega[-1]) and np.isfinite(added[-1]).all() else None,
        diffraction[solved],
        load("Froude_Krylov_force")[solved] if "Froude_Krylov_force" in data else None,
        held,
        centre if centre.shape == (3,) and np.isfinite(centre).all() else None,
        depth,
    )


def _opened(file: Path) -> Any:
    import netCDF4
    import xarray as xr

    try:
        # On Windows the library cannot open a path that is not ASCII.
        is_plain = str(file.absolute()).isascii()
        with (
            netCDF4.Dataset(file) if is_plain else netCDF4.Dataset("file", memory=file.read_bytes()) as opened
        ):
            store = xr.backends.NetCDF4DataStore(opened)
            data = xr.open_dataset(store, decode_timedelta=False, decode_times=False).load()
    except (OSError, RuntimeError, ValueError) as error:
        raise hw.InputError(f"{file} is damaged, or is not a NetCDF file: {error}") from None
    if "diffraction_force" in data and "complex" not in data["diffraction_force"].dims:
        raise hw.InputError(
            f"{file.name} has lost its complex values. Write it with capytaine.export_dataset."
        )
    return data


def _assumed_density(name: str) -> float:
    hw.warn(f"{name} does not give its water's density; Capytaine's default of 1000 kg/m³ is assumed.")
    return 1000.0


def _at_rest(data: Any, density: float, depth: float, name: str) -> Any:
    """Of several densities or depths, the nearest to the case's."""
    for key, wanted in ("forward_speed", 0.0), ("g", hw.GRAVITY), ("rho", density), ("water_depth", depth):
        if key in data.dims:
            data = data.isel({key: np.abs(np.minimum(data[key].values, 1e12) - min(wanted, 1e12)).argmin()})
    if speed := float(data.get("forward_speed", 0.0)):
        raise hw.InputError(
            f"{name} was solved at {speed:g} m/s only. Solve it at rest: the effects of speed are added here."
        )
    if abs((gravity := float(data.get("g", hw.GRAVITY))) / hw.GRAVITY - 1) > 0.002:
        raise hw.InputError(f"{name} was solved with g = {gravity:g} m/s². Solve it with {hw.GRAVITY:g}.")
    return data


def _solved_headings(data: Any) -> Any:
    """Among several speeds, radiation at rest is filed under heading 0, whether or not waves came from there."""
    if "wave_direction" not in data.dims:
        return data
    matrices = {name: data[name] for name in _NEEDED if _NEEDED[name] == "radiation"}
    data = data.assign(
        {name: m.mean("wave_direction") for name, m in matrices.items() if "wave_direction" in m.dims}
    )
    load = data["diffraction_force"]
    solved = load.notnull().any([axis for axis in load.dims if axis != "wave_direction"])
    return data.isel(wave_direction=solved.values) if solved.ndim and solved.any() else data


def _along_frequency(data: Any, depth: float, name: str) -> Any:
    """Whichever of its five names the frequency was given by, the axis becomes a rising `omega`."""
    axis = next((axis for axis in _FREQUENCY_NAMES if axis in data["added_mass"].dims), None)
    if axis is None:
        raise hw.InputError(f"{name} has no axis of frequency. Solve a range of frequencies.")
    with np.errstate(divide="ignore"):
        omega = data["omega"].values if "omega" in data else _FREQUENCY_NAMES[axis](data[axis].values, depth)
    rising = np.unique(omega, return_index=True)[1]
    data = data.drop_vars(list(_FREQUENCY_NAMES), errors="ignore").isel({axis: rising})
    return (data if axis == "omega" else data.rename_dims({axis: "omega"})).assign_coords(omega=omega[rising])


def _by_motion(data: Any, name: str) -> tuple[Any, np.ndarray]:
    held = np.ones(6, bool)
    for axis in "radiating_dof", "influenced_dof":
        given = [dof.decode() if isinstance(dof, bytes) else str(dof) for dof in data[axis].values]
        if len({dof.rpartition("__")[0] for dof in given}) > 1:
            raise hw.InputError(f"{name} holds several bodies. Solve the ship alone.")
        dofs = [dof.rpartition("__")[2].lower() for dof in given]
        held &= np.isin(hw.MOTIONS, dofs)
        data = data.assign_coords({axis: dofs})
    if not held.any():
        raise hw.InputError(f"{name} has no rigid motions. Give the body capytaine.rigid_body_dofs().")
    kept = np.array(hw.MOTIONS)[held]
    data = data[[*_NEEDED, *({"Froude_Krylov_force"} & data.keys()), *({"rotation_center"} & data.keys())]]
    data = data.sel(radiating_dof=kept, influenced_dof=kept)
    return data.reindex(radiating_dof=list(hw.MOTIONS), influenced_dof=list(hw.MOTIONS), fill_value=0.0), held


def _values(values: Any, name: str, *axes: str) -> np.ndarray:
    others = [axis for axis in values.dims if axis not in ("omega", *axes)]
    if several := [axis for axis in others if values.sizes[axis] > 1]:
        raise hw.InputError(f"{name} holds several values of {several[0]}. Select one, and write it again.")
    return values.squeeze(others).transpose("omega", *axes).values
