"""The members that a force or an observer in class form may have."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hullwave.contract.setup import Setup
from hullwave.contract.state import State, Wrench

Term = Literal["pressure", "gravity", "radiation", "diffraction", "mooring", "steady_flow"]


class Model:
    """The protocol of a force or an observer in class form. A force needs `load`, and an observer `sample`.

    Every other member is optional. Inheriting from this class adds no behaviour: it only lets an editor and mypy
    check the members that a model has.
    """

    states: Mapping[str, str]
    """The attributes that are integrated in time, with their units. `load` sets the rate of each as `d_NAME`."""
    outputs: Mapping[str, str]
    """The attributes that are recorded beside the states, with their units."""
    unrecorded: Sequence[str]
    """The states that are left out of the result."""
    scratch: Sequence[str]
    """The attributes that only save work, such as the start of an iteration. `periodic` takes them for no state."""
    inputs: Sequence[str] | Mapping[str, str]
    """The attributes that other models, or a `Simulator`, fill in."""
    adds_to: Mapping[str, str | tuple[str, ...]]
    """The outputs that are added to other models' inputs."""
    figures: Sequence[str]
    """The outputs whose last values go into the run's summary."""
    supplies: Sequence[str]
    """The effects that no other model of the case may give."""
    inertia: np.ndarray
    """(6, 6): adds the load −inertia · (du … dr). `load` and `sample` may change it."""
    sample_period: float | None
    """Seconds between the calls of `sample`. By default it is called at every step."""
    order: float
    """Models are built in rising order. The default is 0."""
    long_waves_only: bool
    """Whether `state.waves` may lack the waves that are too short to load the mesh."""
    linear_without_sample: bool
    """Whether `sample` has no effect that stage 1 should include."""
    is_measured_when_large: bool
    """Whether `linearise` holds for small motions only, so that the load in larger ones is measured by oscillation."""
    is_active_device: bool
    """Whether it reduces the motions by power and control, as fins do. `criteria` leaves such a model out."""
    stop_means: Literal["grounded", "sunk"]
    """On the class: why it stops a run. "grounded" stands in for `keel_clearance`, and "sunk" counts as a capsize."""
    longest_step: float
    """Seconds: the longest time step at which its states are stable."""
    changes_the_ship: bool
    """Whether it leaves the ship another than she starts as. A command that does not simulate then warns."""
    uses_drift: bool
    """On the class: whether it uses `setup.drift`, for which a case under way takes the Rankine panels by default."""
    pictured: Mapping[str, Any]
    """For the animation: an `outline` of points (y, z) from G, and the name of an output that fills or moves it."""
    watched_point: tuple[float, float, float]
    """A point, from G, at which `rao` and `seakeeping` give the motions."""
    load_span: float | Sequence[float] | np.ndarray
    """For girder loads, where the load acts: an x from G, a range (aft, fore), or the ranges (n, 2) of `span_loads`."""
    span_loads: np.ndarray
    """(n, 6): the load about G on each range of `load_span`, with that of the `inertia`. `split_load` fills it."""
    has_cross_flow: bool
    """For roll damping: whether it includes the drag of the sway and yaw of natural roll."""
    stage_one_term: Term
    """On the class: the term of stage 1's equation that is this model's linear part, and the name of its table."""
    is_panel_pressure: bool
    """For the pressure: whether it is integrated over the instantaneous wetted hull."""
    retardation_error: float
    """For radiation: the largest relative error of its added mass and damping."""

    # These exist only for the type checker, since Hullwave calls whichever of them a model has.
    if TYPE_CHECKING:

        def load(self, state: State) -> Wrench:
            """The load at this Runge-Kutta stage."""

        def sample(self, state: State) -> bool | None:
            """Called at the start of a step. True stops the run."""

        def after_loads(self, state: State) -> None:
            """Called once in a step, when its accelerations are known, to complete outputs that depend on them."""

        def split_load(self, state: State) -> None:
            """Called after that, in a run that records girder loads, to fill `span_loads`."""

        def linearise(self, frequency: np.ndarray) -> np.ndarray:
            """The complex load (n, 6, 6) against unit body velocities, which stage 1 takes in the place of `load`."""

        def after_setup(self, setup: Setup) -> None:
            """Called once all the models are built."""

        def save_state(self) -> Any:
            """For a plain model: all that changes in a run, as numbers, text, arrays, lists and dicts."""

        def restore_state(self, saved: Any) -> None:
            """Take back what `save_state` gave."""

        def weight_at_rest(self, up: tuple[float, float, float], sea_level: float | None) -> np.ndarray:
            """For `hydrostatics`: what it adds to the loading's mass and to its three first moments about G.

            `up` is the vertical in body axes. `sea_level` is the water's height above G, if its table is flooded.
            """

        def floods(
            self, up: tuple[float, float, float], sea_level: float, flooded: frozenset[str]
        ) -> set[str]:
            """For `hydrostatics`: the tables that it lays open to the sea in that pose, when these already are."""

        def calm_water_resistance(self, speed: float) -> float:
            """Newtons on a straight course, which a propeller must overcome."""

        def roll_damping_parts(self, amplitudes: np.ndarray) -> Mapping[str, np.ndarray]:
            """The named parts of its equivalent roll damping in N m s, at these amplitudes in radians."""

        def radiation_coefficients(self, frequency: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """For the `stage_one_term` of radiation: its own A and N, as in `Hydrodynamics.radiation`."""

        def state_responses(self, frequency: np.ndarray) -> np.ndarray:
            """For radiation with memory: its first m states (n, m, 6) in unit oscillations of the body velocities.

            The pressure of radiation takes its memory from those states.
            """

        def fit_at_speed(
            self, setup: Setup, impedance: Callable[[np.ndarray, float], np.ndarray], speeds: Sequence[float]
        ) -> Callable[[np.ndarray, float], np.ndarray]:
            """For radiation, under way: take on stage 1's `impedance(frequency, speed)` at these rising speeds.

            It returns the function of frequencies and a speed that gives what `load` then adds to A, (n, 6, 6).
            """

        def steady_state(self, speed: float) -> tuple[np.ndarray, np.ndarray, float, float]:
            """For the steady flow: a rising x from G, the wave's height there, and the running heave and pitch."""

        def balance(self, speeds: np.ndarray, loads: np.ndarray) -> None:
            """For the steady flow: take the loads (speeds, 3) that `load` must add to hold the ship at that attitude.

            They are a force ahead, a force upwards and a trimming moment, in level axes that turn with her heading.
            """

        def retardation(self, lag: np.ndarray, speed: float) -> tuple[np.ndarray, np.ndarray]:
            """For radiation with memory: K (n, 6, 6) at these lags, and the damping at infinite frequency."""
