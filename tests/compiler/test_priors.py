"""Priors beyond the regular product case, against formulas from the literature and plain integration."""

import numpy as np
import pytest
import sympy as sp
from scipy import special

import derive
from derive import DeriveError
from derive.models.reader import load_model
from derive.symbolic.derivation import Derivation
from derive.symbolic.priors.reference import Kind


def derived(density, support, discrete=False, **ranges):
    return Derivation(load_model(derive.model(density, support, ranges, discrete=discrete)))


def at(expression, **values):
    return float(expression.subs({symbol: values[symbol.name] for symbol in expression.free_symbols}))


def test_the_binomials_jeffreys_prior_is_real():
    prior = derived("binomial(5, x)*p^x*(1 - p)^(5 - x)", "0 <= x <= 5", True, p="0 < p < 1").jeffreys()
    assert at(prior, p=0.2) == pytest.approx(1 / np.sqrt(0.2 * 0.8), rel=1e-14)


@pytest.mark.parametrize(("lowest", "regular"), [("-1/2", True), ("-51/100", False)])
def test_an_edge_has_a_fisher_matrix_if_the_density_leaves_it_fast_enough(lowest, regular):
    found = derived("(1 + k*x/s)^(-1/k - 1)/s", "0 < x < -s/k", k=f"{lowest} < k < 0", s="s > 0").fisher
    assert (found is not None) == regular
    if regular:
        k, s = -0.3, 2.0
        right = np.array([2, 1 / s, 1 / s, (1 + k) / s**2]) / ((1 + k) * (1 + 2 * k))
        assert [at(entry, k=k, s=s) for entry in found] == pytest.approx(right, rel=1e-13)


def test_two_edges_that_move_one_way_bring_a_digamma():
    """The reference prior is exp(E log posterior at the truth), here under a flat prior and for a large n."""
    prior = derived("1/(t^2 - t)", "t <= x <= t^2", t="t > 1").prior()
    waits = np.exp(np.arange(-30, 4, 0.2))
    weights = 0.2 * waits * np.exp(-waits)

    def by_definition(t):
        slow, fast = 1 / (t**2 - t), 2 * t / (t**2 - t)
        up, down, fall = waits[:, None] / slow, waits / fast, fast - slow
        return -weights @ (fall * down + np.log(-np.expm1(-fall * (up + down)) / fall)) @ weights

    found = np.log(at(prior.density, t=1.1) / at(prior.density, t=6))
    assert found == pytest.approx(by_definition(1.1) - by_definition(6), abs=1e-9)
    assert prior.is_reference


@pytest.mark.parametrize(
    ("density", "support", "ranges", "right"),
    [
        ("(x - m)*exp(m - x)", "x > m", {"m": "real"}, "1"),
        ("2*sqrt(v - x^2)/(pi*v)", "-sqrt(v) < x < sqrt(v)", {"v": "v > 0"}, "1/v"),
        ("1/(b - a)", "a < x < b", {"a": "real", "b": "b > a"}, "1/(-a + b)"),
    ],
)
def test_a_prior_by_invariance_is_not_called_a_reference_prior(density, support, ranges, right):
    prior = derived(density, support, **ranges).prior()
    assert (str(prior.density), set(prior.kinds.values())) == (right, {Kind.INVARIANCE})


def test_a_stretch_about_another_parameter_is_no_plain_scale():
    density = "exp(-(x - m)^2/(2*c^2*m^2))/(sqrt(2*pi)*c*m)"
    factor = derived(density, "real", m="m > 0", c="c > 0").prior("c").factors["c"]
    assert at(factor, c=2) / at(factor, c=1) == pytest.approx(np.sqrt(3) / 6, rel=1e-13)


def test_information_that_does_not_factorise_gives_jeffreys_prior():
    derivation = Derivation(load_model("beta"))
    prior, (a, b, both) = derivation.prior("a"), special.polygamma(1, [0.7, 3.0, 3.7])
    assert prior.name == "Jeffreys' prior"
    assert at(prior.factors["b"], a=0.7, b=3) ** 2 == pytest.approx(b - both, rel=1e-13)
    assert at(prior.density, a=0.7, b=3) ** 2 == pytest.approx((a - both) * (b - both) - both**2, rel=1e-12)
    assert derivation.prior("a", ["b"]).is_reference


def test_an_edge_with_no_jump_and_no_invariance_asks_for_a_prior():
    with pytest.raises(DeriveError, match=r"no prior follows.*--prior"):
        derived("6*(x - m)*(m^2 - x)/(m^2 - m)^3", "m < x < m^2", m="m > 1").prior()


@pytest.mark.parametrize(
    ("density", "support", "discrete", "ranges", "difference"),
    [
        ("exp(-(x - m)^2/2)/sqrt(2*pi)", "real", False, "m > 100", "x - m"),
        ("m*(1 - m)^x", "x >= 0", True, "0 < m < 1", "x - 1/2"),
        ("piecewise((m/0.999, x < 0.999), 1000*(1 - m))", "0 < x < 1", False, "0 < m < 1", "x - 999/1000"),
    ],
)
def test_a_sign_is_read_in_every_region(density, support, discrete, ranges, difference):
    derivation = derived(density, support, discrete, m=ranges)
    names = {"x": derivation.model.x, "m": derivation.model.symbols[0]}
    assert derivation.density.algebra.sign(sp.sympify(difference, names)) == 0
