"""Integrals with known values, chosen to mislead a search: each gets a true enclosure, or none."""

from itertools import count

import numpy as np
import pytest
from flint import arb, ctx

from derive.proof import budget
from derive.proof.arithmetic import Enclosing, only_value
from derive.proof.budget import Budget
from derive.proof.numbers import UnprovedError
from derive.runtime import kit


@pytest.fixture
def xp():
    with ctx.workprec(150):
        yield Enclosing(100, Budget(100))


def enclosed(xp, integrand, lower=None, upper=None):
    return only_value(xp.integrate(integrand, lower, upper)).ball


def is_closely(ball, right):
    return ball.overlaps(right) and ball.rad() < 1e-27


@pytest.mark.parametrize(("where", "width"), [(3, 10**9), (40, 10**6), (-(10**5), 10**3)])
def test_a_narrow_second_peak_that_nothing_points_to_is_counted(xp, where, width):
    """Two normal kernels of equal mass."""

    def integrand(xp, at):
        return xp.logaddexp(-(at.value**2) / 2, xp.log(width) - ((at.value - where) * width) ** 2 / 2)

    assert is_closely(enclosed(xp, integrand), (8 * arb.pi()).log() / 2)


@pytest.mark.parametrize("slowness", [100, 10**6])
def test_a_slow_power_tail_is_followed_to_its_end(xp, slowness):
    found = enclosed(xp, lambda xp, at: -at.log_above / slowness - 1 / at.value, 0)
    assert is_closely(found, (1 / arb(slowness)).lgamma())


def test_a_tail_that_falls_as_a_power_of_a_logarithm_has_no_majorant(xp):
    with pytest.raises(UnprovedError, match="no majorant"):
        enclosed(xp, lambda xp, at: -xp.log(1 + at.log_above**2), 0)


def test_a_tail_that_falls_and_then_rises_for_ever_is_not_cut_off(xp):
    found = enclosed(xp, lambda xp, at: at.log_above - at.value + at.value**2 / 10**12, 0)
    assert found == arb.pos_inf()


def test_an_exponential_of_a_variable_on_the_whole_line(xp):
    """The integral of x^2 2^x (2 e)^-x, over log x. Under a sinh, its two steep terms cannot be compared."""

    def integrand(xp, at):
        x = xp.exp(at.value)
        return 3 * at.value + x * xp.log(2) - x * (1 + xp.log(2))

    assert is_closely(enclosed(xp, integrand), arb(2).log())


def test_time_can_run_out_inside_arbs_quadrature(xp, monkeypatch):
    ticks = count()
    monkeypatch.setattr(budget, "thread_time", lambda: next(ticks))
    with pytest.raises(UnprovedError, match="given up after 30 seconds"):
        enclosed(Enclosing(100, Budget(30)), lambda xp, at: -(at.value**2))
    assert next(ticks) == 31


def test_the_remainders_of_the_gamma_function(xp):
    """Each is set against its definition, in a gamma integral."""

    def integrand(xp, at):
        a = at.value
        return 3 * at.log_above - a + xp.log_mode_height(a) + xp.loggamma(a) - a * at.log_above + a

    assert is_closely(enclosed(xp, integrand, 0), arb(2).log())
    assert is_closely(only_value(xp.trigamma_excess(xp.constant(2))).ball, arb.pi() ** 2 / 6 - 1.5)


def test_singular_ends(xp):
    found = enclosed(xp, lambda xp, at: at.log_above / 100 + at.log_below / 3, 0, 1)
    a, b = arb(1) / 100, arb(1) / 3
    assert is_closely(found, a.lgamma() + b.lgamma() - (a + b).lgamma())


def test_corners(xp):
    found = enclosed(xp, lambda xp, at: -np.abs(at.value) - 2 * np.maximum(at.value - 1, 0))
    assert is_closely(found, (2 - 2 * arb(-1).exp() / 3).log())


def test_a_logarithm_whose_cut_lies_near_the_path(xp):
    """The Cauchy kernel's square root has branch points at +-i/1000."""
    found = enclosed(xp, lambda xp, at: -3 * xp.log(xp.sqrt(at.value**2 + xp.rational(1, 10**6))))
    assert is_closely(found, arb(2 * 10**6).log())


def test_a_condition_that_fails_only_between_nodes_is_noticed(xp):
    def integrand(xp, at):
        return kit.diverges_unless(
            -(at.value**2), (at.value - xp.rational(1, 3)) ** 2 - xp.rational(1, 10**20)
        )

    with pytest.raises(UnprovedError):
        enclosed(xp, integrand)


def test_an_integral_inside_another_is_refused(xp):
    with pytest.raises(UnprovedError, match="inside another"):
        enclosed(xp, lambda xp, at: xp.integrate(lambda xp, inner: -(inner.value**2), None, None))
