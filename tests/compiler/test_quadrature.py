"""Quadrature's quick first try, its nodes as a posterior, and tails that fall slowly."""

import numpy as np
import pytest
from scipy.special import gammaln

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.quadrature import sweep
from derive.runtime.quadrature.integrals import integrate, posterior


@pytest.mark.parametrize("tolerance", [1e-4, 1e-8, 1e-11])
def test_the_quick_sweep_states_its_error(tolerance, monkeypatch):
    """Gamma integrals, and plateaus between two cliffs: a product of logistic densities d apart."""
    left, careful = [], sweep.integrate_line
    monkeypatch.setattr(sweep, "integrate_line", lambda *given: left.extend(given[2]) or careful(*given))
    shapes, d = np.geomspace(0.7, 1e4, 500)[None], np.geomspace(0.5, 12, 500)[None]

    def plateau(at, d):
        return sum(z - 2 * xp.log1pexp(z) for z in (at.value, at.value - d))

    with float64(tolerance) as xp:
        gammas = integrate(xp, lambda at, a: (a - 1) * at.log_above - at.value, 0, None, [shapes])
        plateaus = integrate(xp, plateau, None, None, [d])
    assert len(left) < 100
    for found, right in (
        (gammas, gammaln(shapes)),
        (plateaus, np.log((d / np.tanh(d / 2) - 2) / np.sinh(d / 2) ** 2 / 4)),
    ):
        assert (np.abs(found.value - right) <= found.radius).all()
        assert (found.radius < 2 * tolerance + 1e-14 * np.abs(right)).all()


def mean(found, values):
    return (np.exp(found.log_weights.astype(float)) * values.astype(float)).sum(axis=0)


@pytest.mark.parametrize("precise", [False, True])
def test_the_nodes_give_a_gamma_posterior_its_mean(precise):
    shapes = np.array([[0.3, 4.0], [2500.0, -1.0]])
    with float64() as xp:
        xp = Precise(12) if precise else xp
        found = posterior(xp, lambda at, a: (a - 1) * at.log_above - at.value, 0, None, [xp.array(shapes)])
    means = mean(found, found.nodes)
    assert means.ravel()[:3] == pytest.approx(shapes.ravel()[:3], rel=1e-10)
    assert np.isnan(means[1, 1])
    assert (np.diff(found.nodes[:, 0].astype(float), axis=0) >= 0).all()


def test_the_nodes_of_pieces_join_up():
    corners = np.array([[-3.0, 0.5]])
    with float64() as xp:
        found = posterior(
            xp, lambda at, m: -np.abs(at.value - m), None, None, [corners], breaks=[corners], kinked=True
        )
    assert mean(found, found.nodes) == pytest.approx(corners, rel=1e-10)
    assert mean(found, (found.nodes - corners) ** 2) == pytest.approx(np.full((1, 2), 2.0), rel=1e-9)


def log_power(at, power):
    """1/((1 + c) (2 + log(1 + c))^power), whose integral is 2^(1 - power)/(power - 1)."""
    return -np.log1p(at.value) - power * np.log(2 + np.log1p(at.value))


def test_a_power_of_a_logarithm_is_integrated_past_overflow():
    powers = np.array([[1.1, 1.5, 2.0, 4.0]])
    with float64() as xp:
        found = integrate(xp, log_power, 0, None, [powers])
    right = (1 - powers) * np.log(2) - np.log(powers - 1)
    assert (np.abs(found.value - right) <= found.radius).all()
    assert (found.radius < [1e-6, 1e-8, 1e-9, 1e-10]).all()


@pytest.mark.parametrize("wary", [False, True])
def test_a_power_of_a_logarithm_diverges_from_minus_one_on(wary):
    with float64(1e-4, wary) as xp:
        found = integrate(xp, log_power, 0, None, [np.array([[-2.0, 0.5, 0.97, 1.0, 1.05]])])
    assert np.isposinf(found.value[0]).tolist() == [True, True, True, True, False]
    assert found.value[0, -1] == pytest.approx(-0.05 * np.log(2) - np.log(0.05), abs=1e-4)
