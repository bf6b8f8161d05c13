"""Quadrature's nodes as a posterior, and tails that fall slowly."""

import numpy as np
import pytest

from derive.runtime.arithmetics.float64 import float64
from derive.runtime.arithmetics.precise import Precise
from derive.runtime.quadrature.integrals import posterior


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
