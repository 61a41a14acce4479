import numpy as np
import pytest

import hullwave as hw
from hullwave.assembly.problem import prepare
from hullwave.contract.state import STATE_SIZE
from hullwave_plugins.core.vector_fitting import filter_responses, fit_poles, fit_weights
from reference.ships import bundled


def test_vector_fitting_recovers_the_poles_of_a_rational_response():
    frequency = np.geomspace(0.05, 8, 80)
    s = 1j * frequency[:, None]
    responses = np.array([1, -2]) / (s + 0.3) + (np.array([2, 1]) * s + 1) / (s**2 + 0.8 * s + 1.16)
    poles = fit_poles(frequency, responses, np.ones(80), 4, (0.05, 10))
    for true in -0.3, -0.4 + 1j:
        assert np.abs(poles - true).min() < 1e-6
    fitted = filter_responses(poles, frequency) @ fit_weights(poles, frequency, responses, np.ones(80))
    np.testing.assert_allclose(fitted, responses, atol=1e-4)


@pytest.mark.parametrize("name", ["c11", "ropax"])
def test_the_retardation_functions_give_back_added_mass_and_damping(name):
    problem = prepare(bundled(name))
    frequency = problem.natural_frequency * np.linspace(0.1, 2.5, 60)
    fitted, exact = problem.radiation(frequency), problem.system.hydrodynamics.radiation(frequency)
    own = np.sqrt(np.abs(np.einsum("fii->fi", exact[0])))
    assert (np.abs(fitted[0] - exact[0]) < 0.01 * own[:, :, None] * own[:, None]).all()
    # The load that grows with speed is judged beside the rest, at a Froude number of 0.3.
    speed = 0.3 * problem.ship.lpp / problem.ship.time_scale
    lift_error = speed * np.abs(fitted[1] - exact[1]) / frequency[:, None, None]
    assert (lift_error < 0.01 * own[:, :, None] * own[:, None]).all()


def test_the_compiled_memory_has_the_frequency_response_of_the_fit():
    problem, frequency = prepare(bundled("ropax", None)), 0.7
    forces, poles = problem.simulated, problem.declared("radiation", "_fit").poles
    velocity = np.array([6.0, 1, -0.5, 0.02, 0.01, -0.03])
    # The filters' steady state at the instant when the velocity, a cosine, is at its peak.
    state = filter_responses(poles, np.array([frequency])).reshape(-1, 2).T[:, :, None] * velocity
    shown = hw.State(**dict(zip("uvwpqr", velocity, strict=True)))[:STATE_SIZE]
    loads, rates = forces.evaluate(np.array(shown), state.real.ravel())
    load, speed = loads[forces.number("radiation")], velocity[0]
    added, lift = (part[0] for part in problem.radiation(np.array([frequency])))
    np.testing.assert_allclose(
        load, -(1j * frequency * added + speed * lift).real @ velocity, rtol=1e-9, atol=1e-3
    )
    np.testing.assert_allclose(rates, (1j * frequency * state).real.ravel(), atol=1e-12)
