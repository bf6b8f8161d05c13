"""Families that near a simpler one at an end of their shape's range, where float64's digits cancel."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, special

import derive
from derive.models.reader import read_model
from derive.runtime.floats.ball import Ball
from derive.runtime.quadrature.asymptotes import fit_series_tail
from derive.symbolic.derivation import Derivation
from derive.symbolic.priors.moments import by_moment_rules

DATA = [[0.31, 1.22, 0.95, 2.1, 0.12, 0.44], [1.4, 3.9, 2.2, 0.63, 0.25, 1.87]]
DISTANCE, FAR = np.geomspace(0.3, 12, 64), np.array([9.0, 15.0, 40.0])


def noisy(function):
    """With errors that grow as the square of the parameter."""
    errors = 1e-14 * np.exp(2 * DISTANCE)
    return Ball(
        function(DISTANCE) + errors * np.random.default_rng(0).uniform(-0.3, 0.3, len(errors)), errors
    )


@pytest.mark.parametrize(
    "function",
    [
        lambda d: -d - np.log1p(np.exp(-d)),
        lambda d: np.log(special.polygamma(1, np.exp(d))),
        lambda d: np.log1p(np.exp(-1.5 * d)) - d / 2,
        lambda d: d * np.exp(-d) - np.log1p(np.exp(-d)),
    ],
)
def test_a_series_goes_on_past_its_values_within_its_error(function):
    series = fit_series_tail(DISTANCE, noisy(function))
    assert np.abs(series(FAR).value - function(FAR)).max() < series.error < 1e-6


@pytest.mark.parametrize("function", [lambda d: np.log1p(d) / 2 - d, lambda d: np.exp(-d) - 0.51 * d])
def test_no_series_is_fitted_to_another_kind_of_tail(function):
    assert fit_series_tail(DISTANCE, noisy(function)).error == np.inf


def log_bayes_factor(term, prior, low, high, b):
    """From one group's log-marginal given the shape, and the prior per unit of u."""

    def marginal(groups, power):
        def integrand(u):
            return float(mpmath.exp(sum(term(x, power, u) for x in groups)) * prior(u))

        return integrate.quad(
            integrand, low, high, points=[-8, -3, 0, 3, 8], epsabs=0, epsrel=1e-11, limit=200
        )[0]

    logs = [np.log(marginal(DATA[:1], p) * marginal(DATA[1:], p) / marginal(DATA, p)) for p in (1, b)]
    return logs[0] - logs[1]


@pytest.mark.slow
def test_a_slow_tail_that_cancels_needs_no_mpmath():
    """As c falls, terms of the size 1/c leave a tail in c^(1/2). The scale goes by a gamma integral."""

    def term(x, b, u):
        c, n = mpmath.exp(u), b * len(x)
        total = b * sum(mpmath.mpf(value) ** c for value in x)
        return (n - 1) * u - n * mpmath.loggamma(1 / c) + mpmath.loggamma(n / c) - n / c * mpmath.log(total)

    def prior(u):
        k = mpmath.exp(-u)
        return mpmath.sqrt(k * ((1 + k) * mpmath.psi(1, 1 + k) - 1))

    with mpmath.workdps(60):
        right = log_bayes_factor(term, prior, -56, 56, mpmath.mpf(1) / 3)
    model = derive.model("c*exp(-(x/s)^c)/(s*gamma(1/c))", "x > 0", {"c": "c > 0", "s": "s > 0"})
    result = derive.bayes_factor(model, DATA, equal="c", methods=["fractional"])
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(right, abs=1e-9)
    assert not result.warnings


@pytest.mark.parametrize(
    ("density", "support", "information"),
    [
        ("c/2*min(x^(c - 1), x^(-c - 1))", "x > 0", lambda c: c**-2),
        (
            "(1 - x^2/4)^(c - 1)/(2*beta(1/2, c))",
            "-2 < x < 2",
            lambda c: special.polygamma(1, c) - special.polygamma(1, c + 0.5),
        ),
    ],
)
def test_a_corner_between_powers_and_two_singular_edges(density, support, information):
    derivation = Derivation(read_model(derive.model(density, support, {"c": "c > 0"})))
    probes = derivation.density.probes
    found = probes.values([{derivation.model.symbols[0]: sp.Rational(2, 5)}]).floats(
        derivation.fisher[0], 1e-10
    )
    assert found.item() == pytest.approx(information(0.4), rel=1e-10)


def test_an_exponential_moment_of_an_even_density():
    model = derive.model("exp(-(x - m)^2/2)/sqrt(2*pi)", "real", {"m": "real"})
    form = Derivation(read_model(model)).standard_forms[0]
    assert sp.simplify(by_moment_rules(form, form.z * sp.exp(form.z)) - sp.exp(sp.S.Half)) == 0


@pytest.mark.slow
def test_a_prior_with_a_logarithm_in_its_tail():
    """The information is the variance of 1/(1 + c x), over c^2. The sum is in t = 1/(1 + log(1 + c))."""
    data = [[0.21, 0.55, 0.34, 0.8, 0.07], [0.62, 0.9, 0.71, 0.15, 0.85]]

    def marginal(x, b):
        def integrand(t):
            u = 1 / t - 1
            c = mpmath.expm1(u)
            square = (1 - mpmath.exp(-2 * u)) / (2 * u) - (mpmath.expm1(-u) / u) ** 2
            likelihood = mpmath.fprod(c / ((1 + c * value) * u) for value in x) ** b
            return likelihood * mpmath.sqrt(abs(square)) * (1 + c) / c / t**2

        with mpmath.workdps(45):
            return mpmath.quad(integrand, [0, 0.1, 0.5, 1 - mpmath.mpf(10) ** -11])

    logs = [
        mpmath.log(marginal(data[0], b) * marginal(data[1], b) / marginal(data[0] + data[1], b))
        for b in (1, 0.5)
    ]
    model = derive.model("c/((1 + c*x)*log(1 + c))", "0 < x < 1", {"c": "c > 0"})
    result = derive.bayes_factor(model, data, equal="c", fraction=0.5, methods=["fractional"])
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(float(logs[0] - logs[1]), abs=1e-7)
