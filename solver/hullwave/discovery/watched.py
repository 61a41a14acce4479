"""A plugin's source of stage 1, watched so that its faults are named as its own."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from hullwave.case.schema import Case
from hullwave.contract.hydrodynamics import Hydrodynamics, Pressures
from hullwave.contract.waves import Waves
from hullwave.errors import InputError


class Watched:
    """A `Hydrodynamics` whose answers are checked for shape and finiteness."""

    def __init__(self, source: Hydrodynamics, blamed: Callable[[], AbstractContextManager[None]]) -> None:
        for name in "frequencies", "radiation", "diffraction":
            if not hasattr(source, name):
                raise InputError(f"it must give a hw.Hydrodynamics, and what it gave has no `{name}`.")
        self._source, self._blamed = source, blamed
        self.frequencies = np.asarray(source.frequencies, float)
        steps = np.diff(self.frequencies.ravel(), prepend=0)
        if self.frequencies.ndim != 1 or len(steps) < 2 or not (np.isfinite(steps) & (steps > 0)).all():
            raise InputError("its `frequencies` must be two or more, finite, above zero and rising.")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._source, name)

    def radiation(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """See `Hydrodynamics.radiation`."""
        with self._blamed():
            added, lift = self._source.radiation(frequency)
            return _checked(added, "radiation", frequency, 6, 6), _checked(lift, "radiation", frequency, 6, 6)

    def diffraction(self, frequency: np.ndarray, speed: float, heading: float) -> np.ndarray:
        """See `Hydrodynamics.diffraction`."""
        with self._blamed():
            return _checked(self._source.diffraction(frequency, speed, heading), "diffraction", frequency, 6)

    @property
    def impedance_at_speed(self) -> Callable[[np.ndarray, float], np.ndarray] | None:
        """See `Hydrodynamics`. None for a source that leaves it to A and N."""
        given = getattr(self._source, "impedance_at_speed", None)

        def watched(frequency: np.ndarray, speed: float) -> np.ndarray:
            with self._blamed():
                return _checked(given(frequency, speed), "impedance_at_speed", frequency, 6, 6)  # type: ignore[misc]

        return watched if callable(given) else None

    def pressures(self, speed: float) -> list[Pressures]:
        """See `Hydrodynamics`. There are none if the source does not offer them."""

        def checked(given: Pressures) -> Pressures:
            corners = np.asarray(given.corners, float)
            if corners.shape[1:] != (4, 3) or not corners.size or not np.isfinite(corners).all():
                raise ValueError("the corners of its pressures must be finite, and of shape (panels, 4, 3)")

            def watched(part: str, frequency: np.ndarray, other: Any) -> np.ndarray:
                with self._blamed():
                    found = getattr(given, part)(frequency, other)
                    return _checked(found, f"the pressure of {part}", frequency, len(corners))

            radiation, diffraction = (
                partial(watched, part) if getattr(given, part) else None
                for part in ("radiation", "diffraction")
            )
            return Pressures(
                corners,
                radiation,
                diffraction,
                given.coarse and checked(given.coarse),
                given.is_of_running_waterline,
            )

        with self._blamed():
            return (
                list(map(checked, self._source.pressures(speed)))
                if hasattr(self._source, "pressures")
                else []
            )

    def check(self, case: Case, speed: float, waves: Waves) -> None:
        """Let the source refuse, or warn of, conditions that it does not cover."""
        if hasattr(self._source, "check"):
            with self._blamed():
                self._source.check(case, speed, waves)


def check_covered(hydrodynamics: Hydrodynamics, case: Case, speed: float, waves: Waves) -> None:
    """Ask a plugin's stage 1 whether it holds for these waves."""
    if isinstance(hydrodynamics, Watched):
        hydrodynamics.check(case, speed, waves)


def _checked(given: Any, method: str, frequency: np.ndarray, *each: int) -> np.ndarray:
    values, shape = np.asarray(given, complex), (len(frequency), *each)
    if values.shape != shape:
        raise ValueError(f"{method} returned the shape {values.shape}, and not {shape}")
    if not (finite := np.isfinite(values).all(axis=tuple(range(1, len(shape))))).all():
        raise ValueError(f"{method} returned NaN or infinity at {frequency[~finite][0]:g} rad/s")
    return values
